/* Bodies past a limit, and the memory that bodies take. */
#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "wire.h"

static wire_reply declare(const http_server *server, const char *path, size_t length) {
    int socket = wire_connect(server);
    wire_send(socket,
              "POST %s HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\nContent-Length: %zu\r\n\r\n",
              path, length);
    wire_reply reply = wire_receive(socket);
    close(socket);
    return reply;
}

static void expect_refusal(const wire_reply *reply, int status, const char *words) {
    cr_expect_eq(reply->status, status, "%s", reply->text);
    cr_expect(strstr(reply->text, words), "%s", reply->text);
}

/* Declares `length` bytes and sends `sent` of them. */
static int start_upload(const http_server *server, int length, int sent) {
    int socket = wire_connect(server);
    cr_assert(wire_send(socket, "POST /v1/assets HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n%*s",
                        length, sent, ""));
    return socket;
}

Test(limits, a_declared_length_is_judged_before_the_body) {
    const struct {
        const char *flag, *path;
    } cases[] = {{"--max-body", "/v1/assets"}, {"--max-json", "/v1/render"}, {"--max-memory", "/v1/preview"}};
    for (size_t i = 0; i < FR_COUNT(cases); i++) {
        http_server *server = HTTP_SERVER(cases[i].flag, "2M");
        cr_expect_eq(declare(server, cases[i].path, 2 << 20).status, 100);
        wire_reply reply = declare(server, cases[i].path, (2 << 20) + 1);
        expect_refusal(&reply, 413, cases[i].flag);
        expect_refusal(&reply, 413, "2097152");
        http_server_stop(server);
    }
}

Test(limits, max_json_leaves_models_and_forms_alone) {
    http_server *server = HTTP_SERVER("--max-json", "100");
    cr_expect_eq(declare(server, "/v1/preview", 1000).status, 100);
    char padding[1000] = "";
    http_part parts[] = {{"request", NULL, io_bytes_of(SMALL_RENDER)},
                         {"file", "x", {padding, sizeof padding}}};
    http_expect_status(
        http_send(server, &(http_request){.path = "/v1/render", .parts = parts, .part_count = 2}), 200);
    http_server_stop(server);
}

Test(limits, a_client_that_sends_everything_first_still_sees_the_refusal) {
    http_server *server = HTTP_SERVER("--max-body", "1K");
    int socket = start_upload(server, 30 << 20, 30 << 20);
    wire_reply reply = wire_receive(socket);
    expect_refusal(&reply, 413, "limit_exceeded");
    close(socket);
    http_server_stop(server);
}

Test(limits, a_chunked_body_is_thrown_away_and_refused_at_its_end) {
    http_server *server = HTTP_SERVER("--max-body", "1M");
    int socket = wire_connect(server);
    wire_send(socket, "POST /v1/assets HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\n");
    for (int i = 0; i < 40; i++)
        cr_assert(wire_send(socket, "100000\r\n%*s\r\n", 1 << 20, ""));
    http_await_metric(server, "frusta_memory_used_bytes", 0);
    wire_send(socket, "0\r\n\r\n");
    wire_reply reply = wire_receive(socket);
    expect_refusal(&reply, 413, "--max-body");
    close(socket);
    http_server_stop(server);
}

Test(limits, a_promised_body_takes_no_memory) {
    http_server *server = HTTP_SERVER("--max-memory", "64M");
    int socket = start_upload(server, 60 << 20, 10);
    while (http_metric(server, "frusta_memory_used_bytes") == 0)
        usleep(1000);
    cr_expect_lt(http_metric(server, "frusta_memory_used_bytes"), 4096);
    cr_expect_eq(declare(server, "/v1/assets", 60 << 20).status, 100);
    close(socket);
    http_server_stop(server);
}

Test(limits, uploads_leave_half_the_memory_for_work) {
    http_server *server = HTTP_SERVER("--max-memory", "64M");
    int late = start_upload(server, 10 << 20, 1);
    int first = start_upload(server, 30 << 20, (30 << 20) - 1);
    while (http_metric(server, "frusta_memory_used_bytes") < 30 << 20)
        usleep(1000);

    wire_reply reply = declare(server, "/v1/assets", 10 << 20);
    expect_refusal(&reply, 503, "--max-memory");
    expect_refusal(&reply, 503, "Retry-After");
    wire_send(late, "%*s", (10 << 20) - 1, "");
    reply = wire_receive(late);
    expect_refusal(&reply, 503, "--max-memory");
    http_expect_status(http_post_text(server, "/v1/render", SMALL_RENDER), 200);

    close(first);
    close(late);
    http_await_metric(server, "frusta_connections", 1);
    cr_expect_eq(declare(server, "/v1/assets", 10 << 20).status, 100);
    http_server_stop(server);
}

/* From a limit that not even the shape fits in, through those where only the workers' scratch is too much. */
Test(limits, a_lone_request_is_never_told_to_wait_for_memory) {
    int status = 0;
    for (int kilobytes = 64; status != 200; kilobytes += kilobytes / 4) {
        char limit[16];
        snprintf(limit, sizeof limit, "%dK", kilobytes);
        http_server *server = HTTP_SERVER("--max-memory", limit, "--threads", "2");
        status = http_post_text(server, "/v1/render", "{\"scene\": {\"objects\": [{\"shape\": \"sphere\"}]}}")
                     ->status;
        cr_assert(status == 413 || (status == 200 && kilobytes > 1024), "%d at %s", status, limit);
        http_server_stop(server);
    }
}

Test(limits, the_flags_reach_the_work) {
    const char *flags[] = {"--max-pixels", "--max-triangles", "--max-memory"};
    for (size_t i = 0; i < FR_COUNT(flags); i++) {
        http_server *server = HTTP_SERVER(flags[i], i == 2 ? "1M" : "10");
        const http_reply *reply = http_post_text(
            server, "/v1/render", "{\"width\": 1000, \"scene\": {\"objects\": [{\"shape\": \"sphere\"}]}}");
        http_expect_problem(reply, 413, "limit_exceeded", NULL);
        cr_expect(strstr(http_field(reply, "detail"), flags[i]), "%s", reply->body.data);
        http_server_stop(server);
    }
}
