/* Requests to one bucket of an S3-compatible store: signed, and repeated after a passing failure. They block,
 * so they are not for a worker of the pool. Any thread; connections are reused. */
#ifndef API_ASSETS_S3_CLIENT_H
#define API_ASSETS_S3_CLIENT_H

#include "assets/s3/settings.h"
#include "io/buffer_list.h"

typedef struct api_s3 api_s3;

/* `url` is s3://bucket/prefix. It sends nothing yet. */
api_s3 *api_s3_open(fr_job *job, const char *url);
void api_s3_close(api_s3 *s3);

const api_s3_settings *api_s3_settings_of(const api_s3 *s3);

typedef struct api_s3_request {
    const char *method;
    const char *name;           /* of an object under the prefix; NULL for the bucket itself */
    const char *query;          /* encoded, and sorted by name; or NULL */
    const io_buffer_list *body; /* of a PUT */
    bool once;                  /* no second attempt */
} api_s3_request;

/* Start with zeros, and free the body after a failure too. */
typedef struct api_s3_reply {
    bool found; /* false if the request names an object, and the store says that there is none */
    fr_buffer body;
} api_s3_reply;

/* Fails with API_STORAGE_UNAVAILABLE if the store is down or overloaded, or has not answered by the deadline.
 */
bool api_s3_send(fr_job *job, api_s3 *s3, const api_s3_request *request, api_s3_reply *reply);

#endif
