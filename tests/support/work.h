/* Running a piece of the io or api layer in a context of its own, and making it fail at every step. */
#ifndef TEST_WORK_H
#define TEST_WORK_H

#include "io/buffer_list.h"

/* A context with the default limits and a budget of its own. `pool` may be NULL. */
io_context *test_context_begin(fr_pool *pool);
/* Fails the test if anything is left in the budget once the arena is gone. */
void test_context_end(io_context *context);

/* The buffers in one block of the context's arena, followed by a 0. */
io_bytes test_join(io_context *context, const io_buffer_list *buffers);

typedef bool test_work(io_context *context, void *user);

/* Runs the work again and again, on one thread: with each of its allocations failing in turn, and cancelled at
 * each of its checks. No run may leave memory behind, fail with another error, or outlast its cancellation. */
void test_every_fault(test_work *work, void *user);

#endif
