/* The table of formats, against the files that cannot be made from it. */
#include "loading.h"

#include <stdlib.h>

#include "io/models/formats.h"
#include "support/files.h"

static void expect_words(const char *path, const char *words, const char *pattern) {
    io_bytes text = test_read_file(text_of(SOURCE_DIR "/%s", path).data);
    for (const char *at = words; *at; at += strspn(at, " ")) {
        int size = (int)strcspn(at, " ");
        io_bytes wanted =
            text_of("%.*s%.*s%s", (int)strcspn(pattern, "@"), pattern, size, at, strchr(pattern, '@') + 1);
        cr_expect(memmem(text.data, text.size, wanted.data, wanted.size), "%s lacks %s", path, wanted.data);
        at += size;
    }
    free((void *)text.data);
}

Test(formats, the_thumbnailer_takes_every_media_type) {
    for (const io_format_row *row = io_formats; row->format; row++)
        if (row->title)
            expect_words("clients/cli/share/frusta.thumbnailer", row->media_types, "@;");
}

Test(formats, every_extension_is_known_in_any_case) {
    cr_assert_str_eq(io_format_named(BYTES("a/b.c.STL"))->format->name, "stl");
    cr_assert_null(io_format_named(BYTES("stl")));
    cr_assert_null(io_format_named(BYTES("a.xstl")));
    cr_assert_not_null(strstr(io_format_titles().text, "GLB, STL, glTF, "));
    cr_assert_lt(strlen(io_format_titles().text), sizeof(io_format_list) - 1);
}
