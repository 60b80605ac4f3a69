/* POST /v1/assets, and GET and DELETE /v1/assets/{id}. */
#include "routes/routes.h"
#include "schema/writer.h"

static bool reply_with(api_call *call, const api_asset *asset) {
    if (!asset)
        return false;
    api_end_stage(call, API_STAGE_PARSE);
    const api_model *model = asset->model;
    api_writer writer = {.job = &call->context.job};
    api_begin_object(&writer, NULL);
    api_write_string(&writer, "id", asset->id.text);
    api_write_string(&writer, "format", asset->format);
    api_write_integer(&writer, "bytes", (int64_t)asset->bytes);
    api_write_integer(&writer, "triangles", model ? (int64_t)model->triangles : 0);
    api_write_integer(&writer, "lines", model ? (int64_t)model->lines : 0);
    api_write_integer(&writer, "points", model ? (int64_t)model->points : 0);
    if (model) {
        api_begin_array(&writer, "bounds");
        api_write_vec3(&writer, NULL, model->bounds.min);
        api_write_vec3(&writer, NULL, model->bounds.max);
        api_end_array(&writer);
    } else {
        api_write_null(&writer, "bounds");
        api_write_integer(&writer, "width", asset->image->width);
        api_write_integer(&writer, "height", asset->image->height);
    }
    api_begin_array(&writer, "warnings");
    for (size_t i = 0; i < call->context.warnings.count; i++)
        api_write_string(&writer, NULL, call->context.warnings.texts[i]);
    api_end_array(&writer);
    api_end_object(&writer);
    return api_reply_json(call, &writer);
}

/* A browser also sends its form's buttons, and an empty part for each file chooser that was left alone. Plain
 * fields count only where there is no file, as from `curl -F 'model=<bunny.obj'`. */
static size_t gather_files(const api_request *request, api_file *files) {
    size_t count = 0;
    const api_part *end = request->parts + request->part_count;
    for (const api_part *part = request->parts; part < end; part++)
        if (part->filename && (part->filename[0] || part->bytes.size))
            files[count++] = (api_file){api_bytes_of(part->filename), part->bytes};
    if (count > 0)
        return count;
    for (const api_part *part = request->parts; part < end; part++)
        if (part->bytes.size)
            files[count++] = (api_file){api_bytes_of(part->name), part->bytes};
    return count;
}

bool api_route_asset_add(api_call *call) {
    const api_request *request = &call->request;
    api_file *files = api_alloc(&call->context, request->part_count + 1, sizeof *files);
    if (!files)
        return false;
    files[0] = (api_file){.content = request->body};
    size_t count = request->part_count ? gather_files(request, files) : request->body.size > 0;
    if (count == 0)
        return api_fail(
            &call->context, API_UNREADABLE,
            "the request holds no file; send a model, a ZIP or an image, as with curl --data-binary @FILE");
    return reply_with(call, api_assets_add(&call->context, call->service->assets, files, count));
}

bool api_route_asset_get(api_call *call) {
    return reply_with(call, api_assets_get(&call->context, call->service->assets, call->path_id));
}

bool api_route_asset_delete(api_call *call) {
    call->response.status = 204;
    return api_assets_delete(&call->context, call->service->assets, call->path_id);
}
