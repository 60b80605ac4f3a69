#include <criterion/criterion.h>

#include "support/calls.h"

static const io_bytes NO_BODY = {0};

Test(dispatch, tells_a_wrong_path_from_a_wrong_method) {
    test_expect_problem(test_request("GET", "/v1/nothing", NO_BODY), 404, "not_found", "", "/openapi.json");
    test_expect_problem(test_request("GET", "/v1/assets/", NO_BODY), 404, "not_found", "", NULL);
    test_expect_problem(test_request("GET", "/v1/assets/a/b", NO_BODY), 404, "not_found", "", NULL);
    const test_reply *reply = test_request("GET", "/v1/render", NO_BODY);
    test_expect_problem(reply, 405, "method_not_allowed", "", "use POST");
    cr_expect_str_eq(test_header(reply, "Allow"), "POST");
    cr_expect_str_eq(test_header(test_request("PUT", "/v1/assets/a", NO_BODY), "Allow"), "GET, HEAD, DELETE");
    test_ok(test_request("HEAD", "/v1/info", NO_BODY));
}

Test(dispatch, a_query_that_is_not_read_gets_a_warning) {
    cr_expect(test_warns(test_ok(test_post("/v1/trace?width=8", "{}")), "`width` was ignored"));
    cr_expect_eq(test_ok(test_post("/v1/trace", "{}"))->warnings.count, 0);
}

Test(dispatch, info_gives_the_settings_in_force) {
    io_limits limits = io_default_limits();
    limits.max_pixels = 1234;
    test_use_service(&(api_service_options){.limits = limits, .threads = 3, .simd = FR_SIMD_BASELINE});
    const json_t *info = test_ok(test_request("GET", "/v1/info", NO_BODY))->json;
    cr_expect_str_eq(json_string_value(json_object_get(info, "version")), FR_VERSION);
    cr_expect_str_eq(json_string_value(json_object_get(info, "simd")), "baseline");
    cr_expect_eq(json_integer_value(json_object_get(info, "threads")), 3);
    cr_expect_eq(json_integer_value(json_object_get(json_object_get(info, "limits"), "max_pixels")), 1234);
}

Test(dispatch, a_passed_deadline_is_a_504) {
    api_call *call = api_call_create(test_service());
    call->request = (api_request){.method = "POST", .path = "/v1/render", .body = io_bytes_of("{}")};
    call->context.job.deadline = fr_now() - 1;
    test_expect_problem(test_finish(call), 504, "deadline_exceeded", "", "--timeout");
}

static bool refuse_while_set(void *user, size_t bytes) {
    (void)bytes;
    return !*(bool *)user;
}

Test(dispatch, the_longest_problem_needs_no_memory) {
    static bool full;
    api_call *call =
        api_call_create(test_use_service(&(api_service_options){.admit = refuse_while_set, .user = &full}));
    full = true;
    char text[1000] = "";
    memset(text, 1, sizeof text - 1);
    fr_set_error(&call->context.job, FR_OUT_OF_MEMORY, text, "%s", text);
    api_reply_problem(call);
    cr_expect_eq(call->response.status, 503);
    cr_expect_str_eq(call->response.headers[0].name, "Retry-After");
    json_t *problem = json_loadb(call->response.body.items->data, call->response.body.size, 0, NULL);
    cr_expect_str_eq(json_string_value(json_object_get(problem, "code")), "overloaded");
    json_decref(problem);
    api_call_destroy(call);
}
