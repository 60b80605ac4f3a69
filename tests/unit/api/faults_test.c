/* Every route with each of its allocations failing in turn, and cancelled at each of its checks. Ending a call
 * or a service asserts that its budget is empty, so a leak stops the test. */
#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>

#include "io/tar.h"
#include "sinks/tar.h"
#include "support/pixels.h"

#define OBJ "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 1\nvt 0 0\nf 1/1 2/1 3/1 4/1\n"

/* One triangle in front of a camera. */
static const char GLTF[] =
    "{\"asset\": {\"version\": \"2.0\"}, \"scenes\": [{\"nodes\": [0, 1]}],"
    "\"nodes\": [{\"mesh\": 0}, {\"camera\": 0, \"translation\": [0, 0, 2]}],"
    "\"cameras\": [{\"type\": \"perspective\", \"perspective\": {\"yfov\": 1, \"znear\": 1}}],"
    "\"meshes\": [{\"primitives\": [{\"attributes\": {\"POSITION\": 0}}]}],"
    "\"accessors\": [{\"bufferView\": 0, \"componentType\": 5126, \"count\": 3, \"type\": \"VEC3\"}],"
    "\"bufferViews\": [{\"buffer\": 0, \"byteLength\": 36}], \"buffers\": [{\"byteLength\": 36,"
    "\"uri\": \"data:;base64,AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAAAA\"}]}";

/* Steps until the fault; one of them is 0, which never comes. An allocation fails once, and a cancellation
 * lasts. */
static long allocations_left, checks_left;
static char asset_id[API_ASSET_ID_LENGTH + 1];

static bool admit(void *user, size_t bytes) {
    (void)user, (void)bytes;
    return --allocations_left != 0;
}

static bool cancelled(void *user) {
    return user == &checks_left && --checks_left <= 0;
}

/* A new service that holds one asset, so that every run starts alike. */
static api_service *start_afresh(void) {
    allocations_left = 0;
    api_service *service = test_use_service(&(api_service_options){.threads = 1, .admit = admit});
    snprintf(asset_id, sizeof asset_id, "%s",
             json_string_value(json_object_get(test_ok(test_post("/v1/assets", OBJ))->json, "id")));
    return service;
}

static const test_reply *run(api_request request, long *counter, long step) {
    api_call *call = api_call_create(start_afresh());
    call->request = request;
    call->context.job.cancelled = cancelled;
    call->context.job.user = counter;
    *counter = step;
    return test_finish(call);
}

static void try_every_fault(api_request request) {
    io_bytes body = test_ok(run(request, &allocations_left, 0))->body;
    char *whole = malloc(body.size + 1);
    cr_assert_not_null(whole);
    memcpy(whole, body.data, body.size);
    long *const counters[] = {&allocations_left, &checks_left};
    for (size_t kind = 0; kind < FR_COUNT(counters); kind++)
        for (long step = 1;; step++) {
            const test_reply *reply = run(request, counters[kind], step);
            if (*counters[kind] > 0)
                break;
            if (kind == 1)
                test_expect_problem(reply, 504, "deadline_exceeded", "", NULL);
            else if (reply->response.status / 100 != 2)
                test_expect_problem(reply, 503, "overloaded", "", NULL);
            else /* it did without memory that it only meant to keep for later */
                cr_expect(reply->body.size == body.size && memcmp(reply->body.data, whole, body.size) == 0,
                          "step %ld", step);
        }
    free(whole);
}

/* In the text, ' stands for ". */
FR_PRINTF(2, 3) static void try_json(const char *path, const char *format, ...) {
    char body[4096];
    va_list arguments;
    va_start(arguments, format);
    cr_assert_lt((size_t)vsnprintf(body, sizeof body, format, arguments), sizeof body);
    va_end(arguments);
    test_double_quotes(body);
    try_every_fault((api_request){.method = "POST", .path = path, .body = io_bytes_of(body)});
}

static const char *an_image(void) {
    return test_image_uri(2, 1, (uint32_t[]){0xff0000ff, 0x00ff0080});
}

Test(faults, a_scene_with_everything) {
    start_afresh();
    try_json("/v1/render",
             TEST_FRAME "'outputs': ['color', 'normal'], 'scene': {'lights': [{'type': 'ambient'}], 'meshes': "
                        "{'m': {" TEST_SQUARE
                        ", 'colors': [0,0,0, 1,1,1, 0,0,0, 1,1,1], 'polygons': [[0,1,2,3]], 'lines': [0,2], "
                        "'points': {'base64': 'AQ==', 'dtype': 'uint8'},"
                        "'smooth_angle': 30}}, 'objects': [{'mesh': 'm', 'scale': 4, 'material': {'texture': "
                        "'%s', 'edges': true}},"
                        "{'children': [{'shape': 'box'}, {'model': '%s', 'material': {'wireframe': true}}, "
                        "{'model': 'data:,v 0 0 0%%0Ap 1'}]}]}}",
             an_image(), asset_id);
}

Test(faults, every_format_and_arrangement) {
    static const char *const variants[] = {
        "'format': 'png'",
        "'compression': 'small'",
        "'format': 'jpeg'",
        "'format': 'webp'",
        "'format': 'webp', 'lossless': true, 'turntable': 2",
        "'outputs': ['depth']",
        "'format': 'raw', 'frames': [{}, {'moves': [{'roll': 5}]}]",
        "'format': 'npy', 'stereo': {'layout': 'anaglyph'}",
        "'turntable': 2",
        "'outputs': ['depth', 'color'], 'views': [{}, {'viewport': [0, 0, 2, 2]}]"};
    for (size_t i = 0; i < FR_COUNT(variants); i++)
        try_json("/v1/render", "{'width': 4, 'height': 4, 'scene': {'objects': [{'shape': 'box'}]}, %s}",
                 variants[i]);
    try_json("/v1/render", "{'width': 4, 'height': 4, 'turntable': 2, 'background': {'image': '%s'}}",
             an_image());
    try_json("/v1/render",
             "{'width': 4, 'height': 4, 'views': [{'viewport': [1, 1, 2, 2], 'background': {'image': '%s'}}]}",
             an_image());
}

Test(faults, a_packed_batch) {
    try_json("/v1/render", "{'width': 128, 'height': 64, 'turntable': 8, 'outputs': ['depth', 'id']}");
}

/* Follows a stream of depths to its end, and returns whether that came without an error. */
static bool expect_honest_stream(api_call *call, size_t frame_count) {
    enum { FRAME_BYTES = 2 * IO_TAR_BLOCK };
    size_t sent = 0;
    for (; call->response.more; api_call_proceed(call))
        sent += call->response.body.size;
    const char *last = call->response.body.items->data;
    cr_assert_str_eq(last, API_TAR_STATUS_NAME);
    json_t *status = json_loadb(last + IO_TAR_BLOCK, io_tar_member_size(last), 0, NULL);
    bool whole = !json_object_get(status, "error");
    cr_expect_eq(sent, FRAME_BYTES * (size_t)json_integer_value(json_object_get(status, "frames")));
    cr_expect_eq(whole, sent == FRAME_BYTES * frame_count);
    json_decref(status);
    return whole;
}

Test(faults, a_stream_always_ends_with_its_status) {
    long *const counters[] = {&allocations_left, &checks_left};
    for (size_t kind = 0; kind < FR_COUNT(counters); kind++) {
        size_t broken = 0;
        for (long step = 1; step == 1 || *counters[kind] <= 0; step++) {
            api_call *call = api_call_create(start_afresh());
            call->request = (api_request){
                "POST", "/v1/render",
                .body = io_bytes_of("{\"width\": 4, \"height\": 4, \"turntable\": 6, \"outputs\": \"depth\","
                                    "\"format\": \"tar\"}")};
            call->context.job.cancelled = cancelled;
            call->context.job.user = counters[kind];
            *counters[kind] = step;
            api_call_run(call);
            broken += call->response.status == 200 && !expect_honest_stream(call, 6);
            api_call_destroy(call);
        }
        cr_expect_gt(broken, 0);
    }
}

Test(faults, a_mesh_as_an_asset) {
    try_json("/v1/assets", "{" TEST_SQUARE "}");
}

Test(faults, previews_and_assets) {
    start_afresh();
    char asset[128];
    char preview[128];
    snprintf(asset, sizeof asset, "/v1/assets/%s", asset_id);
    snprintf(preview, sizeof preview, "/v1/assets/%s/preview", asset_id);
    api_parameter query[] = {{"width", "4"}, {"height", "4"}, {"color", "f00"}};
    api_part parts[] = {{"a", "a.obj", io_bytes_of("mtllib a.mtl\nusemtl m\n" OBJ)},
                        {"b", "a.mtl", io_bytes_of("newmtl m\nKd 1 0 0\n")}};
    try_every_fault((api_request){"POST", "/v1/preview", query, FR_COUNT(query), .body = io_bytes_of(GLTF)});
    try_every_fault(
        (api_request){"POST", "/v1/preview", query, FR_COUNT(query), .parts = parts, .part_count = 2});
    try_every_fault((api_request){"GET", preview, query, .query_count = FR_COUNT(query)});
    try_every_fault((api_request){"POST", "/v1/assets", .parts = parts, .part_count = 2});
    try_every_fault((api_request){"GET", .path = asset});
    try_every_fault((api_request){"DELETE", .path = asset});
    try_every_fault((api_request){"GET", .path = "/v1/info"});
}

Test(faults, drake) {
    static const char *const numbers[] = {"width",   "height",   "far",      "max_depth", "focal_x",
                                          "focal_y", "center_x", "center_y", "near",      "min_depth"};
    static const char *const types[] = {"color", "depth", "label"};
    api_part parts[2 + FR_COUNT(numbers)] = {{"scene", "scene.gltf", io_bytes_of(GLTF)}};
    for (size_t i = 0; i < FR_COUNT(numbers); i++)
        parts[2 + i] = (api_part){numbers[i], NULL, io_bytes_of(i < 6 ? "4" : "1")};
    for (size_t i = 0; i < FR_COUNT(types); i++) {
        parts[1] = (api_part){"image_type", NULL, io_bytes_of(types[i])};
        try_every_fault((api_request){"POST", "/render", .parts = parts, .part_count = FR_COUNT(parts)});
    }
}

Test(faults, trace) {
    try_json("/v1/trace",
             "{'scene': {'objects': [{'shape': 'box'}]}, 'points': [0,0,0], 'lines': [[[0,0,0], [9,9,9]]],"
             "'polygons': [[[0,0,0], [9,0,0], [0,9,0]]], 'directions': [1,0,0], 'pixels': [1,1]}");
}

Test(faults, photographs) {
    try_json("/v1/homography",
             "{'from': [0,0, 1,0, 1,1, 0,1, 2,3], 'to': [0,0, 2,0, 3,3, 0,2, 9,9], 'points': [1,1]}");
    try_json("/v1/calibrate",
             "{'width': 100, 'height': 100, 'axes': {'x': {'lines': [[[0,0], [100,25]], [[0,100], [100,75]]]},"
             "'y': {'point': [-100, 50]}}, 'origin': [50, 90], 'lengths': [{'from': [50, 90], 'to': [60, 80], "
             "'length': 1}],"
             "'measure': [{'from': [50, 90], 'to': [40, 80]}]}");
    try_json("/v1/warp", "{'image': '%s', 'width': 4, 'height': 4, 'quad': [0,0, 1,0, 1,1, 0,1]}", an_image());
}
