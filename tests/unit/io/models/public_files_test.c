/* Other people's files, against the counts and bounds that other readers found in them. */
#include "loading.h"

#include <glob.h>
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>

#include "math/vec.h"
#include "support/files.h"
#include "support/work.h"

/* The files in and just under the model's folder. */
static size_t read_neighbours(const char *path, glob_t *found, io_file *files, size_t most) {
    int folder = (int)(strrchr(path, '/') - path);
    glob(text_of("%.*s/{*,*/*}", folder, path).data, GLOB_BRACE | GLOB_MARK, NULL, found);
    size_t count = 0;
    for (size_t i = 0; i < found->gl_pathc && count < most; i++) {
        io_bytes name = io_bytes_of(found->gl_pathv[i]);
        if (name.data[name.size - 1] != '/')
            files[count++] = (io_file){name, test_read_file(name.data)};
    }
    return count;
}

static void compare(const io_model *model, json_t *expected, const char *path) {
    json_int_t triangles;
    fr_box box;
    if (json_unpack(expected, "{s:I, s:[[FFF][FFF]]}", "triangles", &triangles, "bounds", &box.min.x,
                    &box.min.y, &box.min.z, &box.max.x, &box.max.y, &box.max.z) != 0) {
        cr_expect_null(json_object_get(expected, "bounds"), "%s", path);
        return;
    }
    cr_expect_eq(model->triangles, (uint64_t)triangles, "%s has %zu triangles", path, (size_t)model->triangles);
    double tolerance = 1e-5 * (fr_length(box.min) + fr_length(box.max)); /* the figures have six digits */
    cr_expect_leq(test_difference(&model->bounds, &box, 6), tolerance, "the bounds of %s", path);
}

static void check_file(json_t *expected) {
    const char *name = json_string_value(json_object_get(expected, "file"));
    const char *path = test_data_path(text_of("models/%s", name).data);
    io_file model_file = {io_bytes_of(path), test_read_file(path)};
    io_file files[256];
    glob_t found;
    size_t count = read_neighbours(path, &found, files, FR_COUNT(files));
    io_context *context = test_context_begin(NULL);
    const io_model *model =
        io_model_read(context, &model_file, &(io_model_options){.files = files, .file_count = count});
    cr_expect_not_null(model, "%s: %s", name, context->job.error.message);
    if (model)
        compare(model, expected, name);
    for (size_t i = 0; i < context->warnings.count; i++)
        cr_expect_null(strstr(context->warnings.texts[i], ".mtl\" is missing"), "%s: %s", name,
                       context->warnings.texts[i]);
    test_context_end(context);
    while (count > 0)
        free((void *)files[--count].content.data);
    free((void *)model_file.content.data);
    globfree(&found);
}

Test(public_files, load_as_other_readers_found_them) {
    FILE *list = fopen(test_data_path("models/expected.jsonl"), "r");
    cr_assert_not_null(list);
    size_t count = 0;
    for (json_t *expected; (expected = json_loadf(list, JSON_DISABLE_EOF_CHECK, NULL)); count++) {
        check_file(expected);
        json_decref(expected);
    }
    cr_assert(feof(list) && count > 0);
    fclose(list);
}

Test(public_files, the_bunny_has_its_triangles) {
    io_bytes bunny = test_read_file(TEST_BUNNY);
    cr_assert_eq(load(bunny)->triangles, 69666);
    free((void *)bunny.data);
}
