/* From a file and the flags to a request. */
#ifndef CLI_REQUEST_H
#define CLI_REQUEST_H

#include "form.h"
#include "options.h"

/* Fills call->request with what `command` does with the file. `format` is what the output's name asks for, or
 * NULL. The form is left with every file that was read. */
bool cli_build_request(api_call *call, const cli_options *options, const cli_command *command, const char *path,
                       const char *format, cli_form *form);

#endif
