/* Putting a frame together from images and from other canvases of its size. */
#ifndef API_DRAWING_COMPOSE_H
#define API_DRAWING_COMPOSE_H

#include "drawing/outputs.h"

/* The part of the rectangle that is on the canvas; 0 by 0 if there is none. */
fr_rect api_canvas_clip(const fr_target *canvas, fr_rect rect);

/* Stretches the image over the rectangle of the colour plane, if there is one. */
bool api_stretch_image(fr_job *job, const fr_image *image, fr_rect rect, const fr_target *canvas);

/* Copies every output but colour at the pixels of the rectangle where `from` has an id. */
void api_copy_hits(const fr_target *from, fr_rect rect, const fr_target *to);

/* Keeps the red of `left`, and gives it the green and blue of `right`. */
bool api_merge_anaglyph(fr_job *job, const fr_target *right, const fr_target *left);

#endif
