#include "schema/color.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

/* CSS 2.1's seventeen, and the other spellings of three of them. */
static const struct {
    const char *name, *hex;
} named_colors[] = {{"transparent", "#0000"}, {"black", "#000"},    {"silver", "#c0c0c0"}, {"gray", "#808080"},
                    {"grey", "#808080"},      {"white", "#fff"},    {"maroon", "#800000"}, {"red", "#f00"},
                    {"purple", "#800080"},    {"fuchsia", "#f0f"},  {"magenta", "#f0f"},   {"green", "#008000"},
                    {"lime", "#0f0"},         {"olive", "#808000"}, {"yellow", "#ff0"},    {"navy", "#000080"},
                    {"blue", "#00f"},         {"teal", "#008080"},  {"aqua", "#0ff"},      {"cyan", "#0ff"},
                    {"orange", "#ffa500"}};

static bool parse_hex(const char *text, double srgb[4]) {
    size_t digits = text[0] == '#' ? strspn(text + 1, "0123456789abcdefABCDEF") : 0;
    if ((digits != 3 && digits != 4 && digits != 6 && digits != 8) || text[1 + digits])
        return false;
    size_t width = digits > 4 ? 2 : 1;
    for (size_t i = 0; i < digits / width; i++) {
        char pair[] = {text[1 + i * width], text[(i + 1) * width], 0};
        srgb[i] = (double)strtoul(pair, NULL, 16) / 255;
    }
    return true;
}

static bool parse_color(const char *text, double srgb[4]) {
    for (size_t i = 0; i < FR_COUNT(named_colors); i++)
        if (strcasecmp(text, named_colors[i].name) == 0)
            return parse_hex(named_colors[i].hex, srgb);
    return parse_hex(text, srgb);
}

static bool read_srgb(api_field field, double srgb[4]) {
    size_t count = json_array_size(field.json);
    if (count != 3 && count != 4)
        return (json_is_string(field.json) && parse_color(json_string_value(field.json), srgb)) ||
               api_expected(field,
                            "a colour (\"#rgb\", \"#rrggbb\", \"#rrggbbaa\", \"transparent\", a basic CSS "
                            "name, or 3 or 4 numbers from 0 to 1)");
    if (!api_read_numbers(field, count, srgb))
        return false;
    for (size_t i = 0; i < count; i++)
        if (!api_read_between(api_item(&field, i), 0, 1, &srgb[i]))
            return false;
    return true;
}

bool api_read_color(api_field field, fr_color *color) {
    double srgb[4] = {0, 0, 0, 1};
    if (!field.json || !read_srgb(field, srgb))
        return !field.json;
    *color = fr_color_from_srgb(srgb[0], srgb[1], srgb[2], srgb[3]);
    return true;
}

bool api_read_color_bytes(api_field field, uint8_t color[4]) {
    double srgb[4] = {0, 0, 0, 1};
    if (!field.json || !read_srgb(field, srgb))
        return !field.json;
    for (int i = 0; i < 4; i++)
        color[i] = (uint8_t)lround(255 * srgb[i]);
    return true;
}
