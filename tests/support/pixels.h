/* Small renders whose every pixel can be worked out on paper. */
#ifndef TEST_PIXELS_H
#define TEST_PIXELS_H

#include "support/calls.h"

/* From z = 10, x and y from 0 to 8 fill the viewport: in 8 x 8 pixels, (x, y) has its centre at world
 * (x + 0.5, 7.5 - y). */
#define TEST_CAMERA                                                                                            \
    "{'eye': [0, 0, 10], 'projection': {'type': 'orthographic', "                                              \
    "'left': 0, 'right': 8, 'bottom': 0, 'top': 8, 'near': 0, 'far': 20}}"
/* The start of a request for 8 x 8 pixels in JSON through that camera, to be followed by more keys. */
#define TEST_FRAME "{'width': 8, 'height': 8, 'format': 'json', 'camera': " TEST_CAMERA ", "
/* The keys of a mesh that is the unit square in z = 0, facing +z, with a texture's corners at its own. */
#define TEST_SQUARE                                                                                            \
    "'positions': [0,0,0, 1,0,0, 1,1,0, 0,1,0], 'triangles': [0,1,2, 0,2,3], 'uvs': [0,1, 1,1, 1,0, 0,0]"

/* A successful render of those 8 x 8 pixels with every output. The text is the inside of `scene`, which already
 * has the mesh "square". */
const test_reply *test_scene(const char *format, ...) FR_PRINTF(1, 2);

/* From a reply in the JSON format; NaN for null. A later frame is further rows. */
double test_value(const test_reply *reply, const char *output, int x, int y, int channel);
/* 0xRRGGBBAA. */
uint32_t test_color(const test_reply *reply, int x, int y);
#define test_expect_color(reply, x, y, rgba)                                                                   \
    cr_expect_eq(test_color(reply, x, y), rgba, "got %08x", test_color(reply, x, y))

/* Compares an output of whole numbers with a picture: a digit for each pixel, "." for a miss, and a space
 * between rows. */
void test_expect_map(const test_reply *reply, const char *output, const char *expected);

/* A data: URI of a PNG of 0xRRGGBBAA pixels, valid until the next call. */
const char *test_image_uri(int width, int height, const uint32_t *pixels);

#endif
