/* The network thread: one loop for every connection, the workers' results, the timers and the signals. */
#ifndef SERVER_LOOP_H
#define SERVER_LOOP_H

#include "settings.h"

/* Starts the server, prints where it listens, and serves until SIGTERM or SIGINT and the end of the accepted
 * requests. False, with the job's error set, if it cannot start. The process must have no other threads yet. */
bool server_run(fr_job *job, const server_settings *settings);

#endif
