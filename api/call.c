#include "call.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

api_call *api_call_create(api_service *service) {
    const api_service_options *options = &service->options;
    api_call *call = calloc(1, sizeof *call);
    fr_budget *budget =
        fr_budget_create(&(fr_budget_options){.limit = options->limits.max_memory, .parent = service->budget});
    if (!call || !budget) {
        fr_budget_destroy(budget);
        free(call);
        return NULL;
    }
    service->calls++;
    call->service = service;
    call->assets.assets = service->assets;
    call->context.job.pool = service->pool;
    call->context.job.budget = budget;
    call->context.job.simd = options->simd;
    call->context.arena.budget = budget;
    call->context.limits = options->limits;
    call->response.status = 200;
    return call;
}

void api_call_destroy(api_call *call) {
    if (!call)
        return;
    fr_arena_free(&call->context.arena);
    fr_budget_destroy(call->context.job.budget);
    call->service->calls--;
    free(call);
}

void api_end_stage(api_call *call, api_stage stage) {
    double now = fr_now();
    call->response.timed = true;
    call->response.seconds[stage] += now - call->stage_start;
    call->stage_start = now;
}

const api_part *api_find_part(const api_call *call, const char *name) {
    for (size_t i = 0; i < call->request.part_count; i++)
        if (strcmp(call->request.parts[i].name, name) == 0)
            return &call->request.parts[i];
    return NULL;
}

void api_reply_body(api_call *call, const char *content_type, io_bytes bytes) {
    call->whole_body = bytes;
    call->response.content_type = content_type;
    call->response.body = io_buffer_list_of(&call->whole_body);
}

void api_reply_header(api_call *call, const char *name, const char *format, ...) {
    assert(call->response.header_count < API_MAX_HEADERS);
    api_header *header = &call->response.headers[call->response.header_count++];
    header->name = name;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(header->value, sizeof header->value, format, arguments);
    va_end(arguments);
}
