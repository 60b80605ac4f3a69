#include "api.h"

#include <stdio.h>

#include "conditions.h"
#include "drawing/frames.h"
#include "errors.h"
#include "routes/routes.h"

static const api_route ROUTES[] = {
    {"POST", "/v1/render", api_route_render, .takes_json = true},
    {"POST", "/v1/trace", api_route_trace, .takes_json = true},
    {"POST", "/v1/homography", api_route_homography, .takes_json = true},
    {"POST", "/v1/calibrate", api_route_calibrate, .takes_json = true},
    {"POST", "/v1/warp", api_route_warp, .takes_json = true},
    {"POST", "/v1/preview", .handle = api_route_preview},
    {"POST", "/v1/assets", .handle = api_route_asset_add, .writes = true},
    {"GET", "/v1/assets/{id}", .handle = api_route_asset_get},
    {"DELETE", "/v1/assets/{id}", .handle = api_route_asset_delete, .writes = true},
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
    call->sources = (api_sources){.assets = call->service->assets};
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

/* Not an error, as a gateway may add parameters of its own. */
static void warn_of_query(api_call *call) {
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

void api_call_run(api_call *call) {
    const api_route *route = api_call_route(call);
    if (route && route->takes_json)
        warn_of_query(call);
    call->stage_start = fr_now();
    if (!route)
        return;
    if (!(fr_job_check(&call->context.job) && may_post(call) && gather_sources(call) && route->handle(call)))
        api_reply_problem(call);
    else if (call->response.status == 200 && strcmp(route->method, "GET") == 0)
        api_conditions_hold(call);
}

void api_call_proceed(api_call *call) {
    call->stage_start = fr_now();
    api_resume_frames(call->waiting_loop);
}
