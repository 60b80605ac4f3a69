/* Where requests go: to the api layer in this process, or to a server. */
#ifndef CLI_SESSION_H
#define CLI_SESSION_H

#include "options.h"
#include "stream.h"

typedef struct cli_session {
    const cli_options *options;
    api_service *service;      /* with a server, it still lends its threads and its memory */
    struct cli_remote *remote; /* NULL without --server */
    io_context context;        /* for what lasts as long as the session; the main thread's */
} cli_session;

/* Says why if it fails. */
bool cli_session_open(cli_session *session, const cli_options *options);
void cli_session_close(cli_session *session);

/* A call whose --timeout starts now. It ends the program if the system has no memory for one. Any thread. */
api_call *cli_call_create(const cli_session *session);

/* Fills the call's response and warnings. A problem in the response is a failure, with the context's error set
 * from it. Any thread. */
bool cli_send(const cli_session *session, api_call *call);

/* The same, but a stream goes to `reader` as it comes, and leaves the response's body empty. */
bool cli_send_streaming(const cli_session *session, api_call *call, cli_reader reader);

#endif
