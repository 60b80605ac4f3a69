#include "assets/assets.h"

#include "assets/folder.h"
#include "assets/record.h"
#include "base/mutex.h"
#include "errors.h"

/* Seconds for which a cached asset counts as still in the bucket, and so for which a replica may go on drawing
 * one that another has deleted. */
static const double TRUSTED_FOR = 1;

struct api_assets {
    fr_budget *budget;
    api_cache cache;
    /* At most one of these two. With one, it alone says which assets exist. */
    api_folder *folder;
    api_remote *remote;
    bool describe_only;
};

api_assets *api_assets_open(fr_job *job, const api_assets_options *options) {
    api_assets *assets = fr_alloc_from(NULL, job, 1, sizeof *assets);
    if (!assets)
        return NULL;
    *assets = (api_assets){.budget = options->budget,
                           .describe_only = options->describe_only,
                           .cache = {.size = options->cache_size, .lock = FR_BRIEF_MUTEX}};
    if (options->bucket)
        assets->remote = api_remote_open(job, options->bucket, &assets->cache, options->budget);
    else if (options->folder)
        assets->folder = api_folder_open(job, options->folder, options->quota);
    if (assets->remote || assets->folder || !(options->bucket || options->folder))
        return assets;
    fr_free(assets);
    return NULL;
}

void api_assets_close(api_assets *assets) {
    api_cache_clear(&assets->cache);
    api_folder_close(assets->folder);
    api_remote_close(assets->remote);
    fr_free(assets);
}

bool api_assets_reclaim(api_assets *assets, size_t bytes) {
    return api_cache_reclaim(&assets->cache, bytes);
}

api_assets_stats api_assets_describe(api_assets *assets) {
    return api_cache_describe(&assets->cache);
}

bool api_assets_are_remote(const api_assets *assets) {
    return assets->remote != NULL;
}

bool api_assets_expect(io_context *context, api_assets_session *session, const api_asset_id *id, bool certain) {
    return api_transfers_fetch(context, session->assets->remote, &session->transfers, id,
                               certain ? 0 : TRUSTED_FOR) != NULL;
}

bool api_assets_transfer(io_context *context, api_assets_session *session) {
    return api_transfers_run(context, session->assets->remote, &session->transfers);
}

typedef struct hold {
    api_assets *assets;
    api_asset *asset;
} hold;

/* Drawing may have left shadow maps or a BVH with the asset's meshes. They count in the cache only beside a
 * store, as they are not worth pushing out the only copy of an asset. */
static void release(void *object) {
    const hold *held = object;
    if (held->assets->folder || held->assets->remote)
        api_cache_recount(&held->assets->cache, &held->asset->id);
    api_asset_release(held->asset);
}

/* Passes the caller's hold on the asset, if there is one, to the context. */
static api_asset *hand_over(io_context *context, api_assets *assets, api_asset *asset) {
    if (!asset)
        return NULL;
    hold *held = io_alloc(context, 1, sizeof *held);
    if (!held) {
        api_asset_release(asset);
        return NULL;
    }
    *held = (hold){assets, asset};
    if (!fr_arena_defer(&context->arena, &context->job, release, held))
        return NULL;
    api_asset_warn(asset, context);
    return asset;
}

/* What a store holds can be prepared again, so then the cache need not take it. */
static void cache_if_it_fits(api_assets *assets, api_asset *asset) {
    api_cache_add(&(fr_job){0}, &assets->cache, asset);
}

/* They only save time, so a store that does not take them is no failure. */
static bool store_conversions(io_context *context, api_assets_session *session, api_asset *asset,
                              io_bytes made) {
    const api_assets *assets = session->assets;
    io_buffer_list content = {0};
    if (!made.size || !(assets->folder || assets->remote))
        return true;
    if (!io_buffer_list_add(context, &content, made.data, made.size))
        return false;
    if (assets->remote)
        return api_transfers_write(context, &session->transfers, asset, API_STORED_CONVERSIONS, &content);
    fr_job optional = context->job;
    api_folder_write(&optional, assets->folder, &asset->id, API_STORED_CONVERSIONS, &content);
    return true;
}

/* ---- Adding ---- */

/* A bucket is not asked for earlier conversions, as that would make every new upload wait for it twice. */
static api_asset *prepare_upload(io_context *context, const api_assets *assets, const api_upload *upload,
                                 io_bytes *made) {
    fr_buffer known = {0};
    if (assets->folder)
        api_folder_read_conversions(&context->job, assets->folder, &upload->id, &known);
    *made = (io_bytes){known.data, known.size};
    api_asset *asset = api_asset_prepare(context, assets->budget, upload, assets->describe_only, made);
    fr_free(known.data);
    return asset;
}

static bool store(io_context *context, api_assets_session *session, const api_upload *upload,
                  api_asset *asset) {
    api_assets *assets = session->assets;
    io_buffer_list record = {0};
    if (!assets->folder && !assets->remote)
        return api_cache_add(&context->job, &assets->cache, asset);
    if (!api_record_pack(context, upload, &record))
        return false;
    if (assets->remote)
        return api_transfers_write(context, &session->transfers, asset, API_STORED_RECORD, &record);
    if (!api_folder_write(&context->job, assets->folder, &upload->id, API_STORED_RECORD, &record))
        return false;
    cache_if_it_fits(assets, asset);
    return true;
}

const api_asset *api_assets_add(io_context *context, api_assets_session *session, const io_file *files,
                                size_t count) {
    api_assets *assets = session->assets;
    api_upload upload;
    if (!api_upload_identify(context, files, count, &upload))
        return NULL;
    io_bytes made = {0};
    if (assets->describe_only)
        return hand_over(context, assets, prepare_upload(context, assets, &upload, &made));
    api_asset *cached = api_cache_find(&assets->cache, &upload.id);
    api_asset *asset =
        hand_over(context, assets, cached ? cached : prepare_upload(context, assets, &upload, &made));
    return asset && store(context, session, &upload, asset) && store_conversions(context, session, asset, made)
               ? asset
               : NULL;
}

/* ---- Getting ---- */

static bool parse_id(io_context *context, io_bytes text, api_asset_id *id) {
    return api_asset_id_parse(text, id) ||
           io_fail(context, API_ASSET_NOT_FOUND,
                   "\"%.*s\" is not an asset id; use the 64 hex digits that POST /v1/assets gave",
                   IO_SHOWN(text));
}

static bool fail_for_absence(io_context *context, const api_assets *assets, const api_asset_id *id) {
    return io_fail(
        context, API_ASSET_NOT_FOUND, "there is no asset %s%s; upload it with POST /v1/assets", id->text,
        assets->folder || assets->remote ? "" : " in the cache, from which it may have been evicted");
}

static api_asset *prepare_stored(io_context *context, api_assets_session *session, const api_asset_id *id,
                                 const api_stored *stored) {
    api_assets *assets = session->assets;
    api_upload upload;
    if (!(stored->found || fail_for_absence(context, assets, id)) ||
        !api_record_unpack(context, (io_bytes){stored->record.data, stored->record.size}, id, &upload))
        return NULL;
    io_bytes conversions = {stored->conversions.data, stored->conversions.size};
    api_asset *asset =
        hand_over(context, assets, api_asset_prepare(context, assets->budget, &upload, false, &conversions));
    if (!asset)
        return NULL;
    cache_if_it_fits(assets, asset);
    return store_conversions(context, session, asset, conversions) ? asset : NULL;
}

static api_asset *get_local(io_context *context, api_assets_session *session, const api_asset_id *id) {
    api_assets *assets = session->assets;
    if (assets->folder && api_folder_lacks(assets->folder, id)) /* another replica may have deleted it */
        api_cache_remove(&assets->cache, id);
    api_asset *asset = api_cache_find(&assets->cache, id);
    if (asset)
        return hand_over(context, session->assets, asset);
    api_stored stored = {0};
    if (!assets->folder || api_folder_read(&context->job, assets->folder, id, &stored))
        asset = prepare_stored(context, session, id, &stored);
    api_stored_free(&stored);
    return asset;
}

/* The fetch is due only if the id was not expected, as when a JSON text spells it with escapes. */
static api_asset *get_remote(io_context *context, api_assets_session *session, const api_asset_id *id) {
    api_assets *assets = session->assets;
    api_fetch *fetch = api_transfers_fetch(context, assets->remote, &session->transfers, id, TRUSTED_FOR);
    if (!fetch || (session->transfers.due && !api_assets_transfer(context, session)))
        return NULL;
    api_asset *cached = api_cache_find(&assets->cache, id); /* another call may have prepared it meanwhile */
    if (!cached && fetch->asset)
        api_asset_hold(cached = fetch->asset);
    api_asset *asset = cached ? hand_over(context, session->assets, cached)
                              : prepare_stored(context, session, id, &fetch->download->stored);
    if (asset && !fetch->asset) {
        api_cache_mark_seen(&assets->cache, id, fetch->download->started);
        api_asset_hold(fetch->asset = asset);
        api_download_release(fetch->download);
        fetch->download = NULL;
    }
    return asset;
}

const api_asset *api_assets_get(io_context *context, api_assets_session *session, io_bytes id) {
    api_asset_id parsed;
    if (!parse_id(context, id, &parsed))
        return NULL;
    return session->assets->remote ? get_remote(context, session, &parsed)
                                   : get_local(context, session, &parsed);
}

const fr_texture *api_assets_texture(io_context *context, api_assets_session *session, const api_asset *asset) {
    const fr_texture *texture = api_asset_texture(&context->job, asset);
    api_cache_recount(&session->assets->cache, &asset->id);
    return texture;
}

const fr_environment *api_assets_environment(io_context *context, api_assets_session *session,
                                             const api_asset *asset) {
    const fr_environment *environment = api_asset_environment(&context->job, asset);
    api_cache_recount(&session->assets->cache, &asset->id);
    return environment;
}

/* ---- Deleting and listing ---- */

/* The cache comes last, so that an asset which a store that is down could not delete still renders. */
bool api_assets_delete(io_context *context, api_assets_session *session, io_bytes id) {
    api_assets *assets = session->assets;
    fr_job *job = &context->job;
    api_asset_id parsed;
    bool stored = false;
    if (!parse_id(context, id, &parsed) ||
        (assets->folder && !api_folder_remove(job, assets->folder, &parsed, &stored)) ||
        (assets->remote && !api_bucket_remove(job, assets->remote->downloads.bucket, &parsed, &stored)))
        return false;
    bool cached = api_cache_remove(&assets->cache, &parsed);
    return (assets->folder || assets->remote ? stored : cached) || fail_for_absence(context, assets, &parsed);
}

bool api_assets_list(io_context *context, api_assets_session *session, api_asset_page *page) {
    api_assets *assets = session->assets;
    if (assets->remote)
        return api_bucket_list(&context->job, assets->remote->downloads.bucket, page);
    if (assets->folder)
        return api_folder_list(&context->job, assets->folder, page);
    api_cache_list(&assets->cache, page);
    return true;
}
