#include "loading.h"

#include <stdio.h>
#include <stdlib.h>
#include <zip.h>
#include <zlib.h>

#include "io/images/png.h"
#include "math/mat4.h"
#include "math/srgb.h"
#include "mesh/mesh.h"
#include "scene/texture.h"
#include "support/work.h"

/* Each test is a process of its own. */
static io_context *latest;
static fr_arena kept;

static void *keep(size_t size) {
    void *room = fr_arena_zeroed(&kept, &(fr_job){0}, size, 1);
    cr_assert_not_null(room);
    return room;
}

io_context *load_context(void) {
    if (!latest)
        latest = test_context_begin(NULL);
    return latest;
}

static io_bytes exact_copy(io_bytes bytes) {
    return (io_bytes){bytes.size ? memcpy(malloc(bytes.size), bytes.data, bytes.size) : NULL, bytes.size};
}

const io_model *try_files(const io_file *files, size_t count) {
    io_limits limits = load_context()->limits;
    test_context_end(latest);
    latest = test_context_begin(NULL);
    latest->limits = limits;
    io_file *copies = calloc(count, sizeof *copies);
    for (size_t i = 0; i < count; i++)
        copies[i] = (io_file){exact_copy(files[i].name), exact_copy(files[i].content)};
    const io_model *model =
        io_model_read(latest, NULL, &(io_model_options){.files = copies, .file_count = count});
    for (size_t i = 0; i < count; i++) {
        free((void *)copies[i].name.data);
        free((void *)copies[i].content.data);
    }
    free(copies);
    return model;
}

const io_model *load_files(const io_file *files, size_t count) {
    const io_model *model = try_files(files, count);
    cr_assert_not_null(model, "%s", latest->job.error.message);
    return model;
}

const io_model *load(io_bytes content) {
    return load_files(&(io_file){.content = content}, 1);
}

void expect_refusal(io_bytes content, int code, uint64_t at, const char *words) {
    cr_assert_null(try_files(&(io_file){.content = content}, 1), "it loads, and should say \"%s\"", words);
    const fr_error *error = &latest->job.error;
    cr_assert(error->code == code && strstr(error->message, words) && (!at || latest->place.at == at),
              "error %d at %zu, \"%s\", should be %d at %zu with \"%s\"", error->code, (size_t)latest->place.at,
              error->message, code, (size_t)at, words);
}

void expect_warning(const char *words) {
    const io_warnings *warnings = &latest->warnings;
    bool found = !words && warnings->count == 0;
    for (size_t i = 0; words && i < warnings->count; i++)
        found |= strstr(warnings->texts[i], words) != NULL;
    cr_assert(found, "the first warning is \"%s\", and none has \"%s\"", warnings->texts[0],
              words ? words : "");
}

size_t check_truncations(io_bytes content) {
    uint64_t triangles = load(content)->triangles;
    size_t loaded = 0;
    for (size_t size = 0; size < content.size; size++) {
        const io_model *model = try_files(&(io_file){.content = {content.data, size}}, 1);
        int code = latest->job.error.code;
        bool placed = code == IO_UNREADABLE && (size == 0 || latest->place.unit != IO_NOWHERE);
        cr_assert(model ? model->triangles <= triangles
                        : placed || code == IO_UNSUPPORTED_FORMAT || code == FR_INVALID_VALUE,
                  "at %zu bytes: %s", size, latest->job.error.message);
        loaded += model != NULL;
    }
    return loaded;
}

static bool read_file(io_context *context, void *file) {
    return io_model_read(context, file, NULL) != NULL;
}

void check_faults(io_bytes content) {
    test_every_fault(read_file, &(io_file){.content = content});
}

io_bytes text_of(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text;
    int size = vasprintf(&text, format, arguments);
    va_end(arguments);
    cr_assert_geq(size, 0);
    io_bytes result = {memcpy(keep((size_t)size + 1), text, (size_t)size), (size_t)size};
    free(text);
    return result;
}

io_bytes zip_of(const io_file *files, size_t count) {
    zip_source_t *archive = zip_source_buffer_create(NULL, 0, 0, NULL);
    zip_source_keep(archive);
    zip_t *zip = zip_open_from_source(archive, ZIP_TRUNCATE, NULL);
    for (const io_file *file = files; file < files + count; file++)
        cr_assert_geq(zip_file_add(zip, file->name.data,
                                   zip_source_buffer(zip, file->content.data, file->content.size, 0), 0),
                      0);
    zip_stat_t written;
    cr_assert(zip_close(zip) == 0 && zip_source_stat(archive, &written) == 0 && zip_source_open(archive) == 0);
    char *bytes = keep(written.size);
    cr_assert_eq(zip_source_read(archive, bytes, written.size), (zip_int64_t)written.size);
    zip_source_close(archive);
    zip_source_free(archive);
    return (io_bytes){bytes, written.size};
}

io_bytes gzip_of(io_bytes content) {
    z_stream stream = {.next_in = (Bytef *)content.data, .avail_in = (uInt)content.size};
    cr_assert_eq(deflateInit2(&stream, 6, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY), Z_OK);
    stream.avail_out = (uInt)deflateBound(&stream, content.size);
    char *room = keep(stream.avail_out);
    stream.next_out = (Bytef *)room;
    cr_assert_eq(deflate(&stream, Z_FINISH), Z_STREAM_END);
    io_bytes packed = {room, stream.total_out};
    deflateEnd(&stream);
    return packed;
}

io_bytes png_of(uint8_t red, uint8_t green, uint8_t blue) {
    io_context *context = test_context_begin(NULL);
    io_buffer_list pieces = {0};
    cr_assert(io_png_write(context, &(io_png_options){.width = 1, .height = 1},
                           (uint8_t[]){red, green, blue, 255}, &pieces));
    io_bytes file = test_join(context, &pieces);
    file.data = memcpy(keep(file.size), file.data, file.size);
    test_context_end(context);
    return file;
}

io_bytes widened(io_bytes text, size_t width, bool big_endian, bool marked) {
    size_t count = text.size + marked;
    uint8_t *bytes = keep(count * width);
    for (size_t i = 0; i < count; i++) {
        unsigned unit = marked && i == 0 ? 0xFEFF : (uint8_t)text.data[i - marked];
        bytes[i * width + (big_endian ? width - 1 : 0)] = (uint8_t)unit;
        bytes[i * width + (big_endian ? width - 2 : 1)] = (uint8_t)(unit >> 8);
    }
    return (io_bytes){(const char *)bytes, count * width};
}

static fr_vec4 as_bytes(double red, double green, double blue, double alpha) {
    return (fr_vec4){255 * fr_srgb_from_linear(red), 255 * fr_srgb_from_linear(green),
                     255 * fr_srgb_from_linear(blue), 255 * alpha};
}

static drawn_primitive primitive_at(const fr_placed *instance, const fr_primitive_set *set, uint32_t ordinal) {
    static const float white[] = {1, 1, 1, 1};
    const fr_mesh *mesh = instance->mesh;
    fr_color tint = instance->material->color;
    drawn_primitive primitive = {set->corners, .material = instance->material};
    for (int i = 0; i < set->corners; i++) {
        const float *row = mesh->vertices + set->indices[ordinal * set->corners + i] * mesh->stride;
        const float *color = mesh->color_at ? row + mesh->color_at : white;
        primitive.corners[i] = (drawn_corner){
            fr_mat4_point(&instance->world_from_model,
                          fr_add(mesh->origin, fr_scale(fr_vec3_of(row), mesh->scale))),
            mesh->normal_at ? fr_vec3_of(row + mesh->normal_at) : (fr_vec3){0},
            mesh->uv_at[0] ? (fr_vec2){row[mesh->uv_at[0]], row[mesh->uv_at[0] + 1]} : (fr_vec2){0},
            as_bytes(tint.r * color[0], tint.g * color[1], tint.b * color[2], tint.a * color[3])};
    }
    return primitive;
}

drawn_primitive drawn(const io_model *model, uint32_t number) {
    for (const fr_placed *each = model->instances; each < model->instances + model->instance_count; each++)
        for (const fr_primitive_set *set = each->mesh->sets; set < each->mesh->sets + FR_PRIMITIVE_KINDS; set++)
            for (uint32_t i = 0; i < set->count; i++)
                if (each->first_primitive + fr_primitive_number(set, i) == number)
                    return primitive_at(each, set, i);
    cr_assert_fail("there is no primitive %u", number);
    abort();
}

double drawn_area(const io_model *model) {
    double area = 0;
    for (const fr_placed *each = model->instances; each < model->instances + model->instance_count; each++)
        for (uint32_t i = 0; i < each->mesh->sets[FR_TRIANGLES].count; i++) {
            drawn_primitive triangle = primitive_at(each, &each->mesh->sets[FR_TRIANGLES], i);
            const drawn_corner *c = triangle.corners;
            area += fr_length(
                        fr_cross(fr_sub(c[1].position, c[0].position), fr_sub(c[2].position, c[0].position))) /
                    2;
        }
    return area;
}

fr_vec4 drawn_texel(drawn_primitive primitive) {
    const fr_texture *texture = primitive.material->maps[FR_SLOT_COLOR].texture;
    cr_assert_not_null(texture, "there is no texture: %s", latest->warnings.texts[0]);
    fr_texel texel = fr_texel_at(texture, 0, 0, 0);
    const uint16_t *rgba = texel.rgba;
    return as_bytes(rgba[0] / 65535.0, rgba[1] / 65535.0, rgba[2] / 65535.0, rgba[3] / 65535.0);
}
