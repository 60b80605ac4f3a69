/* `frusta copy`: an asset folder into a bucket. */
#ifndef CLI_ASSETS_COPY_H
#define CLI_ASSETS_COPY_H

#include "options.h"

/* The two inputs are the folder and the bucket's URL. Says what it did, and why if it fails. */
bool cli_copy_assets(const cli_options *options);

#endif
