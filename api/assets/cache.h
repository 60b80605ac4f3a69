/* Prepared assets by id, up to a size; the one used longest ago goes first. The cache is one holder of each, so
 * an asset that leaves it stays valid for the requests that hold it. Any thread may use it, and it never
 * allocates from a budget, so a budget's `reclaim` may call it. */
#ifndef API_ASSETS_CACHE_H
#define API_ASSETS_CACHE_H

#include <pthread.h>

#include "assets/asset.h"
#include "assets/page.h"

typedef struct api_assets_stats {
    uint64_t count, bytes;            /* in the cache now */
    uint64_t hits, misses, evictions; /* since it was opened */
} api_assets_stats;

/* Start with `api_cache cache = {size, FR_BRIEF_MUTEX}`. */
typedef struct api_cache {
    uint64_t size;
    pthread_mutex_t lock;
    void *by_id; /* a tree of tsearch */
    struct api_cache_entry *oldest, *newest;
    api_assets_stats stats;
} api_cache;

void api_cache_clear(api_cache *cache);

/* The asset, of which the caller is then a holder; or NULL. */
api_asset *api_cache_find(api_cache *cache, const api_asset_id *id);

/* The same, but it counts as neither a use nor a miss. It also gives the time of api_cache_mark_seen, or 0. */
api_asset *api_cache_peek(api_cache *cache, const api_asset_id *id, double *seen);

/* Takes note of a time at which the asset was in the store behind the cache. */
void api_cache_mark_seen(api_cache *cache, const api_asset_id *id, double time);

/* Adds the asset unless the cache has its id. Fails with FR_LIMIT_EXCEEDED if it is larger than the cache. */
bool api_cache_add(fr_job *job, api_cache *cache, api_asset *asset);

/* Takes note that the asset has grown. */
void api_cache_recount(api_cache *cache, const api_asset_id *id);

/* False if it was not there. */
bool api_cache_remove(api_cache *cache, const api_asset_id *id);

/* Evicts assets that nobody else holds until `bytes` are free. True if it evicted any. */
bool api_cache_reclaim(api_cache *cache, size_t bytes);

void api_cache_list(api_cache *cache, api_asset_page *page);

api_assets_stats api_cache_describe(api_cache *cache);

#endif
