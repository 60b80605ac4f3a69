/* The state of a running frustad. It belongs to the network thread: a worker sees only the exchange that it was
 * handed, and the queue through which it hands it back. */
#ifndef SERVER_SERVER_H
#define SERVER_SERVER_H

#include "clients.h"
#include "followers.h"
#include "linger.h"
#include "log.h"
#include "metrics.h"
#include "queue.h"
#include "settings.h"

typedef struct server_state {
    const server_settings *settings;
    api_service *service;
    server_clients clients;
    server_linger linger;
    server_queue queue;
    server_followers followers;
    server_log log;
    server_metrics metrics;
    size_t exchanges;    /* begun and not yet ended */
    size_t waiters;      /* of those, the ones that wait for the asset store */
    size_t upload_bytes; /* held by large bodies */
    uint64_t next_id;    /* starts at random, so that replicas do not share request ids */
    bool draining;       /* told to stop: it finishes what it has accepted, and accepts no more */
} server_state;

#endif
