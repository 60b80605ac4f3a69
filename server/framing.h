/* A strict reading of the bytes of one connection, by RFC 9112: where each request ends, and the first place
 * where that is in doubt. libmicrohttpd forgives much that a proxy in front may read in another way, and what
 * it forgives depends on its version. */
#ifndef SERVER_FRAMING_H
#define SERVER_FRAMING_H

#include "io/context.h"

enum { SERVER_KEPT_LINE = 400 }; /* holds any field that is read here, and any route */

typedef enum server_framing_part {
    SERVER_REQUEST_LINE,
    SERVER_FIELDS,
    SERVER_CONTENT,
    SERVER_CHUNK_SIZE,
    SERVER_CHUNK,
    SERVER_CHUNK_END,
    SERVER_TRAILERS
} server_framing_part;

/* Zeroed, it awaits the first request. */
typedef struct server_framing {
    uint64_t sound_requests; /* that have come whole */
    const char *fault;       /* "cause; cure" for the request after those, or NULL. Nothing is read past it. */
    int fault_code;

    server_framing_part part;
    struct {
        bool is_1_0, has_host, has_length, chunked;
        uint64_t left; /* bytes of the content, or of the chunk */
    } request;
    struct {
        size_t size, spaces;
        bool after_cr, has_control;
        char end[8]; /* its last bytes */
    } line;
    char text[SERVER_KEPT_LINE + 1]; /* the start of the line */
} server_framing;

/* Takes the connection's next bytes, in pieces of any size. */
void server_framing_read(server_framing *framing, io_bytes bytes);

/* The path of a request's target: all of it, or what follows the authority of "http://host/path". */
const char *server_target_path(const char *target);

#endif
