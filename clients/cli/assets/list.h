/* `frusta assets`: the assets of a server, a line of JSON for each. */
#ifndef CLI_ASSETS_LIST_H
#define CLI_ASSETS_LIST_H

#include "session.h"

/* Says why if it fails. */
bool cli_list_assets(const cli_session *session);

#endif
