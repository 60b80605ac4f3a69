#include "assets/assets.h"

#include "assets/folder.h"
#include "assets/record.h"
#include "errors.h"

struct api_assets {
    fr_budget *budget;
    api_cache cache;
    api_folder *folder; /* or NULL. With one, it alone says which assets exist. */
    bool describe_only;
};

api_assets *api_assets_open(fr_job *job, const api_assets_options *options) {
    api_assets *assets = fr_alloc_from(NULL, job, 1, sizeof *assets);
    if (!assets)
        return NULL;
    *assets =
        (api_assets){.budget = options->budget,
                     .describe_only = options->describe_only,
                     .cache = {.size = options->cache_size, .lock = PTHREAD_MUTEX_INITIALIZER},
                     .folder = options->folder ? api_folder_open(job, options->folder, options->quota) : NULL};
    if (assets->folder || !options->folder)
        return assets;
    fr_free(assets);
    return NULL;
}

void api_assets_close(api_assets *assets) {
    api_cache_clear(&assets->cache);
    api_folder_close(assets->folder);
    fr_free(assets);
}

bool api_assets_reclaim(api_assets *assets, size_t bytes) {
    return api_cache_reclaim(&assets->cache, bytes);
}

api_assets_stats api_assets_describe(api_assets *assets) {
    return api_cache_describe(&assets->cache);
}

static void release(void *asset) {
    api_asset_release(asset);
}

/* Passes the caller's hold on the asset, if there is one, to the context. */
static api_asset *hand_over(io_context *context, api_asset *asset) {
    if (!asset || !fr_arena_defer(&context->arena, &context->job, release, asset))
        return NULL;
    api_asset_warn(asset, context);
    return asset;
}

/* What the folder holds can be prepared again, so then the cache need not take it. */
static bool keep(io_context *context, api_assets *assets, api_asset *asset) {
    fr_job own = {0};
    return api_cache_add(assets->folder ? &own : &context->job, &assets->cache, asset) || assets->folder;
}

static bool store(io_context *context, api_folder *folder, const api_upload *upload) {
    io_buffer_list record = {0};
    return api_record_pack(context, upload, &record) &&
           api_folder_write(&context->job, folder, &upload->id, &record);
}

const api_asset *api_assets_add(io_context *context, api_assets *assets, const io_file *files, size_t count) {
    api_upload upload;
    if (!api_upload_identify(context, files, count, &upload))
        return NULL;
    if (assets->describe_only)
        return hand_over(context, api_asset_prepare(context, assets->budget, &upload, true));
    api_asset *cached = api_cache_find(&assets->cache, &upload.id);
    api_asset *asset =
        hand_over(context, cached ? cached : api_asset_prepare(context, assets->budget, &upload, false));
    bool stored = asset && (!assets->folder || store(context, assets->folder, &upload));
    return stored && keep(context, assets, asset) ? asset : NULL;
}

static bool parse_id(io_context *context, io_bytes text, api_asset_id *id) {
    return api_asset_id_parse(text, id) ||
           io_fail(context, API_ASSET_NOT_FOUND,
                   "\"%.*s\" is not an asset id; use the 64 hex digits that POST /v1/assets gave",
                   IO_SHOWN(text));
}

static bool fail_for_absence(io_context *context, const api_assets *assets, const api_asset_id *id) {
    return io_fail(context, API_ASSET_NOT_FOUND, "there is no asset %s%s; upload it with POST /v1/assets",
                   id->text, assets->folder ? "" : " in the cache, from which it may have been evicted");
}

static api_asset *load(io_context *context, api_assets *assets, const api_asset_id *id) {
    fr_buffer record = {0};
    api_upload upload;
    bool found = false;
    bool read = (!assets->folder || api_folder_read(&context->job, assets->folder, id, &record, &found)) &&
                (found || fail_for_absence(context, assets, id)) &&
                api_record_unpack(context, (io_bytes){record.data, record.size}, id, &upload);
    api_asset *asset =
        read ? hand_over(context, api_asset_prepare(context, assets->budget, &upload, false)) : NULL;
    fr_free(record.data);
    return asset && keep(context, assets, asset) ? asset : NULL;
}

const api_asset *api_assets_get(io_context *context, api_assets *assets, io_bytes id) {
    api_asset_id parsed;
    if (!parse_id(context, id, &parsed))
        return NULL;
    if (assets->folder && api_folder_lacks(assets->folder, &parsed)) /* another replica may have deleted it */
        api_cache_remove(&assets->cache, &parsed);
    api_asset *cached = api_cache_find(&assets->cache, &parsed);
    return cached ? hand_over(context, cached) : load(context, assets, &parsed);
}

const fr_texture *api_assets_texture(io_context *context, api_assets *assets, const api_asset *asset) {
    const fr_texture *texture = api_asset_texture(&context->job, asset);
    api_cache_recount(&assets->cache, &asset->id);
    return texture;
}

const fr_environment *api_assets_environment(io_context *context, api_assets *assets, const api_asset *asset) {
    const fr_environment *environment = api_asset_environment(&context->job, asset);
    api_cache_recount(&assets->cache, &asset->id);
    return environment;
}

bool api_assets_delete(io_context *context, api_assets *assets, io_bytes id) {
    api_asset_id parsed;
    if (!parse_id(context, id, &parsed))
        return false;
    bool found = api_cache_remove(&assets->cache, &parsed);
    if (assets->folder && !api_folder_remove(&context->job, assets->folder, &parsed, &found))
        return false;
    return found || fail_for_absence(context, assets, &parsed);
}
