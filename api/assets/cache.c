#include "assets/cache.h"

#include <inttypes.h>
#include <search.h>
#include <stdlib.h>

typedef struct api_cache_entry {
    api_asset_id id; /* first, so that an entry is its own key */
    api_asset *asset;
    size_t size; /* as counted in the cache's bytes */
    double seen;
    struct api_cache_entry *older, *newer;
} entry;

static int compare_ids(const void *a, const void *b) {
    return memcmp(a, b, API_ASSET_ID_LENGTH);
}

static entry *find(api_cache *cache, const api_asset_id *id) {
    entry **found = tfind(id, &cache->by_id, compare_ids);
    return found ? *found : NULL;
}

static void link_as_newest(api_cache *cache, entry *linked) {
    linked->older = cache->newest;
    linked->newer = NULL;
    *(cache->newest ? &cache->newest->newer : &cache->oldest) = linked;
    cache->newest = linked;
}

static void unlink_entry(api_cache *cache, const entry *unlinked) {
    *(unlinked->older ? &unlinked->older->newer : &cache->oldest) = unlinked->newer;
    *(unlinked->newer ? &unlinked->newer->older : &cache->newest) = unlinked->older;
}

/* The asset ends under the lock, so that a `reclaim` elsewhere finds its memory free or still listed. */
static void drop(api_cache *cache, entry *dropped) {
    tdelete(dropped, &cache->by_id, compare_ids);
    unlink_entry(cache, dropped);
    cache->stats.count--;
    cache->stats.bytes -= dropped->size;
    api_asset_release(dropped->asset);
    free(dropped);
}

static void evict(api_cache *cache, entry *evicted) {
    cache->stats.evictions++;
    drop(cache, evicted);
}

static void count_and_trim(api_cache *cache, entry *counted) {
    cache->stats.bytes -= counted->size;
    counted->size = api_asset_size(counted->asset);
    cache->stats.bytes += counted->size;
    if (counted->size > cache->size) /* it alone goes, instead of all the others and then it */
        evict(cache, counted);
    while (cache->stats.bytes > cache->size)
        evict(cache, cache->oldest);
}

void api_cache_clear(api_cache *cache) {
    while (cache->oldest)
        drop(cache, cache->oldest);
}

api_asset *api_cache_find(api_cache *cache, const api_asset_id *id) {
    pthread_mutex_lock(&cache->lock);
    entry *found = find(cache, id);
    api_asset *asset = found ? found->asset : NULL;
    if (found) {
        api_asset_hold(asset);
        unlink_entry(cache, found);
        link_as_newest(cache, found);
    }
    ++*(found ? &cache->stats.hits : &cache->stats.misses);
    pthread_mutex_unlock(&cache->lock);
    return asset;
}

api_asset *api_cache_peek(api_cache *cache, const api_asset_id *id, double *seen) {
    pthread_mutex_lock(&cache->lock);
    const entry *found = find(cache, id);
    api_asset *asset = found ? found->asset : NULL;
    *seen = found ? found->seen : 0;
    if (found)
        api_asset_hold(asset);
    pthread_mutex_unlock(&cache->lock);
    return asset;
}

void api_cache_mark_seen(api_cache *cache, const api_asset_id *id, double time) {
    pthread_mutex_lock(&cache->lock);
    entry *found = find(cache, id);
    if (found)
        found->seen = FR_MAX(found->seen, time);
    pthread_mutex_unlock(&cache->lock);
}

static bool insert(api_cache *cache, api_asset *asset) {
    entry *added = malloc(sizeof *added);
    if (added)
        *added = (entry){.id = asset->id, .asset = asset};
    if (!added || !tsearch(added, &cache->by_id, compare_ids)) {
        free(added);
        return false;
    }
    api_asset_hold(asset);
    link_as_newest(cache, added);
    cache->stats.count++;
    count_and_trim(cache, added);
    return true;
}

bool api_cache_add(fr_job *job, api_cache *cache, api_asset *asset) {
    if (api_asset_size(asset) > cache->size)
        return fr_fail(job, FR_LIMIT_EXCEEDED, NULL,
                       "the prepared asset takes %zu bytes, more than the whole cache of %" PRIu64
                       "; raise --cache-size, or set --asset-dir",
                       api_asset_size(asset), cache->size);
    pthread_mutex_lock(&cache->lock);
    bool added = find(cache, &asset->id) || insert(cache, asset);
    pthread_mutex_unlock(&cache->lock);
    return added || fr_fail(job, FR_OUT_OF_MEMORY, NULL, "the system has no memory for the asset");
}

void api_cache_recount(api_cache *cache, const api_asset_id *id) {
    pthread_mutex_lock(&cache->lock);
    entry *found = find(cache, id);
    if (found)
        count_and_trim(cache, found);
    pthread_mutex_unlock(&cache->lock);
}

bool api_cache_remove(api_cache *cache, const api_asset_id *id) {
    pthread_mutex_lock(&cache->lock);
    entry *found = find(cache, id);
    bool removed = found != NULL;
    if (removed)
        drop(cache, found);
    pthread_mutex_unlock(&cache->lock);
    return removed;
}

bool api_cache_reclaim(api_cache *cache, size_t bytes) {
    size_t freed = 0;
    pthread_mutex_lock(&cache->lock);
    for (entry *each = cache->oldest, *next; each && freed < bytes; each = next) {
        next = each->newer;
        if (api_asset_holders(each->asset) == 1) {
            freed += each->size;
            evict(cache, each);
        }
    }
    pthread_mutex_unlock(&cache->lock);
    return freed > 0;
}

void api_cache_list(api_cache *cache, api_asset_page *page) {
    pthread_mutex_lock(&cache->lock);
    for (const entry *each = cache->oldest; each; each = each->newer)
        api_asset_page_offer(page, &each->id, each->asset->bytes);
    pthread_mutex_unlock(&cache->lock);
}

api_assets_stats api_cache_describe(api_cache *cache) {
    pthread_mutex_lock(&cache->lock);
    api_assets_stats stats = cache->stats;
    pthread_mutex_unlock(&cache->lock);
    return stats;
}
