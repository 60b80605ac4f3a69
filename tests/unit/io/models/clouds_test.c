/* LAS, PCD and XYZ. */
#include "loading.h"

#include "io/byte_order.h"

static void expect_point(const io_model *model, uint32_t number, fr_vec3 position, fr_vec4 color) {
    drawn_corner point = drawn(model, number).corners[0];
    TEST_CLOSE(point.position, 1e-4, position);
    TEST_CLOSE(point.color, 0.51, color);
}

static const fr_vec4 GREY = {204, 204, 204, 255}, ORANGE = {255, 128, 0, 255};

/* Two points, of which the second is orange, laid out as in the tables of the LAS 1.4 specification. */
static io_bytes las_of(int minor, int format, size_t record, size_t color_at, unsigned color_unit) {
    size_t header = minor == 4 ? 375 : 227, start = header + 5;
    io_bytes file = text_of("LASF%*s", (int)(start + 2 * record - 4), "");
    uint8_t *bytes = memset((char *)file.data + 4, 0, file.size - 4);
    bytes -= 4;
    bytes[24] = 1;
    bytes[25] = (uint8_t)minor;
    io_put_little(io_put_little(bytes + 94, 2, header), 4, start);
    io_put_little(io_put_little(bytes + 104, 1, (uint64_t)format), 2, record);
    io_put_little(bytes + (minor == 4 ? 247 : 107), 4, 2);
    memcpy(bytes + 131, (double[]){0.01, 0.01, 0.001, 500000, 4000000, 0}, 6 * sizeof(double));
    memcpy(bytes + start + record, (int32_t[]){101, -202, 303}, 12);
    if (color_at)
        io_put_little(io_put_little(bytes + start + record + color_at, 2, 255ULL * color_unit), 2,
                      128ULL * color_unit);
    return file;
}

Test(las, scales_far_points_and_takes_colours_of_either_depth) {
    fr_vec3 second = {500001.01, 3999997.98, 0.303};
    expect_point(load(las_of(2, 1, 28, 0, 0)), 1, second, GREY);
    expect_point(load(las_of(2, 2, 26, 20, 1)), 1, second, ORANGE);
    expect_point(load(las_of(2, 3, 34, 28, 0)), 1, second, GREY);
    expect_point(load(las_of(3, 5, 63, 28, 256)), 1, second, ORANGE);
    expect_point(load(las_of(4, 7, 41, 30, 257)), 1, second, ORANGE);
}

Test(las, takes_its_units_from_its_coordinate_system) {
    static const char keys[] = "\0\0LASF_Projection\0\xAF\x87\x10\0"
                               "a description of thirty-two byte"
                               "\1\0\1\0\0\0\1\0"
                               "\x04\x0C\0\0\1\0\x2A\x23"; /* 3076 is 9002 */
    io_bytes plain = las_of(2, 1, 28, 0, 0), file = text_of("%*s", (int)(plain.size + sizeof keys), "");
    uint8_t *bytes = (uint8_t *)file.data;
    memcpy(mempcpy(mempcpy(bytes, plain.data, 227), keys, sizeof keys), plain.data + 227, plain.size - 227);
    io_put_little(io_put_little(bytes + 96, 4, 232 + sizeof keys), 4, 1);
    cr_assert_null(load(plain)->units);
    cr_assert_str_eq(load(file)->units, "foot");
}

Test(las, refuses_laz_and_damage) {
    expect_refusal(las_of(2, 128 + 3, 34, 0, 0), IO_UNSUPPORTED_FORMAT, 0, "LAZ is not supported; unpack it");
    expect_refusal(las_of(2, 3, 28, 0, 0), IO_UNREADABLE, 105, "too few");
    cr_assert_eq(check_truncations(las_of(4, 7, 36, 30, 1)), 0);
    check_faults(las_of(4, 7, 36, 30, 1));
    load_context()->limits.max_triangles = 1;
    expect_refusal(las_of(2, 1, 28, 0, 0), FR_LIMIT_EXCEEDED, 0, "--max-triangles");
}

#define PCD                                                                                                    \
    "VERSION .7\nFIELDS _ x y z rgb\nSIZE 1 4 8 2 4\nTYPE U F F I F\nCOUNT 2 1 1 1 1\nWIDTH 1\nHEIGHT 2\n"
#define NO_NUMBER "\0\0\xC0\x7F"
#define ONE_AND_A_HALF "\0\0\xC0\x3F"
#define TWO "\0\0\0\0\0\0\0\x40"

Test(pcd, reads_each_encoding_and_leaves_out_gaps) {
    const io_bytes files[] = {
        BYTES(PCD "DATA ascii\n0 0 nan nan 0 0\n0 0 1.5 2 -3 2.3463969e-38\n"),
        BYTES(PCD "DATA binary\n\r\r" NO_NUMBER TWO "\0\0\0\0\0\0\r\r" ONE_AND_A_HALF TWO
                  "\xFD\xFF\0\x80\xFF\0"),
        /* 20 literal bytes, a copy of the 8 before, and 12 literal bytes. */
        BYTES(PCD "DATA binary_compressed\n\x24\0\0\0\x28\0\0\0\x13\r\r\r\r" NO_NUMBER ONE_AND_A_HALF TWO
                  "\xC0\x07\x0B\0\0\xFD\xFF\0\0\0\0\0\x80\xFF\0")};
    for (size_t i = 0; i < FR_COUNT(files); i++) {
        const io_model *model = load(files[i]);
        expect_warning(NULL);
        cr_assert_eq(model->points, 1);
        expect_point(model, 1, (fr_vec3){1.5, 2, -3}, ORANGE);
        cr_assert(check_truncations(files[i]) == 0 || i == 0);
        check_faults(files[i]);
    }
}

Test(pcd, stands_a_depth_cameras_cloud_on_its_head) {
    cr_assert_str_eq(
        load(BYTES("FIELDS x y z\nVIEWPOINT 0 0 -2 1 0 0 0\nPOINTS 2\nDATA ascii\n1 1 0\nnan 0 0"))->up, "-y");
    const io_model *model = load(BYTES("FIELDS x y z\nPOINTS 2\nDATA ascii\n0 0 1\n9 0 1"));
    cr_assert(!model->up && model->z_up);
}

Test(pcd, says_what_is_wrong_and_where) {
    expect_refusal(BYTES("FIELDS x y\nPOINTS 1\nDATA ascii\n1 2\n"), IO_UNREADABLE, 1, "lack x, y or z");
    expect_refusal(BYTES("FIELDS x y z\nSIZE 4 4\nDATA ascii\n"), IO_UNREADABLE, 2, "a field's size");
    expect_refusal(BYTES("FIELDS x y z\nPOINTS 2\nDATA ascii\n1 2 3\n10 20 thirty"), IO_UNREADABLE, 5,
                   "\"thirty\"");
    expect_refusal(BYTES("FIELDS x y z\nPOINTS 99999999999\nDATA binary\n"), IO_UNREADABLE, 0, "truncated");
    expect_refusal(BYTES("FIELDS x y z\nPOINTS 1\nDATA binary_compressed\n\2\0\0\0\14\0\0\0\xC0\x07"),
                   IO_UNREADABLE, 0, "damaged");
}

Test(xyz, reads_tables_as_scanners_and_spreadsheets_save_them) {
    static const char *const files[] = {"0 0 0\n1.5 2 -3",
                                        "0,0,0\r\n1.5,2,-3\r\n",
                                        "0, 0, 0\n1.5, 2, -3\n",
                                        "0\t0\t0\r1,5\t2\t-3\r",
                                        "0 0 0\n1,5 2 -3\n",
                                        "sep=;\n0;0;0;\n;;;\n1,500;2;-3;\n",
                                        "\xEF\xBB\xBF\"0\",\"0\",\"0\"\n\"1,5\",\"2\",\"-3\"\n",
                                        "Scan 1 of 2, day 3\n\n# metres\n0 0 0\n// more\n1.5 2 -3\n",
                                        "1\n0 0 0 -900\n1\n1.5 2 -3 -800\n",
                                        ",z,y,x\n0,0,0,0\n,z,y,x\n1,-3,2,1.5\n",
                                        "Point|Northing (m)|Easting (m)|Elevation (m)\n1|0|0|0\n2|2|1.5|-3\n",
                                        "id X [mm] Y [mm] Z [mm]\n1 0 0 0\n2 1.5 2 -3\n"};
    for (size_t i = 0; i < FR_COUNT(files); i++) {
        const io_model *model = load(io_bytes_of(files[i]));
        expect_warning(NULL);
        cr_assert_eq(model->points, 2, "%s", files[i]);
        expect_point(model, 1, (fr_vec3){1.5, 2, -3}, GREY);
    }
    expect_point(load(widened(io_bytes_of(files[3]), 2, false, true)), 1, (fr_vec3){1.5, 2, -3}, GREY);
}

Test(xyz, tells_colours_from_normals_and_intensities) {
    static const char *const files[] = {"0 0 0 9 9 9\n1 2 3 255 128 0",
                                        "0 0 0 0 0 0\n1 2 3 1 0.502 0",
                                        "0 0 0 9 9 9\n1 2 3 65535 32896 0",
                                        "0 0 0 17 9 9 9\n1 2 3 40 255 128 0",
                                        "0 0 0 9 9 9 255\n1 2 3 255 128 0 255",
                                        "0 0 0 9 9 9 0 0 1\n1 2 3 255 128 0 0 0.6 0.8",
                                        "0 0 0 0 0 1 9 9 9\n1 2 3 0 0.6 0.8 255 128 0",
                                        "//X,Y,Z,B,G,R,Scalar\n0,0,0,9,9,9,1\n1,2,3,0,128,255,2"};
    for (size_t i = 0; i < FR_COUNT(files); i++)
        expect_point(load(io_bytes_of(files[i])), 1, (fr_vec3){1, 2, 3}, ORANGE);
    const io_model *model = load(BYTES("0 0 0 0 0 1\n1 2 3 0 0.6 0.8"));
    expect_point(model, 1, (fr_vec3){1, 2, 3}, GREY);
    TEST_CLOSE(drawn(model, 1).corners[0].normal, 1e-6, (fr_vec3){0, 0.6, 0.8});
    check_faults(io_bytes_of(files[5]));
}

Test(xyz, names_what_is_ambiguous_or_left_out) {
    expect_refusal(BYTES("0 0 0\n1,250 2 3\n"), IO_UNREADABLE, 2, "\"1,250\" may be a decimal comma");
    expect_refusal(BYTES("0,0,0\n\"1,250.5\",2,3\n"), IO_UNREADABLE, 2, "\"1,250.5\" in column 1");
    expect_refusal(BYTES("x,y,z\nn/a,0,0\n1,1,1\n"), IO_UNREADABLE, 2, "\"n/a\" in column 1");
    expect_refusal(BYTES("0,0,0\n#DIV/0!,1,1\n"), IO_UNREADABLE, 2, "\"#DIV/0!\" in column 1");
    expect_refusal(BYTES("0 0 0\n1 1 1\n2 2"), IO_UNREADABLE, 3, "has 2 cells");
    cr_assert_eq(load(BYTES("0,0,0\n1,,1\n2,2,2\nEnd of scan\n"))->points, 2);
    expect_warning("left out 2 lines that hold no whole point, the first of them line 2");
    load(BYTES("1 5 5 5\n2 6 5 5\n3 5 6 5\n4 5 5 6\n"));
    expect_warning("may only number the points");
}

Test(xyz, needs_its_name_where_rows_could_be_anything) {
    io_bytes content = BYTES("Site A\nOperator B\nInstrument C\n1 2 3\n");
    expect_refusal(content, IO_UNSUPPORTED_FORMAT, 0, "not a model in a known format");
    cr_assert_eq(load_files(FILES({BYTES("scan.XYZ"), content}))->points, 1);
    cr_assert_eq(load_files(FILES(FILE_OF("water.xyz", "2\nwater\nO 0 0 0\nH 1.5 2 -3\n")))->points, 2);
    cr_assert_not(io_model_recognise(BYTES("{\"positions\": [\n0, 0, 0,\n1, 0, 0,\n0, 1, 0,\n1, 1, 1]}")));
}

Test(xyz, long_files_give_every_point_its_place) {
    enum { COUNT = 5000, LINE = 16 };
    io_bytes content = text_of("%*s", COUNT * LINE, "");
    for (int i = 0; i < COUNT; i++)
        memcpy((char *)content.data + (size_t)i * LINE,
               text_of("%5d%c%5d 0.5\n", 2 * i, i == 3000 ? '\t' : ' ', -i).data, LINE);
    const io_model *model = load(content);
    cr_assert_eq(model->points, COUNT);
    expect_point(model, 4321, (fr_vec3){8642, -4321, 0.5}, GREY);
}
