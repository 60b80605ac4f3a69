/* The Stanford polygon format: what its vertices, faces, strips and edges mean. */
#include "io/models/formats.h"
#include "io/models/mesh_builder.h"
#include "io/models/ply/row.h"
#include "io/models/runs.h"
#include "math/vec.h"

typedef struct ply {
    io_reader *reader;
    io_ply_header header;
    io_ply_rows rows;
    io_mesh_builder *builder;
    io_builder_part *parts[IO_PLY_MAX_TEXTURES]; /* for each texture, when it is first used */
    uint32_t vertex_count;
    float color_scale;
    bool has_primitives;
} ply;

static bool recognise(io_bytes content, io_bytes text) {
    (void)content;
    io_scanner scanner = io_scanner_of(text);
    return io_scan_any_more(&scanner) && io_word_is(io_scan_word(&scanner), "ply");
}

static fr_color color_of(const io_ply_element *element, const double *values) {
    double rgb[3] = {values[IO_PLY_RED], values[IO_PLY_GREEN], values[IO_PLY_BLUE]};
    for (int i = 0; element->splat_colors && i < 3; i++)
        rgb[i] = fr_clamp(0.5 + 0.28209479177387814 * rgb[i], 0, 1); /* 1 / (2 sqrt(pi)) */
    return (fr_color){(float)rgb[0], (float)rgb[1], (float)rgb[2], (float)values[IO_PLY_ALPHA]};
}

static bool add_color(ply *p, const io_ply_element *element) {
    fr_color *color = io_builder_add_row(p->builder, IO_COLOR);
    if (color)
        *color = color_of(element, p->rows.values);
    p->color_scale = element->color_scale;
    return color != NULL;
}

static bool add_vertex(ply *p, const io_ply_element *element) {
    const double *values = p->rows.values;
    const bool *has = p->builder->by_position;
    double *position = io_builder_add_row(p->builder, IO_POSITION);
    if (!position)
        return false;
    memcpy(position, values + IO_PLY_X, sizeof(double[3]));
    float *normal = has[IO_NORMAL] ? io_builder_add_row(p->builder, IO_NORMAL) : NULL;
    for (int axis = 0; normal && axis < 3; axis++)
        normal[axis] = (float)values[IO_PLY_NX + axis];
    return (!has[IO_NORMAL] || normal) && (!has[IO_COLOR] || add_color(p, element)) &&
           (!has[IO_UV] || io_builder_add_uv(p->builder, values[IO_PLY_U], values[IO_PLY_V]));
}

static io_builder_part *part_for(ply *p, double texture) {
    size_t index = texture >= 0 && texture < (double)p->header.texture_count ? (size_t)texture : 0;
    if (p->parts[index])
        return p->parts[index];
    io_builder_part *part = p->parts[index] = io_builder_add_part(p->builder);
    if (!part || index >= p->header.texture_count)
        return part;
    return io_reader_side_texture(p->reader, p->reader->file.name, p->header.textures[index], FR_TEXTURE_COLOR,
                                  &part->material.maps[FR_SLOT_COLOR].texture)
               ? part
               : NULL;
}

/* The colour of a face or an edge, where the vertices have none. A run of one colour shares its row. */
static bool find_own_color(ply *p, const io_ply_element *element, uint32_t *row) {
    *row = IO_BUILDER_NONE;
    if (!io_ply_has(element, IO_PLY_RED) || p->builder->by_position[IO_COLOR])
        return true;
    if (!add_color(p, element))
        return false;
    *row = (uint32_t)io_builder_rows(p->builder, IO_COLOR) - 1;
    const fr_color *last = (fr_color *)p->builder->pools[IO_COLOR].data + *row;
    if (*row > 0 && last->r == last[-1].r && last->g == last[-1].g && last->b == last[-1].b &&
        last->a == last[-1].a) {
        p->builder->pools[IO_COLOR].size -= sizeof *last;
        --*row;
    }
    return true;
}

/* `uvs` has two numbers for each index, or is NULL. */
static bool add_primitive(ply *p, const io_ply_element *element, const double *indices, size_t count,
                          const double *uvs) {
    uint32_t color;
    io_corner *corners = io_builder_add_corners(p->builder, count);
    if (!corners || !find_own_color(p, element, &color))
        return false;
    for (size_t i = 0; i < count; i++) {
        if (!(indices[i] >= 0 && indices[i] < p->vertex_count && indices[i] == (uint32_t)indices[i]))
            return io_ply_fail(
                &p->rows,
                "the vertex index %.15g is out of range: the file has %u vertices, counted from 0; "
                "export it again",
                indices[i], p->vertex_count);
        corners[i].rows[IO_POSITION] = (uint32_t)indices[i];
        corners[i].rows[IO_UV] = uvs ? (uint32_t)io_builder_rows(p->builder, IO_UV) : IO_BUILDER_NONE;
        corners[i].rows[IO_NORMAL] = IO_BUILDER_NONE;
        corners[i].rows[IO_COLOR] = color;
        if (uvs && !io_builder_add_uv(p->builder, uvs[2 * i], uvs[2 * i + 1]))
            return false;
    }
    p->has_primitives = true;
    io_builder_part *part = part_for(p, p->rows.values[IO_PLY_TEXTURE]);
    return part && io_builder_add_primitive(p->builder, part,
                                            element->kind == IO_PLY_EDGE ? IO_BUILDER_LINES : IO_BUILDER_FACES);
}

/* -1 starts a new strip, and a repeated index only joins two. */
static bool add_strips(ply *p, const io_ply_element *element, const double *indices, size_t count) {
    for (size_t i = 0, length = 0; i < count; i++) {
        length = indices[i] == -1 || indices[i] == UINT32_MAX ? 0 : length + 1;
        if (length < 3)
            continue;
        double corners[3] = {indices[i - 1 - length % 2], indices[i - 2 + length % 2], indices[i]};
        bool joint = corners[0] == corners[1] || corners[1] == corners[2] || corners[2] == corners[0];
        if (!fr_job_check_at(&p->reader->context->job, i) ||
            (!joint && !add_primitive(p, element, corners, 3, NULL)))
            return false;
    }
    return true;
}

static bool add_row(ply *p, const io_ply_element *element) {
    const io_ply_rows *rows = &p->rows;
    size_t count = rows->indices.size / sizeof(double);
    bool has_uvs = rows->corner_uvs.size == 2 * rows->indices.size && !p->builder->by_position[IO_UV];
    switch (element->kind) {
    case IO_PLY_VERTEX:
        return add_vertex(p, element);
    case IO_PLY_FACE:
        return add_primitive(p, element, rows->indices.data, count, has_uvs ? rows->corner_uvs.data : NULL);
    case IO_PLY_STRIP:
        return add_strips(p, element, rows->indices.data, count);
    case IO_PLY_EDGE:
        return add_primitive(p, element, rows->values + IO_PLY_FROM, 2, NULL);
    default:
        return true;
    }
}

static bool take_triangles(void *user, const void *rows, size_t count) {
    ply *p = user;
    io_builder_part *part = part_for(p, 0);
    p->has_primitives = true;
    return part && io_builder_add_triangles(p->builder, part, IO_BUILDER_FACES, rows, count);
}

static bool take_vertices(void *user, const void *rows, size_t count) {
    ply *p = user;
    for (const double *value = rows; count > 0; count--) {
        for (const io_ply_property *each = p->header.vertices->properties; each; each = each->next)
            p->rows.values[each->role] = *value++;
        if (!add_vertex(p, p->header.vertices))
            return false;
    }
    return true;
}

/* What the element's usual rows look like; without `take` if there is no quick way through them. */
static io_run usual_rows(ply *p, const io_ply_element *element) {
    if (element->kind == IO_PLY_FACE && !element->properties->next)
        return (io_run){'3', 0, 0, p->vertex_count, take_triangles, p};
    size_t columns = 0;
    bool plain = element->kind == IO_PLY_VERTEX && !p->header.binary;
    for (const io_ply_property *each = element->properties; each; each = each->next, columns++)
        plain &= !each->is_list && columns < IO_RUN_MAX_COLUMNS;
    return (io_run){.columns = columns, .take = plain ? take_vertices : NULL, .user = p};
}

static bool read_binary_triangles(ply *p, const io_ply_element *element, uint64_t *left) {
    enum { MOST = 1024 };
    uint32_t indices[3 * MOST];
    for (size_t count; (count = io_ply_take_triangles(&p->rows, element->properties, p->vertex_count, indices,
                                                      FR_MIN(*left, MOST)));
         *left -= count)
        if (!fr_job_check(&p->reader->context->job) || !take_triangles(p, indices, count))
            return false;
    return true;
}

static bool read_rows(ply *p, const io_ply_element *element) {
    io_run usual = usual_rows(p, element);
    for (uint64_t left = element->count, step = 0; left > 0; step++) {
        left--;
        if (!fr_job_check_at(&p->reader->context->job, step) || !io_ply_read_row(&p->rows, element) ||
            !add_row(p, element))
            return false;
        if (usual.take && !(p->header.binary ? read_binary_triangles(p, element, &left)
                                             : io_scan_run(&p->header.scanner, &usual, &left)))
            return false;
    }
    return true;
}

static bool read_element(ply *p, const io_ply_element *element) {
    io_context *context = p->reader->context;
    if (!element->properties)
        return true;
    if (!io_ply_begin_element(&p->rows, element))
        return false;
    /* Each row of these counts one at least, so too many are refused before any is read. */
    bool counts = element->kind == IO_PLY_FACE || (element->kind == IO_PLY_VERTEX && !element->next);
    if (counts && element->count > context->limits.max_triangles)
        return io_count(context, element->count);
    return read_rows(p, element);
}

static bool read_elements(ply *p) {
    io_context *context = p->reader->context;
    const io_ply_element *last_drawn = NULL;
    for (const io_ply_element *each = p->header.elements; each; each = each->next)
        if (each->kind != IO_PLY_OTHER && each->count)
            last_drawn = each;
    bool whole = !last_drawn;
    for (const io_ply_element *each = p->header.elements; each; each = each->next) {
        if (!read_element(p, each)) {
            if (!whole || context->job.error.code != IO_UNREADABLE)
                return false;
            io_warn(context, "the PLY is cut short or damaged after its geometry, in \"%.*s\"",
                    IO_SHOWN(each->name));
            io_clear_error(context);
            return true;
        }
        whole |= each == last_drawn;
    }
    return io_ply_finish_rows(&p->rows);
}

static void choose_attributes(ply *p) {
    const io_ply_element *vertices = p->header.vertices;
    if (!vertices)
        return;
    bool corner_uvs = false;
    for (const io_ply_element *each = p->header.elements; each; each = each->next)
        corner_uvs |= each->kind == IO_PLY_FACE && each->count && io_ply_has(each, IO_PLY_CORNER_UVS);
    p->vertex_count = (uint32_t)FR_MIN(vertices->count, UINT32_MAX);
    p->builder->by_position[IO_UV] =
        io_ply_has(vertices, IO_PLY_U) && io_ply_has(vertices, IO_PLY_V) && !corner_uvs;
    p->builder->by_position[IO_NORMAL] = io_ply_has(vertices, IO_PLY_NX) && io_ply_has(vertices, IO_PLY_NY);
    p->builder->by_position[IO_COLOR] = io_ply_has(vertices, IO_PLY_RED) && io_ply_has(vertices, IO_PLY_GREEN);
}

static bool read_ply(io_reader *reader) {
    ply *p = io_reader_alloc(reader, 1, sizeof *p);
    if (!p || !io_ply_read_header(reader, &p->header) || !(p->builder = io_builder_create(reader)))
        return false;
    p->reader = reader;
    p->rows = io_ply_rows_begin(reader, &p->header);
    choose_attributes(p);
    bool ok = read_elements(p);
    io_ply_rows_end(&p->rows);
    if (!ok || !io_builder_decode_colors(p->builder, p->color_scale))
        return false;
    if (p->has_primitives)
        return io_builder_build(p->builder, &reader->instances);
    const io_builder_part *part = part_for(p, 0);
    return part && io_builder_build_cloud(p->builder, part);
}

static bool references(io_reader *reader, io_reference_visitor *visit, void *user) {
    io_ply_header header = {0};
    if (!io_ply_read_header(reader, &header))
        return false;
    for (size_t i = 0; i < header.texture_count; i++)
        if (!visit(user, header.textures[i]))
            return false;
    return true;
}

const io_model_format io_ply_format = {"ply", false, recognise, read_ply, references};
