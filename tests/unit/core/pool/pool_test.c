#include <criterion/criterion.h>

#include "pool/pool.h"

enum { STEP_BYTES = 1 << 20 };

static bool large_step(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    (void)user, (void)index;
    return fr_arena_alloc(scratch, job, STEP_BYTES, 1) != NULL;
}

static bool frame_step(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    (void)scratch, (void)index;
    fr_arena *own = fr_scratch_acquire(job);
    bool ok = own && fr_parallel_for(job, 1, large_step, user);
    fr_scratch_release(job, own);
    return ok;
}

Test(pool, keeps_one_large_scratch_for_a_thread_however_loops_nest) {
    fr_budget *budget = fr_budget_create(NULL);
    fr_job job = {.pool = fr_pool_create(&(fr_pool_options){.threads = 1, .budget = budget})};
    cr_assert(fr_parallel_for(&job, 1, large_step, NULL));
    cr_assert(frame_step(&job, NULL, NULL, 0));
    cr_assert(fr_parallel_batch(&job, 1, frame_step, NULL));
    cr_assert_lt(fr_budget_used(budget), 2 * STEP_BYTES);
    fr_pool_destroy(job.pool);
    cr_assert_eq(fr_budget_used(budget), 0);
    fr_budget_destroy(budget);
}
