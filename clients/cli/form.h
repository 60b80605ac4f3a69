/* The files that go with a request: models and images that it names, and the side files of those models. */
#ifndef CLI_FORM_H
#define CLI_FORM_H

#include "call.h"
#include "io/models/map.h"

/* Start with `cli_form form = {context, side_folder}`. Its memory is the context's. */
typedef struct cli_form {
    io_context *context;
    const char *side_folder; /* where else to look for side files, or NULL */
    api_part *parts;
    const char **paths; /* where each part was read */
    size_t count, capacity;
    io_map names;
} cli_form;

bool cli_form_has(const cli_form *form, const char *name);
/* Whether the file at `path` is one of the parts, and so must not be overwritten. */
bool cli_form_has_read(const cli_form *form, const char *path);

/* All texts must last as long as the context. */
bool cli_form_add(cli_form *form, api_part part, const char *path);

/* Adds a file that was read from `path`, and every side file that can be found for it. The route warns of the
 * others. */
bool cli_form_add_with_side_files(cli_form *form, const char *name, const char *path, io_bytes content);

#endif
