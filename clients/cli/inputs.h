/* The files that a command works on, and the names of their outputs. */
#ifndef CLI_INPUTS_H
#define CLI_INPUTS_H

#include "options.h"

typedef struct cli_input {
    const char *path;
    /* The path from the folder that was given; for a file that was given, its last name. Where two would be
     * alike, it is the whole path. */
    const char *name;
    const char *stem; /* the name without its extension, or with it where two would be alike */
} cli_input;

typedef struct cli_inputs {
    cli_input *items;
    size_t count;
    bool from_folder;
    size_t failed_folders; /* that could not be read or held nothing for the command; each has been reported */
} cli_inputs;

/* Takes each file as it is given, and from each folder, in the order of their names, the files that suit the
 * command. Hidden files and links to folders are passed over. The memory is the context's. */
bool cli_list_inputs(io_context *context, const cli_options *options, cli_inputs *inputs);

#endif
