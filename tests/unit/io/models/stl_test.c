#include "loading.h"

#include <math.h>

#include "support/random.h"

#define FACET "facet normal 0 0 0\nouter loop\nvertex 0 0 0\nvertex 2 0 0\nvertex 0 1 0\nendloop\nendfacet\n"

typedef struct __attribute__((packed)) binary_stl {
    char header[80];
    uint32_t count;
    struct __attribute__((packed)) {
        float numbers[12];
        uint16_t spare;
    } facets[3];
    char trailer[7];
} binary_stl;

enum { EXACT = sizeof(binary_stl) - 7 };

/* Three triangles, each of area 1, at heights 0, 1 and 2. */
static binary_stl binary(io_bytes header, uint16_t first, uint16_t others) {
    binary_stl stl = {.count = 3};
    memcpy(stl.header, header.data, header.size);
    for (int i = 0; i < 3; i++) {
        float z = (float)i;
        memcpy(&stl.facets[i], (float[12]){NAN, 9, 9, 0, 0, z, 2, 0, z, 0, 1, z}, sizeof(float[12]));
        stl.facets[i].spare = i ? others : first;
    }
    return stl;
}

static io_bytes start_of(const binary_stl *stl, size_t size) {
    return (io_bytes){(const char *)stl, size};
}

Test(stl, reads_binary_whatever_its_header_and_trailer) {
    static const char *const headers[] = {"", "solid a\nfacet normal 0 0 1", "ply\n", "{\"asset\"",
                                          "v 1 2 3\n"};
    for (size_t i = 0; i < FR_COUNT(headers); i++) {
        binary_stl stl = binary(io_bytes_of(headers[i]), 0x2020, 0);
        const io_model *model = load(start_of(&stl, i < 2 ? sizeof stl : EXACT));
        cr_assert(strcmp(model->format, "stl") == 0 && model->z_up && drawn_area(model) == 3);
        TEST_CLOSE(drawn(model, 2).corners[1].position, 0, (fr_vec3){2, 0, 2});
        cr_assert_not(drawn(model, 0).material->own_color);
        expect_warning(NULL);
    }
}

Test(stl, other_binary_data_is_not_taken_for_one) {
    char bytes[1000] = "HMP";
    memset(bytes + 96, 0xFF, 4);
    expect_refusal((io_bytes){bytes, sizeof bytes}, IO_UNSUPPORTED_FORMAT, 0, "known format");
    test_random random = {1};
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (char)test_bits(&random);
    expect_refusal((io_bytes){bytes, sizeof bytes}, IO_UNSUPPORTED_FORMAT, 0, "known format");
}

Test(stl, checks_the_count_against_the_size) {
    binary_stl stl = binary(BYTES("solid"), 0, 0);
    expect_refusal(start_of(&stl, EXACT - 1), IO_UNREADABLE, EXACT - 1, "counts 3 facets, and it holds 2");
    stl.count = UINT32_MAX;
    expect_refusal(start_of(&stl, EXACT), IO_UNREADABLE, EXACT, "STL: the file is truncated");
    expect_refusal(start_of(&stl, 84), IO_UNREADABLE, 84, "it holds 0");
    stl.count = 0;
    cr_assert_eq(load(start_of(&stl, EXACT))->triangles, 3);
    expect_warning("counts no facets");
    stl.count = 3;
    load_context()->limits.max_triangles = 2;
    expect_refusal(start_of(&stl, EXACT), FR_LIMIT_EXCEEDED, 0, "--max-triangles");
}

Test(stl, reads_the_facets_that_a_wrong_count_leaves_out) {
    binary_stl stl = binary(BYTES(""), 0, 0);
    stl.count = 1;
    for (size_t spare = 0; spare < 3; spare++) {
        cr_assert_eq(load(start_of(&stl, EXACT + spare))->triangles, 3);
        expect_warning("counts 1 facets, but 3 follow");
    }
    for (int padding = 0; padding < 256; padding++) {
        memset(&stl.facets[1], padding, 2 * sizeof *stl.facets);
        cr_assert_eq(load(start_of(&stl, sizeof stl))->triangles, 1);
        expect_warning("room for 2 more");
    }
}

Test(stl, reads_a_file_whose_header_runs_over_the_count) {
    static const char *const headers[] = {"", "solid part", "made by a scanner"};
    for (size_t i = 0; i < FR_COUNT(headers); i++) {
        binary_stl stl = binary(text_of("%-80s", headers[i]), 0, 0);
        memcpy(&stl.count, "    ", 4);
        cr_assert_eq(load(start_of(&stl, sizeof stl))->triangles, 3);
        expect_warning("counts no facets");
    }
}

static fr_vec4 facet_color(io_bytes header, uint16_t first, uint16_t others, uint32_t facet) {
    binary_stl stl = binary(header, first, others);
    return drawn(load(start_of(&stl, EXACT)), facet).corners[0].color;
}

Test(stl, reads_both_conventions_for_colour) {
    io_bytes magics = BYTES("COLOR=\x10\x20\x30\xFF");
    EXPECT_COLOR(facet_color(BYTES(""), 0x801F, 0, 0), 0, 0, 255, 255);
    EXPECT_COLOR(facet_color(BYTES(""), 0x801F, 0, 1), 204, 204, 204, 255);
    EXPECT_COLOR(facet_color(BYTES(""), 0xFC00, 0xFC00, 1), 255, 0, 0, 255);
    EXPECT_COLOR(facet_color(magics, 0x001F, 0x8000, 0), 255, 0, 0, 255);
    EXPECT_COLOR(facet_color(magics, 0x001F, 0x8000, 1), 16, 32, 48, 255);
    EXPECT_COLOR(facet_color(magics, 0x8000, 0x8000, 1), 16, 32, 48, 255);
    EXPECT_COLOR(facet_color(magics, 0, 0, 1), 16, 32, 48, 255);
    EXPECT_COLOR(facet_color(magics, 0x801F, 0x83E0, 1), 0, 255, 0, 255);
}

Test(stl, reads_text_as_programs_write_it) {
    io_bytes forms[] = {BYTES("solid a\n" FACET "endsolid a\nsolid\nendsolid\nsolid vertex facet\n" FACET
                              "endsolid vertex facet"),
                        BYTES("\n solid\n" FACET FACET),
                        BYTES(FACET FACET),
                        widened(BYTES("solid \xE9\r" FACET FACET "endsolid\r"), 2, false, true),
                        BYTES("SOLID A FACET NORMAL 0 0 1 OUTER LOOP VERTEX 0 0 0 VERTEX 2,0 0 0 VERTEX 2 1 0 "
                              "VERTEX 0\n1 0 ENDLOOP ENDFACET ENDSOLID"),
                        BYTES("solid\nfacet normal -1.#IND nan\nvertex 0 0 0\nvertex 4 0 0\nvertex 0 1 0\nend "
                              "facet\nend solid\n")};
    for (size_t i = 0; i < FR_COUNT(forms); i++)
        cr_assert_eq(drawn_area(load(forms[i])), 2, "form %zu", i);
}

Test(stl, a_facet_of_four_corners_keeps_its_number) {
    const io_model *model =
        load(BYTES("solid\n" FACET "facet\nvertex 0 0 1\nvertex 1 0 1\nvertex 1 1 1\nvertex 0 1 1\n"
                   "endfacet\nfacet\nvertex 5 5 5\nvertex 6 5 5\nvertex 5 6 5\nendfacet\n"));
    cr_assert_eq(model->triangles, 4);
    TEST_CLOSE(drawn(model, 2).corners[0].position, 0, (fr_vec3){5, 5, 5});
}

Test(stl, names_the_line_of_a_fault) {
    expect_refusal(BYTES("solid\n" FACET "facet\nouter loop\nvertex 0 0 0\nendloop\n"), IO_UNREADABLE, 12,
                   "1 vertices");
    expect_refusal(BYTES("solid\nfacet\nvertex 0 zero 0\n"), IO_UNREADABLE, 3, "STL: \"zero\" is not");
    expect_refusal(BYTES("solid\n" FACET "facet normal 0 0"), IO_UNREADABLE, 9, "truncated");
    expect_refusal(BYTES("solid a\nendsolid a\n"), FR_INVALID_VALUE, 0, "nothing to draw");
}

Test(stl, survives_truncation_and_faults) {
    binary_stl stl = binary(BYTES("solid"), 0x801F, 0);
    cr_assert_eq(check_truncations(start_of(&stl, EXACT)), 0);
    check_faults(start_of(&stl, EXACT));
    io_bytes text = BYTES(
        "solid\n" FACET "facet\nvertex 0 0 1\nvertex 1 0 1\nvertex 1 1 1\nvertex 0 1 1\nendfacet\nendsolid\n");
    check_truncations(text);
    check_faults(text);
}
