#include <criterion/criterion.h>
#include <stdlib.h>

#include "io/json/parse.h"
#include "support/calls.h"
#include "support/work.h"

static const test_reply *render(const char *text, size_t size) {
    return test_request("POST", "/v1/render", (io_bytes){text, size});
}

static void expect_name_read(const char *text, size_t size) {
    io_context *context = test_context_begin(NULL);
    io_field root;
    io_bytes name = {0};
    cr_assert(io_parse_json(context, &context->arena, (io_bytes){text, size}, "it", &root), "%s",
              context->job.error.message);
    cr_expect(io_read_string(io_member(&root, "n"), &name) && io_bytes_are(name, "\xc3\xa9"));
    test_context_end(context);
}

#define LITERAL(text) text, sizeof(text) - 1

Test(json, reads_text_however_it_was_saved) {
    expect_name_read(LITERAL("{\"n\":\"\xc3\xa9\"}"));
    expect_name_read(LITERAL("\xef\xbb\xbf{\"n\":\"\xc3\xa9\"}\r\n"));
    expect_name_read(LITERAL("\r\r{\r\t\"n\":\"\xe9\"\r}"));
    expect_name_read(LITERAL("\xff\xfe{\0\"\0n\0\"\0:\0\"\0\xe9\0\"\0}\0"));
    expect_name_read(LITERAL("\0{\0\"\0n\0\"\0:\0\"\0\xe9\0\"\0}"));
}

Test(json, a_syntax_error_has_its_line) {
    const test_reply *reply = test_post("/v1/render", "{\r'width': 4,\r\n'height': 4,\n}");
    test_expect_problem(reply, 400, "unreadable", "", "trailing commas");
    cr_expect_eq(json_integer_value(json_object_get(reply->json, "line")), 4);
    test_expect_problem(test_post("/v1/render", "{'width': 4, 'width': 5}"), 400, "unreadable", "",
                        "duplicate");
    test_expect_problem(test_post("/v1/render", "{'scene': {'objects': [{'scale': 0,5}]}}"), 400, "unreadable",
                        "", "decimal points");
    test_expect_problem(test_post("/v1/render", "v 0 0 0\n"), 400, "unreadable", "", "/v1/preview");
    test_expect_problem(render(NULL, 0), 400, "unreadable", "", "empty");
}

Test(json, every_truncation_is_unreadable) {
    static const char text[] = "{\"a\\\\\": [1.5e3, {\"b\\\"\": \"\\u00e9\xc3\xa9\"}, null, true], \"c\": -7}";
    for (size_t size = 1; size < strlen(text); size++) {
        char *exact = memcpy(malloc(size), text, size);
        test_expect_problem(render(exact, size), 400, "unreadable", "", NULL);
        free(exact);
    }
}

Test(json, a_number_that_is_not_finite_is_named_by_its_field) {
    static const char *const numbers[] = {"NaN", "Infinity", "-Infinity", "1e999", "-1e999", "nan"};
    for (size_t i = 0; i < FR_COUNT(numbers); i++)
        test_expect_problem(test_post("/v1/render",
                                      "{'a': ['],\\'', {}], 'camera': {'up': 'y', 'eye': [0, %s, 1]}}",
                                      numbers[i]),
                            422, "invalid_value", "/camera/eye/1", "`eye[1]` is not a finite number");
}

Test(json, an_integer_past_64_bits_is_a_number) {
    test_expect_problem(test_post("/v1/render", "{'width': 100000000000000000000}"), 413, "limit_exceeded",
                        "/width", "1e+20");
}

static const test_reply *nested(int depth) {
    char opening[200];
    char closing[200];
    memset(opening, '[', sizeof opening);
    memset(closing, ']', sizeof closing);
    return test_post("/v1/render", "{'width': %.*s'[[['%.*s}", depth - 1, opening, depth - 1, closing);
}

Test(json, nests_128_deep_and_no_more) {
    test_expect_problem(nested(128), 422, "invalid_value", "/width", NULL);
    test_expect_problem(nested(129), 413, "limit_exceeded", "", "128");
}

Test(json, has_a_size_limit) {
    io_limits limits = io_default_limits();
    limits.max_json = 12;
    test_use_service(&(api_service_options){.limits = limits});
    test_ok(test_post("/v1/render", "{'width': 1}"));
    test_expect_problem(test_post("/v1/render", "{'width': 10}"), 413, "limit_exceeded", "", "--max-json");
}

Test(json, its_tree_counts_toward_the_memory_limit) {
    io_limits limits = io_default_limits();
    limits.max_memory = 1 << 20;
    test_use_service(&(api_service_options){.limits = limits});
    test_expect_problem(test_post("/v1/render", "{'a': '%*s'}", 600000, ""), 413, "limit_exceeded", "",
                        "--max-memory");
}

Test(json, may_be_the_request_part_of_a_form) {
    api_part parts[] = {{"request", NULL, io_bytes_of("{\"width\": 0}")}, {"file", "a.obj", io_bytes_of("v")}};
    api_request request = {.method = "POST", .path = "/v1/render", .parts = parts, .part_count = 2};
    test_expect_problem(test_send(request), 422, "invalid_value", "/width", NULL);
    parts[0].name = "json";
    test_expect_problem(test_send(request), 400, "unreadable", "", "`request`");
}
