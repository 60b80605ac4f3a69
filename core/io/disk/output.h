/* A file that is written piece by piece, and appears whole or not at all. The path "-" is standard output. */
#ifndef IO_DISK_OUTPUT_H
#define IO_DISK_OUTPUT_H

#include <limits.h>

#include "io/buffer_list.h"

typedef struct io_output {
    io_context *context; /* gets the errors, which name the path */
    int error_code;
    const char *path;
    int file;
    /* A pipe or a device is written directly. A draft has no name until it is whole, where the system can, so
     * that being killed leaves nothing. */
    enum { IO_DIRECT, IO_NAMELESS_DRAFT, IO_NAMED_DRAFT } way;
    int mode; /* of the file that is replaced, or -1 */
    char target[PATH_MAX], draft[PATH_MAX + 64];
} io_output;

/* Missing folders are made, and links are followed. Every failure has the code that is given here. */
bool io_output_open(io_context *context, const char *path, int error_code, io_output *output);
bool io_output_write(io_output *output, const io_buffer_list *content);
/* Puts the file in its place, with the permissions of the one that was there. */
bool io_output_keep(io_output *output);
/* Ends an output that was opened. Unless it was kept, a file that was there stays as it was. */
void io_output_close(io_output *output);

#endif
