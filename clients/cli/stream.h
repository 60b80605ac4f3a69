/* A tar stream on its way to whoever writes it. Its members are followed, to find the status at its end. */
#ifndef CLI_STREAM_H
#define CLI_STREAM_H

#include "io/tar.h"
#include "sinks/tar.h"

/* Takes the next bytes of a stream. A failure stops it. */
typedef struct cli_reader {
    bool (*read)(void *user, const io_buffer_list *bytes);
    void *user;
} cli_reader;

/* Start with `cli_stream stream = {call, reader, timeout}`, and free `status.data` after. */
typedef struct cli_stream {
    api_call *call;
    cli_reader reader;
    double timeout; /* seconds for each frame; 0 for none */
    bool begun;
    char header[IO_TAR_BLOCK];
    size_t header_size;
    uint64_t left; /* bytes of the present member, with its padding */
    bool in_status;
    fr_buffer status;
} cli_stream;

/* Passes the bytes on, and gives the call its timeout afresh. */
bool cli_stream_pass(cli_stream *stream, const io_buffer_list *bytes);

#endif
