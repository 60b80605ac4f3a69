#include <criterion/criterion.h>

#include "support/pixels.h"

static const test_reply *square_of(const char *material, const char *texture) {
    return test_scene("'objects': [{'mesh': 'square', 'scale': 8, 'material': {'shading': 'unlit', %s%s%s%s}}]",
                      material, texture ? ", 'texture': '" : "", texture ? texture : "", texture ? "'" : "");
}

Test(material, unlit_colours_and_backgrounds_come_out_as_given) {
    static const struct {
        const char *text;
        uint32_t rgba;
    } colors[] = {{"'#f80'", 0xff8800ff},        {"'#0A1b2C'", 0x0a1b2cff}, {"'#10203080'", 0x10203080},
                  {"'Teal'", 0x008080ff},        {"'transparent'", 0},      {"[1, 0.2, 0]", 0xff3300ff},
                  {"[0, 0, 1, 0.6]", 0x0000ff99}};
    for (size_t i = 0; i < FR_COUNT(colors); i++) {
        test_expect_color(test_post("/v1/render", TEST_FRAME "'background': %s}", colors[i].text), 3, 3,
                          colors[i].rgba);
        test_expect_color(
            test_scene(
                "'objects': [{'mesh': 'square', 'scale': 8, 'material': {'shading': 'unlit', 'color': %s}}]",
                colors[i].text),
            1, 3, colors[i].rgba);
    }
    test_expect_color(square_of("'metallic': 1", NULL), 1, 3, 0xccccccff);
}

Test(material, vertex_colours_multiply_a_colour_that_defaults_to_white) {
    static const char scene[] = "'objects': [{'mesh': {" TEST_SQUARE
                                ", 'colors': %s}, 'scale': 8, 'material': {'shading': 'unlit'%s}}]";
    static const char rows[] = "[[1,0.2,1], [1,0.2,1], [1,0.2,1], [1,0.2,1]]";
    test_expect_color(test_scene(scene, rows, ""), 1, 3, 0xff33ffff);
    test_expect_color(test_scene(scene, rows, ", 'color': '#80ff00'"), 1, 3, 0x803300ff);
    test_expect_color(test_scene(scene, "{'dtype': 'uint8', 'base64': 'ECAwgBAgMIAQIDCAECAwgA=='}", ""), 1, 3,
                      0x10203080);
}

Test(material, a_texture_starts_at_its_top_left_and_may_have_holes) {
    const char *image = test_image_uri(2, 2, (uint32_t[]){0xff0000ff, 0x00ff00ff, 0x0000ffff, 0xffffff40});
    const test_reply *reply = square_of("'filter': 'nearest'", image);
    test_expect_color(reply, 3, 3, 0xff0000ff);
    test_expect_color(reply, 4, 3, 0x00ff00ff);
    test_expect_color(reply, 3, 4, 0x0000ffff);
    test_expect_color(reply, 6, 6, 0xffffff40);
    test_expect_map(reply, "id", "11111111 11111111 11111111 11111111 1111.... 1111.... 1111.... 1111....");
    test_expect_color(square_of("'filter': 'nearest', 'alpha_mode': 'opaque'", image), 6, 6, 0xffffffff);
    test_expect_color(square_of("'filter': 'nearest', 'alpha_mode': 'mask'", image), 6, 6, 0);
    test_expect_color(square_of("'filter': 'nearest', 'alpha_cutoff': 0.2", image), 6, 6, 0xffffffff);
    cr_expect_gt(test_value(square_of("'filter': 'linear'", image), "color", 3, 1, 1), 0);
}

Test(material, a_texture_without_uvs_is_warned_of) {
    cr_expect(test_warns(test_scene("'objects': [{'mesh': {'positions': [0,0,0, 8,0,0, 0,8,0], 'triangles': "
                                    "[0,1,2]}, 'material': {'texture': '%s'}}]",
                                    test_image_uri(1, 1, (uint32_t[]){0xff0000ff})),
                         "`uvs`"));
}

Test(material, blending_is_in_linear_light) {
    /* Half of white's light is sRGB 188. */
    test_expect_color(test_post("/v1/render", TEST_FRAME
                                "'background': 'black', 'scene': {'objects': [{'mesh': {" TEST_SQUARE
                                "}, 'scale': 8, 'material': {'shading': 'unlit', 'color': [1, 1, 1, 0.5]}}]}}"),
                      1, 3, 0xbcbcbcff);
}

Test(material, emission_needs_no_light) {
    test_expect_color(
        test_scene(
            "'lights': [], 'objects': [{'mesh': 'square', 'scale': 8, 'material': {'emissive': '#336699'}}]"),
        1, 3, 0x336699ff);
}

Test(material, children_inherit_it_field_by_field) {
    const test_reply *reply = test_scene("'objects': [{'material': {'shading': 'unlit', 'color': 'red'}, "
                                         "'children': [{'mesh': 'square', 'material': {'color': 'blue'}},"
                                         "{'mesh': 'square', 'translate': [1, 0, 0]}]}]");
    test_expect_color(reply, 0, 7, 0x0000ffff);
    test_expect_color(reply, 1, 7, 0xff0000ff);
}

Test(material, a_single_side_is_the_counter_clockwise_one_even_in_a_mirror) {
    const test_reply *reply =
        test_scene("'objects': [{'material': {'double_sided': false}, 'children': [{'mesh': 'square', 'id': 1},"
                   "{'mesh': 'square', 'id': 2, 'rotate': [0, 180, 0], 'translate': [2, 0, 0]},"
                   "{'mesh': 'square', 'id': 3, 'scale': [-1, 1, 1], 'translate': [3, 0, 0]}]},"
                   "{'mesh': 'square', 'id': 4, 'rotate': [0, 180, 0], 'translate': [4, 0, 0]}]");
    test_expect_map(reply, "id", "........ ........ ........ ........ ........ ........ ........ 1.34....");
}

Test(material, pens_and_wireframes) {
    test_expect_map(
        test_scene("'objects': [{'mesh': {'positions': [1.5, 6.5, 0]}, 'material': {'point_size': 3}},"
                   "{'mesh': {'positions': [-2,1,0, 10,1,0], 'lines': [0,1]}, 'material': {'line_width': 2}}]"),
        "id", "111..... 111..... 111..... ........ ........ ........ 22222222 22222222");
    static const char box[] = "'objects': [{'mesh': {'positions': [0.5,0.5,0, 7.5,0.5,0, 7.5,7.5,0, "
                              "0.5,7.5,0], 'polygons': [[0,1,2,3]]},"
                              "'material': {'shading': 'unlit', 'color': 'red', %s}}]";
    const test_reply *wires = test_scene(box, "'wireframe': true");
    test_expect_color(wires, 0, 3, 0xff0000ff);
    test_expect_color(wires, 3, 4, 0);
    const test_reply *edged = test_scene(box, "'edges': 'blue'");
    test_expect_color(edged, 0, 3, 0x0000ffff);
    test_expect_color(edged, 3, 4, 0xff0000ff);
}

Test(material, overrides_only_the_fields_it_gives_and_only_for_one_use) {
    api_part parts[] = {
        {"a", "a.obj", io_bytes_of("mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nusemtl m\nf 1 2 3 4\n")},
        {"b", "a.mtl", io_bytes_of("newmtl m\nKd 0 1 0\n")}};
    const test_reply *asset = test_ok(
        test_send((api_request){.method = "POST", .path = "/v1/assets", .parts = parts, .part_count = 2}));
    const char *id = json_string_value(json_object_get(asset->json, "id"));
    const test_reply *reply =
        test_scene("'objects': [{'model': '%s', 'material': {'shading': 'unlit', 'color': 'red'}},"
                   "{'model': '%s', 'material': {'shading': 'unlit'}, 'translate': [1, 0, 0]}]",
                   id, id);
    test_expect_color(reply, 0, 7, 0xff0000ff);
    test_expect_color(reply, 1, 7, 0x00ff00ff);
}
