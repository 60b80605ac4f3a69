/* The finished planes of a batch, kept in less memory than they fill, as buffers that can be sent as they are.
 * A run of one value, such as a miss or an id, is kept once for each plane, and many buffers point at it. */
#ifndef API_SINKS_PACKING_H
#define API_SINKS_PACKING_H

#include <stdatomic.h>

#include "io/buffer_list.h"

typedef struct api_packing {
    fr_budget *budget;
    atomic_size_t claimed; /* bytes of the budget, for the planes still to come */
    size_t count;
    io_buffer_list planes[];
} api_packing;

/* Whether a batch is long enough to gain from being painted in memory that is used again, and packed. The gain
 * is that the system has fewer fresh pages to clear. */
bool api_packing_pays(const io_context *context, size_t frames, size_t frame_bytes);

/* For `count` planes of `bytes` in all. Those are claimed at once, so that a lack of memory shows before any
 * drawing. It lives in `arena`. */
api_packing *api_packing_begin(fr_job *job, fr_arena *arena, size_t count, size_t bytes);

/* Fills planes[index] from a plane that is aligned for 32-bit words. Several threads may call it at once. */
bool api_packing_add(fr_job *job, fr_arena *scratch, api_packing *packing, size_t index, io_bytes plane);

#endif
