#include "io/models/gltf/topology.h"

#include <inttypes.h>

enum { POINTS, LINES, LINE_LOOP, LINE_STRIP, TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN };

static size_t corners_of(int mode) {
    return mode == POINTS ? 1 : mode < TRIANGLES ? 2 : 3;
}

static bool is_list(int mode) {
    return mode == POINTS || mode == LINES || mode == TRIANGLES;
}

/* How many triangles, lines or points a run of `length` vertices makes. */
static size_t count_of(int mode, size_t length) {
    size_t corners = corners_of(mode);
    if (is_list(mode) || length < corners)
        return length / corners;
    return mode == LINE_LOOP ? length : length - corners + 1;
}

static size_t length_of(const io_gltf_topology *topology) {
    return topology->indices ? topology->indices->count : topology->vertex_count;
}

bool io_gltf_read_topology(io_gltf *gltf, io_field primitive, io_gltf_topology *topology) {
    *topology = (io_gltf_topology){.mode = TRIANGLES};
    io_field attributes = io_member(&primitive, "attributes");
    io_field position = io_member(&attributes, "POSITION");
    if (!position.json)
        return io_read_object(primitive, NULL) && io_read_object(attributes, NULL);
    const io_gltf_accessor *positions = io_gltf_leading_accessor_at(gltf, position, IO_GLTF_VEC3);
    if (!positions || !io_read_int(io_member(&primitive, "mode"), POINTS, TRIANGLE_FAN, &topology->mode))
        return false;
    io_field indices = io_member(&primitive, "indices");
    if (indices.json) {
        topology->indices = io_gltf_leading_accessor_at(gltf, indices, IO_GLTF_SCALAR);
        if (!topology->indices)
            return false;
        if (!io_gltf_is_unsigned(topology->indices->type))
            return io_invalid(indices, "`indices` must be unsigned integers; export the file again");
    }
    topology->vertex_count = positions->count;
    size_t length = length_of(topology);
    topology->count = count_of(topology->mode, length);
    if (is_list(topology->mode) && length % corners_of(topology->mode) != 0)
        io_warn(gltf->reader->context, "glTF: ignored vertices that make no whole triangle or line");
    return true;
}

static uint32_t stated(io_field field, uint32_t otherwise) {
    double value = json_number_value(field.json);
    return json_is_number(field.json) && value >= 0 && value <= UINT32_MAX ? (uint32_t)value : otherwise;
}

size_t io_gltf_stated_count(const io_gltf *gltf, io_field primitive) {
    io_field attributes = io_member(&primitive, "attributes");
    uint32_t positions = stated(io_member(&attributes, "POSITION"), UINT32_MAX);
    if (positions == UINT32_MAX)
        return 0;
    io_field run = io_gltf_item(gltf, IO_GLTF_ACCESSORS, stated(io_member(&primitive, "indices"), positions));
    uint32_t mode = stated(io_member(&primitive, "mode"), TRIANGLES);
    return mode <= TRIANGLE_FAN ? count_of((int)mode, stated(io_member(&run, "count"), 0)) : 0;
}

/* ---- Assembling --------------------------------------------------------------------------------------- */

static uint32_t *work_indices(io_gltf *gltf, size_t count) {
    return fr_arena_alloc(&gltf->work, gltf->job, count, sizeof(uint32_t));
}

static bool check_range(io_field primitive, const io_gltf_topology *topology, const uint32_t *run) {
    for (size_t i = 0; i < topology->indices->count; i++)
        if (run[i] >= topology->vertex_count)
            return io_invalid(io_member(&primitive, "indices"),
                              "index number %zu is %" PRIu32
                              ", but there are %zu vertices; export the file again",
                              i, run[i], topology->vertex_count);
    return true;
}

/* Renumbers the vertices that `run` uses, in the order of their first use, and lists their old numbers.
 * Primitives often share one large set of attributes, which each must not read whole. */
static bool compact(io_gltf *gltf, uint32_t *run, size_t length, io_gltf_rows *rows) {
    if (gltf->mark_count < rows->count) {
        gltf->mark_count = FR_MAX(rows->count, 2 * gltf->mark_count);
        gltf->marks = io_reader_alloc(gltf->reader, gltf->mark_count, sizeof *gltf->marks);
    }
    uint32_t *marks = gltf->marks; /* 1 + a vertex's new number */
    uint32_t *used = marks ? work_indices(gltf, length) : NULL;
    if (!used)
        return false;
    uint32_t count = 0;
    for (size_t i = 0; i < length; i++) {
        if (!fr_job_check_at(gltf->job, i))
            return false;
        if (!marks[run[i]]) {
            used[count] = run[i];
            marks[run[i]] = ++count;
        }
        run[i] = marks[run[i]] - 1;
    }
    for (uint32_t i = 0; i < count; i++)
        marks[used[i]] = 0;
    *rows = (io_gltf_rows){count, used};
    return true;
}

/* Where in the run of a strip, loop or fan a corner of its i-th line or triangle is. */
static size_t corner_at(int mode, size_t length, size_t i, size_t corner) {
    if (mode == TRIANGLE_FAN)
        return corner == 2 ? 0 : i + 1 + corner;
    if (mode == TRIANGLE_STRIP && i % 2 == 1 && corner > 0)
        return i + 3 - corner;
    return i + corner == length ? 0 : i + corner;
}

static uint32_t *unroll(io_gltf *gltf, const io_gltf_topology *topology, const uint32_t *run) {
    size_t corners = corners_of(topology->mode);
    uint32_t *list = work_indices(gltf, topology->count * corners);
    if (!list)
        return NULL;
    for (size_t i = 0; i < topology->count; i++) {
        if (!fr_job_check_at(gltf->job, i))
            return NULL;
        for (size_t corner = 0; corner < corners; corner++) {
            size_t at = corner_at(topology->mode, length_of(topology), i, corner);
            list[i * corners + corner] = run ? run[at] : (uint32_t)at;
        }
    }
    return list;
}

bool io_gltf_assemble(io_gltf *gltf, io_field primitive, const io_gltf_topology *topology, fr_mesh_desc *desc,
                      io_gltf_rows *rows) {
    size_t length = length_of(topology);
    *rows = (io_gltf_rows){topology->vertex_count, NULL};
    uint32_t *indices = NULL;
    if (topology->indices) {
        indices = work_indices(gltf, length);
        if (!indices || !io_gltf_read_indices(gltf, topology->indices, indices) ||
            !check_range(primitive, topology, indices))
            return false;
        if (length < topology->vertex_count && !compact(gltf, indices, length, rows))
            return false;
    }
    if (!is_list(topology->mode)) {
        indices = unroll(gltf, topology, indices);
        if (!indices)
            return false;
    }
    fr_primitives *lists[] = {&desc->points, &desc->lines, &desc->triangles};
    *lists[corners_of(topology->mode) - 1] = (fr_primitives){.count = topology->count, .indices = indices};
    desc->vertex_count = rows->count;
    return true;
}
