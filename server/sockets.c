#include "sockets.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/job.h"

enum { PROBE_SECONDS = 3 };

/* Binds or connects a socket; false with errno set. */
typedef bool socket_use(int socket, const struct addrinfo *address);

/* A socket for the host, on IPv4 if it has both kinds of address; or -1 with the job's error set. */
static int open_socket(fr_job *job, const char *host, unsigned port, socket_use *use, const char *verb) {
    char service[8];
    snprintf(service, sizeof service, "%u", port);
    struct addrinfo *addresses;
    int failure = getaddrinfo(host, service, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &addresses);
    if (failure) {
        fr_set_error(job, FR_INVALID_VALUE, NULL, "cannot find the host \"%s\": %s; check --host", host,
                     gai_strerror(failure));
        return -1;
    }
    const struct addrinfo *chosen = addresses;
    for (const struct addrinfo *each = addresses->ai_next; each && chosen->ai_family != AF_INET;
         each = each->ai_next)
        if (each->ai_family == AF_INET)
            chosen = each;
    int opened = socket(chosen->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (opened < 0 || !use(opened, chosen)) {
        fr_set_error(job, FR_INVALID_VALUE, NULL, "cannot %s %s port %u: %s; check --host and --port", verb,
                     host, port, strerror(errno));
        if (opened >= 0)
            close(opened);
        opened = -1;
    }
    freeaddrinfo(addresses);
    return opened;
}

static bool start_listening(int socket, const struct addrinfo *address) {
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
    if (address->ai_family == AF_INET6) /* "::" then takes IPv4 too */
        setsockopt(socket, IPPROTO_IPV6, IPV6_V6ONLY, &(int){0}, sizeof(int));
    return bind(socket, address->ai_addr, address->ai_addrlen) == 0 && listen(socket, SOMAXCONN) == 0;
}

int server_listen(fr_job *job, const char *host, unsigned port, char url[SERVER_URL_SIZE]) {
    int listener = open_socket(job, host, port, start_listening, "listen on");
    if (listener < 0)
        return -1;
    struct sockaddr_storage address;
    socklen_t size = sizeof address;
    char service[NI_MAXSERV] = "";
    if (getsockname(listener, (struct sockaddr *)&address, &size) == 0)
        getnameinfo((struct sockaddr *)&address, size, NULL, 0, service, sizeof service, NI_NUMERICSERV);
    snprintf(url, SERVER_URL_SIZE, strchr(host, ':') ? "http://[%s]:%s" : "http://%s:%s", host, service);
    return listener;
}

static bool is_loopback(const struct sockaddr *address) {
    if (address->sa_family == AF_INET)
        return ntohl(((const struct sockaddr_in *)address)->sin_addr.s_addr) >> IN_CLASSA_NSHIFT ==
               IN_LOOPBACKNET;
    const struct in6_addr *six = &((const struct sockaddr_in6 *)address)->sin6_addr;
    return IN6_IS_ADDR_LOOPBACK(six) || (IN6_IS_ADDR_V4MAPPED(six) && six->s6_addr[12] == IN_LOOPBACKNET);
}

/* The loopback has no congestion to control. Where the system's default is BBR, that spaces the packets out
 * with timers all the same, and takes twice as long. Reno does not, and every Linux has it. */
void server_tune_socket(int socket, const struct sockaddr *client) {
    static const char reno[] = "reno";
    if (is_loopback(client))
        setsockopt(socket, IPPROTO_TCP, TCP_CONGESTION, reno, strlen(reno));
}

/* Linux takes a connection to 0.0.0.0 or :: to mean the loopback. */
static bool reach(int socket, const struct addrinfo *address) {
    struct timeval patience = {.tv_sec = PROBE_SECONDS};
    setsockopt(socket, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    setsockopt(socket, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    return connect(socket, address->ai_addr, address->ai_addrlen) == 0;
}

bool server_probe(fr_job *job, const char *host, unsigned port) {
    static const char request[] = "GET /healthz HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n";
    static const char healthy[] = "HTTP/1.1 200";
    int connection = open_socket(job, host, port, reach, "reach");
    if (connection < 0)
        return false;
    char reply[1024] = "";
    if (send(connection, request, strlen(request), MSG_NOSIGNAL) > 0)
        recv(connection, reply, sizeof reply, MSG_WAITALL);
    close(connection);
    return strncmp(reply, healthy, strlen(healthy)) == 0 ||
           fr_fail(job, FR_INVALID_VALUE, NULL, "%s port %u did not answer /healthz with a 200", host, port);
}
