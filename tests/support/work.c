#include "support/work.h"

#include <criterion/criterion.h>
#include <stdlib.h>

static io_context *begin(fr_pool *pool, const fr_budget_options *options) {
    io_context *context = malloc(sizeof *context);
    fr_budget *budget = fr_budget_create(options);
    cr_assert(context && budget);
    *context = (io_context){
        .job = {.pool = pool, .budget = budget}, .arena.budget = budget, .limits = io_default_limits()};
    return context;
}

io_context *test_context_begin(fr_pool *pool) {
    return begin(pool, NULL);
}

void test_context_end(io_context *context) {
    fr_arena_free(&context->arena);
    cr_assert_eq(fr_budget_used(context->job.budget), 0, "memory is left after: %s",
                 context->job.error.message);
    fr_budget_destroy(context->job.budget);
    free(context);
}

io_bytes test_join(io_context *context, const io_buffer_list *buffers) {
    char *joined = io_zeroed(context, buffers->size + 1, 1), *at = joined;
    cr_assert_not_null(joined);
    for (size_t i = 0; i < buffers->count; i++)
        at = mempcpy(at, buffers->items[i].data, buffers->items[i].size);
    cr_assert_eq((size_t)(at - joined), buffers->size);
    return (io_bytes){joined, buffers->size};
}

/* `user` counts down to the fault. An allocation fails once; a cancellation lasts. */
static bool admit(void *user, size_t bytes) {
    (void)bytes;
    return --*(long *)user != 0;
}

static bool cancelled(void *user) {
    return --*(long *)user <= 0;
}

/* False once the work ends before the fault comes. */
static bool meets_fault(test_work *work, void *user, int code, long step) {
    long left = step;
    bool cancels = code == FR_DEADLINE_EXCEEDED;
    io_context *context = begin(NULL, &(fr_budget_options){.admit = cancels ? NULL : admit, .user = &left});
    context->job.cancelled = cancels ? cancelled : NULL;
    context->job.user = &left;
    bool done = work(context, user), met = left <= 0;
    cr_assert(met || done, "with no fault: %s", context->job.error.message);
    /* Work may do without memory that it only meant to keep for later. */
    cr_assert(!met || (done ? !cancels : context->job.error.code == code), "fault %ld of kind %d gave: %s",
              step, code, done ? "success" : context->job.error.message);
    test_context_end(context);
    return met;
}

void test_every_fault(test_work *work, void *user) {
    static const int codes[] = {FR_OUT_OF_MEMORY, FR_DEADLINE_EXCEEDED};
    for (size_t i = 0; i < FR_COUNT(codes); i++) {
        long step = 1;
        while (meets_fault(work, user, codes[i], step))
            step++;
        cr_assert_gt(step, 1, "the work never meets a fault of kind %d", codes[i]);
    }
}
