/* Expected colours are worked out from the equations in chapter 5 of the Materials Extension. In linear light,
 * 128 of 255 is the byte 188, 127 of 255 is 187, and a quarter is 137. */
#include "io/images/png.h"
#include "loading.h"
#include "math/srgb.h"
#include "scene/texture.h"
#include "support/work.h"

#define BASE(color) "<basematerials id='1'><base displaycolor='" color "'/></basematerials>"
#define COLORS(first, second)                                                                                  \
    "<colorgroup id='2'><color color='" first "'/><color color='" second "'/></colorgroup>"
/* The triangle has (0, 0), (reach, 0) and (0, 1). */
#define TEXTURE(id, name, more, reach)                                                                         \
    "<texture2d id='1" #id "' path='/" name ".png' " more "/><texture2dgroup id='" #id "' texid='1" #id "'>"   \
    "<tex2coord u='0' v='0'/><tex2coord u='" #reach "' v='0'/><tex2coord u='0' v='1'/></texture2dgroup>"
#define MULTI(more, first, second, third)                                                                      \
    "<multiproperties id='9' " more "><multi pindices='" first "'/><multi pindices='" second                   \
    "'/><multi pindices='" third "'/></multiproperties>"
#define NEAREST "filter='nearest' "

static io_bytes png_row(io_context *context, int width, const uint8_t *pixels) {
    io_buffer_list pieces = {0};
    cr_assert(io_png_write(context, &(io_png_options){.width = width, .height = 1}, pixels, &pieces));
    return test_join(context, &pieces);
}

/* One triangle with the entries 0, 1 and 2 of the group 9, in an object whose own is the group 1. */
static io_bytes layered(const char *resources) {
    io_context *context = test_context_begin(NULL);
    io_bytes model =
        text_of("<model xmlns='http://schemas.microsoft.com/3dmanufacturing/core/2015/02'><resources>%s"
                "<object id='20' pid='1' pindex='0'><mesh><vertices><vertex x='0' y='0' z='0'/><vertex x='1' "
                "y='0' z='0'/>"
                "<vertex x='0' y='1' z='0'/></vertices><triangles><triangle v1='0' v2='1' v3='2' pid='9' "
                "p1='0' p2='1' p3='2'/>"
                "</triangles></mesh></object></resources><build><item objectid='20'/></build></model>",
                resources);
    io_bytes zip = zip_of(
        FILES({BYTES("3D/3dmodel.model"), model},
              {BYTES("decal.png"), png_row(context, 2, (const uint8_t[]){0, 0, 0, 0, 0, 0, 255, 255})},
              {BYTES("tint.png"), png_row(context, 2, (const uint8_t[]){255, 255, 255, 255, 0, 255, 255, 255})},
              {BYTES("rgb.png"),
               png_row(context, 3, (const uint8_t[]){255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255})}));
    test_context_end(context);
    return zip;
}

/* The texel at x along the triangle's first edge. */
static fr_vec4 texel_at(const io_model *model, double x) {
    drawn_primitive triangle = drawn(model, 0);
    const fr_texture *texture = triangle.material->maps[FR_SLOT_COLOR].texture;
    cr_assert_not_null(texture);
    const drawn_corner *c = triangle.corners;
    double u = c[0].uv.x + x * (c[1].uv.x - c[0].uv.x) + 0.01 * (c[2].uv.x - c[0].uv.x);
    double v = c[0].uv.y + x * (c[1].uv.y - c[0].uv.y) + 0.01 * (c[2].uv.y - c[0].uv.y);
    fr_texel texel = fr_texel_at(texture, 0, (int)(u * texture->width), (int)(v * texture->height));
    const uint16_t *rgba = texel.rgba;
    return (fr_vec4){255 * fr_srgb_from_linear(rgba[0] / 65535.0), 255 * fr_srgb_from_linear(rgba[1] / 65535.0),
                     255 * fr_srgb_from_linear(rgba[2] / 65535.0), rgba[3] / 257.0};
}

Test(threemf_layers, mixes_colours_in_linear_light) {
    const io_model *model =
        load(layered(BASE("#FF0000") COLORS("#0000FF80", "#0000FF00") MULTI("pids='1 2'", "", "0 1", "0 0 7")));
    EXPECT_COLOR(drawn(model, 0).corners[0].color, 187, 0, 188, 255);
    EXPECT_COLOR(drawn(model, 0).corners[1].color, 255, 0, 0, 255);
    expect_warning(NULL);
}

Test(threemf_layers, interpolates_before_it_blends) {
    const io_model *model =
        load(layered(BASE("#000000") COLORS("#FFFFFFFF", "#00000000") MULTI("pids='1 2'", "", "0 1", "")));
    TEST_CLOSE(texel_at(model, 0.5), 1, (fr_vec4){137, 137, 137, 255});
}

Test(threemf_layers, lays_a_decal_on_a_material) {
    const io_model *model =
        load(layered(BASE("#FFCC0066") TEXTURE(3, "decal", "", 1) MULTI("pids='1 3'", "", "0 1", "0 2")));
    EXPECT_COLOR(texel_at(model, 0.25), 255, 204, 0, 102);
    EXPECT_COLOR(texel_at(model, 0.75), 0, 0, 255, 255);
    cr_assert_eq(drawn(model, 0).material->alpha_mode, FR_ALPHA_BLEND);
}

Test(threemf_layers, multiplies_a_colour_but_not_a_material) {
#define TINTED(id) TEXTURE(3, "tint", "", 1) MULTI("pids='" #id " 3' blendmethods='multiply'", "", "0 1", "0 2")
    const io_model *model = load(layered(COLORS("#FFFF0000", "#000000") TINTED(2)));
    EXPECT_COLOR(texel_at(model, 0.25), 255, 255, 0, 255);
    EXPECT_COLOR(texel_at(model, 0.75), 0, 255, 0, 255);
    EXPECT_COLOR(texel_at(load(layered(BASE("#FFFF00") TINTED(1))), 0.75), 0, 255, 255, 255);
}

Test(threemf_layers, multiplied_alpha_uncovers_the_material) {
    const io_model *model = load(layered(BASE("#FF0000") TEXTURE(3, "tint", "", 1) COLORS(
        "#0000FF80", "#000000") MULTI("pids='1 3 2' blendmethods='mix multiply'", "", "0 1", "0 2")));
    EXPECT_COLOR(texel_at(model, 0.25), 187, 0, 188, 255);
}

static io_bytes decal_on_stripes(const char *style) {
    return layered(text_of(TEXTURE(3, "rgb", NEAREST, 1) TEXTURE(4, "decal", NEAREST "tilestyleu='%s'", 2)
                               MULTI("pids='3 4'", "", "1 1", "2 2"),
                           style)
                       .data);
}

Test(threemf_layers, gives_each_texture_its_own_uvs_size_and_tile_style) {
    const fr_vec4 red = {255, 0, 0, 255}, green = {0, 255, 0, 255}, blue = {0, 0, 255, 255};
    const struct {
        const char *style;
        fr_vec4 at_0_6;
    } cases[] = {{"wrap", green}, {"mirror", blue}, {"clamp", blue}, {"none", green}};
    for (size_t i = 0; i < FR_COUNT(cases); i++) {
        const io_model *model = load(decal_on_stripes(cases[i].style));
        TEST_CLOSE(texel_at(model, 0.2), 0.51, red);
        TEST_CLOSE(texel_at(model, 0.3), 0.51, blue);
        TEST_CLOSE(texel_at(model, 0.6), 0.51, cases[i].at_0_6);
        expect_warning(NULL);
    }
}

Test(threemf_layers, shows_the_objects_colour_beyond_a_texture_that_does_not_tile) {
    const io_model *model = load(layered(BASE("#102030") TEXTURE(9, "rgb", NEAREST "tilestyleu='none'", 2)));
    EXPECT_COLOR(texel_at(model, 0.25), 0, 255, 0, 255);
    EXPECT_COLOR(texel_at(model, 0.75), 16, 32, 48, 255);
}

Test(threemf_layers, mixes_the_colours_of_a_composite) {
    const io_model *model = load(layered(
        "<basematerials id='1'><base displaycolor='#FF0000'/><base displaycolor='#0000FF'/></basematerials>"
        "<compositematerials id='9' matid='1' matindices='1 0'><composite values='0.128 0.127'/>"
        "<composite values='0'/><composite values='1'/></compositematerials>"));
    EXPECT_COLOR(drawn(model, 0).corners[0].color, 187, 0, 188, 255);
}

Test(threemf_layers, draws_the_layers_that_exist) {
    const io_model *model =
        load(layered(BASE("#102030") TEXTURE(3, "gone", "", 1) MULTI("pids='1 3'", "", "0 1", "0 2")));
    EXPECT_COLOR(drawn(model, 0).corners[0].color, 16, 32, 48, 255);
    expect_warning("gone.png");
}

Test(threemf_layers, survives_faults) {
    check_faults(layered(BASE("#FFCC00") TEXTURE(3, "decal", "", 1) MULTI("pids='1 3'", "", "0 1", "0 2")));
    check_faults(decal_on_stripes("wrap"));
}
