/* Sockets whose request was refused while its body was still coming. Closing one with bytes unread would send a
 * reset, and a client that sends everything before it reads would never see the refusal (RFC 9112, 9.6). */
#ifndef SERVER_LINGER_H
#define SERVER_LINGER_H

#include <stdbool.h>
#include <stddef.h>

enum { SERVER_MAX_LINGERING = 128 };

typedef struct server_linger {
    int ready; /* an epoll set, readable when there is something to throw away */
    size_t count;
    struct {
        int socket;
        double deadline;
    } entries[SERVER_MAX_LINGERING];
} server_linger;

bool server_linger_open(server_linger *linger);
void server_linger_close(server_linger *linger);

/* Keeps a duplicate of the socket until the client closes it or the deadline passes, if there is room. */
void server_linger_add(server_linger *linger, int socket, double deadline);
/* Throws away what has arrived, and closes the sockets that are finished or late. */
void server_linger_serve(server_linger *linger, double now);

#endif
