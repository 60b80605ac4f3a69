#include "api.h"

#include <stdio.h>

#include "conditions.h"
#include "drawing/frames.h"
#include "errors.h"
#include "mentions.h"
#include "routes/routes.h"

static const api_route ROUTES[] = {
    {"POST", "/v1/render", api_route_render, .takes_json = true},
    {"POST", "/v1/trace", api_route_trace, .takes_json = true},
    {"POST", "/v1/homography", api_route_homography, .takes_json = true},
    {"POST", "/v1/calibrate", .handle = api_route_calibrate},
    {"POST", "/v1/warp", api_route_warp, .takes_json = true},
    {"POST", "/v1/preview", .handle = api_route_preview},
    {"GET", "/v1/assets", api_route_asset_list, .writes = true, .waits = true},
    {"POST", "/v1/assets", .handle = api_route_asset_add, .writes = true},
    {"GET", "/v1/assets/{id}", .handle = api_route_asset_get},
    {"DELETE", "/v1/assets/{id}", api_route_asset_delete, .writes = true, .waits = true},
    {"GET", "/v1/assets/{id}/preview", .handle = api_route_asset_preview, .cacheable = true},
    {"POST", "/render", .handle = api_route_drake},
    {"GET", "/v1/info", api_route_info, .light = true},
    {"GET", "/openapi.json", api_route_openapi, .light = true},
    {"GET", "/schemas/{id}", .handle = api_route_schema},
};

/* "{id}" in the pattern stands for one segment that is not empty. */
static bool matches(const char *pattern, const char *path, io_bytes *id) {
    const char *hole = strstr(pattern, "{id}");
    if (!hole)
        return strcmp(pattern, path) == 0;
    size_t before = (size_t)(hole - pattern);
    if (strncmp(pattern, path, before) != 0)
        return false;
    *id = (io_bytes){path + before, strcspn(path + before, "/")};
    return id->size > 0 && strcmp(hole + strlen("{id}"), id->data + id->size) == 0;
}

const api_route *api_call_route(api_call *call) {
    const api_request *request = &call->request;
    const char *method = strcmp(request->method, "HEAD") == 0 ? "GET" : request->method;
    char allowed[64] = "";
    size_t used = 0;
    for (const api_route *route = ROUTES; route < ROUTES + FR_COUNT(ROUTES) && !call->route; route++) {
        if (!matches(route->path, request->path, &call->path_id))
            continue;
        if (strcmp(route->method, method) == 0)
            call->route = route;
        used += (size_t)snprintf(allowed + used, sizeof allowed - used, "%s%s", used ? ", " : "",
                                 strcmp(route->method, "GET") == 0 ? "GET, HEAD" : route->method);
    }
    if (call->route)
        return call->route;
    if (used) {
        api_refuse(call, API_METHOD_NOT_ALLOWED, "%.100s does not take %.20s; use %s", request->path,
                   request->method, allowed);
        api_reply_header(call, "Allow", "%s", allowed);
    } else {
        api_refuse(call, API_NOT_FOUND, "there is no route %.100s; /openapi.json lists them", request->path);
    }
    return NULL;
}

static bool gather_sources(api_call *call) {
    const api_request *request = &call->request;
    call->sources = (api_sources){.assets = &call->assets};
    if (request->part_count == 0)
        return true;
    io_file *files = io_alloc(&call->context, request->part_count, sizeof *files);
    if (!files)
        return false;
    for (const api_part *part = request->parts; part < request->parts + request->part_count; part++)
        if (strcmp(part->name, "request") != 0)
            files[call->sources.part_count++] =
                (io_file){io_bytes_of(part->filename ? part->filename : part->name), part->bytes};
    call->sources.parts = files;
    return true;
}

void api_warn_of_query(api_call *call) {
    const api_request *request = &call->request;
    if (request->query_count && request->query[0].name[0])
        io_warn(&call->context, "%s reads no query, so `%.60s` was ignored; put options in the JSON",
                call->route->path, request->query[0].name);
}

/* What is posted to has no representation, and so matches no tag, nor "*". */
static bool may_post(api_call *call) {
    return !call->request.if_match || strcmp(call->route->method, "POST") != 0 ||
           io_fail(&call->context, API_PRECONDITION_FAILED,
                   "%s has no ETag that If-Match could name; leave the header out", call->route->path);
}

static api_step refuse(api_call *call) {
    api_reply_problem(call);
    return API_STEP_NONE;
}

static api_step handle(api_call *call) {
    call->progress = API_CALL_HANDLED;
    call->stage_start = fr_now();
    if (!fr_job_check(&call->context.job) || !call->route->handle(call))
        return refuse(call);
    if (call->response.status == 200 && strcmp(call->route->method, "GET") == 0)
        api_conditions_hold(call);
    return api_transfers_are_due(&call->assets.transfers) ? API_STEP_WAIT : API_STEP_NONE;
}

api_step api_call_work(api_call *call) {
    if (call->progress == API_CALL_ROUTED)
        return handle(call);
    const api_route *route = api_call_route(call);
    if (!route)
        return API_STEP_NONE;
    call->progress = API_CALL_ROUTED;
    if (route->takes_json)
        api_warn_of_query(call);
    if (!fr_job_check(&call->context.job) || !may_post(call) || !gather_sources(call))
        return refuse(call);
    if (route->light || !api_assets_are_remote(call->service->assets))
        return handle(call);
    if (!route->waits && !api_expect_mentioned_assets(call))
        return refuse(call);
    return route->waits || api_transfers_are_due(&call->assets.transfers) ? API_STEP_WAIT : handle(call);
}

static bool handler_waits(const api_call *call) {
    return call->route->waits && call->progress == API_CALL_ROUTED;
}

static api_step after_waiting(const api_call *call) {
    return call->progress == API_CALL_HANDLED ? API_STEP_NONE : API_STEP_WORK;
}

api_step api_call_wait(api_call *call) {
    if (handler_waits(call))
        return handle(call);
    return api_assets_transfer(&call->context, &call->assets) ? after_waiting(call) : refuse(call);
}

api_step api_call_skip_wait(api_call *call) {
    if (!handler_waits(call) && api_transfers_forgo(&call->assets.transfers))
        return after_waiting(call);
    api_refuse(call, API_STORAGE_UNAVAILABLE,
               "too many requests are waiting for the asset store; try again shortly");
    return API_STEP_NONE;
}

void api_call_run(api_call *call) {
    for (api_step next = API_STEP_WORK; next != API_STEP_NONE;)
        next = next == API_STEP_WORK ? api_call_work(call) : api_call_wait(call);
}

void api_call_proceed(api_call *call) {
    call->stage_start = fr_now();
    api_resume_frames(call->waiting_loop);
}
