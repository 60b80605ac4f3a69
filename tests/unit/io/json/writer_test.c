#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

#include "io/json/writer.h"
#include "support/random.h"

static void expect_text(io_writer *writer, const char *expected) {
    io_bytes text = {writer->text.data, writer->text.size};
    cr_expect(io_bytes_are(text, expected), "%.*s", (int)text.size, text.data);
    fr_free(writer->text.data);
}

Test(writer, nests_and_gives_null_for_what_is_not_finite) {
    io_writer writer = {.job = &(fr_job){0}};
    io_begin_object(&writer, NULL);
    io_begin_array(&writer, "a");
    io_write_integer(&writer, NULL, INT64_MIN);
    io_write_number(&writer, NULL, 0.1);
    io_write_float(&writer, NULL, 0.1F);
    io_write_number(&writer, NULL, NAN);
    io_write_bool(&writer, NULL, true);
    io_end_array(&writer);
    io_write_vec2(&writer, "b", (fr_vec2){1, INFINITY});
    io_write_mat3(&writer, "c", &(fr_mat3){{{1, 2, 3}, {4, 5, 6}, {7, 8, -0.0}}});
    io_end_object(&writer);
    expect_text(
        &writer,
        "{\"a\":[-9223372036854775808,0.1,0.1,null,true],\"b\":null,\"c\":[[1,2,3],[4,5,6],[7,8,0]]}\n");
}

Test(writer, escapes_any_bytes) {
    io_writer writer = {.job = &(fr_job){0}};
    io_write_string(&writer, NULL, "\"\\\n\xc3\xa9 \xe9 \xed\xa0\x80 \xe2\x82");
    expect_text(&writer, "\"\\\"\\\\\\u000a\xc3\xa9 \\ufffd \\ufffd\\ufffd\\ufffd \\ufffd\\ufffd\"");
}

Test(writer, numbers_read_back_exactly) {
    test_random random = {1};
    for (int i = 0; i < 5000; i++) {
        double value = ldexp(test_uniform(&random, -1, 1), test_below(&random, 200) - 100);
        io_writer writer = {.job = &(fr_job){0}};
        io_write_number(&writer, NULL, value);
        io_write_float(&writer, NULL, (float)value);
        cr_assert(fr_buffer_append(&writer.text, writer.job, "", 1));
        char *comma;
        cr_assert_eq(strtod(writer.text.data, &comma), value);
        cr_assert_eq((float)strtod(comma + 1, NULL), (float)value);
        fr_free(writer.text.data);
    }
}
