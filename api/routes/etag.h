/* Entity tags (RFC 9110, 8.8.3). */
#ifndef API_ROUTES_ETAG_H
#define API_ROUTES_ETAG_H

#include "call.h"

/* For a reply that depends on nothing but an asset, the query and the version: adds the ETag header, and tells
 * whether the request's conditions hold, as api_conditions_hold does. The order of the query does not count. */
bool api_reply_etag(api_call *call, const char *asset_id);

/* Makes `bytes` the whole body, with an ETag made from them. */
void api_reply_document(api_call *call, const char *content_type, io_bytes bytes);

#endif
