#include "tap.h"

#include <stdlib.h>
#include <sys/socket.h>

static _Thread_local struct {
    server_framing **by_socket;
    size_t capacity, open;
} taps;

bool server_tap_open(int socket, server_framing *framing) {
    if ((size_t)socket >= taps.capacity) {
        size_t capacity = 2 * (size_t)socket + 1;
        server_framing **grown = reallocarray(taps.by_socket, capacity, sizeof(server_framing *));
        if (!grown)
            return false;
        while (taps.capacity < capacity)
            grown[taps.capacity++] = NULL;
        taps.by_socket = grown;
    }
    taps.by_socket[socket] = framing;
    taps.open++;
    return true;
}

void server_tap_close(int socket) {
    taps.by_socket[socket] = NULL;
    if (--taps.open)
        return;
    free(taps.by_socket);
    memset(&taps, 0, sizeof taps);
}

/* Named by its label, as a fortified <sys/socket.h> has an inline recv of its own. */
__attribute__((visibility("default"), used)) ssize_t server_tap_recv(int socket, void *bytes, size_t room,
                                                                     int flags) __asm__("recv");

ssize_t server_tap_recv(int socket, void *bytes, size_t room, int flags) {
    ssize_t size = recvfrom(socket, bytes, room, flags, NULL, NULL);
    if (size > 0 && (size_t)socket < taps.capacity && taps.by_socket[socket])
        server_framing_read(taps.by_socket[socket], (io_bytes){bytes, (size_t)size});
    return size;
}
