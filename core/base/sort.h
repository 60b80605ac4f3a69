/* A stable merge sort that keeps to a job's budget and deadline, which qsort knows nothing of. It is inlined,
 * so that each caller's item size and order are constants. */
#ifndef FR_BASE_SORT_H
#define FR_BASE_SORT_H

#include <assert.h>
#include <string.h>

#include "base/job.h"
#include "base/memory.h"

enum {
    FR_SORT_RUN = 16,           /* items that are sorted by insertion */
    FR_SORT_STACK_BYTES = 4096, /* a sort of no more allocates nothing, as there may be one for each pixel */
    FR_SORT_ITEM_BYTES = 64
};

/* True if `a` must come before `b`. */
typedef bool fr_order(const void *a, const void *b, const void *user);

FR_INLINE void fr_sort_run(char *items, size_t count, size_t size, fr_order *precedes, const void *user) {
    assert(size <= FR_SORT_ITEM_BYTES);
    for (size_t i = 1; i < count; i++) {
        char *item = items + i * size;
        char *at = item;
        while (at > items && precedes(item, at - size, user))
            at -= size;
        if (at == item)
            continue;
        char moved[FR_SORT_ITEM_BYTES];
        memcpy(moved, item, size);
        memmove(at + size, at, (size_t)(item - at));
        memcpy(at, moved, size);
    }
}

/* Joins the sorted items from `out` to `back` with those from `back` to `end`. */
FR_INLINE void fr_sort_merge(char *out, const char *back, const char *end, char *spare, size_t size,
                             fr_order *precedes, const void *user) {
    const char *front = memcpy(spare, out, (size_t)(back - out));
    for (; out < back; out += size) {
        bool from_back = back < end && precedes(back, front, user);
        memcpy(out, from_back ? back : front, size);
        back += from_back ? size : 0;
        front += from_back ? 0 : size;
    }
}

/* After a failure the items are all there, in no order. */
FR_INLINE bool fr_sort(fr_job *job, void *items, size_t count, size_t size, fr_order *precedes,
                       const void *user) {
    char *bytes = items;
    if (count <= FR_SORT_RUN) {
        fr_sort_run(bytes, count, size, precedes, user);
        return true;
    }
    _Alignas(16) char on_stack[FR_SORT_STACK_BYTES];
    char *spare = count * size <= sizeof on_stack ? on_stack : fr_alloc(job, count, size);
    bool ok = spare != NULL;
    for (size_t first = 0; ok && first < count; first += FR_SORT_RUN) {
        size_t end = FR_MIN(first + FR_SORT_RUN, count);
        fr_sort_run(bytes + first * size, end - first, size, precedes, user);
        /* Each set bit of `start` stands for a sorted stretch before it. Stretches of one length join as soon
         * as there are two, while they are in the cache. */
        for (size_t start = first; start && (end == count || end - start == (start & -start));
             start &= start - 1)
            fr_sort_merge(bytes + (start & (start - 1)) * size, bytes + start * size, bytes + end * size, spare,
                          size, precedes, user);
        ok = fr_job_check_at(job, end);
    }
    if (spare != on_stack)
        fr_free(spare);
    return ok;
}

#endif
