#include "draft.h"

#include <stdio.h>
#include <stdlib.h>

#include "io/images/png.h"
#include "support/calls.h"
#include "support/work.h"

static struct {
    io_context writing, reading;
    json_t *root;
    fr_buffer buffer;
} draft;

static void end(void) {
    json_decref(draft.root);
    fr_free(draft.buffer.data);
    fr_arena_free(&draft.writing.arena);
    fr_arena_free(&draft.reading.arena);
    memset(&draft, 0, sizeof draft);
}

void draft_begin(void) {
    if (draft.root)
        end();
    draft.reading.limits = io_default_limits();
    draft.root = json_pack("{s{ss}}", "asset", "version", "2.0");
}

void draft_begin_triangle(void) {
    draft_begin();
    DRAFT_FLOATS("VEC3", 3, 0, 0, 0, 1, 0, 0, 0, 1, 0);
    draft_add("meshes", "{'primitives': [{'attributes': {'POSITION': 0}}]}");
    draft_add("nodes", "{'mesh': 0}");
}

FR_PRINTF(1, 0) static json_t *parse(const char *format, va_list arguments) {
    char *text;
    cr_assert_geq(vasprintf(&text, format, arguments), 0);
    test_double_quotes(text);
    json_t *value = json_loads(text, JSON_DECODE_ANY, NULL);
    cr_assert(value, "not JSON: %s", text);
    free(text);
    return value;
}

static json_t *descend(json_t *parent, const char *step) {
    if (json_is_array(parent))
        return json_array_get(parent, strtoul(step, NULL, 10));
    if (!json_object_get(parent, step))
        json_object_set_new(parent, step, json_object());
    return json_object_get(parent, step);
}

void draft_set(const char *path, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    json_t *value = parse(format, arguments);
    va_end(arguments);
    json_t *parent = draft.root;
    for (const char *slash; (slash = strchr(path, '/')); path = slash + 1)
        parent = descend(parent, io_printf(&draft.writing, "%.*s", (int)(slash - path), path));
    cr_assert_eq(json_is_null(value) ? json_object_del(parent, path) : json_object_set_new(parent, path, value),
                 0);
}

int draft_add(const char *list, const char *format, ...) {
    if (!json_object_get(draft.root, list))
        draft_set(list, "[]");
    json_t *items = json_object_get(draft.root, list);
    va_list arguments;
    va_start(arguments, format);
    json_array_append_new(items, parse(format, arguments));
    va_end(arguments);
    return (int)json_array_size(items) - 1;
}

int draft_view(const void *bytes, size_t size) {
    size_t offset = draft.buffer.size;
    cr_assert(fr_buffer_append(&draft.buffer, &draft.writing.job, bytes, size) &&
              fr_buffer_append(&draft.buffer, &draft.writing.job, "\0\0\0", -size % 4));
    draft_set("buffers", "[{'byteLength': %zu}]", draft.buffer.size);
    return draft_add("bufferViews", "{'buffer': 0, 'byteOffset': %zu, 'byteLength': %zu}", offset, size);
}

int draft_accessor(io_gltf_type type, const char *shape, size_t count, const void *bytes, size_t size) {
    return draft_add("accessors", "{'bufferView': %d, 'componentType': %d, 'type': '%s', 'count': %zu}",
                     draft_view(bytes, size), type, shape, count);
}

int draft_texture(uint8_t red, uint8_t green, uint8_t blue) {
    io_buffer_list pieces = {0};
    const io_png_options options = {.width = 1, .height = 1, .pixels = IO_PNG_RGB8};
    cr_assert(io_png_write(&draft.writing, &options, (uint8_t[]){red, green, blue}, &pieces));
    io_bytes png = test_join(&draft.writing, &pieces);
    int image =
        draft_add("images", "{'bufferView': %d, 'mimeType': 'image/png'}", draft_view(png.data, png.size));
    return draft_add("textures", "{'source': %d}", image);
}

void draft_attribute(const char *name, int accessor) {
    draft_set(io_printf(&draft.writing, "meshes/0/primitives/0/attributes/%s", name), "%d", accessor);
}

/* ---- Files -------------------------------------------------------------------------------------------- */

io_bytes draft_buffer(void) {
    return (io_bytes){draft.buffer.size ? draft.buffer.data : "", draft.buffer.size};
}

static io_bytes dump(size_t flags) {
    char *text = json_dumps(draft.root, flags);
    cr_assert(text && fr_arena_defer(&draft.writing.arena, &draft.writing.job, free, text));
    return io_bytes_of(text);
}

io_bytes draft_glb(void) {
    io_bytes json = dump(JSON_COMPACT);
    io_bytes binary = draft_buffer();
    uint32_t padded = (uint32_t)(json.size + -json.size % 4);
    uint32_t size = 28 + padded + (uint32_t)binary.size;
    char *file = io_alloc(&draft.writing, size, 1);
    cr_assert(file);
    char *at = mempcpy(file, (uint32_t[]){0x46546C67, 2, size, padded, 0x4E4F534A}, 20);
    memcpy(memset(at, ' ', padded), json.data, json.size);
    at = mempcpy(at + padded, (uint32_t[]){(uint32_t)binary.size, 0x004E4942}, 8);
    memcpy(at, binary.data, binary.size);
    return (io_bytes){file, size};
}

static const char *data_uri(io_bytes bytes) {
    char *escaped = io_zeroed(&draft.writing, 3 * bytes.size + 1, 1);
    for (size_t i = 0; i < bytes.size; i++)
        snprintf(escaped + 3 * i, 4, "%%%02X", (uint8_t)bytes.data[i]);
    return io_printf(&draft.writing, "data:application/gltf-buffer,%s", escaped);
}

io_bytes draft_text(const char *uri) {
    draft_set("buffers/0/uri", "'%s'", uri ? uri : data_uri(draft_buffer()));
    io_bytes text = dump(JSON_INDENT(1));
    draft_set("buffers/0/uri", "null");
    return text;
}

/* ---- Reading ------------------------------------------------------------------------------------------ */

io_context *draft_context(void) {
    return &draft.reading;
}

const io_model *draft_read(io_bytes content, const io_file *side_file) {
    fr_arena_free(&draft.reading.arena);
    draft.reading = (io_context){.limits = draft.reading.limits};
    const io_model_options options = {.files = side_file, .file_count = side_file != NULL};
    return io_model_read(&draft.reading, &(io_file){io_bytes_of("model.gltf"), content}, &options);
}

const io_model *draft_load(void) {
    const io_model *model = draft_read(draft_glb(), NULL);
    cr_assert(model, "%s", draft.reading.job.error.message);
    return model;
}

void draft_expect_error(int code, const char *words) {
    const fr_error *error = &draft.reading.job.error;
    cr_expect(error->code == code && strstr(error->message, words), "wanted %d \"%s\", got %d \"%s\"", code,
              words, error->code, error->message);
    cr_expect_str_empty(error->field, "a pointer into the file would pass for one into the request");
}

void draft_expect_refusal(int code, const char *words) {
    cr_expect_null(draft_read(draft_glb(), NULL), "wanted \"%s\"", words);
    draft_expect_error(code, words);
}

void draft_expect_warning(const char *words) {
    const io_warnings *warnings = &draft.reading.warnings;
    bool found = false;
    for (size_t i = 0; i < warnings->count; i++)
        found |= strstr(warnings->texts[i], words) != NULL;
    cr_expect(found, "wanted \"%s\" among %zu warnings, the first \"%s\"", words, warnings->count,
              warnings->texts[0]);
}

const float *draft_corner(const fr_placed *instance, size_t corner) {
    const fr_mesh *mesh = instance->mesh;
    const fr_primitive_set *set = mesh->sets;
    while (set->count == 0)
        set++;
    cr_assert_lt(corner, (size_t)set->count * set->corners);
    return mesh->vertices + set->indices[corner] * mesh->stride;
}

fr_vec3 draft_position(const fr_placed *instance, size_t corner) {
    fr_mat4 model_from_local = fr_model_from_local(instance->mesh);
    fr_vec3 position = fr_mat4_point(&model_from_local, fr_vec3_of(draft_corner(instance, corner)));
    return fr_mat4_point(&instance->world_from_model, position);
}
