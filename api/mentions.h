/* Finding the assets that a request may name before it is parsed, so that a bucket can be read ahead. */
#ifndef API_MENTIONS_H
#define API_MENTIONS_H

#include "call.h"

/* Calls api_assets_expect for each id in the path, in a value of the query or the form, and in a string of the
 * JSON. The call has its route and its sources. */
bool api_expect_mentioned_assets(api_call *call);

#endif
