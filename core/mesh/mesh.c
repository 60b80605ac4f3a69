#include "mesh/mesh.h"

#include <assert.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

#include "base/job.h"
#include "base/memory.h"
#include "math/mat4.h"
#include "mesh/clustering.h"
#include "mesh/vertex_order.h"
#include "mesh/vertices.h"
#include "pool/pool.h"
#include "scene/askew.h"
#include "scene/marks.h"

enum { CHUNK = 1 << 15 }; /* indices or vertices */

typedef struct builder {
    fr_job *job;
    const fr_mesh_desc *desc;
    fr_mesh *mesh;
    atomic_bool all_finite; /* of the positions */
    bool *used;             /* for each vertex of the description */
    uint32_t *groups;       /* for each triangle that is kept */
} builder;

typedef struct index_copy {
    const builder *builder;
    int kind;
    const uint32_t *from; /* or NULL */
    size_t count;
} index_copy;

static bool refuse_index(fr_job *job, const index_copy *copy, size_t at, uint32_t index) {
    static const char *const names[] = {"triangles", "lines", "points"};
    char field[64];
    snprintf(field, sizeof field, "/%s/%zu", names[copy->kind], at / (size_t)(3 - copy->kind));
    return fr_fail(job, FR_INVALID_VALUE, field,
                   "the index %u is out of range: the mesh has %zu positions, counted from 0", index,
                   copy->builder->desc->vertex_count);
}

/* Also marks the vertices as used, unless some primitives are yet to be dropped. */
static bool copy_indices(fr_job *job, fr_arena *scratch, void *user, size_t chunk) {
    (void)scratch;
    const index_copy *copy = user;
    const builder *b = copy->builder;
    const uint32_t *from = copy->from;
    uint32_t *indices = b->mesh->sets[copy->kind].indices;
    bool *used = b->all_finite ? b->used : NULL;
    size_t vertex_count = b->desc->vertex_count;
    for (size_t i = chunk * CHUNK, end = FR_MIN(i + CHUNK, copy->count); i < end; i++) {
        uint32_t index = indices[i] = from ? from[i] : (uint32_t)i;
        if (index >= vertex_count)
            return refuse_index(job, copy, i, index);
        if (used)
            __atomic_store_n(used + index, true, __ATOMIC_RELAXED);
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
    for (size_t i = 0; i < kept * corners; i++)
        b->used[set->indices[i]] = true;
}

/* Copies the primitives whose positions are finite. */
static bool take_primitives(builder *b, int kind, const fr_primitives *given, size_t first) {
    fr_primitive_set *set = &b->mesh->sets[kind];
    set->count = (uint32_t)given->count;
    set->first_number = (uint32_t)first;
    if (!given->count)
        return true;
    bool numbered = given->numbers || !b->all_finite;
    index_copy copy = {b, kind, given->indices, given->count * set->corners};
    bool grouped = kind == FR_TRIANGLES && b->desc->smooth_groups;
    if (!(set->indices = fr_indices_alloc(b->job, copy.count)) ||
        (numbered && !(set->numbers = fr_alloc(b->job, given->count, sizeof(uint32_t)))) ||
        (grouped && !(b->groups = fr_alloc(b->job, given->count, sizeof(uint32_t)))) ||
        !fr_parallel_for(b->job, (copy.count + CHUNK - 1) / CHUNK, copy_indices, &copy))
        return false;
    for (size_t i = 0; numbered && i < given->count; i++)
        set->numbers[i] = given->numbers ? given->numbers[i] : (uint32_t)(first + i);
    if (grouped)
        memcpy(b->groups, b->desc->smooth_groups, given->count * sizeof *b->groups);
    if (!b->all_finite)
        drop_not_finite(b, set, grouped ? b->groups : NULL);
    return fr_job_check(b->job);
}

static bool check_positions(fr_job *job, fr_arena *scratch, void *user, size_t chunk) {
    (void)job, (void)scratch;
    builder *b = user;
    size_t first = chunk * CHUNK, end = FR_MIN(first + CHUNK, b->desc->vertex_count);
    memset(b->used + first, false, end - first);
    for (size_t vertex = first; vertex < end; vertex++)
        if (!fr_is_finite(fr_given_position(b->desc, vertex)))
            b->all_finite = false;
    return true;
}

static bool take_all_primitives(builder *b) {
    const fr_mesh_desc *desc = b->desc;
    assert(desc->positions || desc->precise_positions || !desc->vertex_count);
    if (desc->vertex_count > FR_MESH_MAX_COUNT ||
        desc->triangles.count + desc->lines.count + desc->points.count > FR_MESH_MAX_COUNT)
        return fr_fail(b->job, FR_LIMIT_EXCEEDED, NULL, FR_MESH_TOO_LARGE);
    return (b->used = fr_alloc(b->job, desc->vertex_count, sizeof *b->used)) &&
           fr_parallel_for(b->job, (desc->vertex_count + CHUNK - 1) / CHUNK, check_positions, b) &&
           take_primitives(b, FR_TRIANGLES, &desc->triangles, 0) &&
           take_primitives(b, FR_LINES, &desc->lines, desc->triangles.count) &&
           take_primitives(b, FR_POINTS, &desc->points, desc->triangles.count + desc->lines.count);
}

fr_mesh *fr_mesh_begin(fr_job *job) {
    fr_mesh *mesh = fr_alloc(job, 1, sizeof *mesh);
    if (mesh)
        *mesh = (fr_mesh){.budget = job->budget,
                          .serial = fr_next_serial(),
                          .sets = {{.corners = 3}, {.corners = 2}, {.corners = 1}}};
    return mesh;
}

bool fr_mesh_finish(fr_job *job, fr_mesh *mesh, bool reused) {
    for (int kind = 0; kind < FR_PRIMITIVE_KINDS; kind++)
        if (!fr_clusters_build(job, &mesh->sets[kind], mesh->vertices, mesh->stride, reused))
            return false;
    if (reused && !fr_order_vertices(job, mesh))
        return false;
    mesh->info.triangles = mesh->sets[FR_TRIANGLES].count;
    mesh->info.lines = mesh->sets[FR_LINES].count;
    mesh->info.points = mesh->sets[FR_POINTS].count;
    mesh->info.has_colors = mesh->color_at != 0;
    mesh->info.has_uvs = mesh->uv_at[0] != 0;
    mesh->rim_alpha = fr_find_rim_alpha(mesh);
    mesh->askew_share = fr_find_askew_share(mesh);
    return true;
}

fr_mesh *fr_mesh_create_freeing(fr_job *job, const fr_mesh_desc *desc, void *positions_block) {
    fr_mesh *mesh = fr_mesh_begin(job);
    builder b = {.job = job, .desc = desc, .mesh = mesh, .all_finite = true};
    float *local = mesh && take_all_primitives(&b) ? fr_vertices_localize(job, mesh, desc, b.used) : NULL;
    fr_free(positions_block);
    bool ok = local && fr_vertices_build(job, mesh, desc, local, b.used, b.groups);
    fr_free(local);
    fr_free(b.groups);
    fr_free(b.used);
    if (ok && fr_mesh_finish(job, mesh, desc->reused))
        return mesh;
    fr_mesh_destroy(mesh);
    return NULL;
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
