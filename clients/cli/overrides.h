/* Flags that replace the fields of a request file. */
#ifndef CLI_OVERRIDES_H
#define CLI_OVERRIDES_H

#include <jansson.h>

#include "options.h"

/* Replaces `text`, of which `request` is the parsed object, if the flags or `format` change it. `format` is
 * what the output's name asks for, or NULL; --format wins over it. */
bool cli_apply_flags(io_context *context, const cli_options *options, const char *format, json_t *request,
                     io_bytes *text);

#endif
