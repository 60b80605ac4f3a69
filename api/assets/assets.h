/* The asset store: models and images, prepared once and named by the hash of their upload. A bounded cache
 * holds them, and an optional folder holds the uploads. Every function may be called from any thread. */
#ifndef API_ASSETS_ASSETS_H
#define API_ASSETS_ASSETS_H

#include "assets/cache.h"
#include "errors.h"

typedef struct api_assets api_assets;

typedef struct api_assets_options {
    fr_budget *budget;   /* pays for the cache; its `reclaim` should call api_assets_reclaim */
    uint64_t cache_size; /* bytes */
    const char *folder;  /* NULL for none; it is created if it is missing */
    uint64_t quota;      /* bytes in the folder */
    bool describe_only;  /* api_assets_add keeps nothing, and gives assets that must not be drawn */
} api_assets_options;

/* Fails if the folder cannot be written, or has a layout that this version does not know. */
api_assets *api_assets_open(fr_job *job, const api_assets_options *options);
/* Every context that used an asset must have ended. */
void api_assets_close(api_assets *assets);

/* Evicts assets that no request is using, toward `bytes`. True if it freed any. */
bool api_assets_reclaim(api_assets *assets, size_t bytes);

api_assets_stats api_assets_describe(api_assets *assets);

/* Both give an asset that stays valid until the context's arena ends, even if it is deleted or evicted, and add
 * the warnings of its preparation to the context. Neither counts toward the context's max_triangles. */
const api_asset *api_assets_add(io_context *context, api_assets *assets, const io_file *files, size_t count);
const api_asset *api_assets_get(io_context *context, api_assets *assets, io_bytes id);

/* An image asset as a colour texture, which lives as long as the asset. */
const fr_texture *api_assets_texture(io_context *context, api_assets *assets, const api_asset *asset);
const fr_environment *api_assets_environment(io_context *context, api_assets *assets, const api_asset *asset);

/* API_ASSET_NOT_FOUND if there is none. */
bool api_assets_delete(io_context *context, api_assets *assets, io_bytes id);

#endif
