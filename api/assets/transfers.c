#include "assets/transfers.h"

#include <math.h>

#include "errors.h"
#include "pool/pool.h"

enum { HELPERS = 8 };

/* Seconds. A cached asset does not need the store, so a call waits only briefly to hear that it still exists.
 * After a probe that fails, the cache is trusted, and one call in a while finds out whether the store is back.
 */
static const double PROBE_PATIENCE = 0.5, REST_BETWEEN_PROBES = 5, START_PATIENCE = 5;

typedef struct api_write {
    api_asset *asset;
    api_stored_kind kind;
    io_buffer_list content;
    struct api_write *next;
} api_write;

api_remote *api_remote_open(fr_job *job, const char *url, api_cache *cache, fr_budget *budget) {
    api_remote *remote = fr_alloc_from(NULL, job, 1, sizeof *remote);
    if (!remote)
        return NULL;
    api_bucket *bucket = api_bucket_open(job, url);
    *remote = (api_remote){
        .downloads = {bucket, budget, PTHREAD_MUTEX_INITIALIZER, .one_ended = PTHREAD_COND_INITIALIZER},
        .cache = cache,
        .helpers = fr_pool_create(&(fr_pool_options){.threads = HELPERS})};
    if (bucket && remote->helpers) {
        fr_job first = {.deadline = fr_now() + START_PATIENCE};
        bool usable = api_bucket_check(&first, bucket) || first.error.code == API_STORAGE_UNAVAILABLE;
        job->error = first.error;
        if (usable)
            return remote;
    } else if (bucket) {
        fr_set_error(job, FR_OUT_OF_MEMORY, NULL, "the system cannot start the threads for the asset store");
    }
    api_remote_close(remote);
    return NULL;
}

void api_remote_close(api_remote *remote) {
    if (!remote)
        return;
    fr_pool_destroy(remote->helpers);
    api_bucket_close(remote->downloads.bucket);
    fr_free(remote);
}

/* ---- On a worker ---- */

static void end_fetch(void *ended) {
    api_fetch *fetch = ended;
    if (fetch->asset)
        api_asset_release(fetch->asset);
    if (fetch->download)
        api_download_release(fetch->download);
}

static bool may_probe(api_remote *remote, double now) {
    double next = remote->next_probe;
    return next == 0 || (now >= next &&
                         atomic_compare_exchange_strong(&remote->next_probe, &next, now + REST_BETWEEN_PROBES));
}

api_fetch *api_transfers_fetch(io_context *context, api_remote *remote, api_transfers *transfers,
                               const api_asset_id *id, double max_age) {
    void **slot = io_map_slot(&transfers->fetches, &context->arena, &context->job, io_bytes_of(id->text));
    if (!slot || *slot)
        return slot ? *slot : NULL;
    api_fetch *fetch = io_zeroed(context, 1, sizeof *fetch);
    if (!fetch || !fr_arena_defer(&context->arena, &context->job, end_fetch, fetch))
        return NULL;
    double seen = 0, now = fr_now();
    *fetch = (api_fetch){*id, .asset = api_cache_peek(remote->cache, id, &seen)};
    if (!fetch->asset || (now - seen >= max_age && may_probe(remote, now))) {
        fetch->next_due = transfers->due;
        transfers->due = fetch;
    }
    return *slot = fetch;
}

bool api_transfers_write(io_context *context, api_transfers *transfers, api_asset *asset, api_stored_kind kind,
                         const io_buffer_list *content) {
    api_write **last = &transfers->writes;
    while (*last)
        last = &(*last)->next;
    *last = io_alloc(context, 1, sizeof **last);
    if (*last)
        **last = (api_write){asset, kind, .content = *content};
    return *last != NULL;
}

bool api_transfers_forgo(api_transfers *transfers) {
    bool needed = false;
    for (; transfers->due; transfers->due = transfers->due->next_due)
        needed |= !transfers->due->asset;
    for (; transfers->writes; transfers->writes = transfers->writes->next)
        needed |= transfers->writes->kind == API_STORED_RECORD;
    return !needed;
}

/* ---- On a thread that may wait ---- */

typedef struct fetching {
    api_remote *remote;
    api_fetch **fetches;
    double probes_end; /* no probe starts after this */
} fetching;

/* False only if the store says that the asset is gone. */
static bool seems_present(const fr_job *job, const fetching *work, const api_asset_id *id) {
    api_remote *remote = work->remote;
    double now = fr_now();
    if (now > work->probes_end)
        return true;
    fr_job brief = {.deadline =
                        now + fmin(PROBE_PATIENCE, job->deadline > 0 ? (job->deadline - now) / 2 : INFINITY)};
    bool found, answered = api_bucket_probe(&brief, remote->downloads.bucket, id, &found);
    remote->next_probe = answered ? 0 : fr_now() + REST_BETWEEN_PROBES;
    if (answered && found)
        api_cache_mark_seen(remote->cache, id, now);
    return !answered || found;
}

/* A probe's 404 has no body to tell it from a proxy's, so a download has the last word. */
static bool fetch_one(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    (void)scratch;
    const fetching *work = user;
    api_fetch *fetch = work->fetches[index];
    if (fetch->asset && seems_present(job, work, &fetch->id))
        return true;
    fetch->download = api_download_asset(job, &work->remote->downloads, &fetch->id);
    if (fetch->asset && fetch->download && !fetch->download->stored.found) {
        api_cache_remove(work->remote->cache, &fetch->id);
        api_asset_release(fetch->asset);
        fetch->asset = NULL;
    }
    return fetch->asset || fetch->download;
}

static bool fetch_all(io_context *context, api_remote *remote, api_fetch *first) {
    size_t count = 0;
    for (const api_fetch *each = first; each; each = each->next_due)
        count++;
    fetching work = {remote, io_alloc(context, count, sizeof(api_fetch *)), fr_now() + PROBE_PATIENCE};
    if (!work.fetches)
        return false;
    for (api_fetch *each = first, **next = work.fetches; each; each = each->next_due)
        *next++ = each;
    fr_job job = context->job;
    job.pool = remote->helpers;
    if (fr_parallel_for(&job, count, fetch_one, &work))
        return true;
    context->job.error = job.error;
    return false;
}

static bool write_one(fr_job *job, api_remote *remote, const api_write *write) {
    const api_asset_id *id = &write->asset->id;
    double now = fr_now();
    fr_job own = *job;
    bool written = api_bucket_write(&own, remote->downloads.bucket, id, write->kind, &write->content);
    if (write->kind != API_STORED_RECORD)
        return true;
    if (!written)
        job->error = own.error;
    else if (api_cache_add(&own, remote->cache, write->asset)) /* if it does not fit, it is read again */
        api_cache_mark_seen(remote->cache, id, now);
    return written;
}

bool api_transfers_run(io_context *context, api_remote *remote, api_transfers *transfers) {
    bool done = !transfers->due || fetch_all(context, remote, transfers->due);
    for (const api_write *each = transfers->writes; done && each; each = each->next)
        done = write_one(&context->job, remote, each);
    transfers->due = NULL;
    transfers->writes = NULL;
    return done;
}
