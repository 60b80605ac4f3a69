/* What a worker does with an exchange. */
#ifndef SERVER_WORK_H
#define SERVER_WORK_H

#include "pool/pool.h"

/* Gives the exchange's call its response, and hands the exchange back to the queue. */
void server_work(fr_task *task);

/* The same for the next part of a response that has more. */
void server_work_on(fr_task *task);

#endif
