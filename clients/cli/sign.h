/* `frusta sign`: URLs of previews that need no token. It asks no server. */
#ifndef CLI_SIGN_H
#define CLI_SIGN_H

#include "options.h"

/* Prints a URL for each input, and says why where it cannot. */
bool cli_sign(const cli_options *options);

#endif
