#include "math/srgb.h"

#include <pthread.h>

#include "math/elementary.h"
#include "math/vec.h"

double fr_linear_from_srgb(double encoded) {
    encoded = fr_clamp(encoded, 0, 1);
    return encoded <= 0.04045 ? encoded / 12.92 : fr_pow((encoded + 0.055) / (1 + 0.055), 2.4);
}

double fr_srgb_from_linear(double linear) {
    linear = fr_clamp(linear, 0, 1);
    return linear <= 0.0031308 ? linear * 12.92 : 1 - 1.055 * (1 - fr_pow(linear, 1 / 2.4));
}

fr_color fr_color_from_srgb(double r, double g, double b, double a) {
    return (fr_color){(float)fr_linear_from_srgb(r), (float)fr_linear_from_srgb(g),
                      (float)fr_linear_from_srgb(b), (float)fr_clamp(a, 0, 1)};
}

static float byte_table[256];

static void fill_byte_table(void) {
    for (int byte = 0; byte < 256; byte++)
        byte_table[byte] = (float)fr_linear_from_srgb(byte / 255.0);
}

const float *fr_linear_from_byte(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_byte_table);
    return byte_table;
}
