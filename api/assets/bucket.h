/* Assets in an S3 bucket, laid out as in a folder. Any number of threads and processes may use one bucket at
 * once. Every function that takes a job waits for the network, and fails as api_s3_send does. */
#ifndef API_ASSETS_BUCKET_H
#define API_ASSETS_BUCKET_H

#include "assets/layout.h"
#include "assets/page.h"
#include "io/buffer_list.h"

typedef struct api_bucket api_bucket;

/* `url` is s3://bucket/prefix. This alone sends nothing. */
api_bucket *api_bucket_open(fr_job *job, const char *url);
void api_bucket_close(api_bucket *bucket);

/* Checks that the bucket is in a format that this version knows, and marks a new one. Reading, writing,
 * removing and listing do this first until it has once succeeded. */
bool api_bucket_check(fr_job *job, api_bucket *bucket);

/* On return the store has acknowledged the object. */
bool api_bucket_write(fr_job *job, api_bucket *bucket, const api_asset_id *id, api_stored_kind kind,
                      const io_buffer_list *content);

/* The caller frees `stored` after a failure too. */
bool api_bucket_read(fr_job *job, api_bucket *bucket, const api_asset_id *id, api_stored *stored);

bool api_bucket_has(fr_job *job, api_bucket *bucket, const api_asset_id *id, bool *found);
/* The same in a single attempt. */
bool api_bucket_probe(fr_job *job, api_bucket *bucket, const api_asset_id *id, bool *found);

bool api_bucket_remove(fr_job *job, api_bucket *bucket, const api_asset_id *id, bool *found);

bool api_bucket_list(fr_job *job, api_bucket *bucket, api_asset_page *page);

#endif
