/* More work than fits, work that takes too long, and clients that dawdle or leave. */
#include <criterion/criterion.h>
#include <unistd.h>

#include "wire.h"

#define RENDERS "frusta_requests_total{method=\"POST\",route=\"/v1/render\","

Test(overload, a_full_queue_refuses_while_health_routes_answer) {
    http_server *server = HTTP_SERVER("--threads", "1", "--queue", "1");
    int running = wire_post_endless(server);
    int waiting = wire_post(server, "/v1/render", SMALL_RENDER);
    http_await_metric(server, "frusta_requests_in_flight", 2);
    http_await_metric(server, "frusta_queue_length", 1);

    const http_reply *reply = http_post_text(server, "/v1/render", SMALL_RENDER);
    http_expect_problem(reply, 503, "overloaded", NULL);
    cr_expect_str_eq(http_header(reply, "Retry-After"), "1");
    cr_expect(strstr(http_field(reply, "detail"), "--queue"));
    const char *light[] = {"/healthz", "/readyz", "/v1/info"};
    for (size_t i = 0; i < FR_COUNT(light); i++) {
        reply = http_get(server, light[i]);
        http_expect_status(reply, 200);
        cr_expect_not(reply->new_connection);
    }
    close(running);
    cr_expect_eq(wire_receive(waiting).status, 200);
    close(waiting);
    http_server_stop(server);
}

Test(overload, a_flood_is_refused_to_the_last_request) {
    http_server *server = HTTP_SERVER("--threads", "1", "--queue", "0");
    int running = wire_post_endless(server);
    int sockets[200];
    for (size_t i = 0; i < FR_COUNT(sockets); i++)
        sockets[i] = wire_post(server, "/v1/render", SMALL_RENDER);
    for (size_t i = 0; i < FR_COUNT(sockets); i++) {
        cr_expect_eq(wire_receive(sockets[i]).status, 503);
        close(sockets[i]);
    }
    int large = wire_connect(server);
    wire_send(large, "POST /v1/assets HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9000000\r\n\r\n");
    cr_expect_eq(wire_receive(large).status, 503);
    close(large);
    close(running);
    http_server_stop(server);
}

Test(overload, the_deadline_ends_work_and_waiting) {
    http_server *server = HTTP_SERVER("--threads", "1", "--timeout", "1");
    int sockets[] = {wire_post_endless(server), wire_post_endless(server)};
    for (size_t i = 0; i < FR_COUNT(sockets); i++) {
        wire_reply reply = wire_receive(sockets[i]);
        cr_expect_eq(reply.status, 504);
        cr_expect(strstr(reply.text, "deadline_exceeded") && strstr(reply.text, "--timeout"), "%s", reply.text);
        close(sockets[i]);
    }
    http_expect_status(http_post_text(server, "/v1/render", SMALL_RENDER), 200);
    http_server_stop(server);
}

Test(overload, work_stops_when_its_client_leaves) {
    http_server *server = HTTP_SERVER("--threads", "1", "--timeout", "3600");
    int running = wire_post_endless(server);
    close(wire_post_endless(server));
    close(running);
    http_await_metric(server, RENDERS "status=\"499\"}", 2);
    http_server_stop(server);
}

Test(overload, a_client_that_leaves_halfway_frees_its_memory) {
    http_server *server = HTTP_SERVER("--timeout", "3600");
    int socket = wire_connect(server);
    wire_send(socket, "POST /v1/render HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9000\r\n\r\n{");
    close(socket);
    http_await_metric(server, RENDERS "status=\"499\"}", 1);
    cr_expect_eq(http_metric(server, "frusta_memory_used_bytes"), 0);
    http_server_stop(server);
}

Test(overload, idle_and_dawdling_clients_are_timed_out) {
    http_server *server = HTTP_SERVER("--timeout", "1", "--max-body", "10K");
    const struct {
        const char *start, *more;
    } clients[] = {
        {"", ""},
        {"GET /healthz HTTP/1.1\r\nHost: localhost\r\nPadding: ", "x"},
        {"POST /v1/render HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9000\r\n\r\n", " "},
        {"POST /v1/render HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\n", "1\r\n \r\n"}};
    int sockets[FR_COUNT(clients)];
    for (size_t i = 0; i < FR_COUNT(clients); i++)
        wire_send(sockets[i] = wire_connect(server), "%s", clients[i].start);
    for (int step = 0; http_metric(server, "frusta_connections") > 1 || step == 0; step++, usleep(50000)) {
        cr_assert_lt(step, 200);
        for (size_t i = 0; i < FR_COUNT(clients); i++)
            wire_send(sockets[i], "%s", clients[i].more);
    }
    for (size_t i = 0; i < FR_COUNT(clients); i++) {
        cr_expect_eq(wire_receive(sockets[i]).status, 0);
        close(sockets[i]);
    }
    cr_expect_eq(http_metric(server, RENDERS "status=\"408\"}"), 2);
    http_server_stop(server);
}

Test(overload, an_endless_chunked_body_is_closed_at_the_timeout) {
    http_server *server = HTTP_SERVER("--timeout", "1", "--max-body", "10K");
    int socket = wire_connect(server);
    wire_send(socket, "POST /v1/render HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\n");
    for (int step = 0; wire_send(socket, "10000\r\n%*s\r\n", 0x10000, ""); step++, usleep(10000))
        cr_assert_lt(step, 1000);
    close(socket);
    http_server_stop(server);
}

Test(overload, a_steady_upload_may_outlast_the_timeout) {
    enum { STEPS = 15, STEP_BYTES = 20000 };
    http_server *server = HTTP_SERVER("--timeout", "1");
    int socket = wire_connect(server);
    wire_send(socket, "POST /v1/render HTTP/1.1\r\nHost: localhost\r\nContent-Length: %zu\r\n\r\n" SMALL_RENDER,
              strlen(SMALL_RENDER) + (size_t)STEPS * STEP_BYTES);
    for (int step = 0; step < STEPS; step++, usleep(100000))
        cr_assert(wire_send(socket, "%*s", STEP_BYTES, ""));
    cr_expect_eq(wire_receive(socket).status, 200);
    close(socket);
    http_server_stop(server);
}

/* The timeout bounds the render too, so a slow build needs a longer one. */
Test(overload, a_client_that_does_not_read_is_timed_out) {
    const char *timeouts[] = {"1", "4", "16"};
    char start[] = "HTTP/1.1 ???";
    for (size_t i = 0; i < FR_COUNT(timeouts) && !strstr(start, "200"); i++) {
        http_server *server = HTTP_SERVER("--timeout", timeouts[i]);
        int socket = wire_post(server, "/v1/render",
                               "{\"width\": 2048, \"height\": 2048, \"format\": \"raw\", \"antialias\": 1, "
                               "\"scene\": {\"objects\": [{\"shape\": \"axes\"}]}}");
        cr_assert_gt(read(socket, start, strlen(start)), 0);
        if (strstr(start, "200"))
            http_await_metric(server, RENDERS "status=\"408\"}", 1);
        close(socket);
        http_server_stop(server);
    }
    cr_expect_str_eq(start, "HTTP/1.1 200");
}

Test(overload, idle_connections_give_way_to_new_ones) {
    http_server *server = HTTP_SERVER("--max-connections", "8", "--timeout", "3600");
    int running = wire_post_endless(server);
    int sockets[100];
    for (size_t i = 0; i < FR_COUNT(sockets); i++)
        sockets[i] = wire_connect(server);
    cr_expect_eq(wire_receive(sockets[0]).status, 0);
    int late = wire_connect(server);
    wire_send(late, "GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n");
    cr_expect_eq(wire_receive(late).status, 200);
    cr_expect_leq(http_metric(server, "frusta_connections"), 9);
    cr_expect_not(wire_stirs(running, 0), "a request at work gave way");
    for (size_t i = 0; i < FR_COUNT(sockets); i++)
        close(sockets[i]);
    close(late);
    close(running);
    http_server_stop(server);
}
