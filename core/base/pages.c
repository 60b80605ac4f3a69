#include "base/pages.h"

#include <string.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20, GRAIN = 64 << 10, OWN_HUGE_PAGES = 2 * HUGE_PAGE, SLAB = 16 * HUGE_PAGE };

static size_t rounded(size_t size) {
    return (size + GRAIN - 1) / GRAIN * GRAIN;
}

static fr_pages mapped(void *start, size_t size) {
    if (start == MAP_FAILED)
        return (fr_pages){0};
    if (size >= OWN_HUGE_PAGES)
        madvise(start, size, MADV_HUGEPAGE); /* only advice: one fault instead of 512 */
    return (fr_pages){start, size};
}

static fr_pages map(size_t size) {
    return mapped(mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), size);
}

static fr_pages remove_slot(fr_page_cache *cache, size_t slot) {
    fr_pages pages = cache->slots[slot];
    cache->count--;
    cache->bytes -= pages.size;
    memmove(cache->slots + slot, cache->slots + slot + 1, (cache->count - slot) * sizeof pages);
    return pages;
}

static void unmap(fr_pages pages) {
    if (pages.size)
        munmap(pages.start, pages.size);
}

/* Faulting a block in page by page takes longer than most work on it, so smaller blocks share huge pages. */
static fr_pages cut_from_slab(fr_page_cache *cache, size_t size) {
    if (cache->slab.size < size) {
        unmap(cache->slab);
        cache->slab = map(SLAB);
    }
    fr_pages pages = {cache->slab.start, size};
    if (pages.start)
        cache->slab = (fr_pages){(char *)pages.start + size, cache->slab.size - size};
    return pages;
}

void fr_page_cache_init(fr_page_cache *cache, size_t max_bytes) {
    *cache = (fr_page_cache){.max_bytes = max_bytes};
    pthread_mutex_init(&cache->lock, NULL);
}

void fr_page_cache_end(fr_page_cache *cache) {
    while (cache->count)
        unmap(remove_slot(cache, 0));
    unmap(cache->slab);
    pthread_mutex_destroy(&cache->lock);
}

fr_pages fr_pages_take(fr_page_cache *cache, size_t size) {
    size = rounded(size);
    fr_pages pages = {0};
    if (cache) {
        pthread_mutex_lock(&cache->lock);
        for (size_t slot = cache->count; slot-- > 0 && !pages.start;)
            if (cache->slots[slot].size >= size && cache->slots[slot].size <= size + size / 4)
                pages = remove_slot(cache, slot);
        if (!pages.start && size < OWN_HUGE_PAGES)
            pages = cut_from_slab(cache, size);
        pthread_mutex_unlock(&cache->lock);
    }
    return pages.start ? pages : map(size);
}

void fr_pages_give(fr_page_cache *cache, fr_pages pages) {
    if (!cache || pages.size > cache->max_bytes) {
        unmap(pages);
        return;
    }
    pthread_mutex_lock(&cache->lock);
    while (cache->count == FR_PAGE_CACHE_SLOTS || cache->bytes + pages.size > cache->max_bytes)
        unmap(remove_slot(cache, 0));
    cache->slots[cache->count++] = pages;
    cache->bytes += pages.size;
    pthread_mutex_unlock(&cache->lock);
}

fr_pages fr_pages_resize(fr_pages pages, size_t size) {
    size = rounded(size);
    return mapped(mremap(pages.start, pages.size, size, MREMAP_MAYMOVE), size);
}
