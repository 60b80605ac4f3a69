#ifndef FR_RENDER_RESOLVE_CLEAR_H
#define FR_RENDER_RESOLVE_CLEAR_H

#include "frusta/draw.h"

/* Each fills a rectangle that is within the frame, in the arrays that the frame has. */
void fr_clear_color(const fr_target *frame, fr_rect rect, const uint8_t background[4]);
void fr_clear_aov(const fr_target *frame, fr_rect rect);

#endif
