/* The sRGB colours of CSS Color 4: hexadecimal, names, rgb(), hsl() and hwb(), in any case. */
#ifndef IO_TEXT_CSS_COLOR_H
#define IO_TEXT_CSS_COLOR_H

#include <stdbool.h>

/* Gives R, G, B and alpha from 0 to 1. Numbers out of range are clamped, as in a browser. */
bool io_parse_css_color(const char *text, double srgb[4]);

#endif
