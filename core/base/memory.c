#include "base/memory.h"

#include <assert.h>
#include <malloc.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "base/job.h"
#include "base/pages.h"

enum { LARGE_BLOCK = 32 << 10, HUGE_BLOCK = 4 << 20, HEAP_SLACK = 16 << 20 };
enum { LEAST_PAGE_CACHE = 48 << 20, PAGE_CACHE_A_THREAD = 16 << 20 };

struct fr_budget {
    fr_budget_options options;
    atomic_size_t used;
    /* In a budget with no parent: */
    atomic_size_t heap, heap_peak; /* bytes from malloc: now, and the most since the last trim */
    fr_page_cache cache;
};

/* Stands before every block. A large block starts one cache line into its pages. */
typedef struct header {
    _Alignas(16) fr_budget *budget;
    size_t size;
    size_t page_bytes; /* 0 for a block from malloc */
} header;

enum { PAGE_PREFIX = 64 };

static size_t page_cache_bytes(const fr_budget *budget, size_t wanted) {
    return budget->options.limit ? FR_MIN(budget->options.limit / 8, wanted) : wanted;
}

fr_budget *fr_budget_create(const fr_budget_options *options) {
    fr_budget *budget = calloc(1, sizeof *budget);
    if (!budget)
        return NULL;
    if (options)
        budget->options = *options;
    fr_page_cache_init(&budget->cache, page_cache_bytes(budget, LEAST_PAGE_CACHE));
    return budget;
}

void fr_budget_destroy(fr_budget *budget) {
    if (!budget)
        return;
    assert(fr_budget_used(budget) == 0);
    fr_page_cache_end(&budget->cache);
    free(budget);
}

size_t fr_budget_used(const fr_budget *budget) {
    return atomic_load(&budget->used);
}

static bool fail_for_lack(fr_job *job, size_t bytes) {
    return fr_fail(job, FR_OUT_OF_MEMORY, NULL, "%zu more bytes of memory are not free now", bytes);
}

static bool try_to_count(fr_budget *budget, size_t bytes) {
    size_t limit = budget->options.limit ? budget->options.limit : SIZE_MAX;
    size_t used = atomic_load(&budget->used);
    while (bytes <= limit - used)
        if (atomic_compare_exchange_weak(&budget->used, &used, used + bytes))
            return true;
    return false;
}

/* A budget without `reclaim` is taken to belong to one piece of work, which is then too large in itself. */
static bool count_in(fr_budget *budget, fr_job *job, size_t bytes) {
    const fr_budget_options *options = &budget->options;
    if (options->admit && !options->admit(options->user, bytes))
        return fail_for_lack(job, bytes);
    while (!try_to_count(budget, bytes)) {
        if (bytes > options->limit || !options->reclaim)
            return fr_fail(job, FR_LIMIT_EXCEEDED, NULL, "the work needs more than its %zu bytes of memory",
                           options->limit);
        if (!options->reclaim(options->user, bytes))
            return fail_for_lack(job, bytes);
    }
    return true;
}

static void release_up_to(fr_budget *budget, const fr_budget *end, size_t bytes) {
    for (; budget != end; budget = budget->options.parent)
        atomic_fetch_sub(&budget->used, bytes);
}

bool fr_budget_reserve(fr_budget *budget, fr_job *job, size_t bytes) {
    for (fr_budget *level = budget; level; level = level->options.parent)
        if (!count_in(level, job, bytes)) {
            release_up_to(budget, level, bytes);
            return false;
        }
    return true;
}

void fr_budget_release(fr_budget *budget, size_t bytes) {
    release_up_to(budget, NULL, bytes);
}

static fr_budget *root_of(fr_budget *budget) {
    while (budget && budget->options.parent)
        budget = budget->options.parent;
    return budget;
}

static fr_page_cache *page_cache(fr_budget *budget) {
    return budget ? &root_of(budget)->cache : NULL;
}

void fr_budget_expect_threads(fr_budget *budget, int threads) {
    fr_budget *root = root_of(budget);
    if (root)
        fr_page_cache_widen(&root->cache, page_cache_bytes(root, (size_t)threads * PAGE_CACHE_A_THREAD));
}

static header *heap_take(fr_budget *root, size_t bytes) {
    header *head = malloc(bytes);
    if (head && root) {
        size_t heap = atomic_fetch_add(&root->heap, bytes) + bytes;
        if (heap > root->heap_peak)
            root->heap_peak = heap;
    }
    return head;
}

/* glibc keeps freed small blocks resident, though the budget may now spend their bytes again on large ones. */
static void heap_give(fr_budget *root, header *head, size_t bytes) {
    free(head);
    if (!root)
        return;
    size_t heap = atomic_fetch_sub(&root->heap, bytes) - bytes;
    if (heap + HEAP_SLACK < root->heap_peak) {
        root->heap_peak = heap;
#ifdef __GLIBC__
        malloc_trim(0);
#endif
    }
}

static bool total_bytes(fr_job *job, size_t count, size_t size, size_t *bytes) {
    if (__builtin_mul_overflow(count, size, bytes) || *bytes > PTRDIFF_MAX / 4)
        return fr_fail(job, FR_LIMIT_EXCEEDED, NULL, "the work needs more memory than any machine has");
    return true;
}

/* Without a budget there is no cache, and only a block that fills huge pages gains by having its own. */
static bool is_large(const fr_budget *budget, size_t bytes) {
    return !FR_EXACT_ALLOCATIONS && bytes >= (budget ? LARGE_BLOCK : HUGE_BLOCK);
}

static header *header_in(fr_pages pages) {
    return pages.start ? (header *)(pages.start + PAGE_PREFIX) - 1 : NULL;
}

static fr_pages pages_of(header *head) {
    return (fr_pages){(char *)(head + 1) - PAGE_PREFIX, head->page_bytes};
}

void *fr_alloc_from(fr_budget *budget, fr_job *job, size_t count, size_t size) {
    size_t bytes;
    if (!total_bytes(job, count, size, &bytes) || !fr_budget_reserve(budget, job, sizeof(header) + bytes))
        return NULL;
    bool large = is_large(budget, bytes);
    fr_pages pages = large ? fr_pages_take(page_cache(budget), PAGE_PREFIX + bytes) : (fr_pages){0};
    header *head = large ? header_in(pages) : heap_take(root_of(budget), sizeof(header) + bytes);
    if (!head) {
        fr_budget_release(budget, sizeof(header) + bytes);
        fail_for_lack(job, bytes);
        return NULL;
    }
    *head = (header){budget, bytes, pages.size};
    return head + 1;
}

void *fr_alloc(fr_job *job, size_t count, size_t size) {
    return fr_alloc_from(job->budget, job, count, size);
}

void *fr_alloc_zeroed(fr_job *job, size_t count, size_t size) {
    void *block = fr_alloc(job, count, size);
    return block ? memset(block, 0, count * size) : NULL;
}

static void *resize_pages(fr_job *job, header *head, size_t bytes) {
    header old = *head;
    if (bytes > old.size && !fr_budget_reserve(old.budget, job, bytes - old.size))
        return NULL;
    fr_pages pages = fr_pages_resize(page_cache(old.budget), pages_of(head), PAGE_PREFIX + bytes);
    head = header_in(pages);
    fr_budget_release(old.budget, FR_MAX(bytes, old.size) - (head ? bytes : old.size));
    if (!head) {
        fail_for_lack(job, bytes);
        return NULL;
    }
    *head = (header){old.budget, bytes, pages.size};
    return head + 1;
}

void *fr_realloc(fr_job *job, void *block, size_t count, size_t size) {
    if (!block)
        return fr_alloc(job, count, size);
    header *head = (header *)block - 1;
    size_t bytes;
    if (!total_bytes(job, count, size, &bytes))
        return NULL;
    if (head->page_bytes && is_large(head->budget, bytes))
        return resize_pages(job, head, bytes);
    void *moved = fr_alloc_from(head->budget, job, bytes, 1);
    if (moved) {
        memcpy(moved, block, FR_MIN(bytes, head->size));
        fr_free(block);
    }
    return moved;
}

void fr_free(void *block) {
    if (!block)
        return;
    header *head = (header *)block - 1;
    header old = *head;
    if (old.page_bytes)
        fr_pages_give(page_cache(old.budget), pages_of(head));
    else
        heap_give(root_of(old.budget), head, sizeof(header) + old.size);
    fr_budget_release(old.budget, sizeof(header) + old.size);
}

bool fr_buffer_reserve(fr_buffer *buffer, fr_job *job, size_t bytes) {
    if (buffer->data && buffer->capacity - buffer->size >= bytes)
        return true;
    if (!total_bytes(job, bytes, 1, &bytes))
        return false;
    size_t capacity = FR_MAX(buffer->size + bytes, buffer->capacity + buffer->capacity / 2 + 64);
    void *data = fr_realloc(job, buffer->data, capacity, 1);
    if (!data)
        return false;
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

bool fr_buffer_append(fr_buffer *buffer, fr_job *job, const void *bytes, size_t size) {
    void *end = fr_buffer_extend(buffer, job, size);
    if (end && size)
        memcpy(end, bytes, size);
    return end != NULL;
}
