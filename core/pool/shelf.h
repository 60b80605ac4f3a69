/* Scratch arenas that are not in use, kept warm for the next job. It takes no lock, and a thread gets back the
 * arena that it last had, and so the memory that is in its core's cache, unless another had none. */
#ifndef FR_POOL_SHELF_H
#define FR_POOL_SHELF_H

#include <stdatomic.h>

#include "base/arena.h"

enum { FR_SCRATCH_KEPT = 8 << 20 }; /* bytes that an arena keeps; an outsize job's are given back */

typedef struct fr_shelf {
    fr_budget *budget;
    _Atomic(struct fr_scratch *) *slots;
    size_t count, slots_a_thread;
} fr_shelf;

/* False if there is no memory. It must be ended even then. */
bool fr_shelf_init(fr_shelf *shelf, fr_budget *budget, size_t threads, size_t slots_a_thread);
void fr_shelf_end(fr_shelf *shelf);

/* An empty arena, or NULL with the job's error set. `thread` is below the shelf's `threads`, and need not be
 * the caller's alone. With no shelf, the job's budget pays for an arena that is not kept. */
fr_arena *fr_shelf_take(fr_shelf *shelf, fr_job *job, size_t thread);
/* To the shelf that it came from, if that has room. `arena` may be NULL. */
void fr_shelf_give(fr_arena *arena, size_t thread);

#endif
