#include "routes/routes.h"

/* api/openapi.json, compiled in by the build. */
extern const api_bytes api_openapi_document;

bool api_route_openapi(api_call *call) {
    call->response.content_type = "application/json";
    return api_pieces_add(&call->context, &call->response.body, api_openapi_document.data,
                          api_openapi_document.size);
}
