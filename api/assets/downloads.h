/* Reading assets from a bucket. Those who ask for one asset at the same time share one download, as the
 * thumbnails of a page do when its model is not in the cache. */
#ifndef API_ASSETS_DOWNLOADS_H
#define API_ASSETS_DOWNLOADS_H

#include <pthread.h>
#include <stdatomic.h>
#include <sys/queue.h>

#include "assets/bucket.h"

typedef struct api_download {
    api_asset_id id;
    api_stored stored;
    double started; /* on the clock of fr_now */

    atomic_size_t holders;
    bool ended;
    fr_error error;
    LIST_ENTRY(api_download) running;
} api_download;

/* Start with the bucket, the budget and the two static initialisers. */
typedef struct api_downloads {
    api_bucket *bucket;
    fr_budget *budget; /* pays for the bytes, as they may outlast the request that asked first */
    pthread_mutex_t lock;
    pthread_cond_t one_ended;
    LIST_HEAD(, api_download) running;
} api_downloads;

/* Blocks until the download has ended; the caller is then one of its holders. NULL if it failed, but not if the
 * asset is missing. */
api_download *api_download_asset(fr_job *job, api_downloads *downloads, const api_asset_id *id);
void api_download_release(api_download *download);

#endif
