#include "form.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>

#define TYPE "multipart/form-data; boundary=b"
#define HEAD(names) "--b\r\nContent-Disposition: form-data; " names "\r\n\r\n"

static io_context context;
static api_request request;

static void clean_up(void) {
    fr_arena_free(&context.arena);
}

TestSuite(form, .fini = clean_up);

static bool split(const char *type, const char *body) {
    request = (api_request){.body = io_bytes_of(body)};
    return server_form_split(&context, type, &request);
}

static void expect_part(size_t index, const char *name, const char *filename, const char *bytes) {
    cr_assert_lt(index, request.part_count);
    const api_part *part = &request.parts[index];
    cr_expect_str_eq(part->name, name);
    cr_expect_str_eq(part->filename ? part->filename : "(none)", filename);
    cr_expect(io_bytes_are(part->bytes, bytes), "\"%.*s\"", IO_SHOWN(part->bytes));
}

static const char FORM[] = HEAD("name=\"width\"") "640\r\n" HEAD(
    "name=\"file\"; filename=\"a.obj\"") "v\r\n--bb\r\n--b x\r\n\r\n" HEAD("name=\"file\"; "
                                                                           "filename=\"empty\"") "\r\n--b-"
                                                                                                 "-";

Test(form, parts_keep_their_exact_bytes) {
    cr_assert(split(TYPE, FORM));
    cr_expect_eq(request.part_count, 3);
    expect_part(0, "width", "(none)", "640");
    expect_part(1, "file", "a.obj", "v\r\n--bb\r\n--b x\r\n");
    expect_part(2, "file", "empty", "");
}

Test(form, every_truncation_is_unreadable) {
    for (size_t size = 1; size < strlen(FORM); size++) {
        char *copy = memcpy(malloc(size), FORM, size);
        request = (api_request){.body = {copy, size}};
        cr_expect_not(server_form_split(&context, TYPE, &request), "%zu", size);
        cr_expect(context.job.error.code == IO_UNREADABLE && context.place.unit == IO_AT_BYTE);
        free(copy);
    }
}

Test(form, the_spellings_of_real_clients) {
    const char *types[] = {"Multipart/Form-Data;BOUNDARY=\"b\"", TYPE "; charset=UTF-8",
                           "multipart/form-data; charset=utf-8; boundary=b "};
    const char *bodies[] = {
        HEAD("name=scene; filename=a.obj; filename*=utf-8''a.obj") "x\r\n--b--\r\n",
        "preamble\r\n--b  \r\nContent-Type: text/plain\r\ncontent-disposition:form-data;filename=\"a.obj\";"
        "name=\"scene\"\r\n\r\nx\r\n--b--\r\nepilogue",
        "--b\nContent-Disposition: form-data; name=\"scene\"; filename=\"a.obj\"\n\nx\n--b--\n",
        HEAD("name=\"other\"; filename=\"\"") "\r\n" HEAD("name=\"scene\"; filename=\"a.obj\"") "x\r\n--b--"};
    for (size_t i = 0; i < FR_COUNT(types); i++)
        for (size_t k = 0; k < FR_COUNT(bodies); k++) {
            cr_assert(server_is_form(types[i]) && split(types[i], bodies[k]), "%s", context.job.error.message);
            cr_expect_eq(request.part_count, 1);
            expect_part(0, "scene", "a.obj", "x");
        }
}

Test(form, names_may_hold_anything) {
    cr_assert(split(TYPE, HEAD("filename=\"C:\\a; name=b\\\"c.png\"; name=\"d\"") "x\r\n--b--"));
    expect_part(0, "d", "C:\\a; name=b\"c.png", "x");
}

Test(form, faults_are_named) {
    cr_expect(!split("multipart/form-data", FORM) && strstr(context.job.error.message, "needs a boundary"));
    cr_expect(!split(TYPE "c", FORM) && strstr(context.job.error.message, "not in the body"));
    cr_expect(!split(TYPE, "--b\r\n\r\nx\r\n--b--") && strstr(context.job.error.message, "no name"));
    cr_expect_eq(context.place.at, 5);
}

Test(form, parts_have_a_limit) {
    char *body;
    size_t size;
    FILE *file = open_memstream(&body, &size);
    for (int i = 0; i <= SERVER_MAX_PARTS; i++)
        fputs(HEAD("name=a") "\r\n", file);
    fputs("--b--", file);
    fclose(file);
    cr_expect(!split(TYPE, body) && context.job.error.code == FR_LIMIT_EXCEEDED);
    cr_expect(split(TYPE, body + strlen(HEAD("name=a") "\r\n")) && request.part_count == SERVER_MAX_PARTS);
    free(body);
}
