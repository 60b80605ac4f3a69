#include "support/pixels.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>

#include "drawing/outputs.h"
#include "io/json/suggest.h"
#include "support/work.h"

const test_reply *test_scene(const char *format, ...) {
    char scene[8192];
    va_list arguments;
    va_start(arguments, format);
    cr_assert_lt((size_t)vsnprintf(scene, sizeof scene, format, arguments), sizeof scene);
    va_end(arguments);
    return test_ok(test_post("/v1/render",
                             TEST_FRAME
                             "'outputs': ['color', 'depth', 'pseudodepth', 'normal', 'position', 'id', "
                             "'primitive'], 'scene': {'meshes': {'square': {" TEST_SQUARE "}}, %s}}",
                             scene));
}

static size_t width_of(const test_reply *reply) {
    return (size_t)json_integer_value(json_object_get(reply->json, "width"));
}

double test_value(const test_reply *reply, const char *output, int x, int y, int channel) {
    size_t channels = (size_t)fr_output_kinds[io_find_name(output, fr_output_names)].channels;
    const json_t *value =
        json_array_get(json_object_get(reply->json, output), (y * width_of(reply) + x) * channels + channel);
    cr_assert_not_null(value, "the reply has no %s at (%d, %d): %.300s", output, x, y, reply->body.data);
    return json_is_null(value) ? NAN : json_number_value(value);
}

uint32_t test_color(const test_reply *reply, int x, int y) {
    uint32_t rgba = 0;
    for (int channel = 0; channel < 4; channel++)
        rgba = rgba << 8 | (uint32_t)test_value(reply, "color", x, y, channel);
    return rgba;
}

void test_expect_map(const test_reply *reply, const char *output, const char *expected) {
    const json_t *values = json_object_get(reply->json, output);
    json_int_t miss = strcmp(output, "id") == 0 ? 0 : -1;
    char map[1024] = "";
    size_t size = 0;
    for (size_t i = 0; i < json_array_size(values) && size + 2 < sizeof map; i++) {
        if (i > 0 && i % width_of(reply) == 0)
            map[size++] = ' ';
        json_int_t value = json_integer_value(json_array_get(values, i));
        map[size++] = (char)(value == miss ? '.' : value >= 0 && value <= 9 ? '0' + value : '?');
    }
    cr_expect_str_eq(map, expected, "%s is\n%s, not\n%s\n%s", output, map, expected,
                     values ? "" : reply->body.data);
}

const char *test_image_uri(int width, int height, const uint32_t *pixels) {
    static char uri[4096];
    uint32_t rgba[256];
    cr_assert_leq((size_t)width * height, FR_COUNT(rgba));
    for (int i = 0; i < width * height; i++)
        rgba[i] = __builtin_bswap32(pixels[i]);
    io_context *context = test_context_begin(NULL);
    io_buffer_list buffers = {0};
    cr_assert(io_png_write(context, &(io_png_options){.width = width, .height = height}, rgba, &buffers));
    io_bytes png = test_join(context, &buffers);
    size_t size = (size_t)snprintf(uri, sizeof uri, "data:image/png,");
    for (size_t i = 0; i < png.size && size < sizeof uri; i++)
        size += (size_t)snprintf(uri + size, sizeof uri - size, "%%%02x", (uint8_t)png.data[i]);
    test_context_end(context);
    return uri;
}
