/* Memory that is handed out piece by piece and goes in one call. One thread at a time. */
#ifndef FR_BASE_ARENA_H
#define FR_BASE_ARENA_H

#include "frusta/base.h"

/* Start with `fr_arena arena = {.budget = budget}`. */
typedef struct fr_arena {
    fr_budget *budget;
    struct fr_arena_block *blocks; /* the one being filled comes first */
    char *next, *end;
    struct fr_arena_cleanup *cleanups;
    size_t bytes; /* in all blocks */
} fr_arena;

/* Room for `count` items of `size` bytes, or NULL with the job's error set. It is aligned to 16 bytes, and to
 * a cache line when it is 256 bytes or more. */
void *fr_arena_alloc(fr_arena *arena, fr_job *job, size_t count, size_t size);
void *fr_arena_zeroed(fr_arena *arena, fr_job *job, size_t count, size_t size);

/* Has `end(object)` called when the arena is emptied, the latest first. On failure it is called at once. */
bool fr_arena_defer(fr_arena *arena, fr_job *job, void (*end)(void *object), void *object);

/* Empties the arena. If it held at most `keep` bytes they stay, in one block, for its next use. */
void fr_arena_reset(fr_arena *arena, size_t keep);

static inline void fr_arena_free(fr_arena *arena) {
    fr_arena_reset(arena, 0);
}

#endif
