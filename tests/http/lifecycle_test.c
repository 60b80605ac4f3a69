/* Starting, failing to start, and stopping. */
#include <criterion/criterion.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "wire.h"

/* Runs a frustad that is expected to end by itself. */
static void expect_exit(const char *const *flags, int status, const char *words) {
    char *output;
    cr_expect_eq(http_run_frustad(flags, &output), status, "%s", output);
    cr_expect(strstr(output, words), "\"%s\" is not in: %s", words, output);
    free(output);
}

#define FLAGS(...) ((const char *const[]){__VA_ARGS__, NULL})

Test(lifecycle, help_and_version) {
    expect_exit(FLAGS("--help"), 0, "--max-memory SIZE");
    expect_exit(FLAGS("--version"), 0, "frustad " FR_VERSION "\n");
}

Test(lifecycle, a_wrong_setting_stops_the_start) {
    expect_exit(FLAGS("--threads", "many"), 2, "--threads");
    setenv("FRUSTA_MAX_BODY", "12X", 1);
    expect_exit(FLAGS("--threads", "1"), 2, "FRUSTA_MAX_BODY");
}

Test(lifecycle, an_unusable_asset_folder_stops_the_start) {
    expect_exit(FLAGS("--asset-dir", FRUSTAD "/assets"), 1, FRUSTAD "/assets");
}

Test(lifecycle, a_port_in_use_is_named_and_its_server_can_be_probed) {
    http_server *server = HTTP_SERVER("--token", "secret");
    char port[8];
    snprintf(port, sizeof port, "%d", server->port);
    expect_exit(FLAGS("--port", port), 1, "already in use");
    expect_exit(FLAGS("--port", port, "--health-check"), 0, "");
    http_server_stop(server);
    expect_exit(FLAGS("--port", port, "--health-check"), 1, port);
}

static void await_unready(http_server *server) {
    for (int step = 0; http_get(server, "/readyz")->status == 200; step++, usleep(10000))
        cr_assert_lt(step, 1000);
}

Test(lifecycle, sigterm_finishes_accepted_work_and_takes_no_more) {
    http_server *server = HTTP_SERVER("--threads", "1");
    int idle = wire_connect(server);
    int running = wire_post_endless(server);
    int waiting = wire_post(server, "/v1/render", SMALL_RENDER);
    int uploading = wire_connect(server);
    wire_send(
        uploading,
        "POST /v1/render HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\nContent-Length: %zu\r\n\r\n",
        strlen(SMALL_RENDER));
    cr_assert_eq(wire_receive(uploading).status, 100);
    http_await_metric(server, "frusta_requests_in_flight", 2);

    kill(server->pid, SIGTERM);
    await_unready(server);
    http_expect_problem(http_get(server, "/readyz"), 503, "overloaded", NULL);
    http_expect_status(http_get(server, "/healthz"), 200);
    http_expect_problem(http_post_text(server, "/v1/render", SMALL_RENDER), 503, "overloaded", NULL);

    close(running);
    wire_reply reply = wire_receive(waiting);
    cr_expect(reply.status == 200 && strstr(reply.text, "Connection: close"), "%s", reply.text);
    wire_send(uploading, SMALL_RENDER);
    cr_expect_eq(wire_receive(uploading).status, 200);
    http_server_wait(server);
    close(idle);
    close(waiting);
    close(uploading);
}

Test(lifecycle, a_second_signal_does_not_wait, .timeout = 60) {
    http_server *server = HTTP_SERVER("--timeout", "3600");
    int running = wire_post_endless(server);
    kill(server->pid, SIGINT);
    await_unready(server);
    http_server_stop(server);
    cr_expect_eq(wire_receive(running).status, 0);
    close(running);
}
