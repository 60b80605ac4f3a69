#include "scene/mesh.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "base/job.h"
#include "base/memory.h"
#include "math/mat4.h"
#include "scene/smooth.h"

/* Corners are counted in 31 bits. */
static const size_t MAX_COUNT = (size_t)1 << 29;

typedef struct builder {
    fr_job *job;
    const fr_mesh_desc *desc;
    fr_mesh *mesh;
    bool *used;       /* for each vertex of the description */
    uint32_t *groups; /* for each triangle that is kept */
} builder;

static fr_vec3 position_of(const fr_mesh_desc *desc, size_t vertex) {
    if (!desc->precise_positions)
        return fr_vec3_of(desc->positions + 3 * vertex);
    const double *xyz = desc->precise_positions + 3 * vertex;
    return (fr_vec3){xyz[0], xyz[1], xyz[2]};
}

static bool refuse_size(fr_job *job) {
    return fr_fail(job, FR_LIMIT_EXCEEDED, NULL,
                   "the mesh is too large for 32-bit indices; split it into several");
}

static bool refuse_index(const builder *b, int kind, size_t primitive, uint32_t index) {
    static const char *const names[] = {"triangles", "lines", "points"};
    char field[64];
    snprintf(field, sizeof field, "/%s/%zu", names[kind], primitive);
    return fr_fail(b->job, FR_INVALID_VALUE, field,
                   "the index %u is out of range: the mesh has %zu positions, counted from 0", index,
                   b->desc->vertex_count);
}

static bool copy_indices(const builder *b, int kind, const fr_primitives *given, uint32_t *indices) {
    size_t corners = (size_t)(3 - kind);
    size_t count = given->count * corners;
    size_t vertex_count = b->desc->vertex_count;
    const uint32_t *from = given->indices;
    for (size_t i = 0; i < count; i++) {
        indices[i] = from ? from[i] : (uint32_t)i;
        if (indices[i] >= vertex_count)
            return refuse_index(b, kind, i / corners, indices[i]);
    }
    return true;
}

static void drop_not_finite(builder *b, fr_primitive_set *set, uint32_t *groups) {
    size_t corners = (size_t)set->corners;
    size_t kept = 0;
    for (size_t i = 0; i < set->count; i++) {
        bool finite = true;
        for (size_t corner = 0; corner < corners; corner++) {
            set->indices[kept * corners + corner] = set->indices[i * corners + corner];
            finite &= fr_is_finite(position_of(b->desc, set->indices[i * corners + corner]));
        }
        set->numbers[kept] = set->numbers[i];
        if (groups)
            groups[kept] = groups[i];
        kept += finite;
    }
    b->mesh->info.dropped += set->count - kept;
    set->count = (uint32_t)kept;
}

/* Copies the primitives whose positions are finite. */
static bool take_primitives(builder *b, int kind, const fr_primitives *given, bool all_finite, size_t first) {
    fr_primitive_set *set = &b->mesh->sets[kind];
    *set = (fr_primitive_set){
        .corners = 3 - kind, .count = (uint32_t)given->count, .first_number = (uint32_t)first};
    if (!given->count)
        return true;
    bool numbered = given->numbers || !all_finite;
    bool grouped = kind == FR_TRIANGLES && b->desc->smooth_groups;
    if (!(set->indices = fr_indices_alloc(b->job, given->count * set->corners)) ||
        (numbered && !(set->numbers = fr_alloc(b->job, given->count, sizeof(uint32_t)))) ||
        (grouped && !(b->groups = fr_alloc(b->job, given->count, sizeof(uint32_t)))) ||
        !copy_indices(b, kind, given, set->indices))
        return false;
    for (size_t i = 0; numbered && i < given->count; i++)
        set->numbers[i] = given->numbers ? given->numbers[i] : (uint32_t)(first + i);
    if (grouped)
        memcpy(b->groups, b->desc->smooth_groups, given->count * sizeof *b->groups);
    if (!all_finite)
        drop_not_finite(b, set, grouped ? b->groups : NULL);
    bool *used = b->used;
    for (const uint32_t *index = set->indices, *end = index + (size_t)set->count * set->corners; index < end;
         index++)
        used[*index] = true;
    return fr_job_check(b->job);
}

static bool take_all_primitives(builder *b) {
    const fr_mesh_desc *desc = b->desc;
    b->used = fr_alloc_zeroed(b->job, desc->vertex_count, sizeof *b->used);
    if (!b->used)
        return false;
    bool all_finite = true;
    for (size_t vertex = 0; vertex < desc->vertex_count; vertex++)
        all_finite &= fr_is_finite(position_of(desc, vertex));
    return take_primitives(b, FR_TRIANGLES, &desc->triangles, all_finite, 0) &&
           take_primitives(b, FR_LINES, &desc->lines, all_finite, desc->triangles.count) &&
           take_primitives(b, FR_POINTS, &desc->points, all_finite, desc->triangles.count + desc->lines.count);
}

static double largest_part(fr_vec3 v) {
    return FR_MAX(FR_MAX(fabs(v.x), fabs(v.y)), fabs(v.z));
}

/* A mesh near its origin keeps it, so that meshes which share a vertex round it alike. */
static void choose_local_space(fr_mesh *mesh) {
    fr_box box = mesh->info.bounds;
    mesh->scale = 1;
    if (fr_box_is_empty(box))
        return;
    fr_vec3 center = fr_box_center(box);
    if (largest_part(center) / 16 > largest_part(fr_sub(box.max, center)))
        mesh->origin = center;
    double reach =
        FR_MAX(largest_part(fr_sub(box.min, mesh->origin)), largest_part(fr_sub(box.max, mesh->origin)));
    int exponent;
    frexp(reach, &exponent);
    mesh->scale = ldexp(1, FR_MAX(-1000, FR_MIN(exponent, 1023)));
}

static void find_bounds(builder *b) {
    const fr_mesh_desc *desc = b->desc;
    fr_mesh *mesh = b->mesh;
    fr_box bounds = fr_box_empty();
    for (size_t vertex = 0; vertex < desc->vertex_count; vertex++)
        if (b->used[vertex])
            bounds = fr_box_including(bounds, position_of(desc, vertex));
    mesh->info.bounds = bounds;
    choose_local_space(mesh);
}

static inline void store_local(const builder *b, float xyz[3], size_t vertex) {
    fr_vec3 local = fr_scale(fr_sub(position_of(b->desc, vertex), b->mesh->origin), 1 / b->mesh->scale);
    xyz[0] = (float)local.x + 0.0F; /* turns -0 into 0, as welding compares bits */
    xyz[1] = (float)local.y + 0.0F;
    xyz[2] = (float)local.z + 0.0F;
}

static int add_attribute(fr_mesh *mesh, bool present, size_t floats) {
    if (!present)
        return 0;
    mesh->stride += floats;
    return (int)(mesh->stride - floats);
}

/* Copies a row if it is finite, and says whether it was. */
static bool copy_finite(float *to, const float *row, int count, float otherwise) {
    bool finite = true;
    for (int i = 0; i < count; i++)
        finite &= isfinite(row[i]) != 0;
    for (int i = 0; i < count; i++)
        to[i] = finite ? row[i] : otherwise;
    return finite;
}

static void normalize(float xyz[3]) {
    fr_vec3_store(xyz, fr_unit(fr_vec3_of(xyz)));
}

/* All but the position. */
static void write_attributes(const builder *b, float *to, size_t source) {
    const fr_mesh_desc *desc = b->desc;
    fr_mesh *mesh = b->mesh;
    bool sound = true;
    if (desc->normals) {
        sound &= copy_finite(to + mesh->normal_at, desc->normals + 3 * source, 3, 0);
        normalize(to + mesh->normal_at);
    }
    if (desc->tangents) {
        sound &= copy_finite(to + mesh->tangent_at, desc->tangents + 4 * source, 4, 0);
        normalize(to + mesh->tangent_at);
    }
    if (desc->colors) {
        fr_color color = desc->colors[source];
        float *rgba = to + mesh->color_at;
        sound &= copy_finite(rgba, (float[4]){color.r, color.g, color.b, color.a}, 4, 1);
        for (int channel = 0; channel < 4; channel++)
            rgba[channel] = (float)fr_clamp(rgba[channel], 0, 1);
        mesh->info.translucent |= rgba[3] < 1;
    }
    for (int set = 0; set < FR_UV_SETS; set++)
        if (desc->uvs[set])
            sound &= copy_finite(to + mesh->uv_at[set], desc->uvs[set] + 2 * source, 2, 0);
    mesh->info.repaired += !sound;
}

/* The smoothed vertices come first. Lines and points keep the vertices as given, after them. */
static bool write_vertices(builder *b, const fr_smooth_vertex *smooth, size_t smooth_count) {
    const fr_mesh_desc *desc = b->desc;
    fr_mesh *mesh = b->mesh;
    mesh->stride = 3;
    mesh->normals_given = desc->normals != NULL;
    mesh->normal_at = add_attribute(mesh, desc->normals || smooth, 3);
    for (int set = 0; set < FR_UV_SETS; set++)
        mesh->uv_at[set] = add_attribute(mesh, desc->uvs[set], 2);
    mesh->color_at = add_attribute(mesh, desc->colors, 4);
    mesh->tangent_at = add_attribute(mesh, desc->tangents, 4);

    size_t given_count =
        !smooth || mesh->sets[FR_LINES].count || mesh->sets[FR_POINTS].count ? desc->vertex_count : 0;
    mesh->vertex_count = smooth_count + given_count;
    if (mesh->vertex_count * mesh->stride > UINT32_MAX)
        return refuse_size(b->job);
    mesh->vertices =
        fr_alloc_zeroed(b->job, mesh->vertex_count * mesh->stride * sizeof(float) + FR_VECTOR_SLACK, 1);
    if (!mesh->vertices)
        return false;
    float *to = mesh->vertices;
    for (size_t i = 0; i < smooth_count; i++, to += mesh->stride) {
        store_local(b, to, smooth[i].source);
        if (mesh->stride > 6)
            write_attributes(b, to, smooth[i].source);
        memcpy(to + mesh->normal_at, smooth[i].normal, sizeof smooth[i].normal);
    }
    for (size_t i = 0; i < given_count; i++, to += mesh->stride)
        if (b->used[i]) {
            store_local(b, to, i);
            write_attributes(b, to, i);
        }
    for (fr_primitive_set *set = mesh->sets + FR_LINES; set < mesh->sets + FR_PRIMITIVE_KINDS; set++)
        for (size_t i = 0; i < (size_t)set->count * set->corners; i++)
            set->indices[i] += (uint32_t)smooth_count;
    return fr_job_check(b->job);
}

static bool take_vertices(builder *b) {
    fr_primitive_set *triangles = &b->mesh->sets[FR_TRIANGLES];
    find_bounds(b);
    if (b->desc->normals || !(b->desc->smooth_angle > 0) || !triangles->count)
        return write_vertices(b, NULL, 0);
    float *positions = fr_alloc(b->job, b->desc->vertex_count, 3 * sizeof(float));
    if (!positions)
        return false;
    for (size_t vertex = 0; vertex < b->desc->vertex_count; vertex++)
        store_local(b, positions + 3 * vertex, vertex);
    size_t count;
    fr_smooth_vertex *smooth = fr_smooth(b->job, b->desc, positions, b->groups, triangles, &count);
    fr_free(positions);
    bool ok = smooth && write_vertices(b, smooth, count);
    fr_free(smooth);
    return ok;
}

/* Where vertices are seldom shared there is little to gain for the memory, and a mesh of several kinds of
 * primitive is rare. Those are left as they are. */
static bool order_vertices(fr_job *job, fr_mesh *mesh) {
    size_t total =
        (size_t)mesh->sets[FR_TRIANGLES].count + mesh->sets[FR_LINES].count + mesh->sets[FR_POINTS].count;
    for (fr_primitive_set *set = mesh->sets; set < mesh->sets + FR_PRIMITIVE_KINDS; set++)
        if (set->count == total && set->cluster_count > 1 && mesh->vertex_count <= 2 * total)
            return fr_clusters_order_vertices(job, set, mesh->vertices, mesh->vertex_count, mesh->stride);
    return true;
}

fr_mesh *fr_mesh_create(fr_job *job, const fr_mesh_desc *desc) {
    assert(desc->positions || desc->precise_positions || !desc->vertex_count);
    if (desc->vertex_count > MAX_COUNT ||
        desc->triangles.count + desc->lines.count + desc->points.count > MAX_COUNT) {
        refuse_size(job);
        return NULL;
    }
    fr_mesh *mesh = fr_alloc_zeroed(job, 1, sizeof *mesh);
    if (!mesh)
        return NULL;
    mesh->budget = job->budget;
    builder b = {.job = job, .desc = desc, .mesh = mesh};
    bool ok = take_all_primitives(&b) && take_vertices(&b);

    fr_free(b.groups);
    fr_free(b.used);
    for (int kind = 0; kind < FR_PRIMITIVE_KINDS; kind++)
        ok = ok && fr_clusters_build(job, &mesh->sets[kind], mesh->vertices, mesh->stride);
    if (!ok || (desc->reused && !order_vertices(job, mesh))) {
        fr_mesh_destroy(mesh);
        return NULL;
    }
    mesh->info.triangles = mesh->sets[FR_TRIANGLES].count;
    mesh->info.lines = mesh->sets[FR_LINES].count;
    mesh->info.points = mesh->sets[FR_POINTS].count;
    mesh->info.has_colors = mesh->color_at != 0;
    mesh->info.has_uvs = mesh->uv_at[0] != 0;
    return mesh;
}

void fr_mesh_destroy(fr_mesh *mesh) {
    if (!mesh)
        return;
    for (int kind = 0; kind < FR_OUTLINE_KINDS; kind++) {
        fr_primitive_set *outline = mesh->outlines[kind];
        if (outline)
            fr_primitive_set_free(outline);
        fr_free(outline);
    }
    for (int kind = 0; kind < FR_PRIMITIVE_KINDS; kind++)
        fr_primitive_set_free(&mesh->sets[kind]);
    fr_free(mesh->vertices);
    fr_free(mesh);
}

const fr_mesh_info *fr_mesh_describe(const fr_mesh *mesh) {
    return &mesh->info;
}

fr_mat4 fr_world_from_model(const fr_instance *instance) {
    return instance->world_from_model.m[3][3] == 0 ? fr_mat4_identity() : instance->world_from_model;
}

fr_mat4 fr_model_from_local(const fr_mesh *mesh) {
    double s = mesh->scale;
    fr_vec3 o = mesh->origin;
    return (fr_mat4){{{s, 0, 0, o.x}, {0, s, 0, o.y}, {0, 0, s, o.z}, {0, 0, 0, 1}}};
}
