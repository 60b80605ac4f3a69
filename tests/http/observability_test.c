/* Request ids, the log and the metrics. */
#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>

#include "wire.h"

/* Every line, each of which must be JSON. The health request makes sure that the earlier ones are written. */
static json_t *read_log(http_server *server) {
    http_get(server, "/healthz");
    char *log = http_server_log(server);
    json_t *lines = json_array();
    for (char *rest = log, *end; (end = strchr(rest, '\n')); rest = end + 1) {
        json_t *line = json_loadb(rest, (size_t)(end - rest), 0, NULL);
        cr_assert(line, "%s", rest);
        json_array_append_new(lines, line);
    }
    free(log);
    json_array_remove(lines, 0); /* it is about the converters */
    return lines;
}

static void expect_fields(const json_t *line, json_t *fields) {
    const char *key;
    json_t *value;
    json_object_foreach(fields, key, value) {
        cr_expect(json_equal(json_object_get(line, key), value), "%s", key);
    }
    json_decref(fields);
}

Test(observability, each_request_has_an_id_and_one_line) {
    http_server *server = HTTP_SERVER("--threads", "1");
    http_request request = {
        .path = "/v1/render", .headers = {"X-Request-Id: job-7"}, .body = io_bytes_of(SMALL_RENDER)};
    const http_reply *good = http_send(server, &request);
    const http_reply *bad = http_get(server, "/nowhere?secret=1");
    const char *id = http_header(bad, "X-Request-Id");
    cr_expect_str_eq(http_header(good, "X-Request-Id"), "job-7");
    cr_expect_eq(strlen(id), 16);

    json_t *lines = read_log(server);
    cr_expect_str_neq(http_header(server->replies, "X-Request-Id"), id);
    expect_fields(json_array_get(lines, 0),
                  json_pack("{ss ss ss ss ss si si si}", "level", "info", "request_id", "job-7", "client",
                            "127.0.0.1", "method", "POST", "path", "/v1/render", "status", 200, "bytes_in",
                            (int)request.body.size, "bytes_out", (int)good->body.size));
    cr_expect_gt(json_number_value(json_object_get(json_array_get(lines, 0), "render_ms")), 0);
    expect_fields(json_array_get(lines, 1), json_pack("{ss ss si ss}", "request_id", id, "path", "/nowhere",
                                                      "status", 404, "code", "not_found"));
    json_decref(lines);
    http_server_stop(server);
}

Test(observability, odd_text_stays_in_its_header_and_its_line) {
    http_server *server = HTTP_SERVER("--threads", "1");
    const http_reply *reply = http_send(
        server, &(http_request){.path = "/a%0d%0a%22%ff", .headers = {"X-Request-Id: \"}\\\xff\x1b"}});
    cr_expect_str_eq(http_header(reply, "X-Request-Id"), "\"}\\%FF%1B");
    char long_id[2000];
    snprintf(long_id, sizeof long_id, "X-Request-Id: %01900d", 0);
    reply = http_send(server, &(http_request){.path = "/healthz", .headers = {long_id}});
    cr_expect_eq(strlen(http_header(reply, "X-Request-Id")), 128);
    json_t *lines = read_log(server);
    expect_fields(json_array_get(lines, 0),
                  json_pack("{ss ss}", "request_id", "\"}\\%FF%1B", "path", "/a%0D%0A\"%FF"));
    json_decref(lines);
    http_server_stop(server);
}

Test(observability, metrics_count_routes_stages_and_the_cache) {
    http_server *server = HTTP_SERVER("--max-memory", "1G");
    for (int i = 0; i < 3; i++)
        http_post_text(server, "/v1/render", SMALL_RENDER);
    http_post_text(server, "/v1/render", "{");
    cr_expect_eq(
        http_metric(server, "frusta_requests_total{method=\"POST\",route=\"/v1/render\",status=\"200\"}"), 3);
    cr_expect_eq(
        http_metric(server, "frusta_request_duration_seconds_count{method=\"POST\",route=\"/v1/render\"}"), 4);
    cr_expect_eq(http_metric(server, "frusta_stage_duration_seconds_bucket{stage=\"queue\",le=\"30\"}"), 4);
    cr_expect_eq(http_metric(server, "frusta_stage_duration_seconds_count{stage=\"encode\"}"), 3);
    cr_expect_eq(http_metric(server, "frusta_received_bytes_total"), 3 * (double)strlen(SMALL_RENDER) + 1);
    cr_expect_eq(http_metric(server, "frusta_memory_limit_bytes"), 1 << 30);

    http_post_text(server, "/v1/assets", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    cr_expect_eq(http_metric(server, "frusta_cache_assets"), 1);
    cr_expect_gt(http_metric(server, "frusta_cache_used_bytes"), 0);
    http_server_stop(server);
}

Test(observability, labels_never_come_from_a_request) {
    http_server *server = HTTP_SERVER("--threads", "1");
    http_get(server, "/zebra");
    http_get(server, "/v1/assets/zebra");
    http_send(server, &(http_request){"zebra", .path = "/healthz"});
    const char *metrics = http_get(server, "/metrics")->body.data;
    cr_expect_null(strstr(metrics, "zebra"));
    cr_expect(strstr(metrics, "route=\"/v1/assets/{id}\"") &&
              strstr(metrics, "route=\"other\",status=\"405\""));
    http_server_stop(server);
}
