#include "mesh/mesh.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "base/job.h"
#include "base/memory.h"
#include "math/mat4.h"
#include "mesh/clustering.h"
#include "mesh/vertices.h"
#include "scene/askew.h"
#include "scene/marks.h"

/* Corners are counted in 31 bits. */
static const size_t MAX_COUNT = (size_t)1 << 29;

typedef struct builder {
    fr_job *job;
    const fr_mesh_desc *desc;
    fr_mesh *mesh;
    bool *used;       /* for each vertex of the description */
    uint32_t *groups; /* for each triangle that is kept */
} builder;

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
            finite &= fr_is_finite(fr_given_position(b->desc, set->indices[i * corners + corner]));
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
    assert(desc->positions || desc->precise_positions || !desc->vertex_count);
    if (desc->vertex_count > MAX_COUNT ||
        desc->triangles.count + desc->lines.count + desc->points.count > MAX_COUNT)
        return fr_fail(b->job, FR_LIMIT_EXCEEDED, NULL, FR_MESH_TOO_LARGE);
    b->used = fr_alloc_zeroed(b->job, desc->vertex_count, sizeof *b->used);
    if (!b->used)
        return false;
    bool all_finite = true;
    for (size_t vertex = 0; vertex < desc->vertex_count; vertex++)
        all_finite &= fr_is_finite(fr_given_position(desc, vertex));
    return take_primitives(b, FR_TRIANGLES, &desc->triangles, all_finite, 0) &&
           take_primitives(b, FR_LINES, &desc->lines, all_finite, desc->triangles.count) &&
           take_primitives(b, FR_POINTS, &desc->points, all_finite, desc->triangles.count + desc->lines.count);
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

fr_mesh *fr_mesh_create_freeing(fr_job *job, const fr_mesh_desc *desc, void *positions_block) {
    fr_mesh *mesh = fr_alloc(job, 1, sizeof *mesh);
    if (mesh)
        *mesh = (fr_mesh){.budget = job->budget, .serial = fr_next_serial()};
    builder b = {.job = job, .desc = desc, .mesh = mesh};
    float *local = mesh && take_all_primitives(&b) ? fr_vertices_localize(job, mesh, desc, b.used) : NULL;
    fr_free(positions_block);
    bool ok = local && fr_vertices_build(job, mesh, desc, local, b.used, b.groups);
    fr_free(local);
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
    mesh->rim_alpha = fr_find_rim_alpha(mesh);
    mesh->askew_share = fr_find_askew_share(mesh);
    return mesh;
}

fr_mesh *fr_mesh_create(fr_job *job, const fr_mesh_desc *desc) {
    return fr_mesh_create_freeing(job, desc, NULL);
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
    fr_free(mesh->bvh);
    for (int i = 0; i < FR_MEMOS_PER_MESH; i++)
        fr_memo_release(mesh->memos[i]);
    fr_free(mesh->vertices);
    fr_free(mesh);
}

const fr_mesh_info *fr_mesh_describe(const fr_mesh *mesh) {
    return &mesh->info;
}

fr_mat4 fr_model_from_local(const fr_mesh *mesh) {
    double s = mesh->scale;
    fr_vec3 o = mesh->origin;
    return (fr_mat4){{{s, 0, 0, o.x}, {0, s, 0, o.y}, {0, 0, s, o.z}, {0, 0, 0, 1}}};
}
