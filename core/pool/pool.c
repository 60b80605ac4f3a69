#include "pool/pool.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/queue.h>

#include "base/job.h"
#include "base/memory.h"
#include "base/mutex.h"
#include "pool/machine.h"
#include "pool/shelf.h"

enum {
    MAX_INTERRUPTIONS = 4, /* tasks that one worker's stack holds inside batches */
    STACK_BYTES = 8 << 20
};

/* The stages of a render follow each other within microseconds, and waking a sleeper takes tens of them. */
static const double SPIN_SECONDS = 150e-6;

typedef struct loop {
    TAILQ_ENTRY(loop) links;
    const fr_job *job;
    fr_step *step;
    void *user;
    size_t count;
    bool batch;
    atomic_size_t claimed;
    atomic_uint helpers;
    size_t failed_at; /* with `error`, under the pool's lock */
    fr_error error;
} loop;

struct fr_pool {
    pthread_mutex_t lock;
    pthread_cond_t work_added, helper_left;
    atomic_uint additions; /* changes with every task or loop, for the workers that spin */
    fr_task *first_task, *last_task;
    atomic_size_t waiting;
    TAILQ_HEAD(, loop) loops; /* oldest first, so that helpers take the coarsest work */
    /* A step such as a tile needs far more memory than the frame and the batch around it. On one shelf, every
     * arena would in time grow to a tile's size. */
    fr_shelf for_steps, for_the_rest;
    bool stopping;
    int idle, size;
    size_t employed; /* workers that have begun */
    pthread_t threads[];
};

/* The pool that this thread works for, its number there, and how many tasks it has started inside batches. */
static _Thread_local const fr_pool *employer;
static _Thread_local size_t worker_number;
static _Thread_local int interruptions;

/* A thread from outside shares the first worker's place on the shelves. */
static size_t place_in(const fr_pool *pool) {
    return employer == pool ? worker_number : 0;
}

static fr_arena *take_scratch(fr_job *job, bool for_steps) {
    fr_pool *pool = job->pool;
    return fr_shelf_take(!pool       ? NULL
                         : for_steps ? &pool->for_steps
                                     : &pool->for_the_rest,
                         job, place_in(pool));
}

fr_arena *fr_scratch_acquire(fr_job *job) {
    return take_scratch(job, false);
}

void fr_scratch_release(fr_job *job, fr_arena *scratch) {
    fr_shelf_give(scratch, place_in(job->pool));
}

/* Called with the lock, which is dropped while the task runs. */
static void run_first_task(fr_pool *pool) {
    fr_task *task = pool->first_task;
    pool->first_task = task->next;
    pool->waiting--;
    pthread_mutex_unlock(&pool->lock);
    task->run(task);
    pthread_mutex_lock(&pool->lock);
}

/* A helper or an idle worker would take the task without holding this batch up, so they come first. */
static void interrupt_batch(fr_pool *pool, const loop *batch) {
    if (!pool || employer != pool || !pool->waiting || batch->helpers || interruptions == MAX_INTERRUPTIONS)
        return;
    pthread_mutex_lock(&pool->lock);
    interruptions++;
    for (size_t left = pool->waiting; left > 0 && pool->first_task && !pool->idle; left--)
        run_first_task(pool);
    interruptions--;
    pthread_mutex_unlock(&pool->lock);
}

static void record_failure(loop *work, size_t index, const fr_error *error) {
    fr_pool *pool = work->job->pool;
    work->claimed = work->count;
    if (pool)
        pthread_mutex_lock(&pool->lock);
    if (index <= work->failed_at) {
        work->failed_at = index;
        work->error = *error;
    }
    if (pool)
        pthread_mutex_unlock(&pool->lock);
}

typedef enum role { OWNER, HELPER } role;

static void take_steps(loop *work, role as) {
    fr_job job = *work->job;
    fr_arena *scratch = take_scratch(&job, !work->batch);
    if (!scratch) {
        record_failure(work, work->count, &job.error);
        return;
    }
    while (as != HELPER || !job.pool->waiting) {
        size_t index = work->claimed++;
        if (index >= work->count)
            break;
        if (!fr_job_check(&job) || !work->step(&job, scratch, work->user, index))
            record_failure(work, index, &job.error);
        fr_arena_reset(scratch, FR_SCRATCH_KEPT);
        if (as == OWNER && work->batch && work->claimed < work->count)
            interrupt_batch(job.pool, work);
    }
    fr_scratch_release(&job, scratch);
}

/* True if `value` left `seen` within the spinning time. */
static bool spin_while(const atomic_uint *value, unsigned seen) {
    for (double end = fr_now() + SPIN_SECONDS; *value == seen; sched_yield())
        if (fr_now() > end)
            return false;
    return true;
}

/* It wakes no more workers than there are steps to spare, as the rest would only queue for the lock. */
static void offer_loop(fr_pool *pool, loop *work) {
    pthread_mutex_lock(&pool->lock);
    TAILQ_INSERT_TAIL(&pool->loops, work, links);
    pool->additions++;
    size_t idle = (size_t)pool->idle;
    pthread_mutex_unlock(&pool->lock);
    if (work->count > idle)
        pthread_cond_broadcast(&pool->work_added);
    else
        for (size_t woken = 1; woken < work->count; woken++)
            pthread_cond_signal(&pool->work_added);
}

static void withdraw_loop(fr_pool *pool, loop *work) {
    for (unsigned helpers = work->helpers; helpers && spin_while(&work->helpers, helpers);)
        helpers = work->helpers;
    pthread_mutex_lock(&pool->lock);
    TAILQ_REMOVE(&pool->loops, work, links);
    while (work->helpers)
        pthread_cond_wait(&pool->helper_left, &pool->lock);
    pthread_mutex_unlock(&pool->lock);
}

static bool run_loop(fr_job *job, size_t count, fr_step *step, void *user, bool batch) {
    loop work = {.job = job, .step = step, .user = user, .count = count, .batch = batch, .failed_at = SIZE_MAX};
    bool shared = job->pool && job->pool->size > 1 && count > 1;
    if (shared)
        offer_loop(job->pool, &work);
    take_steps(&work, OWNER);
    if (shared)
        withdraw_loop(job->pool, &work);
    if (work.failed_at != SIZE_MAX)
        job->error = work.error;
    return work.failed_at == SIZE_MAX;
}

bool fr_parallel_for(fr_job *job, size_t count, fr_step *step, void *user) {
    return run_loop(job, count, step, user, false);
}

bool fr_parallel_batch(fr_job *job, size_t count, fr_step *step, void *user) {
    return run_loop(job, count, step, user, true);
}

/* The owner counts toward the pool's size even when it is not a worker, so that no CPU is shared. */
static loop *loop_needing_help(const fr_pool *pool) {
    loop *work = TAILQ_FIRST(&pool->loops);
    while (work && (work->claimed >= work->count || (int)work->helpers + 1 >= pool->size))
        work = TAILQ_NEXT(work, links);
    return work;
}

static void help(fr_pool *pool, loop *work) {
    work->helpers++;
    pthread_mutex_unlock(&pool->lock);
    take_steps(work, HELPER);
    pthread_mutex_lock(&pool->lock);
    work->helpers--;
    pthread_cond_broadcast(&pool->helper_left);
}

static void wait_for_work(fr_pool *pool, bool spin) {
    unsigned seen = pool->additions;
    pool->idle++;
    if (spin) {
        pthread_mutex_unlock(&pool->lock);
        spin_while(&pool->additions, seen);
        pthread_mutex_lock(&pool->lock);
    }
    while (pool->additions == seen)
        pthread_cond_wait(&pool->work_added, &pool->lock);
    pool->idle--;
}

static void *work_until_stopped(void *argument) {
    fr_pool *pool = argument;
    employer = pool;
    bool just_helped = false;
    pthread_mutex_lock(&pool->lock);
    worker_number = pool->employed++;
    while (pool->first_task || !pool->stopping) {
        loop *work = pool->first_task ? NULL : loop_needing_help(pool);
        if (pool->first_task)
            run_first_task(pool);
        else if (work)
            help(pool, work);
        else
            wait_for_work(pool, just_helped);
        just_helped = work != NULL;
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

void fr_pool_submit(fr_pool *pool, fr_task *task) {
    task->next = NULL;
    pthread_mutex_lock(&pool->lock);
    *(pool->first_task ? &pool->last_task->next : &pool->first_task) = task;
    pool->last_task = task;
    pool->waiting++;
    pool->additions++;
    pthread_mutex_unlock(&pool->lock);
    pthread_cond_signal(&pool->work_added);
}

bool fr_pool_has_help(fr_pool *pool) {
    if (!pool || pool->size == 1)
        return false;
    pthread_mutex_lock(&pool->lock);
    bool unused = pool->idle > 0 && TAILQ_EMPTY(&pool->loops) && !pool->first_task;
    pthread_mutex_unlock(&pool->lock);
    return unused;
}

int fr_pool_threads(const fr_pool *pool) {
    return pool->size;
}

static void stop(fr_pool *pool, int started) {
    pthread_mutex_lock(&pool->lock);
    pool->stopping = true;
    pool->additions++;
    pthread_cond_broadcast(&pool->work_added);
    pthread_mutex_unlock(&pool->lock);
    for (int i = 0; i < started; i++)
        pthread_join(pool->threads[i], NULL);
    fr_shelf_end(&pool->for_steps);
    fr_shelf_end(&pool->for_the_rest);
    pthread_cond_destroy(&pool->helper_left);
    pthread_cond_destroy(&pool->work_added);
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}

fr_pool *fr_pool_create(const fr_pool_options *options) {
    int size = options && options->threads > 0 ? options->threads
                                               : fr_usable_cpus(FR_CGROUP_ROOT, FR_CGROUP_MEMBERSHIP);
    fr_pool *pool = calloc(1, sizeof *pool + (size_t)size * sizeof(pthread_t));
    if (!pool)
        return NULL;
    pool->size = size;
    fr_budget *budget = options ? options->budget : NULL;
    fr_budget_expect_threads(budget, size);
    bool shelved = fr_shelf_init(&pool->for_steps, budget, (size_t)size, 1) &&
                   fr_shelf_init(&pool->for_the_rest, budget, (size_t)size, 2);
    TAILQ_INIT(&pool->loops);
    pool->lock = (pthread_mutex_t)FR_BRIEF_MUTEX;
    pthread_cond_init(&pool->work_added, NULL);
    pthread_cond_init(&pool->helper_left, NULL);

    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    int started = 0;
    while (shelved && started < size &&
           pthread_create(&pool->threads[started], &attributes, work_until_stopped, pool) == 0)
        started++;
    pthread_attr_destroy(&attributes);
    if (started == size)
        return pool;
    stop(pool, started);
    return NULL;
}

void fr_pool_destroy(fr_pool *pool) {
    if (pool)
        stop(pool, pool->size);
}
