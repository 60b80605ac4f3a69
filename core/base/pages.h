/* Large blocks straight from the kernel, so that freeing one lowers the resident size at once, and a small
 * cache of freed ones, so that a steady stream of requests meets no page faults. */
#ifndef FR_BASE_PAGES_H
#define FR_BASE_PAGES_H

#include <pthread.h>
#include <stddef.h>

typedef struct fr_pages {
    void *start; /* NULL after a failure */
    size_t size;
} fr_pages;

enum { FR_PAGE_CACHE_SLOTS = 32 };

typedef struct fr_page_cache {
    pthread_mutex_t lock;
    fr_pages slots[FR_PAGE_CACHE_SLOTS]; /* oldest first */
    size_t count, bytes, max_bytes;
    fr_pages slab; /* fresh memory, of which the smaller blocks are cut */
} fr_page_cache;

void fr_page_cache_init(fr_page_cache *cache, size_t max_bytes);
void fr_page_cache_end(fr_page_cache *cache);

/* At least `size` bytes, and at most a quarter more. `cache` may be NULL. */
fr_pages fr_pages_take(fr_page_cache *cache, size_t size);
void fr_pages_give(fr_page_cache *cache, fr_pages pages);
/* Resizes without copying. After a failure the old pages are still valid. */
fr_pages fr_pages_resize(fr_pages pages, size_t size);

#endif
