/* Every command but `test`: each input becomes a request, and each reply an output. */
#ifndef CLI_BATCH_H
#define CLI_BATCH_H

#include "session.h"

/* Reports each failure and goes on. True if there was none. */
bool cli_run_batch(cli_session *session);

#endif
