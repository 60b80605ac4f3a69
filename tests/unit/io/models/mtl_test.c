#include "loading.h"

#define FACE "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n"

static drawn_primitive painted_with(const char *statements) {
    return drawn(
        load_files(FILES(FILE_OF("a.obj", "mtllib m.mtl\nusemtl my paint \n" FACE),
                         {BYTES("m.mtl"), text_of("newmtl other\nKd 0 1 0\n newmtl  my paint\n%s", statements)},
                         {BYTES("red brick.png"), png_of(200, 10, 20)}, FILE_OF("bad.png", "\x89PNG\r\n"))),
        0);
}

Test(mtl, reads_colours_and_opacity) {
    EXPECT_COLOR(painted_with("Kd 1 0.4 0.2").corners[0].color, 255, 102, 51, 255);
    EXPECT_COLOR(painted_with("kd 0,4").corners[0].color, 102, 102, 102, 255);
    EXPECT_COLOR(painted_with("Kd 255 102 51").corners[0].color, 255, 102, 51, 255);
    EXPECT_COLOR(painted_with("Kd 0 0 0\nd 0.4").corners[0].color, 0, 0, 0, 102);
    EXPECT_COLOR(painted_with("Tr 0.2").corners[0].color, 204, 204, 204, 204);
    EXPECT_COLOR(painted_with("d 1\nTr 0.5").corners[0].color, 204, 204, 204, 255);
    EXPECT_COLOR(painted_with("Tr 1").corners[0].color, 204, 204, 204, 255);
    cr_assert_eq(painted_with("d 0.4").material->alpha_mode, FR_ALPHA_BLEND);
    cr_assert_eq(painted_with("d 1").material->alpha_mode, FR_ALPHA_OPAQUE);
    cr_assert(painted_with("Kd 1 1 1").material->own_color);
    cr_assert_not(painted_with("Kd nan 1 1").material->own_color);
    expect_warning("ignored a colour");
}

Test(mtl, reads_gloss_metal_and_glow) {
    cr_assert_float_eq(painted_with("Ns 30").material->roughness, 0.5, 1e-6);
    cr_assert_eq(painted_with("Ns 30\nKs 0 0 0").material->roughness, 1);
    const fr_appearance *material = painted_with("Ns 30\nPr 0.25\nPm 1\nKe 1 0 0").material;
    cr_assert(material->roughness == 0.25 && material->metallic == 1 && material->emissive[0] == 1);
}

Test(mtl, reads_a_texture_after_its_options) {
    drawn_primitive face =
        painted_with("Kd 0 0 0\nmap_Kd -blendu off -s 2 4 -o .5 .25 0 -mm 0 1 -clamp on red brick.png");
    EXPECT_COLOR(drawn_texel(face), 200, 10, 20, 255);
    EXPECT_COLOR(face.corners[0].color, 255, 255, 255, 255);
    const fr_map *map = &face.material->maps[FR_SLOT_COLOR];
    cr_assert(map->wrap_u == FR_WRAP_CLAMP && map->transformed);
    /* The file's (0, 0) is our (0, 1), and goes to its (0.5, 0.25). */
    cr_assert_arr_eq(map->transform, ((float[2][3]){{2, 0, 0.5F}, {0, 4, -3.25F}}), sizeof map->transform);
    EXPECT_COLOR(drawn_texel(painted_with("map_Kd \"C:\\My Maps\\Red Brick.PNG\"")), 200, 10, 20, 255);
    expect_warning(NULL);
}

Test(mtl, a_missing_or_damaged_texture_is_a_warning) {
    EXPECT_COLOR(painted_with("Kd 0 0 0\nmap_Kd gone.png").corners[0].color, 204, 204, 204, 255);
    expect_warning("\"gone.png\" is missing");
    EXPECT_COLOR(painted_with("Kd 1 0 0\nmap_Kd bad.png").corners[0].color, 255, 0, 0, 255);
    expect_warning("left out the texture \"bad.png\"");
    cr_assert_eq(load_context()->job.error.code, FR_OK);
}

Test(mtl, finds_libraries_by_list_by_spaced_name_and_by_the_models_name) {
    const io_model *model =
        load_files(FILES(FILE_OF("a.obj", "usemtl caf\xE9\n" FACE
                                          "usemtl b\nf 1 2 3\nusemtl c\nf 1 2 3\nmtllib my one.mtl two.mtl\n"),
                         FILE_OF("my one.mtl", "newmtl caf\xC3\xA9\nKd 1 0 0"),
                         {BYTES("two.mtl"), widened(BYTES("newmtl b\rKd 0 0 1\r"), 2, false, true)}));
    EXPECT_COLOR(drawn(model, 0).corners[0].color, 255, 0, 0, 255);
    EXPECT_COLOR(drawn(model, 1).corners[0].color, 0, 0, 255, 255);
    expect_warning("no material file defines \"c\"");
    model = load_files(
        FILES(FILE_OF("new.obj", "mtllib old.mtl\nusemtl a\n" FACE), FILE_OF("new.mtl", "newmtl a\nKd 1 0 0")));
    EXPECT_COLOR(drawn(model, 0).corners[0].color, 255, 0, 0, 255);
}

Test(mtl, a_texture_replaces_an_exporters_unused_grey) {
    EXPECT_COLOR(painted_with("Kd .8 .8 .8\nmap_Kd red brick.png").corners[0].color, 255, 255, 255, 255);
    EXPECT_COLOR(painted_with("Kd .64 .64 .64\nmap_Kd red brick.png").corners[0].color, 255, 255, 255, 255);
    EXPECT_COLOR(painted_with("Kd .4 .4 .4\nmap_Kd red brick.png").corners[0].color, 102, 102, 102, 255);
    EXPECT_COLOR(painted_with("Kd .64 .64 .64\nmap_Kd gone.png").corners[0].color, 163, 163, 163, 255);
    const io_model *model = load_files(
        FILES(FILE_OF("a.obj", "usemtl a\n" FACE), {BYTES("t.png"), png_of(1, 2, 3)},
              FILE_OF("a.mtl",
                      "#\n# Exported from\xC2\xA0SketchUp, (c) Trimble\nnewmtl a\nKd .4 .2 0\nmap_Kd t.png")));
    EXPECT_COLOR(drawn(model, 0).corners[0].color, 255, 255, 255, 255);
}

Test(mtl, the_one_library_that_defines_a_material_stands_in) {
    io_file files[] = {FILE_OF("a.obj", "mtllib old.mtl\nusemtl paint\n" FACE),
                       FILE_OF("b.mtl", "newmtl other\nKd 0 1 0"), FILE_OF("c.mtl", "newmtl paint\nKd 1 0 0"),
                       FILE_OF("d.mtl", "newmtl paint\nKd 0 0 1")};
    for (int named = 0; named < 2; named++) {
        EXPECT_COLOR(drawn(load_files(files, 3), 0).corners[0].color, 255, 0, 0, 255);
        expect_warning(NULL);
        EXPECT_COLOR(drawn(load_files(files, 4), 0).corners[0].color, 204, 204, 204, 255);
        expect_warning("both \"c.mtl\" and \"d.mtl\"");
        files[0] = FILE_OF("a.obj", "usemtl paint\n" FACE);
    }
    load_files(files, 1);
    expect_warning("no material file defines \"paint\"");
}

Test(mtl, survives_truncation_and_faults) {
    io_bytes library = BYTES("newmtl a\nKd 1 0.5 0\nd 0.5\nmap_Kd -s 1 2 -clamp on \"t.png\"\nmap_Ke "
                             "t.png\nmap_d -imfchan r t.png\nnewmtl b\n");
    io_file files[] = {FILE_OF("a.obj", "mtllib a.mtl\nusemtl a\n" FACE),
                       FILE_OF("a.mtl", ""),
                       {BYTES("t.png"), png_of(1, 2, 3)}};
    for (size_t size = 0; size <= library.size; size++) {
        files[1].content = (io_bytes){library.data, size};
        cr_assert_eq(load_files(files, FR_COUNT(files))->triangles, 1);
    }
    check_faults(zip_of(files, FR_COUNT(files)));
}
