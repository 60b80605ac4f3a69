/* Where a request ends, and what its target is, by RFC 9112. */
#include <criterion/criterion.h>
#include <microhttpd.h>
#include <sys/socket.h>
#include <unistd.h>

#include "wire.h"

#define GET "GET /healthz HTTP/1.1\r\nHost: a\r\n"
#define POST "POST /v1/render HTTP/1.1\r\nHost: a\r\n"
#define CHUNKED POST "Transfer-Encoding: chunked\r\n\r\n"
#define NEXT GET "\r\n"
/* Each is followed by a sound request, which shows whether the connection went on. */
#define THEN_NEXT(text)                                                                                        \
    { text NEXT, sizeof(text NEXT) - 1 }

static http_server *server;

static void start(void) {
    server = HTTP_SERVER("--threads", "1");
}

static void stop(void) {
    http_server_stop(server);
}

TestSuite(framing, .init = start, .fini = stop);

static int send_whole(io_bytes bytes) {
    int socket = wire_connect(server);
    cr_assert_eq(send(socket, bytes.data, bytes.size, MSG_NOSIGNAL), (ssize_t)bytes.size);
    return socket;
}

/* Some refusals are libmicrohttpd's own, and their status depends on its version. */
static void expect_last_reply(io_bytes bytes, int status, int other_status) {
    int socket = send_whole(bytes);
    int got = wire_receive(socket).status;
    cr_expect(got == status || got == other_status, "%d for %s", got, bytes.data);
    cr_expect_eq(wire_receive(socket).status, 0, "%s", bytes.data);
    close(socket);
}

Test(framing, a_doubtful_request_gets_one_400_and_ends_the_connection) {
    static const io_bytes requests[] = {
        THEN_NEXT(POST "Content-Length : 34\r\n\r\n"),
        THEN_NEXT(GET "Transfer-Encoding\t: chunked\r\n\r\n0\r\n\r\n"),
        THEN_NEXT(GET "Any : x\r\n\r\n"),
        THEN_NEXT(GET "Any: x\r\n y\r\n\r\n"),
        THEN_NEXT(GET "Content-Lengt: 0\r\n h\r\n\r\n"),
        THEN_NEXT("GET /healthz HTTP/1.1\r\n Host: a\r\n\r\n"),
        THEN_NEXT(GET "Any: x\rContent-Length: 34\r\n\r\n"),
        THEN_NEXT(GET "Any: x\0y\r\n\r\n"),
        THEN_NEXT(GET "\0\r\n\r\n"),
        THEN_NEXT(GET ": x\r\n\r\n"),
        THEN_NEXT(GET "A(y: x\r\n\r\n"),
        THEN_NEXT(GET "Content-Length: +0\r\n\r\n"),
        THEN_NEXT(GET "Content-Length: 0, 0\r\n\r\n"),
        THEN_NEXT(GET "Content-Length: 0x0\r\n\r\n"),
        THEN_NEXT(GET "Content-Length:\r\n\r\n"),
        THEN_NEXT(GET "Transfer-Encoding: chunked\r\nContent-Length: 5\r\n\r\n0\r\n\r\n"),
        THEN_NEXT(GET "Transfer-Encoding: chunked\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n"),
        THEN_NEXT(GET "Transfer-Encoding: chunked, chunked\r\n\r\n0\r\n\r\n"),
        THEN_NEXT(GET "Transfer-Encoding: chunked, gzip\r\n\r\n0\r\n\r\n"),
        THEN_NEXT(GET "Transfer-Encoding: xchunked\r\n\r\n0\r\n\r\n"),
        THEN_NEXT(GET "Transfer-Encoding: identity\r\n\r\n"),
        THEN_NEXT(
            "GET /healthz HTTP/1.0\r\nConnection: keep-alive\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n"),
        THEN_NEXT(CHUNKED "2\n{}\r\n0\r\n\r\n"),
        THEN_NEXT(CHUNKED "2;x\n{}\r\n0\r\n\r\n"),
        THEN_NEXT(CHUNKED "2;x\ry\r\n{}\r\n0\r\n\r\n"),
        THEN_NEXT(CHUNKED "2\r\n{}\n0\r\n\r\n"),
        THEN_NEXT(CHUNKED "2\r\n{}x\r\n0\r\n\r\n"),
        THEN_NEXT(CHUNKED "0x2\r\n{}\r\n0\r\n\r\n"),
        THEN_NEXT(CHUNKED "2\r\n{}\r\n0\r\n\n"),
        THEN_NEXT(CHUNKED "2\r\n{}\r\n0\r\nAny : x\r\n\r\n"),
        THEN_NEXT(CHUNKED "2\r\n{}\r\n0\r\nContent-Length: 34\r\n\r\n"),
        THEN_NEXT("GET /healthz HTTP/1.1\r\n\r\n"),
        THEN_NEXT(GET "Host: a\r\n\r\n"),
        THEN_NEXT("GET /healthz HTTP/1.1\r\nHost: a b\r\n\r\n"),
        THEN_NEXT("GET /healthz HTTP/1.1\r\nHost: user@a\r\n\r\n"),
        THEN_NEXT("GET /healthz HTTP/1.1\r\nHost: a:port\r\n\r\n"),
        THEN_NEXT("GET healthz HTTP/1.1\r\nHost: a\r\n\r\n"),
        THEN_NEXT("GET %2Fhealthz HTTP/1.1\r\nHost: a\r\n\r\n"),
        THEN_NEXT("GET /healthz%00x HTTP/1.1\r\nHost: a\r\n\r\n"),
        THEN_NEXT("GET * HTTP/1.1\r\nHost: a\r\n\r\n"),
        THEN_NEXT("GET a:80 HTTP/1.1\r\nHost: a\r\n\r\n"),
        THEN_NEXT("GET http:///healthz HTTP/1.1\r\nHost: a\r\n\r\n"),
        THEN_NEXT("GET http://user@a/healthz HTTP/1.1\r\nHost: a\r\n\r\n")};
    for (size_t i = 0; i < FR_COUNT(requests); i++)
        expect_last_reply(requests[i], 400, 400);
}

Test(framing, what_cannot_be_done_ends_the_connection) {
    expect_last_reply((io_bytes)THEN_NEXT(POST "Transfer-Encoding: gzip, chunked\r\n\r\n0\r\n\r\n"), 501, 400);
    expect_last_reply((io_bytes)THEN_NEXT("CONNECT a:80 HTTP/1.1\r\nHost: a:80\r\n\r\n"), 501, 501);
    expect_last_reply((io_bytes)THEN_NEXT(POST "Content-Length: 18446744073709551616\r\n\r\n"), 413, 400);
    expect_last_reply((io_bytes)THEN_NEXT(POST "Content-Length: 18446744073709551615\r\n\r\n"), 413, 400);
    expect_last_reply((io_bytes)THEN_NEXT(CHUNKED "10000000000000002\r\n{}\r\n0\r\n\r\n"), 413, 400);
}

Test(framing, a_sound_request_is_answered_and_so_is_the_next) {
    static const io_bytes requests[] = {
        THEN_NEXT("\r\n" GET "\r\n"),
        THEN_NEXT("GET /healthz HTTP/1.1\nHost: [::1]:8080\n\n"),
        THEN_NEXT("GET /healthz HTTP/1.0\r\nConnection: keep-alive\r\n\r\n"),
        THEN_NEXT("GET http://localhost:8080/healthz HTTP/1.1\r\nHost: a\r\n\r\n"),
        THEN_NEXT("GET HTTPS://[::1]/v1/info?a=/b HTTP/1.1\r\nHost: a\r\n\r\n"),
        THEN_NEXT("GET http://a HTTP/1.1\r\nHost: a\r\n\r\n"),
        THEN_NEXT("GET /v1/info HTTP/1.1\r\nHost: a\r\nContent-Length: 003\r\n\r\n\0\r "),
#if MHD_VERSION < 0x01000000 /* 1.0.1 misreads a chunk extension, and the request is then refused */
        THEN_NEXT(CHUNKED "2;a=\"b\"\r\n{}\r\n0\r\n\r\n"),
#endif
        THEN_NEXT(CHUNKED "1\r\n{\r\n01\r\n}\r\n0\r\nAny: x\r\n\r\n")
    };
    for (size_t i = 0; i < FR_COUNT(requests); i++) {
        int whole = send_whole(requests[i]);
        int dripped = wire_connect(server);
        for (size_t at = 0; at < requests[i].size; at++, usleep(100))
            send(dripped, requests[i].data + at, 1, MSG_NOSIGNAL);
        for (int reply = 0; reply < 2; reply++) {
            cr_expect_eq(wire_receive(whole).status, 200, "%s", requests[i].data);
            cr_expect_eq(wire_receive(dripped).status, 200, "%s", requests[i].data);
        }
        close(whole);
        close(dripped);
    }
}

Test(framing, requests_before_a_doubtful_one_are_answered) {
    int socket = send_whole((io_bytes)THEN_NEXT("OPTIONS * HTTP/1.1\r\nHost: a\r\n\r\n" GET "Host: b\r\n\r\n"));
    cr_expect_eq(wire_receive(socket).status, 204);
    cr_expect_not_null(strstr(wire_receive(socket).text, "two Host headers"));
    cr_expect_eq(wire_receive(socket).status, 0);
    close(socket);
}
