/* One request with its response and its memory. A route's handler reads call->request, and either fills
 * call->response or fails with the context's error set. */
#ifndef API_CALL_H
#define API_CALL_H

#include "assets/source.h"
#include "io/buffer_list.h"
#include "service.h"

/* Percent-decoded. A parameter with no "=" has a NULL or empty value. */
typedef struct api_parameter {
    const char *name, *value;
} api_parameter;

/* One field or file of a multipart form. */
typedef struct api_part {
    const char *name;
    const char *filename; /* NULL for a plain field */
    io_bytes bytes;
} api_part;

/* Borrowed: all that it points to must last until the call is destroyed, as call->context.arena does. */
typedef struct api_request {
    const char *method;
    const char *path; /* percent-decoded, without the query */
    const api_parameter *query;
    size_t query_count;
    const char *if_match, *if_none_match; /* or NULL */
    const char *accept;                   /* or NULL */
    io_bytes body;
    const api_part *parts; /* instead of the body, for a multipart form */
    size_t part_count;
} api_request;

enum { API_MAX_HEADERS = 8, API_HEADER_SIZE = 160, API_PROBLEM_SIZE = 6 << 10 };

/* Printable ASCII, never a user's text. */
typedef struct api_header {
    const char *name;
    char value[API_HEADER_SIZE];
} api_header;

typedef enum api_stage { API_STAGE_PARSE, API_STAGE_RENDER, API_STAGE_ENCODE, API_STAGE_COUNT } api_stage;

/* Valid until the call is destroyed. The warnings that go with it are call->context.warnings. */
typedef struct api_response {
    int status;               /* 200 unless the handler sets another */
    const char *content_type; /* a constant; NULL when there is no body */
    const char *code;         /* a problem's code, one of a fixed few; NULL for a success */
    api_header headers[API_MAX_HEADERS];
    size_t header_count;
    io_buffer_list body;
    bool more;                       /* the body is one part of a stream, and api_call_proceed makes the next */
    bool timed;                      /* the route has stages, so the reply should carry Server-Timing */
    double seconds[API_STAGE_COUNT]; /* spent in each stage */
} api_response;

typedef struct api_call {
    /* Its job has the service's pool and a budget of the call's own, which may pay for the body too. Before the
     * call runs, the caller may set the job's deadline, `cancelled` and `user`. */
    io_context context;
    api_service *service;
    api_request request;
    api_response response;
    const struct api_route *route; /* once it is found */
    io_bytes path_id;              /* the part of the path that stands for the route's "{id}" */
    api_assets_session assets;
    api_sources sources; /* for the handler; its parts are all but `request`, named by their file names */

    struct api_frame_loop *waiting_loop; /* while the response has more */
    enum { API_CALL_NEW, API_CALL_ROUTED, API_CALL_HANDLED } progress;
    double stage_start;
    io_bytes whole_body;
    char problem[API_PROBLEM_SIZE]; /* so that a refusal needs no memory */
} api_call;

/* Takes nothing from the budget, so it works when that is full. NULL only if the system has no memory. */
api_call *api_call_create(api_service *service);
/* Blocks that the caller took from the call's budget must be freed, or adopted by its arena. */
void api_call_destroy(api_call *call);

/* Gives `stage` the time since the last stage ended, or since the handler began. */
void api_end_stage(api_call *call, api_stage stage);

/* The form's first part of that name, or NULL. */
const api_part *api_find_part(const api_call *call, const char *name);

/* Makes `bytes` the whole body. It takes nothing from the budget, so it works when that is full. */
void api_reply_body(api_call *call, const char *content_type, io_bytes bytes);

/* `name` is a constant. */
void api_reply_header(api_call *call, const char *name, const char *format, ...) FR_PRINTF(3, 4);

#endif
