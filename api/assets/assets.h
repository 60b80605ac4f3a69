/* The asset store: models and images, prepared once and named by the hash of their upload. A bounded cache
 * holds them, and an optional folder or bucket holds the uploads. Any thread may call these functions. */
#ifndef API_ASSETS_ASSETS_H
#define API_ASSETS_ASSETS_H

#include "assets/transfers.h"
#include "errors.h"

typedef struct api_assets api_assets;

typedef struct api_assets_options {
    fr_budget *budget;   /* pays for the cache; its `reclaim` should call api_assets_reclaim */
    uint64_t cache_size; /* bytes */
    const char *folder;  /* NULL for none; it is created if it is missing */
    uint64_t quota;      /* bytes in the folder */
    const char *bucket;  /* s3://bucket/prefix instead of a folder, or NULL */
    bool describe_only;  /* api_assets_add keeps nothing, and gives assets that must not be drawn */
} api_assets_options;

/* Fails if the folder or the bucket cannot be used, or has a layout that this version does not know. If the
 * bucket's store is only down for now, it succeeds with the job's error set to API_STORAGE_UNAVAILABLE. */
api_assets *api_assets_open(fr_job *job, const api_assets_options *options);
/* Every context that used an asset must have ended. */
void api_assets_close(api_assets *assets);

/* Evicts assets that no request is using, toward `bytes`. True if it freed any. */
bool api_assets_reclaim(api_assets *assets, size_t bytes);

api_assets_stats api_assets_describe(api_assets *assets);

/* The assets as one call uses them, with one context. Start with `api_assets_session session = {assets}`. */
typedef struct api_assets_session {
    api_assets *assets;
    api_transfers transfers;
} api_assets_session;

/* Whether there is a bucket. Only then does anything below wait for the network, or become due. */
bool api_assets_are_remote(const api_assets *assets);

/* For a bucket: says that api_assets_get may follow, so that it need not wait. An id that names no asset is
 * harmless. With `certain`, the store is asked even about an asset that it confirmed a moment ago. */
bool api_assets_expect(io_context *context, api_assets_session *session, const api_asset_id *id, bool certain);

/* Carries out the transfers that are due; it blocks, so it is not for a worker. An asset that was added is not
 * stored, and must not be acknowledged, until this has succeeded. */
bool api_assets_transfer(io_context *context, api_assets_session *session);

/* Both give an asset that stays valid until the context's arena ends, even if it is deleted or evicted, and add
 * the warnings of its preparation to the context. Neither counts toward the context's max_triangles. */
const api_asset *api_assets_add(io_context *context, api_assets_session *session, const io_file *files,
                                size_t count);
const api_asset *api_assets_get(io_context *context, api_assets_session *session, io_bytes id);

/* An image asset as a colour texture, which lives as long as the asset. */
const fr_texture *api_assets_texture(io_context *context, api_assets_session *session, const api_asset *asset);
const fr_environment *api_assets_environment(io_context *context, api_assets_session *session,
                                             const api_asset *asset);

/* API_ASSET_NOT_FOUND if there is none. With a bucket, this and api_assets_list block. */
bool api_assets_delete(io_context *context, api_assets_session *session, io_bytes id);

/* Fills a page whose `after`, `limit` and `assets` are set. */
bool api_assets_list(io_context *context, api_assets_session *session, api_asset_page *page);

#endif
