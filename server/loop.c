#include "loop.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <sys/epoll.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "io/models/convert/converter.h"
#include "request.h"
#include "server.h"
#include "sockets.h"

enum {
    CONNECTION_MEMORY = 64 << 10, /* for a request's head and the buffer that its body passes through */
    CLOSING_CONNECTIONS = 64,     /* beyond the limit, while those that made room for them are closed */
    TICK_MILLISECONDS = 100
};

static const double LEAST_PATIENCE = 1; /* seconds: a short --timeout is meant for the work, not the network */

enum { NETWORK, FINISHED, LINGERING, SIGNALS, SOURCES };

typedef struct loop {
    server_state server;
    struct MHD_Daemon *daemon;
    int signals;
    int sources; /* an epoll set of all that the thread waits for */
    double next_tick;
    double drain_deadline;
} loop;

static void on_connection(void *clients, struct MHD_Connection *connection, void **client,
                          enum MHD_ConnectionNotificationCode event) {
    if (event == MHD_CONNECTION_NOTIFY_STARTED) {
        int socket = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
        const struct sockaddr *address =
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
        server_tune_socket(socket, address);
        *client = server_client_add(clients, socket, address);
    } else if (*client) {
        server_client_remove(clients, *client);
    }
}

/* A second signal does not wait for the first one's drain. */
static void take_signal(loop *running) {
    server_state *server = &running->server;
    struct signalfd_siginfo signal;
    if (read(running->signals, &signal, sizeof signal) != sizeof signal)
        return;
    if (!server->draining)
        server_log_event(&server->log, "stopping on SIG%s, with %zu requests to finish",
                         sigabbrev_np((int)signal.ssi_signo), server->exchanges);
    running->drain_deadline = server->draining ? 0 : fr_now() + 2 * server->clients.patience;
    server->draining = true;
}

static void tick(loop *running, double now) {
    server_state *server = &running->server;
    running->next_tick = now + TICK_MILLISECONDS / 1e3;
    server_log_flush(&server->log);
    server_clients_sweep(&server->clients, now);
    server_linger_serve(&server->linger, now);
    server_queue_release(&server->queue, now);
    server_queue_sweep(&server->queue, server->settings->timeout, now);
    if (server->draining && now > running->drain_deadline)
        server_clients_abandon(&server->clients);
}

/* With no connection there is nothing to time, and the process sleeps. */
static int milliseconds_to_wait(const loop *running) {
    MHD_UNSIGNED_LONG_LONG wanted;
    if (MHD_get_timeout(running->daemon, &wanted) == MHD_YES)
        return (int)FR_MIN(wanted, TICK_MILLISECONDS);
    return running->server.clients.count || running->server.linger.count ? TICK_MILLISECONDS : -1;
}

/* Returns a bit for each source that is ready. */
static unsigned wait_for_sources(const loop *running) {
    struct epoll_event events[SOURCES];
    unsigned ready = 0;
    for (int i = epoll_wait(running->sources, events, SOURCES, milliseconds_to_wait(running)); i > 0; i--)
        ready |= 1U << events[i - 1].data.u32;
    return ready;
}

static void serve(loop *running) {
    server_state *server = &running->server;
    while (!server->draining || server->exchanges) {
        unsigned ready = wait_for_sources(running);
        double now = fr_now();
        server_queue_collect(&server->queue);
        if (ready & 1U << LINGERING)
            server_linger_serve(&server->linger, now);
        if (now >= running->next_tick)
            tick(running, now);
        MHD_run(running->daemon);
        if (ready & 1U << SIGNALS)
            take_signal(running);
        if (!server->exchanges)
            server_log_flush(&server->log);
    }
}

/* Nothing reads the queue's descriptor, so it is watched for changes. */
static bool watch_sources(loop *running) {
    const server_state *server = &running->server;
    const int descriptors[SOURCES] = {
        [NETWORK] = MHD_get_daemon_info(running->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd,
        [FINISHED] = server->queue.ready,
        [LINGERING] = server->linger.ready,
        [SIGNALS] = running->signals};
    for (uint32_t i = 0; i < SOURCES; i++) {
        struct epoll_event event = {.events = EPOLLIN | (i == FINISHED ? EPOLLET : 0), .data.u32 = i};
        if (epoll_ctl(running->sources, EPOLL_CTL_ADD, descriptors[i], &event) != 0)
            return false;
    }
    return true;
}

/* Half of the descriptors are left for lingering sockets and the asset folder. */
static size_t connection_limit(uint64_t wanted) {
    struct rlimit files;
    getrlimit(RLIMIT_NOFILE, &files);
    files.rlim_cur = files.rlim_max;
    setrlimit(RLIMIT_NOFILE, &files);
    getrlimit(RLIMIT_NOFILE, &files);
    return FR_MIN(wanted, files.rlim_cur / 2);
}

/* Threads inherit the mask, so this comes before the workers. */
static int catch_signals(void) {
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN); /* a file size limit is then a failed write, as a full disk is */
    sigset_t stops;
    sigemptyset(&stops);
    sigaddset(&stops, SIGTERM);
    sigaddset(&stops, SIGINT);
    sigprocmask(SIG_BLOCK, &stops, NULL);
    return signalfd(-1, &stops, SFD_CLOEXEC);
}

static api_service *create_service(fr_job *job, const server_settings *settings) {
    api_service_options options = {.limits = settings->limits,
                                   .threads = (int)settings->threads,
                                   .simd = settings->simd,
                                   .preview_look = settings->look,
                                   .asset_dir = settings->asset_dir,
                                   .asset_store = settings->asset_store,
                                   .asset_quota = settings->asset_quota,
                                   .cache_size = settings->cache_size};
    return api_service_create(&options, &job->error);
}

static bool start_daemon(loop *running, int listener) {
    server_state *server = &running->server;
    struct MHD_OptionItem options[] = {
        {MHD_OPTION_LISTEN_SOCKET, listener, NULL},
        {MHD_OPTION_CONNECTION_LIMIT, (intptr_t)server->clients.limit + CLOSING_CONNECTIONS, NULL},
        {MHD_OPTION_CONNECTION_MEMORY_LIMIT, CONNECTION_MEMORY, NULL},
        {MHD_OPTION_CONNECTION_TIMEOUT, (intptr_t)ceil(server->clients.patience), NULL},
        {MHD_OPTION_NOTIFY_CONNECTION, (intptr_t)on_connection, &server->clients},
        {MHD_OPTION_URI_LOG_CALLBACK, (intptr_t)server_on_target, server},
        {MHD_OPTION_NOTIFY_COMPLETED, (intptr_t)server_on_request_end, server},
        {MHD_OPTION_END, 0, NULL}};
    running->daemon = MHD_start_daemon(MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL,
                                       server_on_request, server, MHD_OPTION_ARRAY, options, MHD_OPTION_END);
    return running->daemon != NULL;
}

static bool start(loop *running, fr_job *job) {
    server_state *server = &running->server;
    const server_settings *settings = server->settings;
    bool opened = running->signals >= 0 && running->sources >= 0;
    opened &= server_clients_open(&server->clients, connection_limit(settings->max_connections),
                                  fmax(settings->timeout, LEAST_PATIENCE));
    opened &= server_linger_open(&server->linger);
    opened &= server_queue_open(&server->queue, server->service->pool, settings->queue);
    char url[SERVER_URL_SIZE];
    int listener = server_listen(job, settings->host, (unsigned)settings->port, url);
    if (listener < 0)
        return false;
    if (!opened || getrandom(&server->next_id, sizeof server->next_id, 0) < 0 ||
        !start_daemon(running, listener) || !watch_sources(running))
        return fr_fail(job, FR_OUT_OF_MEMORY, NULL, "cannot start serving: %s", strerror(errno));
    if (settings->url_keys.count && !settings->tokens.count)
        server_log_event(&server->log, "--url-key guards the previews of stored assets alone; without --token, "
                                       "every other route is open to all");
    char converters[512];
    io_describe_converters(converters, sizeof converters);
    server_log_event(&server->log, "%s", converters);
    printf("listening on %s\n", url);
    fflush(stdout);
    return true;
}

bool server_run(fr_job *job, const server_settings *settings) {
    loop running = {.server.settings = settings, .signals = catch_signals()};
    server_state *server = &running.server;
    server->service = create_service(job, settings);
    if (!server->service)
        return false;
    if (job->error.code)
        server_log_event(&server->log, "starting without the bucket for now, as %.*s",
                         (int)strcspn(job->error.message, ";"), job->error.message);
    running.sources = epoll_create1(EPOLL_CLOEXEC);
    bool started = start(&running, job);
    if (started)
        serve(&running);
    if (running.daemon)
        MHD_stop_daemon(running.daemon); /* no exchange is left, so no connection is suspended */
    api_service_destroy(server->service);
    server_metrics_free(&server->metrics);
    server_queue_close(&server->queue);
    server_linger_close(&server->linger);
    server_clients_close(&server->clients);
    close(running.sources);
    close(running.signals);
    return started;
}
