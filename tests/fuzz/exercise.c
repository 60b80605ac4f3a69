#include "exercise.h"

#include <jansson.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#include "form.h"

/* Small, so that every limit is within a mutation's reach and no input is slow. */
static const io_limits limits = {.max_body = 1 << 20,
                                 .max_json = 1 << 20,
                                 .max_pixels = 80 * 80,
                                 .max_triangles = 20000,
                                 .max_memory = 64 << 20};

/* Work that passes the deadline without noticing runs into libFuzzer's timeout. */
static const double DEADLINE_SECONDS = 2;

typedef struct allocations {
    _Atomic uint64_t count;
    uint64_t failing; /* counted from 1; 0 for none */
} allocations;

static bool admit(void *user, size_t bytes) {
    (void)bytes;
    allocations *tally = user;
    return ++tally->count != tally->failing;
}

static void require(bool holds, const char *promise, const api_call *call) {
    if (holds)
        return;
    fprintf(stderr, "broken promise: %s (status %d: %s)\n", promise, call->response.status,
            call->context.job.error.message);
    abort();
}

/* Reads every byte, so that a piece which has been freed is seen. */
static void check_body(const api_call *call) {
    const api_response *response = &call->response;
    char *body = malloc(response->body.size + 1);
    size_t size = 0;
    for (size_t i = 0; i < response->body.count; i++) {
        io_bytes piece = response->body.items[i];
        if (piece.size > 0)
            memcpy(body + size, piece.data, piece.size);
        size += piece.size;
    }
    if (response->content_type && strstr(response->content_type, "json")) {
        json_t *json = json_loadb(body, size, JSON_DECODE_INT_AS_REAL | JSON_ALLOW_NUL, NULL);
        require(json, "a JSON reply is valid", call);
        require(!response->code || json_string_length(json_object_get(json, "detail")) > 0,
                "a problem names its cause", call);
        json_decref(json);
    }
    free(body);
}

static bool split_form(api_call *call, const char *form_type) {
    io_bytes body = call->request.body;
    if (!server_form_split(&call->context, form_type, &call->request))
        return false;
    const char *at = body.data;
    for (size_t i = 0; i < call->request.part_count; i++) {
        io_bytes part = call->request.parts[i].bytes;
        require(part.data > at && part.size < body.size && part.data + part.size < body.data + body.size,
                "a form's parts lie in order between its boundaries", call);
        at = part.data + part.size;
    }
    return true;
}

/* Returns how many allocations the request made. */
static uint64_t run(const api_request *request, const char *form_type, fr_simd simd, uint64_t failing) {
    allocations tally = {0};
    const api_service_options options = {
        .limits = limits, .threads = 1, .simd = simd, .admit = admit, .user = &tally};
    api_service *service = api_service_create(&options, &(fr_error){0});
    api_call *call = service ? api_call_create(service) : NULL;
    if (!call)
        abort();
    tally = (allocations){.failing = failing};
    call->request = *request;
    call->context.job.deadline = fr_now() + DEADLINE_SECONDS;
    if (!form_type || split_form(call, form_type))
        api_call_run(call);
    else
        api_reply_problem(call);
    int status = call->response.status;
    require(status < 500 || status == 503 || status == 504, "no request is the server's fault", call);
    check_body(call);
    if (getenv("FUZZ_SHOW_REPLIES"))
        fprintf(stderr, "%d %s\n", status, call->context.job.error.message);
    api_call_destroy(call);
    api_service_destroy(service);
    return tally.count;
}

void fuzz_exercise(const api_request *request, const char *form_type, uint64_t luck) {
    fr_simd simd = FR_SIMD_BASELINE + luck % 3;
    if (!fr_simd_supported(simd))
        simd = FR_SIMD_BASELINE;
    uint64_t count = run(request, form_type, simd, 0);
    if (luck / 3 % 8 == 0 && count > 0)
        run(request, form_type, simd, 1 + luck / 24 % count);
}
