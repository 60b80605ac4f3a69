#include <criterion/criterion.h>

#include "io/text/base64.h"

static void check(const char *uri, const char *expected, const char *error) {
    fr_job job = {0};
    fr_arena arena = {0};
    io_bytes bytes;
    if (io_data_uri_decode(&job, &arena, io_bytes_of(uri), &bytes))
        cr_assert(expected && io_bytes_are(bytes, expected), "%s gives %.*s", uri, IO_SHOWN(bytes));
    else
        cr_assert(error && job.error.code == IO_UNREADABLE && strstr(job.error.message, error), "%s: %s", uri,
                  job.error.message);
    fr_arena_free(&arena);
}

/* The first four are from RFC 4648. */
Test(base64, decodes_data_uris) {
    check("data:;base64,", "", NULL);
    check("data:;base64,Zm9vYg==", "foob", NULL);
    check("data:image/png;BASE64,Zm9v\r\nYmE", "fooba", NULL);
    check("DATA:a/b;c=d;base64,Zm9vYg%3D%3d", "foob", NULL);
    check("data:;base64,+/8=", "\xFB\xFF", NULL);
    check("data:;base64,-_8", "\xFB\xFF", NULL);
    check("data:,a%20b%2%", "a b%2%", NULL);
}

Test(base64, says_what_is_wrong) {
    check("data:;base64", NULL, "no comma");
    check("data:;base64,Zm9v*mFy", NULL, "character 5");
    check("data:;base64,Zm9vY", NULL, "cut short");
}
