#ifndef FR_RENDER_DRAWS_H
#define FR_RENDER_DRAWS_H

#include "render/plan.h"

/* Turns the instances that may be in view into the plan's draws. */
bool fr_plan_draws(fr_job *job, fr_arena *arena, fr_plan *plan, const fr_snapshot *scene);

/* The draw that a primitive id belongs to. */
static inline const fr_draw *fr_draw_of_id(const fr_plan *plan, uint32_t id) {
    size_t index = 0;
    for (size_t count = plan->draw_count; count > 1; count -= count / 2)
        index += plan->first_ids[index + count / 2] <= id ? count / 2 : 0;
    return plan->draws + index;
}

static inline const fr_draw *fr_draw_of_cluster(const fr_plan *plan, uint32_t cluster) {
    const fr_draw *draw = plan->draws;
    for (size_t count = plan->draw_count; count > 1; count -= count / 2)
        draw += draw[count / 2].first_cluster <= cluster ? count / 2 : 0;
    return draw;
}

#endif
