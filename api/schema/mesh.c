#include "schema/mesh.h"

#include <ctype.h>
#include <float.h>
#include <math.h>

#include "drawing/precision.h"
#include "io/json/parse.h"
#include "io/prepare.h"
#include "io/text/encoding.h"
#include "math/srgb.h"
#include "mesh/polygon.h"
#include "schema/bulk.h"

static const char *const mesh_keys[] = {"positions", "triangles", "polygons", "lines",        "points",
                                        "normals",   "colors",    "uvs",      "smooth_angle", NULL};

static bool read_positions(io_field field, api_bulk *positions, fr_mesh_desc *desc) {
    if (!io_require(field, "x, y and z for each vertex") || !api_read_bulk(field, 3, positions))
        return false;
    desc->vertex_count = positions->count / 3;
    if (positions->type == API_BULK_FLOAT32)
        return (desc->positions = api_bulk_floats(positions)) != NULL;
    desc->precise_positions = api_bulk_doubles(positions);
    for (size_t i = 0; desc->precise_positions && i < positions->count; i++)
        if (fabs(desc->precise_positions[i]) > FLT_MAX)
            return api_bulk_expected(positions, i, "within the range of float32");
    return desc->precise_positions != NULL;
}

static bool fail_for_rows(const api_bulk *bulk, size_t vertex_count, const char *channels) {
    return io_invalid(bulk->field, "%s has %zu numbers; give %s for each of the %zu positions",
                      io_field_name(bulk->field).text, bulk->count, channels, vertex_count);
}

static bool read_attribute(io_field field, size_t vertex_count, size_t channels, const float **values) {
    api_bulk bulk;
    if (!field.json || !api_read_bulk(field, channels, &bulk))
        return !field.json;
    if (bulk.count != vertex_count * channels)
        return fail_for_rows(&bulk, vertex_count, channels == 2 ? "2" : "3");
    return (*values = api_bulk_floats(&bulk)) != NULL;
}

static bool read_vertex_color(const api_bulk *bulk, size_t first, size_t channels, fr_color *color) {
    if (bulk->type == API_BULK_UINT8) {
        const uint8_t *bytes = (const uint8_t *)bulk->data + first;
        const float *linear = fr_linear_from_byte();
        *color = (fr_color){linear[bytes[0]], linear[bytes[1]], linear[bytes[2]],
                            channels == 4 ? (float)bytes[3] / 255 : 1};
        return true;
    }
    double srgb[4] = {0, 0, 0, 1};
    for (size_t i = 0; i < channels; i++) {
        srgb[i] = api_bulk_at(bulk, first + i);
        if (srgb[i] < 0 || srgb[i] > 1)
            return api_bulk_expected(bulk, first + i, "from 0 to 1 (only `uint8` colours run to 255)");
    }
    *color = fr_color_from_srgb(srgb[0], srgb[1], srgb[2], srgb[3]);
    return true;
}

static bool read_colors(io_field field, fr_mesh_desc *desc) {
    api_bulk bulk;
    if (!field.json || !api_read_bulk(field, 0, &bulk))
        return !field.json;
    size_t channels = bulk.count == 4 * desc->vertex_count ? 4 : 3;
    if (bulk.count != channels * desc->vertex_count || (bulk.columns && bulk.columns != channels))
        return fail_for_rows(&bulk, desc->vertex_count, "a row of 3 or 4");
    fr_color *colors = io_alloc(field.context, desc->vertex_count, sizeof *colors);
    for (size_t i = 0; colors && i < desc->vertex_count; i++)
        if (!fr_job_check_at(&field.context->job, i) ||
            !read_vertex_color(&bulk, i * channels, channels, &colors[i]))
            return false;
    desc->colors = colors;
    return colors != NULL;
}

static bool read_primitives(io_field field, size_t corners, size_t vertex_count, fr_primitives *list) {
    api_bulk bulk;
    if (!field.json || !api_read_bulk(field, corners, &bulk))
        return !field.json;
    list->count = bulk.count / corners;
    if (!io_count(field.context, list->count))
        return io_blame(field);
    return (list->indices = api_bulk_indices(&bulk, vertex_count)) != NULL;
}

static bool measure_polygons(io_field field, size_t *triangles, size_t *longest) {
    for (size_t i = 0; i < json_array_size(field.json); i++) {
        io_field row = io_item(&field, i);
        size_t corners = json_array_size(row.json);
        if (corners < 3 || json_is_array(json_array_get(row.json, 0)))
            return io_expected(row, "a row of 3 or more vertex indices");
        *triangles += corners - 2;
        *longest = FR_MAX(*longest, corners);
    }
    return io_count(field.context, *triangles) || io_blame(field);
}

/* Writes two triangles fewer than the row has corners. `corners` is room for their positions. */
static bool cut_polygon(io_field row, const api_bulk *positions, fr_vec3 *corners, uint32_t *triangles) {
    api_bulk bulk;
    const uint32_t *vertices =
        api_read_bulk(row, 0, &bulk) ? api_bulk_indices(&bulk, positions->count / 3) : NULL;
    if (!vertices)
        return false;
    for (size_t i = 0; i < bulk.count; i++) {
        size_t at = (size_t)3 * vertices[i];
        corners[i] = (fr_vec3){api_bulk_at(positions, at), api_bulk_at(positions, at + 1),
                               api_bulk_at(positions, at + 2)};
    }
    if (!fr_triangulate(&row.context->job, corners, bulk.count, triangles))
        return false;
    for (size_t i = 0; i < 3 * (bulk.count - 2); i++)
        triangles[i] = vertices[triangles[i]];
    return true;
}

static uint32_t *count_from(uint32_t *numbers, size_t count, size_t first) {
    for (size_t i = 0; i < count; i++)
        numbers[i] = (uint32_t)(first + i);
    return numbers;
}

/* Adds them to the triangles, and numbers every primitive so that a polygon counts once. */
static bool read_polygons(io_field field, const api_bulk *positions, fr_mesh_desc *desc) {
    size_t polygons;
    size_t added = 0;
    size_t longest = 0;
    if (!io_read_array(field, &polygons) || !measure_polygons(field, &added, &longest))
        return false;
    if (polygons == 0)
        return true;
    size_t plain = desc->triangles.count;
    size_t total = plain + added;
    size_t others = desc->lines.count + desc->points.count;
    uint32_t *indices = io_alloc(field.context, total, 3 * sizeof *indices);
    uint32_t *numbers = io_alloc(field.context, total + others, sizeof *numbers);
    fr_vec3 *corners = io_alloc(field.context, longest, sizeof *corners);
    if (!indices || !numbers || !corners)
        return false;
    if (plain)
        memcpy(indices, desc->triangles.indices, plain * 3 * sizeof *indices);
    desc->triangles = (fr_primitives){total, indices, count_from(numbers, plain, 0)};
    desc->lines.numbers = count_from(numbers + total, others, plain + polygons);
    desc->points.numbers = desc->lines.numbers + desc->lines.count;

    for (size_t i = 0, next = plain; i < polygons; i++) {
        io_field row = io_item(&field, i);
        if (!cut_polygon(row, positions, corners, indices + 3 * next))
            return false;
        for (size_t left = json_array_size(row.json) - 2; left > 0; left--)
            numbers[next++] = (uint32_t)(plain + i);
    }
    return true;
}

static bool read_lists(io_field mesh, const api_bulk *positions, fr_mesh_desc *desc) {
    if (!io_has(&mesh, "triangles") && !io_has(&mesh, "polygons") && !io_has(&mesh, "lines") &&
        !io_has(&mesh, "points")) {
        desc->points.count = desc->vertex_count;
        return io_count(mesh.context, desc->vertex_count) || io_blame(positions->field);
    }
    return read_primitives(io_member(&mesh, "triangles"), 3, desc->vertex_count, &desc->triangles) &&
           read_primitives(io_member(&mesh, "lines"), 2, desc->vertex_count, &desc->lines) &&
           read_primitives(io_member(&mesh, "points"), 1, desc->vertex_count, &desc->points) &&
           read_polygons(io_member(&mesh, "polygons"), positions, desc);
}

static bool read_desc(io_field field, fr_mesh_desc *desc) {
    api_bulk positions;
    double smooth_angle = 0;
    if (!io_read_object(field, mesh_keys) ||
        !read_positions(io_member(&field, "positions"), &positions, desc) ||
        !read_lists(field, &positions, desc) ||
        !read_attribute(io_member(&field, "normals"), desc->vertex_count, 3, &desc->normals) ||
        !read_attribute(io_member(&field, "uvs"), desc->vertex_count, 2, &desc->uvs[0]) ||
        !read_colors(io_member(&field, "colors"), desc) ||
        !io_read_between(io_member(&field, "smooth_angle"), 0, 180, &smooth_angle))
        return false;
    desc->smooth_angle = (float)smooth_angle;
    return true;
}

const fr_mesh *api_read_mesh(api_call *call, io_field field, bool reused) {
    fr_mesh_desc desc = {.reused = reused};
    uint64_t counted = call->context.counted;
    if (!read_desc(field, &desc))
        return NULL;
    call->context.counted = counted;

    api_end_stage(call, API_STAGE_PARSE);
    const fr_mesh *mesh = io_mesh_create(&call->context, &desc);
    api_end_stage(call, API_STAGE_RENDER);
    if (!mesh)
        io_prefix_error(field);
    else if (desc.positions)
        api_warn_of_coarse_positions(&call->context, fr_mesh_describe(mesh)->bounds);
    return mesh;
}

/* ---- A mesh's JSON as a file ---------------------------------------------------------------------------- */

static io_bytes after_spaces(io_bytes text, size_t skipped) {
    while (skipped < text.size && isspace((unsigned char)text.data[skipped]))
        skipped++;
    return (io_bytes){text.data + skipped, text.size - skipped};
}

/* By its first key, as none of a mesh's is one of glTF's. */
static bool is_mesh_file(io_bytes content, io_bytes text) {
    (void)text;
    io_bytes rest = after_spaces(content, io_bytes_start_with(content, "\xef\xbb\xbf") ? 3 : 0);
    if (!io_bytes_start_with(rest, "{") || !io_bytes_start_with(rest = after_spaces(rest, 1), "\""))
        return false;
    const char *end = memchr(rest.data + 1, '"', rest.size - 1);
    for (const char *const *key = mesh_keys; end && *key; key++)
        if (io_bytes_are((io_bytes){rest.data + 1, (size_t)(end - rest.data - 1)}, *key))
            return true;
    return false;
}

/* The numbers are parsed in the reader's scratch, so that the model does not keep them. */
static bool read_mesh_file(io_reader *reader) {
    io_context *context = reader->context;
    fr_arena lasting = context->arena;
    context->arena = reader->scratch;
    io_bytes text;
    io_field root;
    fr_mesh_desc desc = {0};
    bool parsed = io_text_decode(&context->job, &context->arena, reader->file.content, &text) &&
                  io_parse_request_json(context, text, &root) && read_desc(root, &desc);
    reader->scratch = context->arena;
    context->arena = lasting;
    fr_placed instance = {.mesh = parsed ? io_reader_add_mesh(reader, desc, NULL) : NULL};
    if (instance.mesh && desc.positions)
        api_warn_of_coarse_positions(context, fr_mesh_describe(instance.mesh)->bounds);
    return instance.mesh && io_reader_paint(reader, fr_default_appearance, false, &instance) &&
           io_reader_add_instance(reader, &instance);
}

const io_model_format api_mesh_format = {.name = "mesh", .recognise = is_mesh_file, .read = read_mesh_file};
