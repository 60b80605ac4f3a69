/* Work on the pool: whole tasks, such as requests, and loops that spread over the workers that are idle.
 * A worker prefers a waiting task to helping with a loop, so under load each worker takes its own. */
#ifndef FR_POOL_POOL_H
#define FR_POOL_POOL_H

#include "base/arena.h"

/* Embed it in the task's own state. The pool does not touch it once `run` has started. */
typedef struct fr_task {
    void (*run)(struct fr_task *task);
    struct fr_task *next;
} fr_task;

/* Tasks start in the order given. fr_pool_destroy finishes them all. */
void fr_pool_submit(fr_pool *pool, fr_task *task);

/* Whether a loop that began now would likely get a helper. `pool` may be NULL. */
bool fr_pool_has_help(fr_pool *pool);

/* One step of a loop. `job` is this thread's copy of the caller's, and `scratch` is emptied after the step. */
typedef bool fr_step(fr_job *job, fr_arena *scratch, void *user, size_t index);

/* Runs the steps 0 to count - 1 on the calling thread and any idle workers, checking the deadline before each.
 * A failure stops the loop, and the job gets the error of the lowest step that failed. Loops may nest. */
bool fr_parallel_for(fr_job *job, size_t count, fr_step *step, void *user);

/* The same for a long run of large steps, such as frames. Between steps it runs the tasks that would otherwise
 * wait for it, so the caller must hold no lock and rely on no thread-local state. */
bool fr_parallel_batch(fr_job *job, size_t count, fr_step *step, void *user);

/* Working memory that the pool keeps warm from job to job; NULL with the job's error set. */
fr_arena *fr_scratch_acquire(fr_job *job);
void fr_scratch_release(fr_job *job, fr_arena *scratch);

#endif
