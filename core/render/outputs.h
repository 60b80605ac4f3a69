/* What each output holds. A new one is a name in frusta/draw.h, a row of this table, and the lines of
 * resolve/aov.h that compute it. */
#ifndef FR_RENDER_OUTPUTS_H
#define FR_RENDER_OUTPUTS_H

#include "base/arena.h"
#include "frusta/draw.h"

typedef enum fr_element { FR_UINT8, FR_UINT32, FR_INT32, FR_FLOAT32 } fr_element;

typedef struct fr_output_kind {
    fr_element element;
    int channels;
    enum { FR_EACH_PIXEL, FR_EACH_OBJECT_AND_PIXEL, FR_EACH_OBJECT } extent;
    union {
        float real;
        int32_t integer;
    } miss; /* in each channel */
} fr_output_kind;

/* As requests spell them. The last is NULL. */
extern const char *const fr_output_names[FR_OUTPUT_COUNT + 1];
extern const fr_output_kind fr_output_kinds[FR_OUTPUT_COUNT];

static inline size_t fr_output_pixel_size(fr_output output) {
    return (size_t)(fr_output_kinds[output].element == FR_UINT8 ? 1 : 4) *
           (size_t)fr_output_kinds[output].channels;
}

static inline size_t fr_target_pixels(const fr_target *target) {
    return (size_t)target->width * (size_t)target->height;
}

/* For an output of FR_EACH_PIXEL. */
static inline size_t fr_target_bytes(const fr_target *target, fr_output output) {
    return fr_target_pixels(target) * fr_output_pixel_size(output);
}

/* Gives the target that array, with undefined contents, unless it has it. */
bool fr_target_add(fr_job *job, fr_arena *arena, fr_target *target, fr_output output);

#endif
