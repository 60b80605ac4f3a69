#include "mesh/vertex_order.h"

#include <string.h>

#include "base/job.h"
#include "base/memory.h"
#include "mesh/vertices.h"
#include "pool/pool.h"

enum { CHUNK = 16384, CLUSTERS_PER_CHECK = 256 };

typedef struct order {
    const fr_mesh *mesh;
    const fr_primitive_set *set;
    uint32_t *places; /* 1 + each vertex's new index; 0 if it is not used */
    uint32_t used;
    float *vertices; /* the new ones */
} order;

/* The indices are fetched in a loop of their own, where the misses of the cache overlap. */
FR_INLINE void place_cluster(order *o, const fr_cluster *cluster, int corners) {
    uint32_t given[3 * FR_CLUSTER_PRIMITIVES];
    for (int i = 0; i < cluster->count; i++)
        memcpy(given + i * corners, o->set->indices + (size_t)fr_cluster_ordinals(cluster)[i] * corners,
               corners * sizeof *given);
    uint32_t *places = o->places, used = o->used;
    for (int i = 0; i < cluster->count * corners; i++) {
        uint32_t fresh = !places[given[i]]; /* a branch here would be a guess */
        used += fresh;
        places[given[i]] |= used & -fresh;
    }
    o->used = used;
}

static bool find_places(fr_job *job, order *o) {
    const fr_primitive_set *set = o->set;
    for (size_t i = 0; i < set->cluster_count; i++) {
        if (i % CLUSTERS_PER_CHECK == 0 && !fr_job_check(job))
            return false;
        if (set->corners == 3) /* a constant lets the copies be inlined */
            place_cluster(o, set->clusters + i, 3);
        else
            place_cluster(o, set->clusters + i, set->corners);
    }
    return true;
}

static bool move_vertices(fr_job *job, fr_arena *scratch, void *user, size_t chunk) {
    (void)job, (void)scratch;
    const order *o = user;
    size_t stride = o->mesh->stride;
    for (size_t i = chunk * CHUNK, end = FR_MIN(i + CHUNK, o->mesh->vertex_count); i < end; i++)
        if (o->places[i])
            memcpy(o->vertices + (o->places[i] - 1) * stride, o->mesh->vertices + i * stride,
                   stride * sizeof(float));
    return true;
}

static bool move_indices(fr_job *job, fr_arena *scratch, void *user, size_t chunk) {
    (void)job, (void)scratch;
    const order *o = user;
    uint32_t *indices = o->set->indices;
    size_t end = FR_MIN((chunk + 1) * CHUNK, o->set->count) * o->set->corners;
    for (size_t i = chunk * CHUNK * o->set->corners; i < end; i++)
        indices[i] = o->places[indices[i]] - 1;
    return true;
}

static bool order_for(fr_job *job, fr_mesh *mesh, const fr_primitive_set *set) {
    order o = {mesh, set, .places = fr_alloc_zeroed(job, mesh->vertex_count, sizeof(uint32_t))};
    bool ok = o.places && find_places(job, &o) && (o.vertices = fr_vertices_alloc(job, o.used, mesh->stride)) &&
              fr_parallel_for(job, (mesh->vertex_count + CHUNK - 1) / CHUNK, move_vertices, &o) &&
              fr_parallel_for(job, ((size_t)set->count + CHUNK - 1) / CHUNK, move_indices, &o);
    fr_free(o.places);
    fr_free(mesh->vertices);
    mesh->vertices = o.vertices;
    mesh->vertex_count = o.used;
    return ok;
}

/* Where vertices are seldom shared there is little to gain for the memory, and a mesh of several kinds of
 * primitive is rare. */
bool fr_order_vertices(fr_job *job, fr_mesh *mesh) {
    size_t total =
        (size_t)mesh->sets[FR_TRIANGLES].count + mesh->sets[FR_LINES].count + mesh->sets[FR_POINTS].count;
    for (const fr_primitive_set *set = mesh->sets; set < mesh->sets + FR_PRIMITIVE_KINDS; set++)
        if (set->count == total && set->cluster_count > 1 && mesh->vertex_count <= 2 * total)
            return order_for(job, mesh, set);
    return true;
}
