#include "drawing/compose.h"

#include <math.h>

#include "frusta/photo.h"
#include "math/srgb.h"

fr_rect api_canvas_clip(const fr_target *canvas, fr_rect rect) {
    int left = FR_MAX(rect.x, 0);
    int top = FR_MAX(rect.y, 0);
    int right = FR_MIN(rect.x + rect.width, canvas->width);
    int bottom = FR_MIN(rect.y + rect.height, canvas->height);
    return left < right && top < bottom ? (fr_rect){left, top, right - left, bottom - top} : (fr_rect){0};
}

/* Makes the part `shown` of the image as it is when stretched over `rect`. */
static bool stretch(fr_job *job, const fr_image *image, fr_rect rect, fr_rect shown, uint8_t *pixels) {
    if (image->width == rect.width && image->height == rect.height && shown.width == rect.width &&
        shown.height == rect.height) {
        memcpy(pixels, image->pixels, (size_t)4 * shown.width * shown.height);
        return true;
    }
    double across = (double)rect.width / image->width;
    double down = (double)rect.height / image->height;
    fr_mat3 shown_from_image = {{{across, 0, (across - 1) / 2 + rect.x - shown.x},
                                 {0, down, (down - 1) / 2 + rect.y - shown.y},
                                 {0, 0, 1}}};
    return fr_warp(job, image, &shown_from_image, NULL, &(fr_image){shown.width, shown.height, pixels});
}

bool api_stretch_image(fr_job *job, const fr_image *image, fr_rect rect, const fr_target *canvas) {
    uint8_t *color = canvas->arrays[FR_OUTPUT_COLOR];
    fr_rect shown = api_canvas_clip(canvas, rect);
    if (!color || shown.width == 0)
        return true;
    size_t stride = (size_t)4 * canvas->width;
    size_t row = (size_t)4 * shown.width;
    color += shown.y * stride + (size_t)4 * shown.x;
    if (row == stride)
        return stretch(job, image, rect, shown, color);
    uint8_t *rows = fr_alloc(job, shown.height, row);
    bool ok = rows && stretch(job, image, rect, shown, rows);
    for (int y = 0; ok && y < shown.height; y++)
        memcpy(color + y * stride, rows + y * row, row);
    fr_free(rows);
    return ok;
}

void api_copy_hits(const fr_target *from, fr_rect rect, const fr_target *to) {
    const uint32_t *ids = from->arrays[FR_OUTPUT_ID];
    rect = api_canvas_clip(to, rect);
    for (int output = FR_OUTPUT_COLOR + 1; output < FR_OUTPUT_COUNT; output++) {
        size_t size = fr_output_pixel_size(output);
        for (int y = rect.y; to->arrays[output] && y < rect.y + rect.height; y++)
            for (size_t at = (size_t)y * to->width + rect.x, end = at + rect.width; at < end; at++)
                if (ids[at])
                    memcpy((char *)to->arrays[output] + at * size,
                           (const char *)from->arrays[output] + at * size, size);
    }
}

/* The straight value that gives as much light under `alpha` as `value` gives under its own. */
static uint8_t under_alpha(uint8_t value, uint8_t own_alpha, uint8_t alpha) {
    if (own_alpha == alpha)
        return value;
    return own_alpha ? (uint8_t)lround(
                           255 * fr_srgb_from_linear((double)fr_linear_from_byte()[value] * own_alpha / alpha))
                     : 0;
}

bool api_merge_anaglyph(fr_job *job, const fr_target *right, const fr_target *left) {
    const uint8_t *cyan = right->arrays[FR_OUTPUT_COLOR];
    uint8_t *red = left->arrays[FR_OUTPUT_COLOR];
    for (size_t i = 0; i < fr_target_pixels(left); i++, red += 4, cyan += 4) {
        if (!fr_job_check_at(job, i))
            return false;
        uint8_t alpha = FR_MAX(red[3], cyan[3]);
        red[0] = under_alpha(red[0], red[3], alpha);
        red[1] = under_alpha(cyan[1], cyan[3], alpha);
        red[2] = under_alpha(cyan[2], cyan[3], alpha);
        red[3] = alpha;
    }
    return true;
}
