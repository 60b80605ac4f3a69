/* The token, CORS, and users' text in headers. */
#include <criterion/criterion.h>
#include <stdlib.h>
#include <unistd.h>

#include "wire.h"

static const http_reply *get_with(http_server *server, const char *path, const char *header) {
    return http_send(server, &(http_request){.path = path, .headers = {header}});
}

Test(access, the_token_guards_all_but_the_health_routes) {
    setenv("FRUSTA_TOKEN", "s3cret", 1);
    http_server *server = HTTP_SERVER("--threads", "1");
    http_expect_status(http_get(server, "/healthz"), 200);
    http_expect_status(http_get(server, "/readyz"), 200);
    const char *guarded[] = {"/v1/info", "/metrics", "/nowhere", "/v1/render", "/v1/assets/00", "/healthz/"};
    for (size_t i = 0; i < FR_COUNT(guarded); i++) {
        const http_reply *reply = http_get(server, guarded[i]);
        http_expect_problem(reply, 401, "unauthorized", NULL);
        cr_expect_str_eq(http_header(reply, "WWW-Authenticate"), "Bearer");
    }
    const char *wrong[] = {"Authorization: Bearer s3cre", "Authorization: Bearer s3crets",
                           "Authorization: Bearer",       "Authorization: Bearer S3CRET",
                           "Authorization: Basic s3cret", "Authorization: s3cret"};
    for (size_t i = 0; i < FR_COUNT(wrong); i++)
        http_expect_status(get_with(server, "/v1/info", wrong[i]), 401);
    http_expect_status(get_with(server, "/v1/info", "Authorization: Bearer s3cret"), 200);
    http_expect_status(get_with(server, "/metrics", "authorization: bearer  s3cret "), 200);
    char *log = http_server_log(server);
    cr_expect_null(strstr(log, "s3cre"));
    free(log);
    http_server_stop(server);
}

Test(access, the_token_is_checked_before_the_body) {
    http_server *server = HTTP_SERVER("--token", "s3cret");
    int socket = wire_connect(server);
    wire_send(socket, "POST /v1/render HTTP/1.1\r\nHost: localhost\r\nContent-Length: 100\r\n\r\n");
    cr_expect_eq(wire_receive(socket).status, 401);
    close(socket);
    http_server_stop(server);
}

static const http_reply *preflight(http_server *server, const char *origin) {
    return http_send(server, &(http_request){"OPTIONS", "/v1/render",
                                             .headers = {origin, "Access-Control-Request-Method: POST"}});
}

Test(access, a_listed_origin_may_call_and_read_errors) {
    http_server *server = HTTP_SERVER("--token", "t", "--cors-origin", "https://a.test, http://b.test:3000");
    const http_reply *reply = preflight(server, "Origin: http://b.test:3000");
    http_expect_status(reply, 204);
    cr_expect_str_eq(http_header(reply, "Access-Control-Allow-Origin"), "http://b.test:3000");
    cr_expect(http_header_holds(reply, "Access-Control-Allow-Methods", "DELETE"));
    cr_expect(http_header_holds(reply, "Access-Control-Allow-Headers", "Authorization"));

    reply = get_with(server, "/v1/info", "Origin: https://a.test");
    http_expect_status(reply, 401);
    cr_expect_str_eq(http_header(reply, "Access-Control-Allow-Origin"), "https://a.test");
    const char *exposed[] = {"Frusta-Warning", "Frusta-Shape", "Frusta-Dtype", "Server-Timing",
                             "X-Request-Id",   "ETag",         "Retry-After"};
    for (size_t i = 0; i < FR_COUNT(exposed); i++)
        cr_expect(http_header_holds(reply, "Access-Control-Expose-Headers", exposed[i]), "%s", exposed[i]);

    const char *others[] = {"Origin: https://a.test.c.test", "Origin: https://a.tes", "Origin: http://b.test",
                            "Origin: null"};
    for (size_t i = 0; i < FR_COUNT(others); i++) {
        reply = preflight(server, others[i]);
        cr_expect_str_eq(http_header(reply, "Access-Control-Allow-Origin"), "");
        cr_expect_str_eq(http_header(reply, "Vary"), "Origin");
    }
    http_server_stop(server);
}

Test(access, no_origin_may_call_unless_it_is_set) {
    http_server *server = HTTP_SERVER("--threads", "1");
    const http_reply *reply = preflight(server, "Origin: https://a.test");
    http_expect_status(reply, 405);
    cr_expect_str_eq(http_header(reply, "Access-Control-Allow-Origin"), "");
    http_server_stop(server);
    server = HTTP_SERVER("--cors-origin", "*");
    cr_expect_str_eq(http_header(preflight(server, "Origin: https://a.test"), "Access-Control-Allow-Origin"),
                     "*");
    http_server_stop(server);
}

Test(access, a_name_in_a_warning_stays_text) {
    http_server *server = HTTP_SERVER("--threads", "1");
    const http_reply *reply =
        http_post_text(server, "/v1/preview?width=8&height=8",
                       "mtllib caf\xc3\xa9\x1b.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    http_expect_status(reply, 200);
    cr_expect(http_header_holds(reply, "Frusta-Warning", "caf%C3%A9%1B.mtl"), "%s",
              http_header(reply, "Frusta-Warning"));
    http_server_stop(server);
}
