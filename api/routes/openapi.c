#include "routes/routes.h"

/* api/openapi.json, compiled in by the build. */
extern const api_bytes api_openapi_document;

bool api_route_openapi(api_call *call) {
    api_reply_body(call, "application/json", api_openapi_document);
    return true;
}
