#include "assets/downloads.h"

#include <errno.h>
#include <math.h>

#include "errors.h"

void api_download_release(api_download *download) {
    if (--download->holders > 0)
        return;
    api_stored_free(&download->stored);
    fr_free(download);
}

/* With the lock. */
static api_download *find_running(const api_downloads *downloads, const api_asset_id *id) {
    api_download *each = LIST_FIRST(&downloads->running);
    while (each && strcmp(each->id.text, id->text) != 0)
        each = LIST_NEXT(each, running);
    return each;
}

/* With the lock. False at the deadline. The clock is that of fr_now. */
static bool await(api_downloads *downloads, const api_download *download, double deadline) {
    struct timespec until = {(time_t)deadline, (long)(1e9 * (deadline - floor(deadline)))};
    for (int error = 0; !download->ended && error != ETIMEDOUT;)
        error = deadline > 0
                    ? pthread_cond_clockwait(&downloads->one_ended, &downloads->lock, CLOCK_MONOTONIC, &until)
                    : pthread_cond_wait(&downloads->one_ended, &downloads->lock);
    return download->ended;
}

/* With the lock, which it drops meanwhile. It goes on if the first to ask leaves, for the sake of the others.
 */
static void perform(api_downloads *downloads, api_download *download, double deadline) {
    fr_job job = {.budget = downloads->budget, .deadline = deadline};
    LIST_INSERT_HEAD(&downloads->running, download, running);
    pthread_mutex_unlock(&downloads->lock);
    if (!api_bucket_read(&job, downloads->bucket, &download->id, &download->stored))
        download->error = job.error;
    pthread_mutex_lock(&downloads->lock);
    LIST_REMOVE(download, running);
    download->ended = true;
    pthread_cond_broadcast(&downloads->one_ended);
}

api_download *api_download_asset(fr_job *job, api_downloads *downloads, const api_asset_id *id) {
    api_download *own = fr_alloc_from(NULL, job, 1, sizeof *own);
    if (!own)
        return NULL;
    *own = (api_download){.id = *id, .started = fr_now(), .holders = 1};
    pthread_mutex_lock(&downloads->lock);
    api_download *download = find_running(downloads, id);
    if (download) {
        download->holders++;
        fr_free(own);
    } else {
        download = own;
        perform(downloads, download, job->deadline);
    }
    bool ended = await(downloads, download, job->deadline);
    pthread_mutex_unlock(&downloads->lock);
    if (ended && !download->error.code)
        return download;
    if (ended)
        job->error = download->error;
    else
        fr_set_error(job, API_STORAGE_UNAVAILABLE, NULL,
                     "the asset store has not answered in time; try again shortly");
    api_download_release(download);
    return NULL;
}
