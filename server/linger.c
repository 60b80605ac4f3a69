#include "linger.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <unistd.h>

bool server_linger_open(server_linger *linger) {
    *linger = (server_linger){.ready = epoll_create1(EPOLL_CLOEXEC)};
    return linger->ready >= 0;
}

static void let_go(server_linger *linger, size_t index) {
    epoll_ctl(linger->ready, EPOLL_CTL_DEL, linger->entries[index].socket, NULL);
    close(linger->entries[index].socket);
    linger->entries[index] = linger->entries[--linger->count];
}

void server_linger_close(server_linger *linger) {
    while (linger->count)
        let_go(linger, 0);
    close(linger->ready);
}

void server_linger_add(server_linger *linger, int socket, double deadline) {
    int copy = linger->count < SERVER_MAX_LINGERING ? fcntl(socket, F_DUPFD_CLOEXEC, 0) : -1;
    if (copy < 0)
        return;
    linger->entries[linger->count].socket = copy;
    linger->entries[linger->count++].deadline = deadline;
    epoll_ctl(linger->ready, EPOLL_CTL_ADD, copy, &(struct epoll_event){.events = EPOLLIN});
}

/* False once the client has closed. */
static bool throw_away(int socket) {
    char sink[64 << 10];
    ssize_t size = recv(socket, sink, sizeof sink, MSG_DONTWAIT);
    return size > 0 || (size < 0 && errno == EAGAIN);
}

void server_linger_serve(server_linger *linger, double now) {
    for (size_t i = linger->count; i-- > 0;)
        if (now > linger->entries[i].deadline || !throw_away(linger->entries[i].socket))
            let_go(linger, i);
}
