/* A request in, a response out, with no socket: what the server and the command both stand on.
 *
 *     api_call *call = api_call_create(service);
 *     call->request = (api_request){.method = "POST", .path = "/v1/render", .body = body};
 *     api_call_run(call);
 *     ... use call->response ...
 *     api_call_destroy(call);
 *
 * Any number of calls may run at once. One call may pass from thread to thread, but is on one at a time. */
#ifndef API_API_H
#define API_API_H

#include "call.h"
#include "problem.h"
#include "service.h"

typedef struct api_route {
    const char *method;
    const char *path; /* such as "/v1/assets/{id}", and so a bounded label for metrics */
    bool (*handle)(api_call *call);
    bool light;      /* takes microseconds and no lock, so it needs no worker */
    bool takes_json; /* its body is JSON unless it is a form, so max_json bounds it before it has come */
    bool writes;     /* a token that may only render is refused */
    bool cacheable;  /* a picture that its URL decides: a signature opens it, and a cache may keep it */
    bool waits;      /* its work is to ask the asset store, so with a bucket it is not for a worker */
} api_route;

/* Finds the route for the request's method and path; the body need not have come yet. HEAD counts as GET.
 * Where there is none, it makes the response a 404, or a 405 with Allow, and returns NULL. */
const api_route *api_call_route(api_call *call);

/* For a request in JSON. A query is no error, as a gateway may add parameters of its own. */
void api_warn_of_query(api_call *call);

/* Handles the request on this thread, with help from the pool's idle workers. There is always a response. */
void api_call_run(api_call *call);

/* The same in steps, for a server whose workers must not wait for a bucket. Start with api_call_work, and go on
 * as each step says. Without a bucket there is only that one. */
typedef enum api_step {
    API_STEP_NONE, /* the call has its response */
    API_STEP_WORK,
    API_STEP_WAIT /* api_call_wait on a thread that may block, or else api_call_skip_wait */
} api_step;

api_step api_call_work(api_call *call);
api_step api_call_wait(api_call *call);
/* Goes on with cached assets if they are all that the call needs, and else refuses it with a 503. */
api_step api_call_skip_wait(api_call *call);

/* While the response has `more`, replaces its body with the next part. Between parts the call holds no thread,
 * so it waits for its reader at no cost. The time until the job's deadline is allowed for each frame of the
 * part. It cannot fail: the stream's last part tells of any error. */
void api_call_proceed(api_call *call);

#endif
