/* What the outputs `part`, `object_position` and `flow` need to know of an instance. */
#ifndef FR_RENDER_LABELS_H
#define FR_RENDER_LABELS_H

#include "render/plan.h"

typedef struct fr_labeling {
    fr_mat4 object_from_view; /* NaN for an object that is flattened */
    /* An instance that moves as a whole needs one matrix. Otherwise each point follows its primitive. */
    const fr_placed *next; /* NULL if it moves as a whole */
    fr_mat4 next_view_from_view, next_view_from_local;
    fr_mat4 pixels_from_view, next_pixels_from_view;
    const fr_lens *lens, *next_lens;
} fr_labeling;

/* Gives NULL where the plan has no output that needs one. */
bool fr_plan_labeling(fr_job *job, fr_arena *arena, const fr_plan *plan, const fr_snapshot *scene,
                      size_t instance, const fr_labeling **labeling);

/* For a point of a primitive, in view space. NaN if the next camera cannot see it, as it is behind it. */
fr_vec2 fr_flow_at(const fr_draw *draw, uint32_t ordinal, fr_vec3 point);

/* `number` is that of the `primitive` output. */
uint32_t fr_part_of(const fr_placed *instance, uint32_t number);

#endif
