/* Two passes over the points: one finds their bounds, and the other writes their vertices. */
#include "mesh/cloud.h"

#include <string.h>

#include "base/job.h"
#include "base/memory.h"
#include "mesh/attributes.h"
#include "mesh/clustering.h"
#include "mesh/vertices.h"
#include "pool/pool.h"

enum { CHUNK = 64 * FR_VERTEX_BATCH };

typedef struct builder {
    const fr_cloud *cloud;
    fr_mesh *mesh;
    size_t chunks;
    /* For each chunk: */
    fr_box *boxes;
    size_t *kept; /* its finite points; and then, those of the chunks before it */
    fr_attribute_notes notes;
} builder;

/* The points of one batch. */
typedef struct rows {
    fr_vec3 positions[FR_VERTEX_BATCH];
    float normals[3 * FR_VERTEX_BATCH], uvs[2 * FR_VERTEX_BATCH];
    fr_color colors[FR_VERTEX_BATCH];
} rows;

static fr_mesh_desc describe(const fr_cloud *cloud, const rows *given) {
    return (fr_mesh_desc){.normals = cloud->get_normals ? given->normals : NULL,
                          .colors = cloud->get_colors ? given->colors : NULL,
                          .uvs = {cloud->get_uvs ? given->uvs : NULL}};
}

static bool bound_chunk(fr_job *job, fr_arena *scratch, void *user, size_t chunk) {
    (void)job, (void)scratch;
    const builder *b = user;
    fr_box box = fr_box_empty();
    size_t kept = 0, end = FR_MIN((chunk + 1) * CHUNK, b->cloud->count);
    for (size_t first = chunk * CHUNK; first < end; first += FR_VERTEX_BATCH) {
        fr_vec3 positions[FR_VERTEX_BATCH];
        size_t count = FR_MIN(FR_VERTEX_BATCH, end - first);
        b->cloud->get_positions(b->cloud->user, first, count, positions);
        for (size_t i = 0; i < count; i++)
            if (fr_is_finite(positions[i])) {
                box = fr_box_including(box, positions[i]);
                kept++;
            }
    }
    b->boxes[chunk] = box;
    b->kept[chunk] = kept;
    return true;
}

/* Lists the points that it keeps in `indices`, and returns how many. */
static size_t write_batch(builder *b, size_t first, size_t count, uint32_t *indices) {
    const fr_cloud *cloud = b->cloud;
    rows given;
    cloud->get_positions(cloud->user, first, count, given.positions);
    if (cloud->get_normals)
        cloud->get_normals(cloud->user, first, count, given.normals);
    if (cloud->get_colors)
        cloud->get_colors(cloud->user, first, count, given.colors);
    if (cloud->get_uvs)
        cloud->get_uvs(cloud->user, first, count, given.uvs);
    fr_vec3 origin = b->mesh->origin;
    double factor = 1 / b->mesh->scale;
    size_t stride = b->mesh->stride, kept = 0;
    float *vertex = b->mesh->vertices + first * stride;
    fr_vertex_batch batch;
    for (uint32_t i = 0; i < count; i++, vertex += stride) {
        if (!fr_is_finite(given.positions[i])) {
            memset(vertex, 0, stride * sizeof *vertex);
            continue;
        }
        fr_store_local(vertex, given.positions[i], origin, factor);
        batch.vertices[kept] = vertex;
        batch.sources[kept] = i;
        indices[kept++] = (uint32_t)first + i;
    }
    batch.count = kept;
    fr_mesh_desc desc = describe(cloud, &given);
    fr_attributes_write(b->mesh, &desc, &batch, &b->notes);
    return kept;
}

static bool write_chunk(fr_job *job, fr_arena *scratch, void *user, size_t chunk) {
    (void)job, (void)scratch;
    builder *b = user;
    const fr_primitive_set *set = &b->mesh->sets[FR_POINTS];
    uint32_t *indices = set->indices + b->kept[chunk];
    size_t kept = 0, end = FR_MIN((chunk + 1) * CHUNK, b->cloud->count);
    for (size_t first = chunk * CHUNK; first < end; first += FR_VERTEX_BATCH)
        kept += write_batch(b, first, FR_MIN(FR_VERTEX_BATCH, end - first), indices + kept);
    if (set->numbers)
        memcpy(set->numbers + b->kept[chunk], indices, kept * sizeof *indices);
    return true;
}

/* The points keep their numbers where some are left out. */
static bool make_room(fr_job *job, const builder *b) {
    size_t kept = 0, count = b->cloud->count;
    for (size_t chunk = 0; chunk < b->chunks; chunk++) {
        size_t own = b->kept[chunk];
        b->kept[chunk] = kept;
        kept += own;
    }
    fr_primitive_set *set = &b->mesh->sets[FR_POINTS];
    set->count = (uint32_t)kept;
    b->mesh->info.dropped = b->cloud->has_gaps ? 0 : count - kept;
    rows unread;
    fr_mesh_desc desc = describe(b->cloud, &unread);
    return (set->indices = fr_indices_alloc(job, kept)) &&
           (kept == count || (set->numbers = fr_alloc(job, kept, sizeof *set->numbers))) &&
           fr_vertices_make_room(job, b->mesh, &desc, false, count);
}

static bool take_points(fr_job *job, fr_mesh *mesh, const fr_cloud *cloud) {
    if (cloud->count > FR_MESH_MAX_COUNT)
        return fr_fail(job, FR_LIMIT_EXCEEDED, NULL, FR_MESH_TOO_LARGE);
    builder b = {cloud, mesh, .chunks = (cloud->count + CHUNK - 1) / CHUNK};
    bool ok = (b.boxes = fr_alloc(job, b.chunks, sizeof *b.boxes)) &&
              (b.kept = fr_alloc(job, b.chunks, sizeof *b.kept)) &&
              fr_parallel_for(job, b.chunks, bound_chunk, &b);
    if (ok)
        fr_vertices_choose_space(mesh, b.boxes, b.chunks);
    ok = ok && make_room(job, &b) && fr_parallel_for(job, b.chunks, write_chunk, &b);
    mesh->info.repaired = b.notes.repaired;
    mesh->info.translucent = b.notes.translucent;
    fr_free(b.kept);
    fr_free(b.boxes);
    return ok;
}

fr_mesh *fr_mesh_create_cloud(fr_job *job, const fr_cloud *cloud) {
    fr_mesh *mesh = fr_mesh_begin(job);
    bool ok = mesh && take_points(job, mesh, cloud);
    for (size_t i = 0; i < FR_COUNT(cloud->spent); i++)
        fr_free(cloud->spent[i]);
    if (ok && fr_mesh_finish(job, mesh, cloud->reused))
        return mesh;
    fr_mesh_destroy(mesh);
    return NULL;
}
