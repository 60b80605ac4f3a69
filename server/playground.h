/* The files of the playground (clients/web), which the build compiles in. */
#ifndef SERVER_PLAYGROUND_H
#define SERVER_PLAYGROUND_H

#include "exchange.h"

typedef struct server_file {
    const char *path; /* of its URL */
    const char *content_type;
    const io_bytes *bytes;
} server_file;

/* Made by cmake/Playground.cmake. The last one's path is NULL. */
extern const server_file server_playground_files[];

/* NULL if the playground has no such file. */
const server_file *server_find_file(const char *path);
/* Gives the call the file that its path names, which must exist. */
void server_answer_file(server_exchange *exchange);

#endif
