/* Writing whole files. The path "-" is standard output. */
#ifndef CLI_FILES_H
#define CLI_FILES_H

#include "io/buffer_list.h"

/* The file appears whole or not at all, and one that is there stays as it was after a failure. Missing folders
 * are made, links are followed, and permissions are kept. The error names the path. */
bool cli_write_file(io_context *context, const char *path, const io_buffer_list *content);

/* The buffers as one, in the context's arena. */
bool cli_join(io_context *context, const io_buffer_list *buffers, io_bytes *whole);

#endif
