#include "native.h"

#include <stdio.h>
#include <stdlib.h>

#include "assets/assets.h"
#include "drawing/draw.h"
#include "math/mat3.h"
#include "math/mat4.h"
#include "scene/marks.h"
#include "schema/body.h"
#include "schema/request.h"
#include "schema/scene.h"
#include "sinks/formats.h"

/* Assets that no scene holds are kept up to this, as a worker is often sent the same scene again. */
enum { IDLE_ASSET_BYTES = 256 << 20 };

struct native_request {
    api_call *call;
    atomic_bool cancelled;
    bool holds_assets;
    api_parameter query;
    const native_request *source; /* of the scene that is drawn */
    api_scene scene;
    api_plan plan;
    void *const *arrays;
    char layout[FR_OUTPUT_COUNT * 128];
};

const char *native_version(void) {
    return FR_VERSION;
}

api_service *native_start(int threads) {
    const uint64_t plenty = UINT64_C(1) << 46;
    io_limits limits = io_default_limits();
    limits.max_body = limits.max_json = limits.max_pixels = limits.max_triangles = plenty;
    fr_error error;
    return api_service_create(
        &(api_service_options){.limits = limits, .threads = threads, .cache_size = plenty}, &error);
}

static bool is_cancelled(void *request) {
    return ((native_request *)request)->cancelled;
}

native_request *native_begin(api_service *service) {
    native_request *request = calloc(1, sizeof *request);
    api_call *call = request ? api_call_create(service) : NULL;
    if (!call) {
        free(request);
        return NULL;
    }
    request->call = call;
    call->context.job.cancelled = is_cancelled;
    call->context.job.user = request;
    return request;
}

void native_end(native_request *request) {
    api_assets *assets = request->call->service->assets;
    api_call_destroy(request->call);
    uint64_t bytes = request->holds_assets ? api_assets_describe(assets).bytes : 0;
    if (bytes > IDLE_ASSET_BYTES)
        api_assets_reclaim(assets, bytes - IDLE_ASSET_BYTES);
    free(request);
}

void native_cancel(native_request *request) {
    request->cancelled = true;
}

int native_post(native_request *request, const char *path, const char *tessellation, const char *body,
                size_t size, size_t count, const char *const *names, const char *const *contents,
                const size_t *sizes) {
    api_call *call = request->call;
    api_part *parts = io_alloc(&call->context, count, sizeof *parts);
    for (size_t i = 0; parts && i < count; i++)
        parts[i] = (api_part){"file", names[i], {contents[i], sizes[i]}};
    call->request = (api_request){"POST", path, .body = {body, size}, .parts = parts, .part_count = count};
    request->query = (api_parameter){"tessellation", tessellation};
    call->request.query = &request->query;
    call->request.query_count = tessellation != NULL;
    request->holds_assets = true;
    if (parts)
        api_call_run(call);
    else
        api_reply_problem(call);
    return call->response.status;
}

/* ---- Steps that are routes of this library's own -------------------------------------------------------- */

static int run(native_request *request, const api_route *route, io_bytes body) {
    api_call *call = request->call;
    call->request = (api_request){route->method, route->path, .body = body};
    call->route = route;
    api_call_run(call);
    return call->response.status;
}

static bool read_scene(api_call *call) {
    native_request *request = call->context.job.user;
    io_field root;
    return api_parse_request(call, &root) &&
           api_read_scene(call, io_member(&root, "scene"), true, &request->scene);
}

int native_read_scene(native_request *request, const char *json, size_t size) {
    static const api_route route = {"POST", "scene", .handle = read_scene};
    return run(request, &route, (io_bytes){json, size});
}

void native_scene_bounds(const native_request *scene, double corners[6]) {
    fr_box bounds = fr_snapshot_bounds(&scene->scene.drawn);
    memcpy(corners, &bounds, sizeof bounds);
}

size_t native_scene_triangles(const native_request *scene, fr_vec3 *corners) {
    const fr_snapshot *drawn = &scene->scene.drawn;
    size_t count = 0;
    for (const fr_placed *each = drawn->instances; each < drawn->instances + drawn->instance_count; each++) {
        const fr_primitive_set *set = &each->mesh->sets[FR_TRIANGLES];
        fr_mat4 world_from_local = fr_world_from_instance_local(each);
        fr_mat3 linear = fr_mat3_from_mat4(&world_from_local);
        bool mirrored = fr_mat3_determinant(&linear) < 0;
        for (uint32_t i = 0; corners && i < set->count; i++) {
            fr_corners local = fr_primitive_corners(each->mesh, set, i);
            for (int corner = 0; corner < 3; corner++)
                *corners++ = fr_mat4_point(&world_from_local, local.at[mirrored ? 2 - corner : corner]);
        }
        count += set->count;
    }
    return count;
}

static void describe_arrays(const api_output_spec *spec, char *text) {
    for (size_t i = 0; i < spec->output_count; i++) {
        io_array array = api_batch_array(spec, spec->outputs[i]);
        text += sprintf(text, "%s %s", array.name, io_array_type_name(array.type));
        for (int axis = 0; axis < array.rank; axis++)
            text += sprintf(text, " %zu", array.shape[axis]);
        *text++ = '\n';
    }
}

static bool plan(api_call *call) {
    static const char *const keys[] = {API_RENDER_KEYS, NULL};
    native_request *request = call->context.job.user;
    const io_warnings *earlier = &request->source->call->context.warnings;
    for (size_t i = 0; i < earlier->count; i++)
        io_warn(&call->context, "%s", earlier->texts[i]);
    io_field root;
    if (!api_parse_request(call, &root) || !io_read_object(root, keys) ||
        !api_read_render_request(call, root, &request->source->scene, &request->plan))
        return false;
    describe_arrays(&request->plan.spec, request->layout);
    return !api_format_streams(request->plan.spec.format) ||
           io_invalid(io_member(&root, "format"), "a Scene has no stream; render the frames a few at a time");
}

const char *native_plan(native_request *request, const native_request *scene, const char *json, size_t size) {
    static const api_route route = {"POST", "plan", .handle = plan};
    request->source = scene;
    return run(request, &route, (io_bytes){json, size}) == 200 ? request->layout : NULL;
}

static bool hold_given_arrays(api_sink *sink) {
    const native_request *request = sink->state;
    for (size_t i = 0; i < sink->spec.output_count; i++)
        sink->held.arrays[sink->spec.outputs[i]] = request->arrays[i];
    return true;
}

static bool leave_reply_empty(api_sink *sink) {
    (void)sink;
    return true;
}

static bool draw(api_call *call) {
    static const api_sink_type sink = {.begin = hold_given_arrays, .finish = leave_reply_empty};
    static const api_format in_place = {.sink = &sink};
    native_request *request = call->context.job.user;
    if (request->arrays)
        request->plan.spec.format = &in_place;
    return api_draw(call, &request->plan, request->arrays ? request : NULL);
}

int native_draw(native_request *request, void *const *arrays) {
    static const api_route route = {"POST", "draw", .handle = draw};
    request->arrays = arrays;
    return run(request, &route, (io_bytes){0});
}

int native_encode_png(native_request *request, const void *rows, int width, int height, int pixels) {
    api_call *call = request->call;
    if (!io_png_write(&call->context, &(io_png_options){width, height, pixels, IO_PNG_FAST}, rows,
                      &call->response.body))
        api_reply_problem(call);
    return call->response.status;
}

/* ---- Replies -------------------------------------------------------------------------------------------- */

int native_reply_status(const native_request *request) {
    return request->call->response.status;
}

size_t native_reply_size(const native_request *request) {
    return request->call->response.body.size;
}

void native_copy_reply(const native_request *request, char *copy) {
    const io_buffer_list *body = &request->call->response.body;
    io_cursor_copy(&(io_cursor){body->items, 0}, copy, body->size);
}

const char *native_reply_type(const native_request *request) {
    return request->call->response.content_type;
}

const char *native_warning(const native_request *request, size_t index) {
    const io_warnings *warnings = &request->call->context.warnings;
    return index < warnings->count ? warnings->texts[index] : NULL;
}
