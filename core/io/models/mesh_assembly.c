/* Making meshes of a builder: polygons become triangles, and each distinct corner a vertex. */
#include "io/models/clouds/cloud.h"
#include "io/models/mesh_builder_words.h"
#include "math/vec.h"
#include "mesh/polygon.h"

#define NONE IO_BUILDER_NONE

/* How many of a position's vertices are tried for reuse, which keeps a fan of any size linear. */
enum { LOOK_BACK = 8 };

typedef struct vertex {
    io_corner corner;
    uint32_t previous; /* at the same position */
} vertex;

typedef struct assembler {
    io_mesh_builder *builder;
    fr_job *job;
    fr_buffer *instances;
    size_t meshes_to_come;
    uint32_t *latest; /* for each position: its last vertex in this mesh; made when first needed */
    bool usable[IO_ATTRIBUTES];
    bool shares_pools; /* the mesh takes the builder's rows as they are, and so has no `vertices` */
    bool lacking;      /* a corner names a row that does not exist */
    fr_buffer vertices;
    fr_buffer polygon; /* working room for one */
} assembler;

typedef struct primitives {
    uint32_t *indices, *numbers, *groups;
    size_t count;
    bool renumbered; /* `numbers` does not simply count */
} primitives;

static void release(fr_buffer *buffer) {
    fr_free(buffer->data);
    *buffer = (fr_buffer){0};
}

static void copy_rows(const fr_buffer *pools, int attribute, size_t first, size_t count, void *rows) {
    size_t size = io_builder_row_size(attribute);
    memcpy(rows, (const char *)pools[attribute].data + first * size, count * size);
}

static void get_positions(const void *pools, size_t first, size_t count, fr_vec3 *positions) {
    copy_rows(pools, IO_POSITION, first, count, positions);
}

static void get_normals(const void *pools, size_t first, size_t count, float *normals) {
    copy_rows(pools, IO_NORMAL, first, count, normals);
}

static void get_colors(const void *pools, size_t first, size_t count, fr_color *colors) {
    copy_rows(pools, IO_COLOR, first, count, colors);
}

static void get_uvs(const void *pools, size_t first, size_t count, float *uvs) {
    copy_rows(pools, IO_UV, first, count, uvs);
}

static assembler begin(io_mesh_builder *builder, fr_buffer *instances) {
    io_context *context = builder->reader->context;
    fr_cloud normals = {io_builder_rows(builder, IO_NORMAL), .get_normals = get_normals,
                        .user = builder->pools};
    return (assembler){.builder = builder,
                       .job = &context->job,
                       .instances = instances,
                       .usable = {[IO_POSITION] = true,
                                  [IO_UV] = io_builder_rows(builder, IO_UV) > 0,
                                  [IO_NORMAL] = io_has_real_normal(context, &normals),
                                  [IO_COLOR] = io_builder_rows(builder, IO_COLOR) > 0}};
}

static bool find_vertex(assembler *b, io_corner corner, uint32_t *index) {
    const vertex *vertices = b->vertices.data;
    uint32_t *latest = &b->latest[corner.rows[IO_POSITION]];
    *index = *latest;
    for (int tries = 0; *index != NONE && tries < LOOK_BACK; tries++, *index = vertices[*index].previous)
        if (memcmp(&vertices[*index].corner, &corner, sizeof corner) == 0)
            return true;
    *index = (uint32_t)(b->vertices.size / sizeof(vertex));
    vertex *added = fr_buffer_extend(&b->vertices, b->job, sizeof *added);
    if (!added)
        return false;
    *added = (vertex){corner, *latest};
    *latest = *index;
    return true;
}

/* Returns the next header, or NULL. */
static const io_builder_header *make_vertices(assembler *b, const io_builder_header *header,
                                              uint32_t *indices) {
    const uint32_t *word = (const uint32_t *)(header + 1);
    for (size_t i = 0; i < header->corners; i++) {
        io_corner corner = io_corner_at(*word++);
        for (int attribute = IO_UV; header->attributes >> attribute; attribute++)
            if (header->attributes >> attribute & 1)
                corner.rows[attribute] = *word++;
        if (!find_vertex(b, corner, &indices[i]))
            return NULL;
    }
    return (const io_builder_header *)word;
}

static inline const io_builder_header *find_vertices(assembler *b, const io_builder_header *header,
                                                     uint32_t *indices) {
    if (!b->shares_pools)
        return make_vertices(b, header, indices);
    const uint32_t *words = (const uint32_t *)(header + 1);
    memcpy(indices, words, header->corners * sizeof *words);
    return (const io_builder_header *)(words + header->corners);
}

static bool cut_polygon(assembler *b, const uint32_t *indices, size_t count, fr_vec3 *corners,
                        uint32_t *triangles) {
    const vertex *vertices = b->vertices.data;
    const fr_vec3 *positions = b->builder->pools[IO_POSITION].data;
    for (size_t i = 0; i < count; i++)
        corners[i] = positions[b->shares_pools ? indices[i] : vertices[indices[i]].corner.rows[IO_POSITION]];
    if (!fr_triangulate(b->job, corners, count, triangles))
        return false;
    for (size_t i = 0; i < 3 * (count - 2); i++)
        triangles[i] = indices[triangles[i]];
    return true;
}

/* The triangles of a polygon share its number. */
static void number(primitives *out, const io_builder_header *header, size_t count, bool polygon) {
    for (size_t i = 0; i < count; i++)
        out->numbers[out->count + i] = header->number + (polygon ? 0 : (uint32_t)i);
    for (size_t i = 0; out->groups && i < count; i++)
        out->groups[out->count + i] = header->smoothing_group;
    out->renumbered |= header->number != out->count || (polygon && count > 1);
    out->count += count;
}

/* `width` is the number of vertices in a triangle, line or point. Returns the next header, or NULL. */
static const io_builder_header *expand(assembler *b, const io_builder_header *header, size_t width,
                                       primitives *out) {
    size_t corners = header->corners;
    bool run = !header->attributes;
    size_t count = run ? corners / 3 : corners + 1 - width;
    uint32_t *indices = out->indices + width * out->count;
    number(out, header, count, width == 3 && !run);
    if (count * width == corners)
        return find_vertices(b, header, indices);
    if (!fr_buffer_reserve(&b->polygon, b->job, corners * (sizeof(fr_vec3) + sizeof(uint32_t))))
        return NULL;
    fr_vec3 *positions = b->polygon.data;
    uint32_t *path = (uint32_t *)(positions + corners);
    const io_builder_header *next = find_vertices(b, header, path);
    if (next && width == 3)
        return cut_polygon(b, path, corners, positions, indices) ? next : NULL;
    for (size_t i = 0; next && i < 2 * count; i++)
        indices[i] = path[(i + 1) / 2];
    return next;
}

/* One row of an attribute for each vertex. */
static void *gather(assembler *b, fr_arena *arena, int attribute) {
    const io_mesh_builder *builder = b->builder;
    const vertex *vertices = b->vertices.data;
    size_t count = b->vertices.size / sizeof(vertex);
    size_t size = io_builder_row_size(attribute);
    size_t available = io_builder_rows(builder, attribute);
    const char *pool = builder->pools[attribute].data;
    char *rows = fr_arena_alloc(arena, b->job, count, size);
    const fr_color filler = attribute == IO_COLOR ? fr_default_appearance.color : (fr_color){0};
    for (size_t i = 0; rows && i < count; i++) {
        uint32_t row = vertices[i].corner.rows[attribute];
        b->lacking |= row != NONE && row >= available;
        if (row == NONE && builder->by_position[attribute])
            row = vertices[i].corner.rows[IO_POSITION];
        memcpy(rows + i * size, row < available ? pool + row * size : (const char *)&filler, size);
    }
    return rows;
}

static bool add_mesh(assembler *b, const io_builder_part *part, fr_mesh_desc desc,
                     void *const rows[IO_ATTRIBUTES], uint32_t first_primitive) {
    io_reader *reader = b->builder->reader;
    desc.precise_positions = rows[IO_POSITION];
    desc.uvs[0] = rows[IO_UV];
    desc.normals = rows[IO_NORMAL];
    desc.colors = rows[IO_COLOR];
    void *spent = NULL; /* the last mesh frees the positions as soon as it has its own copy */
    if (!b->meshes_to_come) {
        spent = b->builder->pools[IO_POSITION].data;
        b->builder->pools[IO_POSITION] = (fr_buffer){0};
    }
    fr_placed instance = {io_reader_add_mesh(reader, desc, spent), .first_primitive = first_primitive};
    return instance.mesh && io_reader_paint(reader, part->material, part->own_color, &instance) &&
           fr_buffer_append(b->instances, b->job, &instance, sizeof instance);
}

/* Ends the vertices, after putting each of their attributes in an array. */
static bool gather_all(assembler *b, fr_arena *arena, unsigned attributes, void *rows[IO_ATTRIBUTES]) {
    for (int attribute = 0; attribute < IO_ATTRIBUTES; attribute++) {
        bool named = attributes >> attribute & 1;
        b->lacking |= named && io_builder_rows(b->builder, attribute) == 0;
        if (b->usable[attribute] && (named || b->builder->by_position[attribute]) &&
            !(rows[attribute] = gather(b, arena, attribute)))
            return false;
    }
    const vertex *vertices = b->vertices.data;
    for (size_t i = 0; i < b->vertices.size / sizeof(vertex); i++)
        b->latest[vertices[i].corner.rows[IO_POSITION]] = NONE;
    release(&b->vertices);
    return true;
}

static void share_pools(const assembler *b, void *rows[IO_ATTRIBUTES]) {
    for (int attribute = 0; attribute < IO_ATTRIBUTES; attribute++)
        if (attribute == IO_POSITION || (b->usable[attribute] && b->builder->by_position[attribute]))
            rows[attribute] = b->builder->pools[attribute].data;
}

static bool build_batch(assembler *b, fr_arena *arena, io_builder_part *part, io_builder_kind kind) {
    io_builder_batch *batch = &part->batches[kind];
    b->meshes_to_come--;
    size_t width = kind == IO_BUILDER_POINTS ? 1 : kind == IO_BUILDER_LINES ? 2 : 3;
    bool grouped = kind == IO_BUILDER_GROUPED_FACES;
    primitives out = {
        .indices = fr_arena_alloc(arena, b->job, batch->count, (width + 1 + grouped) * sizeof(uint32_t))};
    if (!out.indices)
        return false;
    out.numbers = out.indices + width * batch->count;
    out.groups = grouped ? out.numbers + batch->count : NULL;
    /* A mesh costs time for each position that it is given, so only a large one is given them all. */
    size_t positions = io_builder_rows(b->builder, IO_POSITION);
    b->shares_pools = batch->attributes == 1 << IO_POSITION && width * batch->count >= positions;
    if (!b->shares_pools && !b->latest) {
        if (!(b->latest = fr_alloc(b->job, positions, sizeof *b->latest)))
            return false;
        memset(b->latest, 0xFF, positions * sizeof *b->latest);
    }
    const io_builder_header *header = batch->words.data;
    /* A header without attributes stands for a whole run of triangles, and is worth a check of its own. */
    for (size_t step = 0; out.count < batch->count; step++)
        if (!(header->attributes ? fr_job_check_at(b->job, step) : fr_job_check(b->job)) ||
            !(header = expand(b, header, width, &out)))
            return false;
    release(&batch->words);
    release(&b->polygon);

    fr_mesh_desc desc = {.vertex_count = b->shares_pools ? positions : b->vertices.size / sizeof(vertex),
                         .smooth_angle = grouped ? 180 : IO_MODEL_SMOOTH_ANGLE,
                         .smooth_groups = out.groups};
    *(width == 3   ? &desc.triangles
      : width == 2 ? &desc.lines
                   : &desc.points) =
        (fr_primitives){out.count, out.indices, out.renumbered ? out.numbers : NULL};
    uint32_t first = (width < 3 ? b->builder->face_count : 0) + (width < 2 ? b->builder->line_count : 0);
    void *rows[IO_ATTRIBUTES] = {0};
    if (b->shares_pools)
        share_pools(b, rows);
    return (b->shares_pools || gather_all(b, arena, batch->attributes, rows)) &&
           add_mesh(b, part, desc, rows, first);
}

static bool build_parts(assembler *b) {
    for (io_mesh_builder *builder = b->builder; builder->parts; builder->parts = builder->parts->next)
        for (io_builder_kind kind = 0; kind < IO_BUILDER_KINDS; kind++) {
            fr_arena arena = {.budget = b->job->budget};
            bool ok = !builder->parts->batches[kind].count || build_batch(b, &arena, builder->parts, kind);
            fr_arena_free(&arena);
            if (!ok)
                return false;
        }
    return true;
}

bool io_builder_build(io_mesh_builder *builder, fr_buffer *instances) {
    assembler b = begin(builder, instances);
    release(&builder->corners);
    for (const io_builder_part *part = builder->parts; part; part = part->next)
        for (io_builder_kind kind = 0; kind < IO_BUILDER_KINDS; kind++)
            b.meshes_to_come += part->batches[kind].count > 0;
    bool ok = build_parts(&b);
    if (b.lacking)
        io_warn(builder->reader->context,
                "ignored normals or UVs that faces refer to but the file does not hold");
    release(&builder->pools[IO_POSITION]);
    release(&b.vertices);
    release(&b.polygon);
    fr_free(b.latest);
    return ok;
}

bool io_builder_build_cloud(io_mesh_builder *builder, const io_builder_part *part) {
    size_t count = io_builder_rows(builder, IO_POSITION);
    fr_buffer pools[IO_ATTRIBUTES];
    memcpy(pools, builder->pools, sizeof pools);
    fr_cloud cloud = {count,
                      get_positions,
                      io_builder_rows(builder, IO_NORMAL) == count ? get_normals : NULL,
                      io_builder_rows(builder, IO_COLOR) == count ? get_colors : NULL,
                      io_builder_rows(builder, IO_UV) == count ? get_uvs : NULL,
                      .user = pools,
                      .spent = {pools[IO_POSITION].data, pools[IO_COLOR].data}};
    builder->pools[IO_POSITION] = builder->pools[IO_COLOR] = (fr_buffer){0};
    return io_add_cloud(builder->reader, cloud, &part->material, part->own_color);
}
