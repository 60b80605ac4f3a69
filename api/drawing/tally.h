/* The views in which something was found. Threads add to it at once, and it takes no memory for each view. */
#ifndef API_DRAWING_TALLY_H
#define API_DRAWING_TALLY_H

#include <stdatomic.h>
#include <stdint.h>

/* Start with `api_tally tally = {.first = SIZE_MAX}`. */
typedef struct api_tally {
    atomic_size_t count, first;
} api_tally;

static inline void api_tally_add(api_tally *tally, size_t view) {
    tally->count++;
    for (size_t first = tally->first; view < first;)
        if (atomic_compare_exchange_weak(&tally->first, &first, view))
            return;
}

#endif
