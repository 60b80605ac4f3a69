#include "common/glb.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/weld.h"

enum { MOST_WARNINGS = 16 };

static json_t *root, *notes, *scene_nodes;
static json_t *known_materials; /* their indices, by their text */
static converter_buffer binary;

static void *allocate(size_t size) {
    void *block = malloc(size);
    if (!block)
        converter_fail_for_memory();
    return block;
}

/* With this allocator, no call of jansson fails for want of memory. */
__attribute__((constructor)) static void begin(void) {
    json_set_alloc_funcs(allocate, free);
    notes = json_object();
    scene_nodes = json_array();
    known_materials = json_object();
    root = json_pack("{s{ssso}s[{so}]}", "asset", "version", "2.0", "extras", notes, "scenes", "nodes",
                     scene_nodes);
}

static json_t *array_in(json_t *object, const char *key) {
    if (!json_object_get(object, key))
        json_object_set_new(object, key, json_array());
    return json_object_get(object, key);
}

static void set_index(json_t *object, const char *key, int index) {
    if (index != GLB_NONE)
        json_object_set_new(object, key, json_integer(index));
}

int glb_append(const char *list, json_t *item) {
    json_t *array = array_in(root, list);
    json_array_append_new(array, item);
    return (int)json_array_size(array) - 1;
}

json_t *glb_item(const char *list, int index) {
    return json_array_get(json_object_get(root, list), (size_t)index);
}

/* What is not UTF-8 has each byte past ASCII respelt: as Latin-1, or as a percent-escape. */
static json_t *respelt(const char *text, bool escaped) {
    json_t *string = json_string(text);
    if (string)
        return string;
    char *copy = converter_alloc(strlen(text) + 1, 3), *end = copy;
    for (const unsigned char *at = (const unsigned char *)text; *at; at++)
        if (*at < 0x80)
            *end++ = (char)*at;
        else if (escaped)
            end += snprintf(end, 4, "%%%02X", *at);
        else
            end += snprintf(end, 3, "%c%c", 0xC0 | *at >> 6, 0x80 | (*at & 0x3F));
    string = json_string(copy);
    free(copy);
    return string;
}

json_t *glb_text(const char *text) {
    return respelt(text, false);
}

static json_t *number(double value) {
    return json_real(isfinite(value) ? value : 0);
}

json_t *glb_numbers(const float *values, size_t count) {
    json_t *array = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(array, number(values[i]));
    return array;
}

/* ---- Arrays ------------------------------------------------------------------------------------------- */

static size_t padded(size_t size) {
    return (size + 3) & ~(size_t)3;
}

static int add_view(const void *bytes, size_t size) {
    size_t start = binary.size;
    converter_append(&binary, bytes, size);
    converter_append(&binary, "\0\0\0", padded(size) - size);
    return glb_append("bufferViews", json_pack("{sisIsI}", "buffer", 0, "byteOffset", (json_int_t)start,
                                               "byteLength", (json_int_t)size));
}

static size_t row_size(int components, int type) {
    return (size_t)components * (type == GLB_UINT16 ? 2 : 4);
}

int glb_add_accessor(const void *values, size_t count, int components, int type) {
    static const char *const shapes[] = {[1] = "SCALAR", "VEC2", "VEC3", "VEC4", [16] = "MAT4"};
    int view = add_view(values, count * row_size(components, type));
    return glb_append("accessors", json_pack("{sisisIss}", "bufferView", view, "componentType", type, "count",
                                             (json_int_t)count, "type", shapes[components]));
}

/* ---- Materials ---------------------------------------------------------------------------------------- */

float glb_linear(float srgb) {
    double value = fmin(fmax(srgb, 0), 1);
    return (float)(value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4));
}

glb_material glb_default_material(void) {
    const float grey = glb_linear(0.8F);
    const glb_map none = {GLB_NONE, 0};
    return (glb_material){.color = {grey, grey, grey, 1},
                          .roughness = 0.6F,
                          .color_map = none,
                          .emissive_map = none,
                          .normal_map = none};
}

int glb_add_image(const void *encoded, size_t size) {
    return glb_append("images", json_pack("{si}", "bufferView", add_view(encoded, size)));
}

int glb_add_side_image(const char *name) {
    return glb_append("images", json_pack("{so}", "uri", respelt(name, true)));
}

int glb_add_texture(int image, int wrap_u, int wrap_v) {
    int sampler = glb_append("samplers", json_pack("{sisi}", "wrapS", wrap_u, "wrapT", wrap_v));
    return glb_append("textures", json_pack("{sisi}", "source", image, "sampler", sampler));
}

static void set_map(json_t *object, const char *key, glb_map map) {
    if (map.texture != GLB_NONE)
        json_object_set_new(object, key, json_pack("{sisi}", "index", map.texture, "texCoord", map.uv_set));
}

int glb_add_material(const glb_material *material) {
    const float *color = material->color;
    const float white[] = {1, 1, 1, color[3]};
    bool textured = material->color_map.texture != GLB_NONE;
    json_t *model =
        json_pack("{sososo}", "baseColorFactor", glb_numbers(textured ? white : color, 4), "metallicFactor",
                  number(material->metallic), "roughnessFactor", number(material->roughness));
    const char *opaque = textured && material->masked ? "MASK" : "OPAQUE";
    json_t *item = json_pack("{sososssb}", "pbrMetallicRoughness", model, "emissiveFactor",
                             glb_numbers(material->emissive, 3), "alphaMode", color[3] < 1 ? "BLEND" : opaque,
                             "doubleSided", true);
    if (textured)
        json_object_set_new(item, "extras", json_pack("{so}", "colorWithoutTexture", glb_numbers(color, 4)));
    set_map(model, "baseColorTexture", material->color_map);
    set_map(item, "emissiveTexture", material->emissive_map);
    set_map(item, "normalTexture", material->normal_map);
    char *text = json_dumps(item, JSON_COMPACT);
    if (!json_object_get(known_materials, text))
        set_index(known_materials, text, glb_append("materials", json_incref(item)));
    int index = (int)json_integer_value(json_object_get(known_materials, text));
    json_decref(item);
    free(text);
    return index;
}

/* ---- Meshes and nodes --------------------------------------------------------------------------------- */

int glb_add_mesh(void) {
    return glb_append("meshes", json_pack("{s[]}", "primitives"));
}

static int add_kept_rows(const weld_column *column, const uint32_t *kept, size_t count, int components,
                         int type) {
    char *rows = converter_alloc(count, column->row_size);
    for (size_t i = 0; i < count; i++)
        memcpy(rows + i * column->row_size, (const char *)column->values + kept[i] * column->row_size,
               column->row_size);
    int accessor = glb_add_accessor(rows, count, components, type);
    free(rows);
    return accessor;
}

static int add_indices(const glb_primitive *primitive, const uint32_t *numbers) {
    if (!primitive->indices)
        return glb_add_accessor(numbers, primitive->vertex_count, 1, GLB_UINT32);
    uint32_t *indices = converter_alloc(primitive->index_count, sizeof *indices);
    for (size_t i = 0; i < primitive->index_count; i++) {
        if (primitive->indices[i] >= primitive->vertex_count)
            converter_fail(IO_EXIT_UNREADABLE,
                           "a face has a corner that does not exist; export the file again");
        indices[i] = numbers[primitive->indices[i]];
    }
    int accessor = glb_add_accessor(indices, primitive->index_count, 1, GLB_UINT32);
    free(indices);
    return accessor;
}

void glb_add_primitive(int mesh, const glb_primitive *primitive) {
    if (primitive->vertex_count == 0 || (primitive->indices && primitive->index_count == 0))
        return;
    struct {
        const char *name;
        const void *values;
        int components, type;
    } arrays[] = {
        {"POSITION", primitive->positions, 3, GLB_FLOAT},  {"NORMAL", primitive->normals, 3, GLB_FLOAT},
        {"COLOR_0", primitive->colors, 3, GLB_FLOAT},      {"TEXCOORD_0", primitive->uvs[0], 2, GLB_FLOAT},
        {"TEXCOORD_1", primitive->uvs[1], 2, GLB_FLOAT},   {"JOINTS_0", primitive->joints[0], 4, GLB_UINT16},
        {"JOINTS_1", primitive->joints[1], 4, GLB_UINT16}, {"WEIGHTS_0", primitive->weights[0], 4, GLB_FLOAT},
        {"WEIGHTS_1", primitive->weights[1], 4, GLB_FLOAT}};
    weld_column columns[sizeof arrays / sizeof *arrays];
    size_t present = 0;
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        if (arrays[i].values) {
            columns[present] = (weld_column){arrays[i].values, row_size(arrays[i].components, arrays[i].type)};
            arrays[present++] = arrays[i];
        }
    uint32_t *numbers = converter_alloc(primitive->vertex_count, sizeof *numbers);
    uint32_t *kept = converter_alloc(primitive->vertex_count, sizeof *kept);
    size_t count = weld(columns, present, primitive->vertex_count, numbers, kept);
    json_t *attributes = json_object();
    for (size_t i = 0; i < present; i++)
        set_index(attributes, arrays[i].name,
                  add_kept_rows(&columns[i], kept, count, arrays[i].components, arrays[i].type));
    static const int modes[] = {[1] = 0, 1, 4};
    json_t *item = json_pack("{sosisi}", "attributes", attributes, "mode", modes[primitive->corners], "indices",
                             add_indices(primitive, numbers));
    set_index(item, "material", primitive->material);
    json_array_append_new(array_in(glb_item("meshes", mesh), "primitives"), item);
    free(numbers);
    free(kept);
}

static bool is_identity(const double *rows) {
    for (int i = 0; i < 16; i++)
        if (rows[i] != (i % 5 == 0))
            return false;
    return true;
}

int glb_add_node(int parent, const char *name, const double *rows, int mesh) {
    json_t *item = json_object();
    if (name && *name)
        json_object_set_new(item, "name", glb_text(name));
    if (rows && !is_identity(rows))
        for (int i = 0; i < 16; i++)
            json_array_append_new(array_in(item, "matrix"), number(rows[i % 4 * 4 + i / 4]));
    set_index(item, "mesh", mesh);
    int node = glb_append("nodes", item);
    json_array_append_new(parent == GLB_NONE ? scene_nodes : array_in(glb_item("nodes", parent), "children"),
                          json_integer(node));
    return node;
}

/* ---- The file ----------------------------------------------------------------------------------------- */

void glb_set_up(const char *axis) {
    json_object_set_new(notes, "up", json_string(axis));
}

void glb_set_units(double metres) {
    static const struct {
        const char *name;
        double metres;
    } units[] = {{"micron", 1e-6}, {"millimeter", 1e-3}, {"centimeter", 0.01}, {"inch", 0.0254},
                 {"foot", 0.3048}, {"meter", 1},         {"kilometer", 1e3}};
    json_t *name = NULL;
    for (size_t i = 0; i < sizeof units / sizeof *units; i++)
        if (fabs(metres / units[i].metres - 1) < 1e-5)
            name = json_string(units[i].name);
    if (metres > 0)
        json_object_set_new(notes, "units", name ? name : json_sprintf("%g meter", metres));
}

void glb_warn(const char *format, ...) {
    char text[300];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    json_t *warnings = array_in(notes, "warnings");
    json_t *added = glb_text(text);
    bool is_new = json_array_size(warnings) < MOST_WARNINGS;
    for (size_t i = 0; i < json_array_size(warnings); i++)
        is_new &= !json_equal(json_array_get(warnings, i), added);
    if (is_new)
        json_array_append(warnings, added);
    json_decref(added);
}

static void write_chunk_header(size_t size, const char type[4]) {
    converter_write(&(uint32_t){(uint32_t)size}, sizeof(uint32_t));
    converter_write(type, 4);
}

void glb_finish(void) {
    enum { HEADERS = 28 };
    glb_append("buffers", json_pack("{sI}", "byteLength", (json_int_t)binary.size));
    char *text = json_dumps(root, JSON_COMPACT);
    size_t size = strlen(text);
    size_t total = HEADERS + padded(size) + binary.size;
    if (total > UINT32_MAX)
        converter_fail_for_memory();
    converter_write("glTF", 4);
    converter_write((uint32_t[]){2, (uint32_t)total}, 2 * sizeof(uint32_t));
    write_chunk_header(padded(size), "JSON");
    converter_write(text, size);
    converter_write("   ", padded(size) - size);
    write_chunk_header(binary.size, "BIN");
    converter_write(binary.data, binary.size);
    free(text);
}
