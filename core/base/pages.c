#include "base/pages.h"

#include <stdbool.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/macros.h"
#include "base/mutex.h"

enum { OWN_MAPPING = 8 << 20, SLAB = 4 * OWN_MAPPING };

static size_t rounded(size_t size) {
    size_t page = (size_t)getpagesize();
    return (size + page - 1) & -page;
}

static fr_pages map(size_t size) {
    void *start = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED)
        return (fr_pages){0};
    madvise(start, size, MADV_HUGEPAGE); /* only advice: one fault instead of 512 */
    return (fr_pages){start, size};
}

static void unmap(fr_pages pages) {
    if (pages.size)
        munmap(pages.start, pages.size);
}

static char *end_of(fr_pages pages) {
    return pages.start + pages.size;
}

/* Takes the first `size` bytes off `pages`. */
static fr_pages cut(fr_pages *pages, size_t size) {
    fr_pages front = {pages->start, size};
    *pages = (fr_pages){end_of(front), pages->size - size};
    return front;
}

/* From here down, a static function that takes the cache needs its lock. */
static fr_pages cut_run(fr_page_cache *cache, fr_pages *run, size_t size) {
    fr_pages front = cut(run, size);
    cache->bytes -= size;
    if (!run->size)
        memmove(run, run + 1, (size_t)(cache->runs + --cache->count - run) * sizeof *run);
    return front;
}

static void shrink_to(fr_page_cache *cache, size_t bytes) {
    while (cache->bytes > bytes)
        unmap(cut_run(cache, cache->runs, FR_MIN(cache->runs[0].size, rounded(cache->bytes - bytes))));
}

/* Takes the runs on either side out of the cache. */
static fr_pages with_neighbours(fr_page_cache *cache, fr_pages pages) {
    for (size_t i = cache->count; i-- > 0;) {
        fr_pages run = cache->runs[i];
        if (end_of(run) == pages.start || run.start == end_of(pages)) {
            cut_run(cache, cache->runs + i, run.size);
            pages = (fr_pages){FR_MIN(run.start, pages.start), run.size + pages.size};
        }
    }
    return pages;
}

static fr_pages cut_from_best_run(fr_page_cache *cache, size_t size) {
    fr_pages *best = NULL;
    for (fr_pages *run = cache->runs; run < cache->runs + cache->count; run++)
        if (run->size >= size && (!best || run->size <= best->size))
            best = run;
    return best ? cut_run(cache, best, size) : (fr_pages){0};
}

static fr_pages cut_from_slab(fr_page_cache *cache, size_t size) {
    if (cache->slab.size < size) {
        unmap(cache->slab);
        cache->slab = map(SLAB);
    }
    if (!cache->slab.start)
        return cache->slab;
    /* A run just before the slab is too short by itself, and so is used up. */
    for (fr_pages *run = cache->runs; run < cache->runs + cache->count; run++)
        if (end_of(*run) == cache->slab.start) {
            fr_pages used = cut_run(cache, run, run->size);
            cache->slab = (fr_pages){used.start, used.size + cache->slab.size};
            break;
        }
    return cut(&cache->slab, size);
}

/* Takes the `size` bytes at `start`, if they are free. */
static bool cut_at(fr_page_cache *cache, const char *start, size_t size) {
    if (cache->slab.start == start && cache->slab.size >= size)
        return cut(&cache->slab, size).start;
    for (fr_pages *run = cache->runs; run < cache->runs + cache->count; run++)
        if (run->start == start && run->size >= size)
            return cut_run(cache, run, size).start;
    return false;
}

/* Runs that were of no use to a large block make way for it, so that they do not add to the peak. */
static void make_way(fr_page_cache *cache, size_t size) {
    shrink_to(cache, cache->bytes - FR_MIN(size, cache->bytes));
}

void fr_page_cache_init(fr_page_cache *cache, size_t max_bytes) {
    *cache = (fr_page_cache){.lock = FR_BRIEF_MUTEX, .max_bytes = max_bytes};
}

void fr_page_cache_widen(fr_page_cache *cache, size_t max_bytes) {
    pthread_mutex_lock(&cache->lock);
    cache->max_bytes = FR_MAX(cache->max_bytes, max_bytes);
    pthread_mutex_unlock(&cache->lock);
}

void fr_page_cache_end(fr_page_cache *cache) {
    shrink_to(cache, 0);
    unmap(cache->slab);
    pthread_mutex_destroy(&cache->lock);
}

fr_pages fr_pages_take(fr_page_cache *cache, size_t size) {
    size = rounded(size);
    if (!cache)
        return map(size);
    pthread_mutex_lock(&cache->lock);
    fr_pages pages = cut_from_best_run(cache, size);
    if (!pages.start && size < OWN_MAPPING)
        pages = cut_from_slab(cache, size);
    if (!pages.start)
        make_way(cache, size);
    pthread_mutex_unlock(&cache->lock);
    return pages.start ? pages : map(size);
}

void fr_pages_give(fr_page_cache *cache, fr_pages pages) {
    if (!cache || !pages.size || pages.size > cache->max_bytes) {
        unmap(pages);
        return;
    }
    pthread_mutex_lock(&cache->lock);
    pages = with_neighbours(cache, pages);
    if (cache->count == FR_PAGE_CACHE_RUNS)
        make_way(cache, cache->runs[0].size);
    cache->runs[cache->count++] = pages;
    cache->bytes += pages.size;
    shrink_to(cache, cache->max_bytes);
    pthread_mutex_unlock(&cache->lock);
}

fr_pages fr_pages_resize(fr_page_cache *cache, fr_pages pages, size_t size) {
    size = rounded(size);
    if (size <= pages.size) {
        fr_pages kept = cut(&pages, size);
        fr_pages_give(cache, pages);
        return kept;
    }
    if (cache) {
        pthread_mutex_lock(&cache->lock);
        bool grown = cut_at(cache, end_of(pages), size - pages.size);
        pthread_mutex_unlock(&cache->lock);
        if (grown)
            return (fr_pages){pages.start, size};
    }
    /* The kernel moves pages without copying them, but not a block that lies across two mappings. */
    void *start = pages.size < OWN_MAPPING ? MAP_FAILED : mremap(pages.start, pages.size, size, MREMAP_MAYMOVE);
    if (start != MAP_FAILED)
        return (fr_pages){start, size};
    fr_pages moved = fr_pages_take(cache, size);
    if (moved.start) {
        memcpy(moved.start, pages.start, pages.size);
        fr_pages_give(cache, pages);
    }
    return moved;
}
