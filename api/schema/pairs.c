#include "schema/pairs.h"

#include "schema/bulk.h"

bool api_read_pixels(io_field field, api_pixels *pixels) {
    api_bulk bulk;
    *pixels = (api_pixels){0};
    if (!field.json || !api_read_bulk(field, 2, &bulk))
        return !field.json;
    pixels->count = bulk.count / 2;
    if (!io_count(field.context, pixels->count))
        return io_blame(field);
    pixels->points = (const fr_vec2 *)api_bulk_doubles(&bulk);
    return pixels->points != NULL;
}

bool api_fit_homography(io_context *context, fr_homography_model model, api_pixels from, api_pixels to,
                        fr_homography *homography) {
    if (!fr_homography_fit(&context->job, model, from.points, to.points, from.count, homography))
        return false;
    if (homography->fragile)
        io_warn(context, "the points are nearly collinear, so a small error in them changes the map greatly; "
                         "spread them over the picture");
    return true;
}

bool api_read_pairs(const io_field *object, api_pixels *from, api_pixels *to) {
    io_field from_field = io_member(object, "from");
    io_field to_field = io_member(object, "to");
    if (!io_require(from_field, "a list of points [x, y]") || !api_read_pixels(from_field, from) ||
        !io_require(to_field, "the point that each of `from` goes to") || !api_read_pixels(to_field, to))
        return false;
    return from->count == to->count ||
           io_invalid(to_field, "`from` has %zu points and `to` has %zu; give one partner for each",
                      from->count, to->count);
}
