/* The scene's glowing triangles, to be drawn at random by their power. */
#ifndef FR_RENDER_TRACE_EMITTERS_H
#define FR_RENDER_TRACE_EMITTERS_H

#include "bvh/bvh.h"

#define FR_NOT_LISTED UINT32_MAX

/* A triangle that is left out, or whose share is 0, still lights the paths that happen to hit it. */
typedef struct fr_emitters {
    uint32_t count;
    uint32_t *firsts;    /* for each instance: the index of its first triangle, or FR_NOT_LISTED */
    uint32_t *instances; /* for each triangle */
    float *shares;       /* cumulative: count + 1 of them, from 0 to 1 */
} fr_emitters;

bool fr_list_emitters(fr_job *job, fr_arena *arena, const fr_bvh *bvh, fr_emitters *emitters);

/* The index of the triangle that a number from [0, 1) draws. */
static inline uint32_t fr_draw_emitter(const fr_emitters *emitters, float number) {
    uint32_t at = 0;
    for (uint32_t count = emitters->count; count > 1; count -= count / 2)
        at += emitters->shares[at + count / 2] <= number ? count / 2 : 0;
    return at;
}

static inline float fr_emitter_chance(const fr_emitters *emitters, uint32_t instance, uint32_t ordinal) {
    if (!emitters->count || emitters->firsts[instance] == FR_NOT_LISTED)
        return 0;
    const float *share = emitters->shares + emitters->firsts[instance] + ordinal;
    return share[1] - share[0];
}

#endif
