#include "assets/source.h"

#include "io/images/image.h"
#include "io/images/radiance.h"
#include "io/models/files.h"
#include "io/prepare.h"
#include "io/text/base64.h"

/* An asset or a file, with what has been made of it so far. */
typedef struct found_source {
    const api_asset *asset;
    const io_file *file;
    const io_model *model;
    const fr_image *image;
    const fr_texture *texture;
} found_source;

typedef struct api_source_table {
    io_file_index parts;
    io_map found; /* by a part's name or an id. A data URI is as long as its file, so it is read each time. */
} source_table;

/* A client sends only the last piece of each path, so files from two folders can arrive under one name. */
static bool add_part(io_context *context, source_table *table, const io_file *part) {
    if (!io_file_index_add(&table->parts, &context->arena, &context->job, part))
        return false;
    const io_file *first = io_file_index_find(&table->parts, io_bytes_of(""), part->name);
    io_bytes content = part->content;
    if (first && first != part && content.size &&
        (first->content.size != content.size || memcmp(first->content.data, content.data, content.size) != 0))
        io_warn(context,
                "the form has different files named \"%.*s\", and only the first is used; rename the others",
                IO_SHOWN(part->name));
    return true;
}

static source_table *table_of(io_context *context, api_sources *sources) {
    if (sources->known)
        return sources->known;
    source_table *table = io_zeroed(context, 1, sizeof *table);
    for (size_t i = 0; table && i < sources->part_count; i++)
        if (!add_part(context, table, &sources->parts[i]))
            return NULL;
    return sources->known = table;
}

static found_source *decode_uri(io_context *context, io_bytes uri) {
    found_source *found = io_zeroed(context, 1, sizeof *found);
    io_file *file = found ? io_alloc(context, 1, sizeof *file) : NULL;
    if (!file || !io_data_uri_decode(&context->job, &context->arena, uri, &file->content))
        return NULL;
    file->name = io_bytes_of("");
    found->file = file;
    return found;
}

static void fail_for_unknown(io_context *context, const api_sources *sources, io_bytes source) {
    if (sources->part_count > 0)
        io_fail(context, FR_INVALID_VALUE,
                "the form has no file named \"%.*s\"; give a part's file name, such as \"%.*s\", an asset id "
                "or a data: URI",
                IO_SHOWN(source), IO_SHOWN(sources->parts[0].name));
    else
        io_fail(
            context, FR_INVALID_VALUE,
            "\"%.*s\" is not an asset id or a data: URI, and the server opens no path or URL; upload the file "
            "to /v1/assets and give its id, or send it in a multipart form beside the part \"request\"",
            IO_SHOWN(source));
}

static found_source *find(io_context *context, api_sources *sources, io_bytes source) {
    if (io_is_data_uri(source))
        return decode_uri(context, source);
    source_table *table = table_of(context, sources);
    if (!table)
        return NULL;
    const io_file *part = io_file_index_find(&table->parts, io_bytes_of(""), source);
    api_asset_id id;
    if (!part && !api_asset_id_parse(source, &id)) {
        fail_for_unknown(context, sources, source);
        return NULL;
    }
    io_bytes key = part ? part->name : io_bytes_of(id.text);
    void **slot = io_map_slot(&table->found, &context->arena, &context->job, key);
    if (!slot || *slot)
        return slot ? *slot : NULL;
    const api_asset *asset = part ? NULL : api_assets_get(context, sources->assets, key);
    found_source *found = part || asset ? io_alloc(context, 1, sizeof *found) : NULL;
    if (found)
        *found = asset ? (found_source){.asset = asset, .model = asset->model, .image = asset->image}
                       : (found_source){.file = part};
    return *slot = found;
}

const io_model *api_source_model(io_context *context, api_sources *sources, io_bytes source) {
    found_source *found = find(context, sources, source);
    if (!found || found->model)
        return found ? found->model : NULL;
    if (found->asset) {
        io_fail(context, FR_INVALID_VALUE,
                "asset %s is an image (%s), not a model; use it as a texture or a background",
                found->asset->id.text, found->asset->format);
        return NULL;
    }
    uint64_t counted = context->counted;
    found->model = io_model_read(
        context, found->file, &(io_model_options){.files = sources->parts, .file_count = sources->part_count});
    context->counted = counted; /* the caller counts every use, this first one too */
    return found->model;
}

static bool read_image(io_context *context, const found_source *found, fr_image *image) {
    if (found->asset && !found->asset->model)
        return io_fail(
            context, FR_INVALID_VALUE,
            "asset %s is an image of high range (%s), which serves only as an `environment`; give a PNG, "
            "JPEG or WebP image",
            found->asset->id.text, found->asset->format);
    if (found->asset)
        return io_fail(context, FR_INVALID_VALUE,
                       "asset %s is a model (%s), not an image; give a PNG, JPEG or WebP image",
                       found->asset->id.text, found->asset->format);
    return io_image_read(context, found->file->content, IO_IMAGE_UPRIGHT, image);
}

const fr_image *api_source_image(io_context *context, api_sources *sources, io_bytes source) {
    found_source *found = find(context, sources, source);
    if (!found || found->image)
        return found ? found->image : NULL;
    fr_image *image = io_alloc(context, 1, sizeof *image);
    if (image && read_image(context, found, image) && io_adopt(context, image->pixels))
        found->image = image;
    return found->image;
}

bool api_source_photograph(io_context *context, api_sources *sources, io_bytes source,
                           io_photograph *photograph) {
    found_source *found = find(context, sources, source);
    if (!found || (found->asset && !found->image))
        return found && read_image(context, found, &(fr_image){0});
    *photograph = found->asset ? found->asset->photograph : io_photograph_of_file(found->file->content);
    photograph->image = found->image;
    return true;
}

const fr_texture *api_source_texture(io_context *context, api_sources *sources, io_bytes source) {
    found_source *found = find(context, sources, source);
    if (!found || found->texture)
        return found ? found->texture : NULL;
    fr_image image = {0};
    if (found->asset && found->image)
        found->texture = api_assets_texture(context, sources->assets, found->asset);
    else if (read_image(context, found, &image))
        found->texture = io_texture_create(context, &image, FR_TEXTURE_COLOR);
    fr_free(image.pixels);
    return found->texture;
}

const fr_environment *api_source_environment(io_context *context, api_sources *sources, io_bytes source) {
    const found_source *found = find(context, sources, source);
    if (!found)
        return NULL;
    const api_asset *asset = found->asset;
    io_radiance picture;
    if (!asset)
        return io_radiance_read(context, found->file->content, &picture)
                   ? io_environment_create(context, &picture)
                   : NULL;
    if (asset->model) {
        io_fail(context, FR_INVALID_VALUE,
                "asset %s is a model (%s), not an environment; give a Radiance .hdr, OpenEXR, PNG, JPEG or "
                "WebP image",
                asset->id.text, asset->format);
        return NULL;
    }
    io_warn_unless_panorama(context, asset->width, asset->height);
    return api_assets_environment(context, sources->assets, asset);
}
