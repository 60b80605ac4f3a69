/* Entity tags (RFC 9110, 8.8.3) for replies that depend on nothing but an asset, the query and the version. */
#ifndef API_ROUTES_ETAG_H
#define API_ROUTES_ETAG_H

#include "call.h"

/* Adds the ETag header, and tells whether If-None-Match has that tag. The order of the query does not count. */
bool api_reply_etag(api_call *call, const char *asset_id);

#endif
