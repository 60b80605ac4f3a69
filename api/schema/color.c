#include "schema/color.h"

#include <math.h>

#include "io/text/css_color.h"

static bool read_srgb(io_field field, double srgb[4]) {
    size_t count = json_array_size(field.json);
    if (count != 3 && count != 4)
        return (json_is_string(field.json) && io_parse_css_color(json_string_value(field.json), srgb)) ||
               io_expected(field, "a colour (a CSS name, \"#rrggbb\", \"#rrggbbaa\", rgb(), hsl(), hwb(), or "
                                  "3 or 4 numbers from 0 to 1)");
    if (!io_read_numbers(field, count, srgb))
        return false;
    for (size_t i = 0; i < count; i++)
        if (!io_read_between(io_item(&field, i), 0, 1, &srgb[i]))
            return false;
    return true;
}

bool api_read_color(io_field field, fr_color *color) {
    double srgb[4] = {0, 0, 0, 1};
    if (!field.json || !read_srgb(field, srgb))
        return !field.json;
    *color = fr_color_from_srgb(srgb[0], srgb[1], srgb[2], srgb[3]);
    return true;
}

bool api_read_color_bytes(io_field field, uint8_t color[4]) {
    double srgb[4] = {0, 0, 0, 1};
    if (!field.json || !read_srgb(field, srgb))
        return !field.json;
    for (int i = 0; i < 4; i++)
        color[i] = (uint8_t)lround(255 * srgb[i]);
    return true;
}
