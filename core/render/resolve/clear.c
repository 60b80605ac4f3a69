#include "render/resolve/clear.h"

#include <math.h>
#include <string.h>

/* The first row is written word by word, and the others are copies of it. */
static void fill(void *array, const fr_frame *frame, fr_rect rect, size_t channels, const void *word) {
    if (!array || rect.width <= 0 || rect.height <= 0)
        return;
    size_t pixel_bytes = 4 * channels;
    size_t row_bytes = pixel_bytes * rect.width;
    char *first = (char *)array + ((size_t)rect.y * frame->width + rect.x) * pixel_bytes;
    uint32_t bits;
    memcpy(&bits, word, sizeof bits);
    uint32_t four[4] = {bits, bits, bits, bits};
    size_t at = 0;
    for (; at + sizeof four <= row_bytes; at += sizeof four)
        memcpy(first + at, four, sizeof four);
    memcpy(first + at, four, row_bytes - at);
    for (size_t y = 1; y < (size_t)rect.height; y++)
        memcpy(first + y * frame->width * pixel_bytes, first, row_bytes);
}

void fr_clear_color(const fr_frame *frame, fr_rect rect, const uint8_t background[4]) {
    fill(frame->color, frame, rect, 1, background);
}

void fr_clear_aov(const fr_frame *frame, fr_rect rect) {
    fill(frame->depth, frame, rect, 1, &(float){0});
    fill(frame->pseudodepth, frame, rect, 1, &(float){1});
    fill(frame->normal, frame, rect, 3, &(float){0});
    fill(frame->position, frame, rect, 3, &(float){NAN});
    fill(frame->id, frame, rect, 1, &(uint32_t){0});
    fill(frame->primitive, frame, rect, 1, &(int32_t){-1});
}

void fr_frame_clear(const fr_frame *frame, const uint8_t background[4]) {
    fr_rect all = {0, 0, frame->width, frame->height};
    fr_clear_color(frame, all, background);
    fr_clear_aov(frame, all);
}
