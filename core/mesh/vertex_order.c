#include "mesh/vertex_order.h"

#include <string.h>

#include "base/job.h"
#include "base/memory.h"
#include "mesh/vertices.h"
#include "pool/pool.h"

enum { CHUNK = 16384 };                /* vertices or primitives */
enum { STEP = 64, ROUND = 32 * STEP }; /* clusters */

typedef struct order {
    const fr_mesh *mesh;
    const fr_primitive_set *set;
    uint32_t (*lists)[FR_CLUSTER_VERTICES]; /* the vertices of each cluster of a round */
    size_t first, count;                    /* the round's clusters */
    uint32_t *places;                       /* 1 + each vertex's new index; 0 if it is not used */
    uint32_t used;
    float *vertices; /* the new ones */
} order;

/* The first vertex pads the list to the cluster's whole vectors. */
FR_INLINE void list_cluster(const fr_primitive_set *set, const fr_cluster *cluster, int corners,
                            uint32_t *list) {
    const uint32_t *indices = set->indices, *ordinals = fr_cluster_ordinals(cluster);
    const uint8_t *places = fr_cluster_corners(cluster);
    uint32_t first = indices[(size_t)ordinals[0] * corners];
    for (int i = 0; i < FR_WIDEST_VECTOR; i++)
        list[cluster->vertex_count - FR_WIDEST_VECTOR + i] = first;
    for (int i = 0, count = cluster->count; i < count; i++) {
        FR_UNROLL
        for (int corner = 0; corner < corners; corner++)
            list[places[i * corners + corner] / FR_CORNER_STEP] =
                indices[(size_t)ordinals[i] * corners + corner];
    }
}

static bool list_vertices(fr_job *job, fr_arena *scratch, void *user, size_t step) {
    (void)job, (void)scratch;
    const order *o = user;
    const fr_primitive_set *set = o->set;
    for (size_t i = step * STEP, end = FR_MIN(i + STEP, o->count); i < end; i++)
        if (set->corners == 3) /* a constant lets the loop over the corners unroll */
            list_cluster(set, set->clusters + o->first + i, 3, o->lists[i]);
        else
            list_cluster(set, set->clusters + o->first + i, set->corners, o->lists[i]);
    return true;
}

static void place_listed(order *o) {
    uint32_t *places = o->places, used = o->used;
    for (size_t i = 0; i < o->count; i++) {
        const uint32_t *list = o->lists[i], *end = list + o->set->clusters[o->first + i].vertex_count;
        for (const uint32_t *vertex = list; vertex < end; vertex++) {
            uint32_t fresh = !places[*vertex]; /* a branch here would be a guess */
            used += fresh;
            places[*vertex] |= used & -fresh;
        }
    }
    o->used = used;
}

/* In rounds, so that the lists stay in the cache. */
static bool find_places(fr_job *job, order *o) {
    size_t clusters = o->set->cluster_count;
    bool ok = (o->lists = fr_alloc(job, FR_MIN(clusters, ROUND), sizeof *o->lists)) != NULL;
    for (; ok && o->first < clusters; o->first += ROUND) {
        o->count = FR_MIN(clusters - o->first, ROUND);
        ok = fr_parallel_for(job, (o->count + STEP - 1) / STEP, list_vertices, o);
        if (ok)
            place_listed(o);
    }
    fr_free(o->lists);
    return ok;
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
