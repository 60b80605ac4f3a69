/* If-Match and If-None-Match (RFC 9110, 13). No reply has a date or ranges, so no other condition applies. */
#ifndef API_CONDITIONS_H
#define API_CONDITIONS_H

#include "call.h"

static inline bool api_is_conditional(const api_request *request) {
    return request->if_match || request->if_none_match;
}

/* Whether the method should go ahead on a resource that has a representation, whose tag is the response's ETag
 * if it has one. Otherwise the response has become a 304 or a 412. A 304 keeps any body, for its length alone.
 */
bool api_conditions_hold(api_call *call);

#endif
