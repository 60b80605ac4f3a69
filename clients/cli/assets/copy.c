#include "assets/copy.h"

#include <stdatomic.h>

#include "assets/bucket.h"
#include "assets/folder.h"
#include "assets/record.h"
#include "console.h"
#include "pool/pool.h"

enum { PAGE = 1000, DEFAULT_THREADS = 8 }; /* the threads mostly wait, so they need not match the CPUs */

typedef struct copying {
    const cli_options *options;
    api_folder *folder;
    api_bucket *bucket;
    api_asset_page page;
    atomic_size_t copied, present, failed;
} copying;

static bool put(fr_job *job, const copying *work, const api_asset_id *id, api_stored_kind kind,
                const fr_buffer *content) {
    io_bytes bytes = {content->data, content->size};
    io_buffer_list list = io_buffer_list_of(&bytes);
    return api_bucket_write(job, work->bucket, id, kind, &list);
}

/* A file that is damaged or cannot be read is reported and left out; a failure of the bucket ends the copy. The
 * record goes last, as a later run takes it to mean that the asset is whole. */
static bool copy_asset(io_context *context, copying *work, const api_asset_id *id, api_stored *stored) {
    fr_job *job = &context->job;
    bool present;
    if (!api_bucket_has(job, work->bucket, id, &present))
        return false;
    work->present += present;
    if (present)
        return true;
    if (!api_folder_read(job, work->folder, id, stored) ||
        (stored->found && !api_record_unpack(context, (io_bytes){stored->record.data, stored->record.size}, id,
                                             &(api_upload){0}))) {
        cli_complain("%s: %s", id->text, job->error.message);
        work->failed++;
        return true;
    }
    if (!stored->found) /* a server has deleted it since it was listed */
        return true;
    if ((stored->conversions.size && !put(job, work, id, API_STORED_CONVERSIONS, &stored->conversions)) ||
        !put(job, work, id, API_STORED_RECORD, &stored->record))
        return false;
    work->copied++;
    return true;
}

static bool take_asset(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    (void)scratch;
    copying *work = user;
    io_context context = {.job.deadline = work->options->timeout > 0 ? fr_now() + work->options->timeout : 0};
    api_stored stored = {0};
    bool going_on = copy_asset(&context, work, &work->page.assets[index].id, &stored);
    api_stored_free(&stored);
    fr_arena_free(&context.arena);
    job->error = context.job.error;
    return going_on;
}

static bool copy_pages(fr_job *job, copying *work) {
    api_listed_asset assets[PAGE];
    for (api_asset_id after = {0};; after = assets[PAGE - 1].id) {
        work->page = (api_asset_page){.after = after, .limit = PAGE, .assets = assets};
        if (!api_folder_list(job, work->folder, &work->page) ||
            !fr_parallel_for(job, work->page.count, take_asset, work))
            return false;
        if (!work->page.more)
            return true;
    }
}

bool cli_copy_assets(const cli_options *options) {
    int threads = options->threads ? (int)options->threads : DEFAULT_THREADS;
    fr_job job = {.pool = fr_pool_create(&(fr_pool_options){.threads = threads})};
    copying work = {.options = options, .folder = api_folder_open_to_read(&job, options->inputs[0])};
    work.bucket = work.folder ? api_bucket_open(&job, options->inputs[1]) : NULL;
    bool begun = work.bucket && api_bucket_check(&job, work.bucket);
    bool ended = begun && copy_pages(&job, &work);
    if (begun && !options->quiet)
        cli_say(stdout, "%zu copied, %zu there already, %zu failed", (size_t)work.copied, (size_t)work.present,
                (size_t)work.failed);
    if (!ended)
        cli_complain("%s", job.error.message);
    fr_pool_destroy(job.pool);
    api_bucket_close(work.bucket);
    api_folder_close(work.folder);
    return ended && !work.failed;
}
