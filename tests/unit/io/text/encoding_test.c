#include <criterion/criterion.h>

#include "io/text/encoding.h"

static void check(const char *raw, size_t size, const char *expected) {
    fr_arena arena = {0};
    io_bytes text;
    cr_assert(io_text_decode(&(fr_job){0}, &arena, (io_bytes){raw, size}, &text));
    cr_assert(io_bytes_are(text, expected), "\"%.*s\" should be \"%s\"", IO_SHOWN(text), expected);
    fr_arena_free(&arena);
}

#define CHECK(raw, expected) check(raw, sizeof(raw) - 1, expected)

Test(encoding, gives_utf8_of_each_encoding) {
    const char *expected = "a\xC3\xA9\xF0\x9F\x98\x80";
    CHECK("\xEF\xBB\xBF"
          "a\xC3\xA9\xF0\x9F\x98\x80",
          expected);
    CHECK("a\xE9\xF0\x9F\x98\x80", expected);
    CHECK("\xFF\xFE"
          "a\0\xE9\0\x3D\xD8\0\xDE",
          expected);
    CHECK("\0a\0\xE9\xD8\x3D\xDE\0", expected);
    CHECK("\xFF\xFE\0\0"
          "a\0\0\0\xE9\0\0\0\0\xF6\1\0",
          expected);
    CHECK("\0\0\0a\0\0\0\xE9\0\1\xF6\0", expected);
}

/* Long text is checked in parts of 64 KiB, on any thread. */
Test(encoding, judges_a_character_across_two_parts_as_any_other) {
    enum { PART = 64 << 10 };
    static const char *const endings[][2] = {{"\xF0\x9F\x98\x80", "\xF0\x9F\x98\x80"},
                                             {"\xC3\xA9\xA9", "\xC3\xA9\xC2\xA9"},
                                             {"\xA9", "\xC2\xA9"},
                                             {"\r\n", "\r\n"},
                                             {"\rb", "\nb"}};
    static char raw[PART + 8], expected[PART + 8];
    for (size_t i = 0; i < FR_COUNT(endings); i++)
        for (size_t start = PART - 4; start <= PART; start++) {
            memcpy((char *)memset(raw, 'a', start) + start, endings[i][0], strlen(endings[i][0]) + 1);
            memcpy((char *)memset(expected, 'a', start) + start, endings[i][1], strlen(endings[i][1]) + 1);
            check(raw, strlen(raw), expected);
        }
}

Test(encoding, mends_what_is_malformed) {
    CHECK("a\xC0\x80\xED\xA0\x80\xC3", "a\xC3\x80\xC2\x80\xC3\xAD\xC2\xA0\xC2\x80\xC3\x83");
    CHECK("a\0\x3D\xD8"
          "b\0c",
          "a\xEF\xBF\xBD"
          "b");
    CHECK("", "");
    CHECK("\xFF\xFE", "");
}

Test(encoding, turns_a_lone_return_into_a_line_feed) {
    CHECK("a\rb\r\nc\n\r", "a\nb\r\nc\n\n");
    CHECK("a\0\r\0\n\0\r\0", "a\r\n\n");
}

Test(encoding, leaves_clean_text_in_place) {
    io_bytes raw = io_bytes_of("Forty bytes or so of plain text, and then\r\n\xC3\xA9\n");
    io_bytes text;
    cr_assert(io_text_decode(&(fr_job){0}, &(fr_arena){0}, raw, &text));
    cr_assert(text.data == raw.data && text.size == raw.size);
    cr_assert_eq(io_text_line(text, text.data + text.size - 1), 2);
}
