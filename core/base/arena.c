#include "base/arena.h"

#include <string.h>

#include "base/job.h"
#include "base/memory.h"

enum { CACHE_LINE = 64, FIRST_BLOCK = 4 << 10, LARGEST_SHARED_BLOCK = 4 << 20 };

typedef struct fr_arena_block {
    struct fr_arena_block *next;
    _Alignas(16) char data[];
} block;

typedef struct fr_arena_cleanup {
    struct fr_arena_cleanup *next;
    void (*end)(void *object);
    void *object;
} cleanup;

static size_t padding(const char *at, size_t alignment) {
    return -(uintptr_t)at & (alignment - 1);
}

/* The sanitizers fill fresh memory evenly, which hides arithmetic on the lanes of a vector that were never set.
 */
static void fill_with_noise(char *bytes, size_t size) {
    enum { MOST = 32 << 10 };
    uint64_t noise = 1;
    for (size_t at = 0; at + sizeof noise <= FR_MIN(size, MOST); at += sizeof noise) {
        noise = noise * 6364136223846793005U + 1442695040888963407U;
        memcpy(bytes + at, &noise, sizeof noise);
    }
}

/* A block that is not `shared` holds one piece, and leaves the block being filled in place. */
static block *add_block(fr_arena *arena, fr_job *job, size_t size, bool shared) {
    block *added = fr_alloc_from(arena->budget, job, sizeof(block) + size, 1);
    if (!added)
        return NULL;
    if (FR_EXACT_ALLOCATIONS)
        fill_with_noise(added->data, size);
    block **link = shared || !arena->blocks ? &arena->blocks : &arena->blocks->next;
    added->next = *link;
    *link = added;
    arena->bytes += size;
    if (shared) {
        arena->next = added->data;
        arena->end = added->data + size;
    }
    return added;
}

void *fr_arena_alloc(fr_arena *arena, fr_job *job, size_t count, size_t size) {
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX)
        bytes = PTRDIFF_MAX; /* which no budget grants */
    size_t alignment = bytes >= (size_t)4 * CACHE_LINE ? CACHE_LINE : 16;
    if (!arena->next || padding(arena->next, alignment) + bytes > (size_t)(arena->end - arena->next)) {
        size_t needed = bytes + alignment - 16;
        size_t usual = FR_MIN(FR_MAX(arena->bytes / 2, FIRST_BLOCK), LARGEST_SHARED_BLOCK);
        bool shared = !FR_EXACT_ALLOCATIONS && needed <= usual / 4;
        block *added = add_block(arena, job, shared ? usual : needed, shared);
        if (!added)
            return NULL;
        if (!shared)
            return added->data + padding(added->data, alignment);
    }
    char *piece = arena->next + padding(arena->next, alignment);
    arena->next = piece + bytes;
    return piece;
}

void *fr_arena_zeroed(fr_arena *arena, fr_job *job, size_t count, size_t size) {
    void *piece = fr_arena_alloc(arena, job, count, size);
    return piece ? memset(piece, 0, count * size) : NULL;
}

bool fr_arena_defer(fr_arena *arena, fr_job *job, void (*end)(void *object), void *object) {
    cleanup *added = fr_arena_alloc(arena, job, 1, sizeof *added);
    if (!added) {
        end(object);
        return false;
    }
    *added = (cleanup){arena->cleanups, end, object};
    arena->cleanups = added;
    return true;
}

void fr_arena_reset(fr_arena *arena, size_t keep) {
    for (const cleanup *each = arena->cleanups; each; each = each->next)
        each->end(each->object);
    arena->cleanups = NULL;

    size_t kept = !FR_EXACT_ALLOCATIONS && arena->bytes <= keep ? arena->bytes : 0;
    if (kept && arena->next && !arena->blocks->next) {
        arena->next = arena->blocks->data;
        return;
    }
    for (block *each = arena->blocks, *next; each; each = next) {
        next = each->next;
        fr_free(each);
    }
    *arena = (fr_arena){.budget = arena->budget};
    if (kept)
        add_block(arena, &(fr_job){0}, kept, true); /* without it, the next use only starts from nothing */
}
