#include "pool/shelf.h"

#include <stdlib.h>

#include "base/memory.h"

typedef struct fr_scratch {
    fr_arena arena; /* first, so that an arena is its scratch */
    fr_shelf *shelf;
} scratch;

static void end_scratch(scratch *ended) {
    if (ended)
        fr_arena_free(&ended->arena);
    fr_free(ended);
}

bool fr_shelf_init(fr_shelf *shelf, fr_budget *budget, size_t threads, size_t slots_a_thread) {
    size_t count = threads * slots_a_thread;
    *shelf = (fr_shelf){budget, calloc(count, sizeof *shelf->slots), count, slots_a_thread};
    return shelf->slots != NULL;
}

void fr_shelf_end(fr_shelf *shelf) {
    for (size_t i = 0; shelf->slots && i < shelf->count; i++)
        end_scratch(shelf->slots[i]);
    free((void *)shelf->slots);
}

/* The thread's own slots come first. */
static _Atomic(scratch *) *slot_of(const fr_shelf *shelf, size_t thread, size_t index) {
    return &shelf->slots[(thread * shelf->slots_a_thread + index) % shelf->count];
}

fr_arena *fr_shelf_take(fr_shelf *shelf, fr_job *job, size_t thread) {
    for (size_t i = 0; shelf && i < shelf->count; i++) {
        _Atomic(scratch *) *slot = slot_of(shelf, thread, i);
        scratch *kept = *slot ? atomic_exchange(slot, NULL) : NULL;
        if (kept)
            return &kept->arena;
    }
    fr_budget *budget = shelf ? shelf->budget : job->budget;
    scratch *made = fr_alloc_from(budget, job, 1, sizeof *made);
    if (!made)
        return NULL;
    *made = (scratch){.arena.budget = budget, .shelf = shelf};
    return &made->arena;
}

void fr_shelf_give(fr_arena *arena, size_t thread) {
    scratch *given = (scratch *)arena;
    const fr_shelf *shelf = given ? given->shelf : NULL;
    if (shelf)
        fr_arena_reset(arena, FR_SCRATCH_KEPT);
    for (size_t i = 0; shelf && i < shelf->count; i++) {
        _Atomic(scratch *) *slot = slot_of(shelf, thread, i);
        scratch *none = NULL;
        if (!*slot && atomic_compare_exchange_strong(slot, &none, given))
            return;
    }
    end_scratch(given);
}
