#include "support/calls.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_PARAMETERS = 32 };

static api_service *service;
static test_reply replies[TEST_REPLIES_KEPT];
static size_t reply_count;

api_service *test_use_service(const api_service_options *options) {
    api_service_destroy(service);
    fr_error error;
    service = api_service_create(options, &error);
    cr_assert_not_null(service, "%s", error.message);
    return service;
}

api_service *test_service(void) {
    return service ? service : test_use_service(&(api_service_options){.threads = 2});
}

static io_bytes join(const io_buffer_list *buffers) {
    char *body = malloc(buffers->size + 1);
    cr_assert_not_null(body);
    size_t size = 0;
    for (size_t i = 0; i < buffers->count; size += buffers->items[i++].size)
        memcpy(body + size, buffers->items[i].data, buffers->items[i].size);
    body[size] = 0;
    return (io_bytes){body, size};
}

const test_reply *test_finish(api_call *call) {
    api_call_run(call);
    test_reply *reply = &replies[reply_count++ % TEST_REPLIES_KEPT];
    free((char *)reply->body.data);
    json_decref(reply->json);
    *reply = (test_reply){call->response, call->context.warnings, join(&call->response.body), NULL};
    reply->response.body = (io_buffer_list){0};
    api_call_destroy(call);
    if (reply->response.content_type && strstr(reply->response.content_type, "json")) {
        json_error_t error;
        reply->json = json_loadb(reply->body.data, reply->body.size, 0, &error);
        cr_assert_not_null(reply->json, "%s in %.500s", error.text, reply->body.data);
    }
    return reply;
}

const test_reply *test_send(api_request request) {
    api_call *call = api_call_create(test_service());
    cr_assert_not_null(call);
    call->request = request;
    return test_finish(call);
}

const test_reply *test_request(const char *method, const char *target, io_bytes body) {
    char text[1024];
    snprintf(text, sizeof text, "%s", target);
    char *rest = text;
    api_parameter query[MAX_PARAMETERS];
    api_request request = {.method = method, .path = strsep(&rest, "?"), .query = query, .body = body};
    while (rest && request.query_count < MAX_PARAMETERS) {
        char *value = strsep(&rest, "&");
        const char *name = strsep(&value, "=");
        query[request.query_count++] = (api_parameter){name, value};
    }
    return test_send(request);
}

void test_double_quotes(char *text) {
    while ((text = strchr(text, '\'')))
        *text = '"';
}

const test_reply *test_post(const char *target, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *body;
    int size = vasprintf(&body, format, arguments);
    va_end(arguments);
    cr_assert_geq(size, 0);
    test_double_quotes(body);
    const test_reply *reply = test_request("POST", target, (io_bytes){body, (size_t)size});
    free(body);
    return reply;
}

const test_reply *test_ok(const test_reply *reply) {
    cr_assert_eq(reply->response.status / 100, 2, "%s", reply->body.data);
    return reply;
}

static const char *member(const test_reply *reply, const char *key) {
    const char *text = json_string_value(json_object_get(reply->json, key));
    return text ? text : "";
}

void test_expect_problem(const test_reply *reply, int status, const char *code, const char *pointer,
                         const char *words) {
    bool same = reply->response.status == status && strcmp(member(reply, "code"), code) == 0 &&
                (!pointer || strcmp(member(reply, "pointer"), pointer) == 0) &&
                (!words || strstr(member(reply, "detail"), words));
    cr_expect(same, "expected %d %s at %s saying \"%s\", but got %d %.1000s", status, code,
              pointer ? pointer : "any field", words ? words : "", reply->response.status,
              reply->json ? reply->body.data : "");
}

const char *test_header(const test_reply *reply, const char *name) {
    for (size_t i = 0; i < reply->response.header_count; i++)
        if (strcmp(reply->response.headers[i].name, name) == 0)
            return reply->response.headers[i].value;
    return NULL;
}

bool test_warns(const test_reply *reply, const char *words) {
    for (size_t i = 0; i < reply->warnings.count; i++)
        if (strstr(reply->warnings.texts[i], words))
            return true;
    return false;
}
