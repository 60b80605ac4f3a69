/* Blocks of whole pages. A page fault costs more than most work on the page, so blocks share huge pages, and a
 * cache keeps some freed ones for the next block of any size. The rest go back to the kernel at once. */
#ifndef FR_BASE_PAGES_H
#define FR_BASE_PAGES_H

#include <pthread.h>
#include <stdatomic.h>
#include <stddef.h>

typedef struct fr_pages {
    char *start; /* NULL after a failure */
    size_t size;
} fr_pages;

enum { FR_PAGE_CACHE_RUNS = 64 };

typedef struct fr_page_cache {
    pthread_mutex_t lock;
    fr_pages runs[FR_PAGE_CACHE_RUNS]; /* of freed pages, oldest first; no two touch */
    size_t count, bytes;
    atomic_size_t max_bytes;
    fr_pages slab; /* not yet used */
} fr_page_cache;

void fr_page_cache_init(fr_page_cache *cache, size_t max_bytes);
/* Raises `max_bytes`, unless it is already greater. Any thread. */
void fr_page_cache_widen(fr_page_cache *cache, size_t max_bytes);
void fr_page_cache_end(fr_page_cache *cache);

/* Sizes are rounded up to whole pages. Any thread may call these, and `cache` may be NULL. */
fr_pages fr_pages_take(fr_page_cache *cache, size_t size);
void fr_pages_give(fr_page_cache *cache, fr_pages pages);
/* The bytes may move. After a failure the old pages are still valid. */
fr_pages fr_pages_resize(fr_page_cache *cache, fr_pages pages, size_t size);

#endif
