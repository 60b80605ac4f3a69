#include "assets/bucket.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "assets/s3/client.h"
#include "assets/s3/xml.h"
#include "errors.h"

enum { MOST_KEYS = 1000 }; /* that S3 gives in one reply */

struct api_bucket {
    api_s3 *s3;
    atomic_bool checked;
};

api_bucket *api_bucket_open(fr_job *job, const char *url) {
    api_bucket *bucket = fr_alloc_from(NULL, job, 1, sizeof *bucket);
    if (!bucket)
        return NULL;
    *bucket = (api_bucket){.s3 = api_s3_open(job, url)};
    if (bucket->s3)
        return bucket;
    fr_free(bucket);
    return NULL;
}

void api_bucket_close(api_bucket *bucket) {
    if (bucket)
        api_s3_close(bucket->s3);
    fr_free(bucket);
}

/* For a request whose answer has no body of interest. `found` may be NULL. */
static bool ask(fr_job *job, api_bucket *bucket, api_s3_request request, bool *found) {
    api_s3_reply reply = {0};
    bool answered = api_s3_send(job, bucket->s3, &request, &reply);
    fr_free(reply.body.data);
    if (found)
        *found = reply.found;
    return answered;
}

static bool get(fr_job *job, api_bucket *bucket, const char *name, fr_buffer *content, bool *found) {
    api_s3_reply reply = {0};
    bool answered = api_s3_send(job, bucket->s3, &(api_s3_request){"GET", .name = name}, &reply);
    *content = reply.body;
    *found = reply.found;
    return answered;
}

bool api_bucket_check(fr_job *job, api_bucket *bucket) {
    if (bucket->checked)
        return true;
    io_bytes text = io_bytes_of(API_FORMAT);
    io_buffer_list format = io_buffer_list_of(&text);
    fr_buffer stated;
    bool in_use;
    bool usable = get(job, bucket, API_FORMAT_FILE, &stated, &in_use);
    if (usable && !in_use)
        usable = ask(job, bucket, (api_s3_request){"PUT", API_FORMAT_FILE, .body = &format}, NULL);
    else if (usable && !io_bytes_are((io_bytes){stated.data, stated.size}, API_FORMAT))
        usable = fr_fail(job, API_STORAGE_FAILED, NULL,
                         "the bucket is not in format 1, by its object " API_FORMAT_FILE
                         "; use the version of Frusta that wrote it, or name another prefix");
    fr_free(stated.data);
    if (usable)
        bucket->checked = true;
    return usable;
}

bool api_bucket_write(fr_job *job, api_bucket *bucket, const api_asset_id *id, api_stored_kind kind,
                      const io_buffer_list *content) {
    api_stored_name name = api_stored_name_of(id, kind);
    return api_bucket_check(job, bucket) &&
           ask(job, bucket, (api_s3_request){"PUT", name.text, .body = content}, NULL);
}

bool api_bucket_read(fr_job *job, api_bucket *bucket, const api_asset_id *id, api_stored *stored) {
    if (!api_bucket_check(job, bucket) || !get(job, bucket, id->text, &stored->record, &stored->found))
        return false;
    api_stored_name name = api_stored_name_of(id, API_STORED_CONVERSIONS);
    fr_job optional = *job;
    bool converted;
    if (stored->found && !get(&optional, bucket, name.text, &stored->conversions, &converted))
        stored->conversions.size = 0;
    return true;
}

bool api_bucket_has(fr_job *job, api_bucket *bucket, const api_asset_id *id, bool *found) {
    return ask(job, bucket, (api_s3_request){"HEAD", .name = id->text}, found);
}

bool api_bucket_probe(fr_job *job, api_bucket *bucket, const api_asset_id *id, bool *found) {
    return ask(job, bucket, (api_s3_request){"HEAD", id->text, .once = true}, found);
}

/* S3 answers a DELETE alike whether or not the object was there. The record goes last, so that a removal that
 * fails half way can be repeated. */
bool api_bucket_remove(fr_job *job, api_bucket *bucket, const api_asset_id *id, bool *found) {
    api_stored_name conversions = api_stored_name_of(id, API_STORED_CONVERSIONS);
    return api_bucket_check(job, bucket) && api_bucket_has(job, bucket, id, found) &&
           ask(job, bucket, (api_s3_request){"DELETE", .name = conversions.text}, NULL) &&
           ask(job, bucket, (api_s3_request){"DELETE", .name = id->text}, NULL);
}

/* ---- ListObjectsV2 ---- */

typedef struct listing {
    io_context context;
    api_asset_page *page;
    api_listed_asset entry; /* the one being read; its id is empty for an object that is no record */
    bool is_list, truncated;
    const char *token; /* that continues the list, encoded */
} listing;

/* The delimiter keeps deeper keys out of the list, so a key's last part is the object's name. Keys are
 * percent-encoded, since XML cannot hold every character; some stores encode the slashes too. */
static const char *last_part(const char *key) {
    const char *part = key;
    for (const char *at = key; *at; at++)
        if (*at == '/' || strncasecmp(at, "%2F", 3) == 0)
            part = at + (*at == '/' ? 1 : 3);
    return part;
}

static void read_element(void *user, const char *path, const char *text) {
    listing *self = user;
    if (!io_bytes_start_with(io_bytes_of(path), "/ListBucketResult"))
        return;
    self->is_list = true;
    path += strlen("/ListBucketResult");
    if (strcmp(path, "/Contents/Key") == 0 && !api_names_record(last_part(text), &self->entry.id))
        self->entry.id = (api_asset_id){0};
    if (strcmp(path, "/Contents/Size") == 0)
        self->entry.bytes = strtoull(text, NULL, 10);
    if (strcmp(path, "/Contents") == 0 && self->entry.id.text[0])
        api_asset_page_offer(self->page, &self->entry.id, self->entry.bytes);
    if (strcmp(path, "/IsTruncated") == 0)
        self->truncated = strcmp(text, "true") == 0;
    if (strcmp(path, "/NextContinuationToken") == 0 && *text)
        self->token = api_s3_encode(&self->context, text, false);
}

/* It asks for twice the keys that the page lacks, as each record may have its conversions beside it. */
static const char *query_for(listing *self, const char *prefix) {
    io_context *context = &self->context;
    const api_asset_page *page = self->page;
    const char *before = self->token ? io_printf(context, "continuation-token=%s&", self->token) : "";
    const char *after = !self->token && page->after.text[0]
                            ? io_printf(context, "&start-after=%s%s", prefix, page->after.text)
                            : "";
    return before && after
               ? io_printf(context, "%sdelimiter=%%2F&encoding-type=url&list-type=2&max-keys=%zu&prefix=%s%s",
                           before, FR_MIN(2 * (page->limit - page->count) + 16, MOST_KEYS), prefix, after)
               : NULL;
}

static bool list_more(api_bucket *bucket, listing *self, const char *prefix) {
    fr_job *job = &self->context.job;
    const char *query = query_for(self, prefix), *previous = self->token;
    api_s3_reply reply = {0};
    self->is_list = self->truncated = false;
    self->token = NULL;
    bool answered = query && api_s3_send(job, bucket->s3, &(api_s3_request){"GET", .query = query}, &reply);
    bool parsed = answered && api_s3_xml_walk((io_bytes){reply.body.data, reply.body.size}, read_element, self);
    fr_free(reply.body.data);
    if (!answered || job->error.code)
        return false;
    bool advances = self->token && (!previous || strcmp(previous, self->token) != 0);
    return (parsed && self->is_list && (!self->truncated || advances)) ||
           fr_fail(job, API_STORAGE_FAILED, NULL,
                   "the asset store's list is not as ListObjectsV2 gives one; check AWS_ENDPOINT_URL");
}

/* A reply may hold fewer keys than were asked for, or none, and still be followed by more. */
bool api_bucket_list(fr_job *job, api_bucket *bucket, api_asset_page *page) {
    if (!api_bucket_check(job, bucket))
        return false;
    listing self = {.context.job = *job, .page = page, .truncated = true};
    io_clear_error(&self.context);
    const char *prefix = api_s3_encode(&self.context, api_s3_settings_of(bucket->s3)->prefix, false);
    bool listed = prefix != NULL;
    while (listed && self.truncated && !page->more)
        listed = list_more(bucket, &self, prefix);
    if (!listed)
        job->error = self.context.job.error;
    fr_arena_free(&self.context.arena);
    return listed;
}
