/* POST /v1/assets, and GET and DELETE /v1/assets/{id}. */
#include "conditions.h"
#include "routes/etag.h"
#include "routes/routes.h"
#include "routes/upload.h"
#include "schema/body.h"

static void write_names(io_writer *writer, const char *key, const char *const *names, size_t count) {
    io_begin_array(writer, key);
    for (size_t i = 0; i < count; i++)
        io_write_string(writer, NULL, names[i]);
    io_end_array(writer);
}

static void write_rig(io_writer *writer, const fr_rig *rig) {
    if (rig->value_count)
        write_names(writer, "joints", rig->value_names, rig->value_count);
    if (!rig->clip_count)
        return;
    io_begin_array(writer, "animations");
    for (size_t i = 0; i < rig->clip_count; i++) {
        io_begin_object(writer, NULL);
        io_write_string(writer, "name", rig->clips[i].name);
        io_write_float(writer, "duration", (float)rig->clips[i].duration);
        io_end_object(writer);
    }
    io_end_array(writer);
}

static bool reply_with(api_call *call, const api_asset *asset) {
    api_end_stage(call, API_STAGE_PARSE);
    const io_model *model = asset->model;
    io_writer writer = {.job = &call->context.job};
    io_begin_object(&writer, NULL);
    io_write_string(&writer, "id", asset->id.text);
    io_write_string(&writer, "format", asset->format);
    io_write_integer(&writer, "bytes", (int64_t)asset->bytes);
    io_write_integer(&writer, "triangles", model ? (int64_t)model->triangles : 0);
    io_write_integer(&writer, "lines", model ? (int64_t)model->lines : 0);
    io_write_integer(&writer, "points", model ? (int64_t)model->points : 0);
    if (model) {
        io_begin_array(&writer, "bounds");
        io_write_vec3(&writer, NULL, model->bounds.min);
        io_write_vec3(&writer, NULL, model->bounds.max);
        io_end_array(&writer);
        if (model->plate_count)
            io_write_integer(&writer, "plates", (int64_t)model->plate_count);
        write_names(&writer, "parts", model->parts, model->part_count);
        if (model->variant_count)
            write_names(&writer, "variants", model->variants, model->variant_count);
        if (model->rig)
            write_rig(&writer, model->rig);
        if (model->units)
            io_write_string(&writer, "units", model->units);
        if (model->up)
            io_write_string(&writer, "up", model->up);
    } else {
        io_write_null(&writer, "bounds");
        io_write_integer(&writer, "width", asset->width);
        io_write_integer(&writer, "height", asset->height);
    }
    io_begin_array(&writer, "warnings");
    for (size_t i = 0; i < call->context.warnings.count; i++)
        io_write_string(&writer, NULL, call->context.warnings.texts[i]);
    io_end_array(&writer);
    io_end_object(&writer);
    return api_reply_json(call, &writer);
}

bool api_route_asset_add(api_call *call) {
    size_t count;
    const io_file *files = api_uploaded_files(call, "a model, a ZIP or an image", &count);
    if (!files)
        return false;
    const api_asset *asset = api_assets_add(&call->context, call->sources.assets, files, count);
    return asset ? reply_with(call, asset) : api_blame_upload(call);
}

bool api_route_asset_get(api_call *call) {
    const api_asset *asset = api_assets_get(&call->context, call->sources.assets, call->path_id);
    if (!asset || !reply_with(call, asset))
        return false;
    api_reply_etag(call, asset->id.text);
    return true;
}

bool api_route_asset_delete(api_call *call) {
    if (api_is_conditional(&call->request)) {
        const api_asset *asset = api_assets_get(&call->context, call->sources.assets, call->path_id);
        if (!asset || !api_reply_etag(call, asset->id.text))
            return asset != NULL;
        call->response.header_count = 0; /* the tag goes with the asset */
    }
    call->response.status = 204;
    return api_assets_delete(&call->context, call->sources.assets, call->path_id);
}
