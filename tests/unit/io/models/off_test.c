#include "loading.h"

#define SQUARE "0 0 0\n2 0 0\n2 3 0\n0 3 0\n"

Test(off, reads_the_headers_that_programs_write) {
    static const char *const headers[] = {"OFF\n4 1 0\n",       "OFF 4 1 4\n",
                                          "OFF4 1 0\n",         "# a\nOFF # b\n\n# c\n4 1\n",
                                          "off\r\n4\t1\t0\r\n", "nOFF\n3\n4 1 0\n"};
    for (size_t i = 0; i < FR_COUNT(headers); i++) {
        const io_model *model = load(text_of("%s" SQUARE "4 0 1 2 3", headers[i]));
        cr_assert_str_eq(model->format, "off");
        cr_assert_eq(drawn_area(model), 6, "%s", headers[i]);
    }
    cr_assert_eq(drawn_area(load_files(FILES(FILE_OF("bare.off", "4 1 0\n" SQUARE "4 0 1 2 3\n")))), 6);
    cr_assert_eq(drawn_area(load(BYTES("4OFF 3 1 0\n0 0 0 1\n4 0 0 2\n0 9 0 3\n3 0 1 2\n"))), 3);
}

Test(off, colours_vertices_and_faces) {
    const io_model *model = load(BYTES("OFF 4 3 0\n" SQUARE "3 0 1 2 255 128 0\n3 0 2 3 7\n2 0 2 0 0 255\n"));
    EXPECT_COLOR(drawn(model, 0).corners[0].color, 255, 128, 0, 255);
    EXPECT_COLOR(drawn(model, 1).corners[0].color, 204, 204, 204, 255);
    cr_assert_eq(model->lines, 1);
    model = load(BYTES(
        "STCNOFF 3 1 0\n0 0 0 0 1 0 1 0 0 1 .5 .5\n1 0 0 0 1 0 0 1 0 1 0 0\n0 1 0 0 1 0 0 0 1 1 0 0\n3 0 1 2"));
    EXPECT_COLOR(drawn(model, 0).corners[1].color, 0, 255, 0, 255);
    TEST_CLOSE(drawn(model, 0).corners[1].normal, 1e-6, (fr_vec3){0, 1, 0});
}

Test(off, says_what_is_wrong_and_where) {
    expect_refusal(BYTES("OFF 4 1 0\n" SQUARE "3 0 1 4\n"), IO_UNREADABLE, 6, "index 4 is out of range");
    expect_refusal(BYTES("OFF 4000000000 1 0\n" SQUARE), IO_UNREADABLE, 6, "truncated");
    expect_refusal(BYTES("OFF BINARY\n"), IO_UNSUPPORTED_FORMAT, 0, "save it as text");
    io_bytes whole = BYTES("COFF 4 1 0\n" SQUARE "4 0 1 2 3");
    cr_assert_eq(check_truncations(whole), 0);
    check_faults(whole);
}
