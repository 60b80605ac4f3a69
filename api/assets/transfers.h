/* What a call needs of a bucket. A worker only notes it down; another thread then waits for the store, so that
 * a slow store holds no worker. Assets are fetched before a route's handler runs, and uploads are written after
 * it, before its reply is sent. */
#ifndef API_ASSETS_TRANSFERS_H
#define API_ASSETS_TRANSFERS_H

#include "assets/cache.h"
#include "assets/downloads.h"
#include "io/models/map.h"

/* A bucket as all calls share it. */
typedef struct api_remote {
    api_downloads downloads; /* with the bucket */
    api_cache *cache;
    fr_pool *helpers;          /* for a call that needs many assets */
    _Atomic double next_probe; /* 0 while the store answers probes in time */
} api_remote;

/* Fails if the store refuses the credentials or the bucket. A store that is down is no reason not to start:
 * then the job's error says so, though the result is not NULL. */
api_remote *api_remote_open(fr_job *job, const char *url, api_cache *cache, fr_budget *budget);
void api_remote_close(api_remote *remote);

/* One asset that a call names. Once it is no longer due, it has a cached asset or a download. */
typedef struct api_fetch {
    api_asset_id id;
    api_asset *asset; /* held, so that an eviction does not send the call to the store again */
    api_download *download;
    struct api_fetch *next_due;
} api_fetch;

/* Of one call, in its context's arena. Zeroed, there are none. */
typedef struct api_transfers {
    io_map fetches; /* by id */
    api_fetch *due;
    struct api_write *writes;
} api_transfers;

/* The fetch of that id. A new one is due if the asset is not cached, or was last seen in the bucket more than
 * `max_age` seconds ago, as another replica may have deleted it. */
api_fetch *api_transfers_fetch(io_context *context, api_remote *remote, api_transfers *transfers,
                               const api_asset_id *id, double max_age);

/* Notes a write of content that lives as long as the context. The call must hold `asset`, which enters the
 * cache once its record is stored. A failure to write conversions is not the call's. */
bool api_transfers_write(io_context *context, api_transfers *transfers, api_asset *asset, api_stored_kind kind,
                         const io_buffer_list *content);

static inline bool api_transfers_are_due(const api_transfers *transfers) {
    return transfers->due || transfers->writes;
}

/* Carries out all that is due, and blocks meanwhile. */
bool api_transfers_run(io_context *context, api_remote *remote, api_transfers *transfers);

/* Drops all that is due. False if the call cannot do without it. */
bool api_transfers_forgo(api_transfers *transfers);

#endif
