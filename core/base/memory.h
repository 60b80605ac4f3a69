/* Allocation under a budget. Every block is aligned to 16 bytes and remembers the budget that paid for it. */
#ifndef FR_BASE_MEMORY_H
#define FR_BASE_MEMORY_H

#include "frusta/base.h"

/* Room for `count` items of `size` bytes, or NULL with the job's error set. A count of 0 is not a failure,
 * and a product that overflows is one. */
void *fr_alloc(fr_job *job, size_t count, size_t size);
void *fr_alloc_zeroed(fr_job *job, size_t count, size_t size);
/* As fr_alloc, paid by `budget` instead of the job's. */
void *fr_alloc_from(fr_budget *budget, fr_job *job, size_t count, size_t size);
/* Resizes a block, or allocates one for NULL. After a failure the old block is still valid. */
void *fr_realloc(fr_job *job, void *block, size_t count, size_t size);
void fr_free(void *block);

/* Counts memory that a library allocates for itself. A NULL budget accepts anything. */
bool fr_budget_reserve(fr_budget *budget, fr_job *job, size_t bytes);
void fr_budget_release(fr_budget *budget, size_t bytes);

/* Has the budget keep enough freed pages for that many threads to use again. It may be NULL. */
void fr_budget_expect_threads(fr_budget *budget, int threads);

/* Bytes that grow at the end. Zeroed, it is empty; fr_free(buffer.data) ends it. */
typedef struct fr_buffer {
    void *data;
    size_t size, capacity;
} fr_buffer;

/* Makes room for `bytes` more without adding them. `data` may move. */
bool fr_buffer_reserve(fr_buffer *buffer, fr_job *job, size_t bytes);

/* Adds `bytes` uninitialised bytes and returns them, or NULL with the job's error set. */
static inline void *fr_buffer_extend(fr_buffer *buffer, fr_job *job, size_t bytes) {
    if ((!buffer->data || buffer->capacity - buffer->size < bytes) && !fr_buffer_reserve(buffer, job, bytes))
        return NULL;
    buffer->size += bytes;
    return (char *)buffer->data + buffer->size - bytes;
}

bool fr_buffer_append(fr_buffer *buffer, fr_job *job, const void *bytes, size_t size);

#endif
