#ifndef FR_RENDER_DRAWS_H
#define FR_RENDER_DRAWS_H

#include "render/plan.h"

/* Turns the instances that may be in view into the plan's draws. */
bool fr_plan_draws(fr_job *job, fr_arena *arena, fr_plan *plan, const fr_snapshot *scene);

/* The last of a plan's draws whose first number is at most `number`. */
static inline size_t fr_search_draws(const fr_plan *plan, const uint32_t *firsts, uint32_t number) {
    size_t index = 0;
    for (size_t count = plan->draw_count; count > 1; count -= count / 2)
        index += firsts[index + count / 2] <= number ? count / 2 : 0;
    return index;
}

/* The draw that a primitive id belongs to. */
static inline const fr_draw *fr_draw_of_id(const fr_plan *plan, uint32_t id) {
    return plan->draws[fr_search_draws(plan, plan->first_ids, id)];
}

#endif
