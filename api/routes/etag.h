/* Entity tags (RFC 9110, 8.8.3). */
#ifndef API_ROUTES_ETAG_H
#define API_ROUTES_ETAG_H

#include "call.h"

typedef struct api_tag {
    uint8_t bytes[16];
} api_tag;

/* Both add the ETag header, and tell whether the request's conditions hold, as api_conditions_hold does. The
 * first is for an asset's description. A preview's tag follows all that decides its pixels; the order of its
 * query, its expiry and its signature do not. */
bool api_reply_etag(api_call *call, const char *asset_id);
bool api_reply_preview_etag(api_call *call, const char *asset_id);

/* Whether the routed request is a preview whose whole response, 304s and 412s included, would do for any other
 * request with the same `question`. It takes microseconds and no lock. */
bool api_identify_preview(const api_call *call, api_tag *question);

/* Makes `bytes` the whole body, with an ETag made from them. */
void api_reply_document(api_call *call, const char *content_type, io_bytes bytes);

#endif
