#include "loading.h"

#include <math.h>

#define OBJ "mtllib m.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n"
#define STL                                                                                                    \
    "solid\nfacet\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendfacet\nfacet\nvertex 0 0 0\nvertex 1 0 "       \
    "0\nvertex 0 1 0\nendfacet\n"

/* Which of two textures a reference from "top/mats/m.mtl" finds: 1 for the one named `wanted`. */
static double finds(const char *reference, const char *wanted, const char *decoy) {
    io_bytes zip = zip_of(FILES(FILE_OF("__MACOSX/top/._a.obj", OBJ OBJ), FILE_OF("top/a.obj", OBJ),
                                {BYTES("top/mats/m.mtl"), text_of("newmtl a\nmap_Kd %s\n", reference)},
                                {io_bytes_of(decoy), png_of(0, 0, 0)}, {io_bytes_of(wanted), png_of(1, 0, 0)}));
    const io_model *model = load(zip);
    expect_warning(NULL);
    return round(drawn_texel(drawn(model, 0)).x);
}

Test(model, finds_side_files_as_their_authors_named_them) {
    static const char *const cases[][3] = {{"t.png", "top/mats/t.png", "t.png"},
                                           {"T.png", "top/mats/T.png", "top/mats/t.png"},
                                           {"..\\maps\\T.PNG", "top/maps/t.png", "top/mats/t.png"},
                                           {"./maps/my%20t.png", "top/mats/maps/my t.png", "my t.png"},
                                           {"50%25.png", "top/mats/50%25.png", "top/mats/50%.png"},
                                           {"C:\\Users\\me\\wood\\t.png", "top/wood/t.png", "top/stone/t.png"},
                                           {"file:///home/me/t.png", "top\\maps\\t.png", "__MACOSX/t.png"},
                                           {"../../../../t.png", "t.png", "top/t.png"},
                                           {"Caf\xC9.png", "cafe\xCC\x81.png", "caf.png"}};
    for (size_t i = 0; i < FR_COUNT(cases); i++)
        cr_assert_eq(finds(cases[i][0], cases[i][1], cases[i][2]), 1, "%s", cases[i][0]);
}

Test(model, picks_the_richest_model_and_says_so) {
    const io_model *model =
        load_files(FILES(FILE_OF("readme.txt", "v 1.2\nA fine model.\n"), FILE_OF("a.stl", STL),
                         FILE_OF("a.txt", OBJ), FILE_OF("a.fbx", "Kaydara FBX Binary  \0")));
    cr_assert_str_eq(model->format, "obj");
    expect_warning("only \"a.txt\" was read, not \"a.stl\""); /* and the FBX, if its converter is found */
}

Test(model, names_the_other_models_and_draws_the_one_that_is_asked_for) {
    io_bytes zip = zip_of(FILES(FILE_OF("a.obj", OBJ), FILE_OF("b.stl", STL), FILE_OF("in/c.stl", STL)));
    cr_assert_str_eq(load(zip)->format, "obj");
    expect_warning("only \"a.obj\" was read, not \"b.stl\", \"in/c.stl\";");
    cr_assert_str_eq(load_files(FILES({BYTES("in/c.stl"), zip}))->format, "stl");
    expect_warning(NULL);
}

Test(model, looks_past_an_archive_of_textures_and_takes_them) {
    io_bytes textures = zip_of(FILES(FILE_OF("m.mtl", "newmtl a\nKd 1 0 0\n")));
    const io_model *model =
        load_files(FILES({BYTES("textures.zip"), textures}, {BYTES("a.obj.gz"), gzip_of(BYTES(OBJ))}));
    EXPECT_COLOR(drawn(model, 0).corners[0].color, 255, 0, 0, 255);
}

Test(model, opens_gzip_of_several_members_and_of_an_archive) {
    io_bytes first = gzip_of((io_bytes){STL, 30}), second = gzip_of(io_bytes_of(&STL[30]));
    io_bytes both = text_of("%*s", (int)(first.size + second.size + 9), "");
    memcpy(mempcpy((char *)both.data, first.data, first.size), second.data, second.size);
    cr_assert_eq(load(both)->triangles, 2);
    cr_assert_eq(load(gzip_of(zip_of(FILES({BYTES("a.stl.gz"), gzip_of(BYTES(STL))}))))->triangles, 2);
    expect_refusal(gzip_of(gzip_of(gzip_of(BYTES(STL)))), FR_LIMIT_EXCEEDED, 0, "times over");
    check_faults(both);
}

Test(model, refuses_gzip_that_is_cut_damaged_or_expands_too_far) {
    io_bytes packed = gzip_of(text_of(STL "%3000000s", ""));
    cr_assert_eq(load(packed)->triangles, 2);
    expect_refusal((io_bytes){packed.data, packed.size - 1}, IO_UNREADABLE, packed.size - 1, "truncated");
    cr_assert_eq(check_truncations(gzip_of(BYTES(STL))), 0);
    load_context()->limits.max_body = 1000000;
    expect_refusal(packed, FR_LIMIT_EXCEEDED, 0, "--max-body");
    load_context()->limits = io_default_limits();
    ((char *)packed.data)[packed.size - 8] ^= 1; /* the CRC */
    expect_refusal(packed, IO_UNREADABLE, 0, "damaged");
}

Test(model, opens_an_archive_in_an_archive_but_no_deeper) {
    io_bytes inner = zip_of(FILES(FILE_OF("a.stl", STL)));
    io_bytes outer = zip_of(FILES({BYTES("inner.zip"), inner}));
    cr_assert_eq(load(outer)->triangles, 2);
    expect_refusal(zip_of(FILES({BYTES("outer.zip"), outer})), FR_LIMIT_EXCEEDED, 0, "nested");
}

Test(model, refuses_an_archive_that_expands_too_far_or_is_damaged) {
    io_bytes zip = zip_of(FILES({BYTES("a.stl"), text_of(STL "%1000000s", "")}));
    cr_assert_eq(load(zip)->triangles, 2);
    load_context()->limits.max_memory = 1000000;
    expect_refusal(zip, FR_LIMIT_EXCEEDED, 0, "--max-memory");
    load_context()->limits.max_body = 1000000;
    expect_refusal(zip, FR_LIMIT_EXCEEDED, 0, "--max-body");

    /* The directory's entry has flags at 8, a CRC at 16, and the unpacked size at 24. */
    char *entry = memmem(zip.data, zip.size, "PK\1\2", 4);
    load_context()->limits = io_default_limits();
    entry[16] ^= 1;
    expect_refusal(zip, IO_UNREADABLE, 0, "\"a.stl\" is damaged");
    entry[16] ^= 1;
    entry[26] = 0;
    expect_refusal(zip, IO_UNREADABLE, 0, "\"a.stl\" is damaged");
    entry[8] |= 1;
    expect_refusal(zip, IO_UNSUPPORTED_FORMAT, 0, "encrypted");
}

Test(model, names_what_it_does_not_read) {
    setenv("FRUSTA_CONVERTER_DIR", "/nonexistent", true);
    static const char *const cases[][2] = {{"Kaydara FBX Binary  ", "install the package frusta-assimp"},
                                           {"; FBX 7.4.0 project file\n", "FBX"},
                                           {"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"},
                                           {"\n<!DOCTYPE html>\n<html lang=en>", "raw file"},
                                           {"ISO-10303-21;\nHEADER;\n", "STEP"},
                                           {"DRACO\2\2", "Draco"},
                                           {"<?xml version='1.0'?>\n<COLLADA>", "COLLADA"},
                                           {"  0\nSECTION\n  2\n", "DXF"},
                                           {"# Blender\nnewmtl a\n", "MTL"},
                                           {"Hello.\n", "not a model in a known format"}};
    for (size_t i = 0; i < FR_COUNT(cases); i++)
        expect_refusal(io_bytes_of(cases[i][0]), IO_UNSUPPORTED_FORMAT, 0, cases[i][1]);
    expect_refusal(png_of(0, 0, 0), IO_UNSUPPORTED_FORMAT, 0, "png image");
    expect_refusal(BYTES(""), IO_UNREADABLE, 0, "empty");
    expect_refusal(zip_of(FILES(FILE_OF("a.step", "ISO-10303-21;"))), IO_UNSUPPORTED_FORMAT, 0, "STEP");
    expect_refusal(zip_of(FILES(FILE_OF("a.txt", "Hello."))), IO_UNSUPPORTED_FORMAT, 0, "holds no model");
    cr_assert_not(io_model_recognise(BYTES("{\"scene\": {\"objects\": []}}")));
}

static bool join_name(void *names, io_bytes name) {
    *(io_bytes *)names = text_of("%s[%.*s]", ((io_bytes *)names)->data, IO_SHOWN(name));
    return true;
}

static const char *references_of(io_bytes content) {
    io_bytes names = BYTES("");
    cr_assert(io_model_references(load_context(), &(io_file){.content = content}, join_name, &names));
    return names.data;
}

Test(model, lists_the_side_files_that_it_refers_to) {
    cr_assert_str_eq(references_of(BYTES(OBJ "mtllib a b.mtl ..\\c.mtl\n")), "[m.mtl][a b.mtl][..\\c.mtl]");
    cr_assert_str_eq(references_of(BYTES("newmtl a\nmap_Kd -s 1 1 t t.png\nmap_bump b.png\n")), "[t t.png]");
    cr_assert_str_eq(references_of(BYTES("ply\ncomment TextureFile t.png\nend_header\n")), "[t.png]");
    cr_assert_str_eq(references_of(BYTES(STL)), "");
    cr_assert_str_eq(references_of(gzip_of(BYTES(OBJ))), "[m.mtl]");
    cr_assert_str_eq(references_of(BYTES("<COLLADA><init_from> my maps/a.JPG</init_from>1.5</COLLADA>")),
                     "[my maps/a.JPG]");
    cr_assert_str_eq(references_of(BYTES("Kaydara FBX Binary  \0S\x0A\0\0\0C:\\a\\t.pngS")), "[C:\\a\\t.png]");
}
