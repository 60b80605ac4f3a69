/* Reading a whole file. Only the command and libfrusta-io use this folder: a request never names a path. */
#ifndef IO_DISK_READ_H
#define IO_DISK_READ_H

#include "io/context.h"

/* Into the context's arena, up to max_body. The path "-" is standard input. The error gives the cause, and
 * leaves the path to the caller. */
bool io_read_file(io_context *context, const char *path, io_bytes *content);

#endif
