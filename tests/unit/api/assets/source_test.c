#include <criterion/criterion.h>

#include "errors.h"
#include "support/samples.h"
#include "support/work.h"
#include "uploads.h"

#define TRIANGLE_URI "data:model/obj;base64,diAwIDAgMAp2IDEgMCAwCnYgMCAyIDAKZiAxIDIgMwo="

static api_call *call;
static io_context *context;
static io_file parts[3];

static void begin(void) {
    call = api_call_create(test_service());
    context = &call->context;
    parts[0] = (io_file){io_bytes_of("quad.obj"), io_bytes_of(QUAD)};
    parts[1] = (io_file){io_bytes_of("red paint.mtl"), io_bytes_of(PAINT)};
    parts[2] = (io_file){io_bytes_of("photo.webp"), sample_webp(context, true)};
    call->sources = (api_sources){.assets = &call->assets, .parts = parts, .part_count = FR_COUNT(parts)};
}

static void end(void) {
    api_call_destroy(call);
}

TestSuite(source, .init = begin, .fini = end);

static const io_model *model(const char *source) {
    return api_source_model(context, &call->sources, io_bytes_of(source));
}

static const fr_image *image(const char *source) {
    return api_source_image(context, &call->sources, io_bytes_of(source));
}

static const fr_texture *texture(const char *source) {
    return api_source_texture(context, &call->sources, io_bytes_of(source));
}

static void expect_error(const void *result, int code, const char *words) {
    const fr_error *error = &context->job.error;
    cr_expect(!result && error->code == code && strstr(error->message, words), "%d: %s", error->code,
              error->message);
}

Test(source, is_an_id_a_data_uri_or_a_part) {
    test_ok(upload_text(TRIANGLE));
    test_ok(upload_image());
    cr_expect_eq(model(TRIANGLE_ID)->triangles, 1);
    cr_expect_eq(model(TRIANGLE_URI)->bounds.max.y, 2);
    fr_color paint = model("quad.obj")->instances->material->color;
    cr_expect(paint.r == 1 && paint.g == 0, "the other parts are its side files");
    cr_expect_arr_eq(image(IMAGE_ID)->pixels, ((uint8_t[]){10, 20, 30, 255}), 4);
    cr_expect_eq(image("photo.webp")->width, SAMPLE_WIDTH);
    cr_expect_eq(context->counted, 0);
}

Test(source, is_read_once_for_a_request) {
    test_ok(upload_image());
    const void *first[] = {model("quad.obj"), image("photo.webp"), texture("photo.webp"), texture(IMAGE_ID)};
    test_ok(ask_for("DELETE", IMAGE_ID));
    const void *second[] = {model("quad.obj"), image("photo.webp"), texture("photo.webp"), texture(IMAGE_ID)};
    for (size_t i = 0; i < FR_COUNT(first); i++)
        cr_expect(first[i] && first[i] == second[i], "source %zu", i);
}

Test(source, an_image_asset_keeps_its_texture_and_the_cache_counts_it) {
    test_ok(upload_image());
    uint64_t before = api_assets_describe(test_service()->assets).bytes;
    const fr_texture *first = texture(IMAGE_ID);
    cr_expect_gt(api_assets_describe(test_service()->assets).bytes, before);
    call->sources.known = NULL; /* as for the next request */
    cr_expect(first && texture(IMAGE_ID) == first);
}

Test(source, an_asset_brings_its_warnings) {
    cr_assert(model(id_in(upload_text(QUAD))));
    cr_expect(context->warnings.count == 1 && strstr(context->warnings.texts[0], "paint.mtl"));
}

Test(source, two_files_of_one_name_get_a_warning) {
    io_file twins[] = {{io_bytes_of("a.obj"), io_bytes_of(TRIANGLE)},
                       {io_bytes_of("a.obj"), io_bytes_of(TRIANGLE)},
                       {io_bytes_of("b.obj"), io_bytes_of(TRIANGLE)},
                       {io_bytes_of("b.obj"), io_bytes_of(QUAD)}};
    call->sources = (api_sources){.parts = twins, .part_count = FR_COUNT(twins)};
    cr_expect_eq(model("b.obj")->triangles, 1);
    cr_expect(context->warnings.count == 1 && strstr(context->warnings.texts[0], "named \"b.obj\""));
}

Test(source, says_what_is_wrong_with_one) {
    expect_error(model(TRIANGLE_ID), API_ASSET_NOT_FOUND, TRIANGLE_ID);
    test_ok(upload_text(TRIANGLE));
    test_ok(upload_image());
    expect_error(model(IMAGE_ID), FR_INVALID_VALUE, "is an image (png), not a model");
    expect_error(image(TRIANGLE_ID), FR_INVALID_VALUE, "is a model (obj), not an image");
    expect_error(texture(TRIANGLE_ID), FR_INVALID_VALUE, "is a model (obj), not an image");
    expect_error(texture("quad.obj"), IO_UNSUPPORTED_FORMAT, "not a PNG, JPEG or WebP");
    expect_error(model("data:;base64,***"), IO_UNREADABLE, "base64");
    expect_error(model("cube.obj"), FR_INVALID_VALUE, "no file named \"cube.obj\"");
    call->sources = (api_sources){.assets = &call->assets};
    expect_error(model(FORMAT_1_FOLDER "/" TRIANGLE_ID), FR_INVALID_VALUE, "opens no path or URL");
    expect_error(image(""), FR_INVALID_VALUE, "not an asset id");
}

static bool use_every_kind(io_context *own, void *user) {
    (void)user;
    api_assets *assets =
        api_assets_open(&own->job, &(api_assets_options){.budget = own->job.budget, .cache_size = 1 << 20});
    api_assets_session session = {.assets = assets};
    api_sources sources = {.assets = &session, .parts = parts, .part_count = FR_COUNT(parts)};
    const api_asset *photo = api_assets_add(own, &session, &parts[2], 1);
    bool done = photo && api_source_texture(own, &sources, io_bytes_of(photo->id.text)) &&
                api_source_model(own, &sources, io_bytes_of(TRIANGLE_URI)) &&
                api_source_image(own, &sources, parts[2].name) &&
                api_source_texture(own, &sources, parts[2].name);
    fr_arena_free(&own->arena);
    api_assets_close(assets);
    return done;
}

Test(source, survives_every_fault) {
    test_every_fault(use_every_kind, NULL);
}
