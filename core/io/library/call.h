/* The way in and out of each function of frusta/io.h: from a caller's job to a context, and back. */
#ifndef IO_LIBRARY_CALL_H
#define IO_LIBRARY_CALL_H

#include "frusta/io.h"
#include "io/context.h"

/* Each starts a context and fills `known` from the caller's options, which may be NULL or of another release.
 * The context is to be ended after a failure too. */
bool io_begin_reading(io_context *context, const fr_job *job, const fr_read_options *options,
                      fr_read_options *known);
bool io_begin_writing(io_context *context, const fr_job *job, const fr_write_options *options,
                      fr_write_options *known);

/* Frees the context's arena, and returns `ok`. Unless that is true the job gets the error, with the place and
 * the file's name, which may be NULL. */
bool io_end_call(io_context *context, fr_job *job, const char *name, bool ok);

#endif
