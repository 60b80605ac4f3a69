/* The routes that the server answers by itself, on the network thread, so that no load keeps them waiting. */
#ifndef SERVER_PAGES_H
#define SERVER_PAGES_H

#include "exchange.h"

typedef struct server_page {
    const char *path;
    void (*answer)(server_exchange *exchange);
    bool open; /* it needs no token */
} server_page;

/* NULL if the path is left to the API. */
const server_page *server_find_page(const char *path);
/* Gives the call its response: the page for GET and HEAD, and otherwise a 405. */
void server_answer_page(server_exchange *exchange, const server_page *page);

/* False, with a 503 as the call's response, once the server is stopping. */
bool server_check_ready(server_exchange *exchange);

#endif
