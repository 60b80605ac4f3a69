/* The handlers that the table of routes names. */
#ifndef API_ROUTES_ROUTES_H
#define API_ROUTES_ROUTES_H

#include "call.h"

bool api_route_render(api_call *call);
bool api_route_preview(api_call *call);
bool api_route_asset_preview(api_call *call);
bool api_route_drake(api_call *call);
bool api_route_info(api_call *call);
bool api_route_openapi(api_call *call);
bool api_route_schema(api_call *call);
bool api_route_trace(api_call *call);
bool api_route_homography(api_call *call);
bool api_route_calibrate(api_call *call);
bool api_route_warp(api_call *call);
bool api_route_asset_add(api_call *call);
bool api_route_asset_list(api_call *call);
bool api_route_asset_get(api_call *call);
bool api_route_asset_delete(api_call *call);

#endif
