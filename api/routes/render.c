#include "drawing/draw.h"
#include "routes/routes.h"
#include "schema/body.h"
#include "schema/request.h"

static const char *const render_request_keys[] = {API_RENDER_KEYS, NULL};

bool api_route_render(api_call *call) {
    io_field root;
    api_plan plan;
    return api_parse_request(call, &root) && io_read_object(root, render_request_keys) &&
           api_read_render_request(call, root, NULL, &plan) && api_draw(call, &plan, NULL);
}
