/* `frusta test`: request files, checked against the replies that are kept beside them. */
#ifndef CLI_GOLDEN_SUITE_H
#define CLI_GOLDEN_SUITE_H

#include "session.h"

/* True if every case passed or was updated. */
bool cli_run_suite(cli_session *session);

#endif
