#include "io/library/call.h"

#include <inttypes.h>
#include <stdio.h>

#include "mesh/memo.h"

/* libfrusta-io has its own copy of the code that makes meshes and textures, and so its own count of them. */
__attribute__((constructor)) static void count_apart_from_libfrusta(void) {
    fr_skip_serials(UINT64_C(1) << 63);
}

/* `sized` is an options struct, which begins with its size. */
static bool begin(io_context *context, const fr_job *job, const size_t *sized, void *known, size_t known_size) {
    *context = (io_context){.job = *job, .arena.budget = job->budget, .limits = io_default_limits()};
    io_clear_error(context);
    memset(known, 0, known_size);
    /* The two libraries hand each other structs that may change with any release. */
    if (strcmp(fr_version(), FR_VERSION) != 0)
        return io_fail(context, FR_VERSION_MISMATCH,
                       "libfrusta-io is of release %s, but libfrusta is of %s; install both from one release",
                       FR_VERSION, fr_version());
    if (sized && *sized < sizeof *sized)
        return io_fail(context, FR_INVALID_VALUE, "set the options' `size` to the size of their struct");
    if (sized)
        memcpy(known, sized, FR_MIN(*sized, known_size));
    return true;
}

bool io_begin_reading(io_context *context, const fr_job *job, const fr_read_options *options,
                      fr_read_options *known) {
    if (!begin(context, job, options ? &options->size : NULL, known, sizeof *known))
        return false;
    io_limits *limits = &context->limits;
    limits->max_body = known->max_bytes ? known->max_bytes : limits->max_body;
    limits->max_pixels = known->max_pixels ? known->max_pixels : limits->max_pixels;
    limits->max_triangles = known->max_triangles ? known->max_triangles : limits->max_triangles;
    return true;
}

bool io_begin_writing(io_context *context, const fr_job *job, const fr_write_options *options,
                      fr_write_options *known) {
    return begin(context, job, options ? &options->size : NULL, known, sizeof *known);
}

static int public_code(int code) {
    if (code == IO_UNSUPPORTED_FORMAT)
        return FR_UNSUPPORTED_FORMAT;
    return code >= FR_FIRST_CALLER_CODE ? FR_UNREADABLE : code;
}

/* The readers name a limit by the programs' flag for it. */
static void name_the_option(fr_job *job) {
    static const char *const names[][2] = {
        {"--max-body", "max_bytes"}, {"--max-pixels", "max_pixels"}, {"--max-triangles", "max_triangles"}};
    const char *message = job->error.message;
    for (size_t i = 0; i < FR_COUNT(names); i++) {
        const char *flag = strstr(message, names[i][0]);
        if (flag)
            fr_set_error(job, job->error.code, job->error.field, "%.*s`%s`%s", (int)(flag - message), message,
                         names[i][1], flag + strlen(names[i][0]));
    }
}

bool io_end_call(io_context *context, fr_job *job, const char *name, bool ok) {
    if (!ok) {
        const fr_error *error = &context->job.error;
        char place[48] = "";
        if (context->place.unit != IO_NOWHERE)
            snprintf(place, sizeof place, "%s %" PRIu64 ": ",
                     context->place.unit == IO_AT_LINE ? "line" : "byte", context->place.at);
        fr_set_error(job, public_code(error->code), error->field, "%.200s%s%s%s", name ? name : "",
                     name ? ": " : "", place, error->message);
        if (error->code == FR_LIMIT_EXCEEDED)
            name_the_option(job);
    }
    fr_arena_free(&context->arena);
    return ok;
}
