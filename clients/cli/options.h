/* The command line. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include <stdio.h>

#include "api.h"
#include "commands.h"
#include "signature.h"

enum { CLI_MAX_PARAMETERS = 64 };

typedef struct cli_options {
    const cli_command *command;
    char **inputs;
    size_t input_count;
    const char *output, *side_files;
    /* The flags that are options of /v1/preview or fields of a request, without their dashes. */
    api_parameter parameters[CLI_MAX_PARAMETERS];
    size_t parameter_count;

    const char *server, *token;
    uint64_t threads;
    fr_simd simd;
    double timeout; /* seconds for each input; 0 for none */
    io_limits limits;

    uint64_t limit; /* of the assets that are listed; 0 for none */

    api_url_keys url_keys;
    uint64_t expires, expires_in; /* seconds, since 1970 and from now; 0 for none */

    const char *junit;
    uint64_t tolerance;   /* levels */
    double max_different; /* percent */
    bool update, quiet, help;
} cli_options;

/* Reads what follows the command's name. It moves the inputs to the front of `arguments`, and keeps them. */
bool cli_read_options(fr_job *job, const cli_command *command, int count, char **arguments,
                      cli_options *options);

/* The value of a parameter, or NULL. */
const char *cli_parameter(const cli_options *options, const char *name);

/* The flag that sets a parameter of the options, such as "--fov-y" for "fov_y". */
const char *cli_flag_of(const char *parameter);

void cli_print_flags(FILE *file, const cli_command *command);

#endif
