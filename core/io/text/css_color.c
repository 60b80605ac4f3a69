#include "io/text/css_color.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "io/text/number.h"
#include "math/elementary.h"
#include "math/vec.h"

/* CSS Color 4, 6.1. */
static const struct {
    const char *name;
    uint32_t rgb;
} named_colors[] = {{"aliceblue", 0xf0f8ff},
                    {"antiquewhite", 0xfaebd7},
                    {"aqua", 0x00ffff},
                    {"aquamarine", 0x7fffd4},
                    {"azure", 0xf0ffff},
                    {"beige", 0xf5f5dc},
                    {"bisque", 0xffe4c4},
                    {"black", 0x000000},
                    {"blanchedalmond", 0xffebcd},
                    {"blue", 0x0000ff},
                    {"blueviolet", 0x8a2be2},
                    {"brown", 0xa52a2a},
                    {"burlywood", 0xdeb887},
                    {"cadetblue", 0x5f9ea0},
                    {"chartreuse", 0x7fff00},
                    {"chocolate", 0xd2691e},
                    {"coral", 0xff7f50},
                    {"cornflowerblue", 0x6495ed},
                    {"cornsilk", 0xfff8dc},
                    {"crimson", 0xdc143c},
                    {"cyan", 0x00ffff},
                    {"darkblue", 0x00008b},
                    {"darkcyan", 0x008b8b},
                    {"darkgoldenrod", 0xb8860b},
                    {"darkgray", 0xa9a9a9},
                    {"darkgreen", 0x006400},
                    {"darkgrey", 0xa9a9a9},
                    {"darkkhaki", 0xbdb76b},
                    {"darkmagenta", 0x8b008b},
                    {"darkolivegreen", 0x556b2f},
                    {"darkorange", 0xff8c00},
                    {"darkorchid", 0x9932cc},
                    {"darkred", 0x8b0000},
                    {"darksalmon", 0xe9967a},
                    {"darkseagreen", 0x8fbc8f},
                    {"darkslateblue", 0x483d8b},
                    {"darkslategray", 0x2f4f4f},
                    {"darkslategrey", 0x2f4f4f},
                    {"darkturquoise", 0x00ced1},
                    {"darkviolet", 0x9400d3},
                    {"deeppink", 0xff1493},
                    {"deepskyblue", 0x00bfff},
                    {"dimgray", 0x696969},
                    {"dimgrey", 0x696969},
                    {"dodgerblue", 0x1e90ff},
                    {"firebrick", 0xb22222},
                    {"floralwhite", 0xfffaf0},
                    {"forestgreen", 0x228b22},
                    {"fuchsia", 0xff00ff},
                    {"gainsboro", 0xdcdcdc},
                    {"ghostwhite", 0xf8f8ff},
                    {"gold", 0xffd700},
                    {"goldenrod", 0xdaa520},
                    {"gray", 0x808080},
                    {"green", 0x008000},
                    {"greenyellow", 0xadff2f},
                    {"grey", 0x808080},
                    {"honeydew", 0xf0fff0},
                    {"hotpink", 0xff69b4},
                    {"indianred", 0xcd5c5c},
                    {"indigo", 0x4b0082},
                    {"ivory", 0xfffff0},
                    {"khaki", 0xf0e68c},
                    {"lavender", 0xe6e6fa},
                    {"lavenderblush", 0xfff0f5},
                    {"lawngreen", 0x7cfc00},
                    {"lemonchiffon", 0xfffacd},
                    {"lightblue", 0xadd8e6},
                    {"lightcoral", 0xf08080},
                    {"lightcyan", 0xe0ffff},
                    {"lightgoldenrodyellow", 0xfafad2},
                    {"lightgray", 0xd3d3d3},
                    {"lightgreen", 0x90ee90},
                    {"lightgrey", 0xd3d3d3},
                    {"lightpink", 0xffb6c1},
                    {"lightsalmon", 0xffa07a},
                    {"lightseagreen", 0x20b2aa},
                    {"lightskyblue", 0x87cefa},
                    {"lightslategray", 0x778899},
                    {"lightslategrey", 0x778899},
                    {"lightsteelblue", 0xb0c4de},
                    {"lightyellow", 0xffffe0},
                    {"lime", 0x00ff00},
                    {"limegreen", 0x32cd32},
                    {"linen", 0xfaf0e6},
                    {"magenta", 0xff00ff},
                    {"maroon", 0x800000},
                    {"mediumaquamarine", 0x66cdaa},
                    {"mediumblue", 0x0000cd},
                    {"mediumorchid", 0xba55d3},
                    {"mediumpurple", 0x9370db},
                    {"mediumseagreen", 0x3cb371},
                    {"mediumslateblue", 0x7b68ee},
                    {"mediumspringgreen", 0x00fa9a},
                    {"mediumturquoise", 0x48d1cc},
                    {"mediumvioletred", 0xc71585},
                    {"midnightblue", 0x191970},
                    {"mintcream", 0xf5fffa},
                    {"mistyrose", 0xffe4e1},
                    {"moccasin", 0xffe4b5},
                    {"navajowhite", 0xffdead},
                    {"navy", 0x000080},
                    {"oldlace", 0xfdf5e6},
                    {"olive", 0x808000},
                    {"olivedrab", 0x6b8e23},
                    {"orange", 0xffa500},
                    {"orangered", 0xff4500},
                    {"orchid", 0xda70d6},
                    {"palegoldenrod", 0xeee8aa},
                    {"palegreen", 0x98fb98},
                    {"paleturquoise", 0xafeeee},
                    {"palevioletred", 0xdb7093},
                    {"papayawhip", 0xffefd5},
                    {"peachpuff", 0xffdab9},
                    {"peru", 0xcd853f},
                    {"pink", 0xffc0cb},
                    {"plum", 0xdda0dd},
                    {"powderblue", 0xb0e0e6},
                    {"purple", 0x800080},
                    {"rebeccapurple", 0x663399},
                    {"red", 0xff0000},
                    {"rosybrown", 0xbc8f8f},
                    {"royalblue", 0x4169e1},
                    {"saddlebrown", 0x8b4513},
                    {"salmon", 0xfa8072},
                    {"sandybrown", 0xf4a460},
                    {"seagreen", 0x2e8b57},
                    {"seashell", 0xfff5ee},
                    {"sienna", 0xa0522d},
                    {"silver", 0xc0c0c0},
                    {"skyblue", 0x87ceeb},
                    {"slateblue", 0x6a5acd},
                    {"slategray", 0x708090},
                    {"slategrey", 0x708090},
                    {"snow", 0xfffafa},
                    {"springgreen", 0x00ff7f},
                    {"steelblue", 0x4682b4},
                    {"tan", 0xd2b48c},
                    {"teal", 0x008080},
                    {"thistle", 0xd8bfd8},
                    {"tomato", 0xff6347},
                    {"turquoise", 0x40e0d0},
                    {"violet", 0xee82ee},
                    {"wheat", 0xf5deb3},
                    {"white", 0xffffff},
                    {"whitesmoke", 0xf5f5f5},
                    {"yellow", 0xffff00},
                    {"yellowgreen", 0x9acd32}};

static const struct {
    const char *name;
    double degrees;
} angle_units[] = {{"deg", 1}, {"grad", 0.9}, {"rad", 180 / FR_PI}, {"turn", 360}};

static void skip_space(const char **at) {
    *at += strspn(*at, " \t\r\n\f");
}

static bool take(const char **at, const char *word) {
    size_t size = strlen(word);
    bool found = strncasecmp(*at, word, size) == 0;
    *at += found ? size : 0;
    return found;
}

static bool take_mark(const char **at, const char *mark) {
    skip_space(at);
    return take(at, mark);
}

static bool take_word(const char **at, const char *word) {
    const char *end = *at;
    if (!take(&end, word) || isalnum((unsigned char)*end))
        return false;
    *at = end;
    return true;
}

static bool take_hex(const char **at, double srgb[4]) {
    size_t digits = strspn(*at, "0123456789abcdefABCDEF");
    if (digits != 3 && digits != 4 && digits != 6 && digits != 8)
        return false;
    size_t width = digits > 4 ? 2 : 1;
    for (size_t i = 0; i < digits / width; i++, *at += width)
        srgb[i] = (double)strtoul((char[]){(*at)[0], (*at)[width - 1], 0}, NULL, 16) / 255;
    return true;
}

static bool take_name(const char **at, double srgb[4]) {
    for (size_t i = 0; i < FR_COUNT(named_colors); i++) {
        if (!take_word(at, named_colors[i].name))
            continue;
        for (int channel = 0; channel < 3; channel++)
            srgb[channel] = (named_colors[i].rgb >> (16 - 8 * channel) & 255) / 255.0;
        return true;
    }
    srgb[0] = srgb[1] = srgb[2] = srgb[3] = 0;
    return take_word(at, "transparent");
}

/* `none` is 0. The span keeps out decimal commas, "inf" and "nan". */
static bool take_number(const char **at, double *number) {
    skip_space(at);
    *number = 0;
    if (take_word(at, "none"))
        return true;
    io_number read = io_number_read(*at, *at + strspn(*at, "0123456789+-.eE"));
    *number = read.value;
    *at = read.end ? read.end : *at;
    return read.end && isfinite(*number);
}

/* A percentage, or a number out of `whole`. */
static bool take_fraction(const char **at, double whole, double *fraction) {
    if (!take_number(at, fraction))
        return false;
    *fraction = fr_clamp(*fraction / (take(at, "%") ? 100 : whole), 0, 1);
    return true;
}

static bool take_hue(const char **at, double *degrees) {
    if (!take_number(at, degrees))
        return false;
    double unit = 1;
    for (size_t i = 0; i < FR_COUNT(angle_units); i++)
        if (take_word(at, angle_units[i].name))
            unit = angle_units[i].degrees;
    *degrees = fmod(*degrees, 360 / unit) * unit;
    return true;
}

/* "a, b, c, alpha)" or "a b c / alpha)", where alpha may be left out. */
static bool take_arguments(const char **at, bool has_hue, double values[4]) {
    double whole = has_hue ? 100 : 255;
    if (!(has_hue ? take_hue(at, &values[0]) : take_fraction(at, whole, &values[0])))
        return false;
    bool commas = take_mark(at, ",");
    return take_fraction(at, whole, &values[1]) && take_mark(at, ",") == commas &&
           take_fraction(at, whole, &values[2]) &&
           (!take_mark(at, commas ? "," : "/") || take_fraction(at, 1, &values[3])) && take_mark(at, ")");
}

/* The colour of a hue whose least and greatest channels are `low` and `high`. */
static void spread_hue(double degrees, double low, double high, double srgb[3]) {
    for (int channel = 0; channel < 3; channel++) {
        double away = fabs(remainder(degrees - 120 * channel, 360));
        srgb[channel] = low + (high - low) * fr_clamp(2 - away / 60, 0, 1);
    }
}

static void convert_hsl(double values[3]) {
    double lightness = values[2];
    double half_chroma = values[1] * fmin(lightness, 1 - lightness);
    spread_hue(values[0], lightness - half_chroma, lightness + half_chroma, values);
}

/* White and black that add up to more than 1 make a grey. */
static void convert_hwb(double values[3]) {
    double sum = fmax(values[1] + values[2], 1);
    double white = values[1] / sum;
    spread_hue(values[0], white, sum > 1 ? white : 1 - values[2], values);
}

static bool take_color(const char **at, double srgb[4]) {
    static const struct {
        const char *opening;
        void (*convert)(double values[3]);
    } functions[] = {
        {"rgb(", NULL}, {"rgba(", NULL}, {"hsl(", convert_hsl}, {"hsla(", convert_hsl}, {"hwb(", convert_hwb}};
    for (size_t i = 0; i < FR_COUNT(functions); i++) {
        if (!take(at, functions[i].opening))
            continue;
        if (!take_arguments(at, functions[i].convert != NULL, srgb))
            return false;
        if (functions[i].convert)
            functions[i].convert(srgb);
        return true;
    }
    return take(at, "#") ? take_hex(at, srgb) : take_name(at, srgb);
}

bool io_parse_css_color(const char *text, double srgb[4]) {
    srgb[3] = 1;
    skip_space(&text);
    if (!take_color(&text, srgb))
        return false;
    skip_space(&text);
    return !*text;
}
