/* A file that is written piece by piece, and appears whole or not at all. The path "-" is standard output. */
#ifndef CLI_OUTPUT_H
#define CLI_OUTPUT_H

#include <limits.h>

#include "io/buffer_list.h"

typedef struct cli_output {
    io_context *context; /* gets the errors, which name the path */
    const char *path;
    int file;
    /* A pipe or a device is written directly. A draft has no name until it is whole, where the system can, so
     * that being killed leaves nothing. */
    enum { CLI_DIRECT, CLI_NAMELESS_DRAFT, CLI_NAMED_DRAFT } way;
    int mode; /* of the file that is replaced, or -1 */
    char target[PATH_MAX], draft[PATH_MAX + 64];
} cli_output;

/* Missing folders are made, and links are followed. */
bool cli_output_open(io_context *context, const char *path, cli_output *output);
bool cli_output_write(cli_output *output, const io_buffer_list *content);
/* Puts the file in its place, with the permissions of the one that was there. */
bool cli_output_keep(cli_output *output);
/* Ends an output that was opened. Unless it was kept, a file that was there stays as it was. */
void cli_output_close(cli_output *output);

#endif
