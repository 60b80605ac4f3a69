/* Encoding rendered frames as PNG, beside libpng with its default settings. */
#include <png.h>
#include <stdio.h>
#include <stdlib.h>

#include "bench/support/libpng.h"
#include "bench/support/measure.h"
#include "frusta/v1.h"
#include "io/images/png.h"
#include "io/models/model.h"
#include "support/files.h"

static const double SECONDS = 0.5;

typedef struct encoding {
    const fr_image *image;
    fr_job job;
    fr_buffer file;
} encoding;

static void append(encoding *work, const void *bytes, size_t size) {
    if (!fr_buffer_append(&work->file, &work->job, bytes, size))
        bench_fail("%s", work->job.error.message);
}

static void encode_with_frusta(void *user, int run) {
    (void)run;
    encoding *work = user;
    io_context context = {.job = work->job, .arena.budget = work->job.budget};
    io_png_options options = {work->image->width, work->image->height, IO_PNG_RGBA8, IO_PNG_FAST};
    io_buffer_list pieces = {0};
    if (!io_png_write(&context, &options, work->image->pixels, &pieces))
        bench_fail("%s", context.job.error.message);
    /* A server sends the pieces as they are. They are joined once, for the check. */
    for (size_t i = 0, count = work->file.size ? 0 : pieces.count; i < count; i++)
        append(work, pieces.items[i].data, pieces.items[i].size);
    fr_arena_free(&context.arena);
}

static void encode_with_libpng(void *user, int run) {
    (void)run;
    encoding *work = user;
    bench_libpng_encode(work->image, false, &work->file);
}

typedef struct result {
    double ms, kilobytes;
} result;

/* Also checks that the file decodes to the frame. */
static result measure(bench_work *encode, encoding work) {
    double ms = bench_median_ms(encode, &work, SECONDS);
    size_t size = (size_t)work.image->width * (size_t)work.image->height * 4;
    png_image read = {.version = PNG_IMAGE_VERSION};
    uint8_t *pixels = malloc(size);
    if (!pixels || !png_image_begin_read_from_memory(&read, work.file.data, work.file.size) ||
        PNG_IMAGE_SIZE(read) != size || !png_image_finish_read(&read, NULL, pixels, 0, NULL) ||
        memcmp(pixels, work.image->pixels, size) != 0)
        bench_fail("the PNG does not hold the frame: %s", read.message);
    free(pixels);
    fr_free(work.file.data);
    return (result){ms, (double)work.file.size / 1000};
}

static void compare(const char *title, const fr_image *image, fr_job job) {
    fr_job alone = {.pool = fr_pool_create(&(fr_pool_options){.threads = 1}), .budget = job.budget};
    result peer = measure(encode_with_libpng, (encoding){.image = image});
    result fast = measure(encode_with_frusta, (encoding){.image = image, .job = job});
    result single = measure(encode_with_frusta, (encoding){.image = image, .job = alone});
    printf("| %s, %d×%d | %.1f ms, %.0f kB | %.2f ms | %.0f× | %.0f× | %.2f× |\n", title, image->width,
           image->height, peer.ms, peer.kilobytes, fast.ms, peer.ms / fast.ms, peer.ms / single.ms,
           fast.kilobytes / peer.kilobytes);
    fr_pool_destroy(alone.pool);
}

typedef struct picture {
    const char *title;
    const fr_mesh *mesh;
    int width, height;
    int columns; /* of a square of copies; more than one are coloured */
    fr_render_options options;
} picture;

enum { MAX_COPIES = 16 };

static fr_image draw(io_context *context, const picture *wanted) {
    fr_instance instances[MAX_COPIES];
    fr_material *materials = io_alloc(context, MAX_COPIES, sizeof *materials);
    fr_scene scene = {.instances = instances,
                      .instance_count = (size_t)wanted->columns * (size_t)wanted->columns};
    for (int i = 0; materials && i < (int)scene.instance_count; i++) {
        int column = i % wanted->columns, row = i / wanted->columns;
        materials[i] = fr_material_default();
        if (wanted->columns > 1)
            materials[i].color = fr_color_from_srgb(0.9 - 0.2 * column, 0.4 + 0.1 * row, 0.2 + 0.04 * i, 1);
        instances[i] = (fr_instance){
            .mesh = wanted->mesh,
            .material = &materials[i],
            .world_from_model = {{{1, 0, 0, 3 * column}, {0, 1, 0, 1.7 * row}, {0, 0, 1, -row}, {0, 0, 0, 1}}}};
    }
    fr_image image = {wanted->width, wanted->height,
                      io_alloc(context, (size_t)wanted->width * (size_t)wanted->height, 4)};
    fr_frame frame = {.width = image.width, .height = image.height, .color = image.pixels};
    fr_view view;
    if (!materials || !image.pixels ||
        !fr_camera_resolve(&context->job, &(fr_camera){0}, &scene, (fr_rect){0, 0, image.width, image.height},
                           &view) ||
        !fr_render(&context->job, &scene, &view, &wanted->options, &frame, NULL))
        bench_fail("%s", context->job.error.message);
    return image;
}

int main(void) {
    fr_budget *budget = fr_budget_create(NULL);
    io_context context = {.job = {.pool = fr_pool_create(NULL), .budget = budget},
                          .limits = io_default_limits()};
    io_file file = {.content = test_read_file(TEST_BUNNY)};
    const io_model *model = io_model_read(&context, &file, NULL);
    fr_mesh *box = fr_mesh_create_shape(&context.job, FR_SHAPE_BOX);
    if (!model || !box)
        bench_fail("%s", context.job.error.message);
    const fr_mesh *bunny = model->instances->mesh;
    const picture pictures[] = {
        {"The bunny", bunny, 512, 512, 1, {.samples = 4}},
        {"The bunny", bunny, 1920, 1080, 1, {.samples = 4}},
        {"16 coloured bunnies on a colour",
         bunny,
         1920,
         1080,
         4,
         {.samples = 4, .background = {32, 36, 40, 255}}},
        {"A box", box, 1920, 1080, 1, {.samples = 4}},
    };
    printf("| Frame | libpng | Frusta | Speed | On one thread | Size |\n|---|---|---|---|---|---|\n");
    for (size_t i = 0; i < FR_COUNT(pictures); i++) {
        fr_image image = draw(&context, &pictures[i]);
        compare(pictures[i].title, &image, context.job);
    }
    fr_mesh_destroy(box);
    fr_arena_free(&context.arena);
    fr_pool_destroy(context.job.pool);
    fr_budget_destroy(budget);
    free((char *)file.content.data);
    return 0;
}
