#include "render/resolve/clear.h"

#include <string.h>

#include "render/outputs.h"

/* The first row is written word by word, and the others are copies of it. */
static void fill(void *array, const fr_target *frame, fr_rect rect, size_t channels, const void *word) {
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

void fr_clear_color(const fr_target *frame, fr_rect rect, const uint8_t background[4]) {
    fill(frame->arrays[FR_OUTPUT_COLOR], frame, rect, 1, background);
}

void fr_clear_aov(const fr_target *frame, fr_rect rect) {
    for (int output = FR_OUTPUT_COLOR + 1; output < FR_OUTPUT_COUNT; output++)
        if (fr_output_kinds[output].extent == FR_EACH_PIXEL)
            fill(frame->arrays[output], frame, rect, (size_t)fr_output_kinds[output].channels,
                 &fr_output_kinds[output].miss);
}

void fr_target_clear(const fr_target *target, const uint8_t background[4]) {
    fr_rect all = {0, 0, target->width, target->height};
    fr_clear_color(target, all, background);
    fr_clear_aov(target, all);
}
