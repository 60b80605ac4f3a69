#include "schema/pairs.h"

#include "schema/bulk.h"

bool api_read_pixels(api_field field, api_pixels *pixels) {
    api_bulk bulk;
    *pixels = (api_pixels){0};
    if (!field.json || !api_read_bulk(field, 2, &bulk))
        return !field.json;
    pixels->count = bulk.count / 2;
    if (!api_count(field.context, pixels->count))
        return api_blame(field);
    pixels->points = (const fr_vec2 *)api_bulk_doubles(&bulk);
    return pixels->points != NULL;
}

bool api_fit_homography(api_context *context, fr_homography_model model, api_pixels from, api_pixels to,
                        fr_homography *homography) {
    if (!fr_homography_fit(&context->job, model, from.points, to.points, from.count, homography))
        return false;
    if (homography->fragile)
        api_warn(context, "the points are nearly collinear, so a small error in them changes the map greatly; "
                          "spread them over the picture");
    return true;
}

bool api_read_pairs(const api_field *object, api_pixels *from, api_pixels *to) {
    api_field from_field = api_member(object, "from");
    api_field to_field = api_member(object, "to");
    if (!api_require(from_field, "a list of points [x, y]") || !api_read_pixels(from_field, from) ||
        !api_require(to_field, "the point that each of `from` goes to") || !api_read_pixels(to_field, to))
        return false;
    return from->count == to->count ||
           api_invalid(to_field, "`from` has %zu points and `to` has %zu; give one partner for each",
                       from->count, to->count);
}
