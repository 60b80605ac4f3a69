/* A call, answered by a server over HTTP. */
#ifndef CLI_REMOTE_REMOTE_H
#define CLI_REMOTE_REMOTE_H

#include "stream.h"

typedef struct cli_remote cli_remote;

/* `token` may be NULL. Both texts must outlive the result. */
cli_remote *cli_remote_open(fr_job *job, const char *url, const char *token);
void cli_remote_close(cli_remote *remote);

/* As api_call_run, with the body in one piece; a stream goes to `stream` instead. False when no response came.
 * A 503 is retried a few times after its Retry-After. Any thread; connections are reused. */
bool cli_remote_run(cli_remote *remote, api_call *call, cli_stream *stream);

#endif
