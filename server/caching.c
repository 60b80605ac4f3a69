#include "caching.h"

#include <math.h>
#include <time.h>

#include "server.h"

void server_add_cache_control(server_exchange *exchange) {
    api_call *call = exchange->call;
    /* A cache that is told nothing may keep a 404, and the asset may be uploaded a moment later. A stream
     * may yet end with an error. */
    if (call->response.code || call->response.more) {
        api_reply_header(call, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
    } else if (call->route && call->route->cacheable) {
        double seconds =
            fmin((double)exchange->server->settings->max_age, exchange->expires - (double)time(NULL));
        /* What only a token opened must not be served to others. */
        bool is_private = exchange->token && !exchange->url_key;
        api_reply_header(call, MHD_HTTP_HEADER_CACHE_CONTROL, "%s, max-age=%.0f",
                         is_private ? "private" : "public", floor(fmax(seconds, 0)));
    }
}
