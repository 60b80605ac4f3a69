/* HTTP itself: connections, methods, and the ways in which a body may come. */
#include <criterion/criterion.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "wire.h"

static http_server *server;

static void start(void) {
    server = HTTP_SERVER("--threads", "2");
}

static void stop(void) {
    http_server_stop(server);
}

TestSuite(protocol, .init = start, .fini = stop);

static void expect_same_body(const http_reply *reply, const http_reply *expected) {
    http_expect_status(reply, 200);
    cr_assert_eq(reply->body.size, expected->body.size);
    cr_expect_arr_eq(reply->body.data, expected->body.data, expected->body.size);
}

Test(protocol, one_connection_serves_good_and_bad_requests) {
    cr_expect_str_eq(http_field(http_get(server, "/healthz"), "status"), "ok");
    const http_reply *replies[] = {
        http_get(server, "/v1/info"), http_get(server, "/nowhere"), http_post_text(server, "/v1/render", "{"),
        http_post_text(server, "/v1/render", SMALL_RENDER), http_get(server, "/readyz")};
    const int statuses[] = {200, 404, 400, 200, 200};
    for (size_t i = 0; i < FR_COUNT(replies); i++) {
        http_expect_status(replies[i], statuses[i]);
        cr_expect_not(replies[i]->new_connection);
    }
}

Test(protocol, head_has_the_headers_of_get) {
    const http_reply *got = http_get(server, "/v1/info");
    const http_reply *head = http_send(server, &(http_request){"HEAD", .path = "/v1/info"});
    http_expect_status(head, 200);
    cr_expect_eq(strtoul(http_header(head, "Content-Length"), NULL, 10), got->body.size);
    cr_expect_not(http_get(server, "/healthz")->new_connection, "a body followed the head");
}

Test(protocol, a_wrong_method_is_told_the_right_ones) {
    const http_reply *reply = http_get(server, "/v1/render");
    http_expect_problem(reply, 405, "method_not_allowed", NULL);
    cr_expect_str_eq(http_header(reply, "Allow"), "POST");
    reply = http_post_text(server, "/healthz", "{}");
    http_expect_problem(reply, 405, "method_not_allowed", NULL);
    cr_expect_str_eq(http_header(reply, "Allow"), "GET, HEAD");
}

Test(protocol, a_body_is_read_the_same_however_it_comes) {
    const http_reply *plain = http_post_text(server, "/v1/render", SMALL_RENDER);
    cr_expect_str_eq(http_header(plain, "Content-Type"), "image/png");
    const char *headers[] = {"Content-Type: application/json", "Content-Type: image/png",
                             "Content-Type:", "Transfer-Encoding: chunked", "Expect: 100-continue"};
    for (size_t i = 0; i < FR_COUNT(headers); i++) {
        http_request request = {
            .path = "/v1/render", .headers = {headers[i]}, .body = io_bytes_of(SMALL_RENDER)};
        expect_same_body(http_send(server, &request), plain);
    }
    http_part part = {"request", NULL, io_bytes_of(SMALL_RENDER)};
    expect_same_body(http_send(server, &(http_request){.path = "/v1/render", .parts = &part, .part_count = 1}),
                     plain);
}

Test(protocol, a_large_body_arrives_whole) {
    size_t size = 20 << 20;
    char *body = memset(malloc(size), ' ', size);
    io_bytes json = io_bytes_of(SMALL_RENDER);
    body[0] = '{';
    memcpy(body + size - json.size + 1, json.data + 1, json.size - 1);
    const http_reply *plain = http_post(server, "/v1/render", json);
    http_request request = {.path = "/v1/render", .body = {body, size}};
    expect_same_body(http_send(server, &request), plain);
    request.headers[0] = "Transfer-Encoding: chunked";
    expect_same_body(http_send(server, &request), plain);
    free(body);
}

Test(protocol, continue_comes_before_the_body) {
    int socket = wire_connect(server);
    wire_send(
        socket,
        "POST /v1/render HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\nContent-Length: %zu\r\n\r\n",
        strlen(SMALL_RENDER));
    cr_assert_eq(wire_receive(socket).status, 100);
    wire_send(socket, SMALL_RENDER);
    cr_expect_eq(wire_receive(socket).status, 200);
    close(socket);
}

Test(protocol, pipelined_requests_are_answered_in_order) {
    int socket = wire_post(server, "/v1/render", SMALL_RENDER);
    wire_send(socket, "GET /nowhere HTTP/1.1\r\nHost: localhost\r\n\r\nPOST /v1/render HTTP/1.1\r\nHost: "
                      "localhost\r\nContent-Length: 1\r\n\r\n{");
    cr_expect_eq(wire_receive(socket).status, 200);
    cr_expect_eq(wire_receive(socket).status, 404);
    cr_expect_eq(wire_receive(socket).status, 400);
    close(socket);
}

Test(protocol, a_client_that_closes_its_sending_side_is_answered) {
    int socket = wire_post(server, "/v1/render", "{");
    shutdown(socket, SHUT_WR);
    cr_expect_eq(wire_receive(socket).status, 400);
    close(socket);
}

Test(protocol, an_unclear_length_is_refused_and_ends_the_connection) {
    const char *framings[] = {"Content-Length: 5\r\nTransfer-Encoding: chunked", "Transfer-Encoding: gzip",
                              "Content-Length: 0\r\nContent-Length: 5", "Content-Length: -5"};
    for (size_t i = 0; i < FR_COUNT(framings); i++) {
        int socket = wire_connect(server);
        wire_send(socket, "POST /v1/render HTTP/1.1\r\nHost: localhost\r\n%s\r\n\r\n", framings[i]);
        cr_expect_eq(wire_receive(socket).status, 400, "%s", framings[i]);
        cr_expect_eq(wire_receive(socket).status, 0, "%s", framings[i]);
        close(socket);
    }
}

Test(protocol, a_query_is_decoded) {
    const char *triangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
    const http_reply *reply =
        http_post_text(server, "/v1/preview?width=%38&&height=4&format=raw&background=%23102030&", triangle);
    http_expect_status(reply, 200);
    cr_expect_str_eq(http_header(reply, "Frusta-Shape"), "4,8,4");
    cr_expect_arr_eq(reply->body.data, "\x10\x20\x30\xff", 4);
    http_expect_problem(http_post_text(server, "/v1/preview?width=8%000", triangle), 400, "unreadable", NULL);
}

Test(protocol, a_render_has_its_timing_and_its_warnings) {
    const http_reply *reply =
        http_post_text(server, "/v1/render",
                       "{\"camera\": {\"eye\": [0, 0, -9]}, \"scene\": {\"objects\": [{\"shape\": \"box\"}]}}");
    http_expect_status(reply, 200);
    cr_expect_str_neq(http_header(reply, "Frusta-Warning"), "");
    const char *stages[] = {"queue;dur=", "parse;dur=", "render;dur=", "encode;dur="};
    for (size_t i = 0; i < FR_COUNT(stages); i++) {
        const char *found = strstr(http_header(reply, "Server-Timing"), stages[i]);
        cr_expect(found && strtod(found + strlen(stages[i]), NULL) > 0, "%s", stages[i]);
    }
}

/* Its pieces are more than libmicrohttpd can hold a list of. */
Test(protocol, a_reply_of_thousands_of_pieces_arrives_whole) {
    const http_reply *reply = http_post_text(server, "/v1/render",
                                             "{\"width\": 24, \"height\": 24, \"turntable\": 3000, \"scene\": "
                                             "{\"objects\": [{\"shape\": \"box\"}]}}");
    http_expect_status(reply, 200);
    size_t frames = 0;
    const unsigned char *at = (const unsigned char *)reply->body.data + 8;
    const unsigned char *end = (const unsigned char *)reply->body.data + reply->body.size;
    for (; at + 12 <= end; at += 12 + ((size_t)at[0] << 24 | (size_t)at[1] << 16 | (size_t)at[2] << 8 | at[3]))
        frames += memcmp(at + 4, "fcTL", 4) == 0;
    cr_expect_eq(at, end);
    cr_expect_eq(frames, 3000);
}
