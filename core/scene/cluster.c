/* Primitives are sorted along a Morton curve, and each run of them that fits becomes a cluster. */
#include "scene/cluster.h"

#include <meshoptimizer.h>
#include <string.h>

#include "base/job.h"
#include "base/memory.h"
#include "math/simd3.h"
#include "pool/pool.h"

enum { CHUNK = 8192, SLOTS = 1024, AHEAD = 16 };

typedef struct builder {
    fr_primitive_set *set;
    const float *vertices;
    size_t stride;
    float *centers;
    uint32_t *order;
    fr_buffer *clusters; /* for each chunk */
} builder;

/* The cluster being filled. */
typedef struct draft {
    int vertex_count, count;
    uint32_t vertices[FR_CLUSTER_VERTICES + 3];
    uint8_t corners[3 * FR_CLUSTER_PRIMITIVES];

} draft;

static bool find_centers(fr_job *job, fr_arena *scratch, void *user, size_t chunk) {
    (void)job, (void)scratch;
    const builder *b = user;
    size_t corners = (size_t)b->set->corners;
    for (size_t i = chunk * CHUNK; i < FR_MIN((chunk + 1) * CHUNK, b->set->count); i++) {
        quad sum = {0};
        for (size_t corner = 0; corner < corners; corner++)
            sum += quad_load(b->vertices + b->set->indices[i * corners + corner] * b->stride);
        memcpy(b->centers + 3 * i, &sum, 3 * sizeof(float));
    }
    return true;
}

static bool sort_by_place(fr_job *job, builder *b) {
    uint32_t count = b->set->count;
    size_t library_bytes = 2 * sizeof(uint32_t) * count;
    uint32_t *places = fr_alloc(job, count, sizeof *places);
    b->centers = places ? fr_alloc(job, count, 3 * sizeof(float)) : NULL;
    bool ok = b->centers && fr_parallel_for(job, b->set->block_count, find_centers, b) &&
              fr_budget_reserve(job->budget, job, library_bytes);
    if (ok) {
        meshopt_spatialSortRemap(places, b->centers, count, 3 * sizeof(float));
        fr_budget_release(job->budget, library_bytes);
        for (uint32_t i = 0; i < count; i++)
            b->order[places[i]] = i;
    }
    fr_free(b->centers);
    fr_free(places);
    return ok;
}

/* Takes primitives from the front of `order` for as long as they fit. */
FR_INLINE void fill(draft *restrict d, const uint32_t *indices, int corners, const uint32_t *order,
                    size_t available) {
    uint8_t places[SLOTS] = {0}; /* a hash table of 1 + a vertex's place in `vertices` */
    int vertex_count = 0;
    int count = 0;
    for (; (size_t)count < FR_MIN(available, FR_CLUSTER_PRIMITIVES); count++) {
        if ((size_t)count + AHEAD < available)
            __builtin_prefetch(indices + (size_t)order[count + AHEAD] * corners);
        int used = vertex_count;
        FR_UNROLL
        for (int corner = 0; corner < corners; corner++) {
            uint32_t vertex = indices[(size_t)order[count] * corners + corner];
            uint32_t slot = vertex * 0x9e3779b1U >> 22;
            while (places[slot] && d->vertices[places[slot] - 1] != vertex)
                slot = (slot + 1) % SLOTS;
            d->vertices[used] = vertex;
            bool fresh = !places[slot];
            used += fresh;
            places[slot] |= (uint8_t)(-fresh & used);
            d->corners[count * corners + corner] = places[slot] - 1;
        }
        if (used > FR_CLUSTER_VERTICES)
            break;
        vertex_count = used;
    }
    d->vertex_count = vertex_count;
    d->count = count;
}

/* The middle of the box around some vectors of points. */
static v3 middle_of(const v3 *points, int count) {
    v3 low = points[0];
    v3 high = points[0];
    for (int i = 1; i < count; i++) {
        low = (v3){v_min(low.x, points[i].x), v_min(low.y, points[i].y), v_min(low.z, points[i].z)};
        high = (v3){v_max(high.x, points[i].x), v_max(high.y, points[i].y), v_max(high.z, points[i].z)};
    }
    v3 sum =
        v3_splat((float[3]){v_greatest(high.x) - v_greatest(-low.x), v_greatest(high.y) - v_greatest(-low.y),
                            v_greatest(high.z) - v_greatest(-low.z)});
    return v3_scale(sum, v_splat(0.5F));
}

static void find_sphere(fr_cluster *cluster, const quad *rows) {
    v3 points[FR_CLUSTER_VERTICES / FR_LANES];
    int count = 0;
    do {
        vfloat xyz[4];
        v_from_rows(xyz, rows + count * FR_LANES);
        points[count++] = (v3){xyz[0], xyz[1], xyz[2]};
    } while (count * FR_LANES < cluster->vertex_count);
    v3 center = middle_of(points, count);
    vfloat farthest = v_splat(0);
    for (int i = 0; i < count; i++)
        farthest = v_max(farthest, v3_dot(v3_sub(points[i], center), v3_sub(points[i], center)));
    float radius = sqrtf(v_greatest(farthest)) + 2e-6F; /* past any rounding in a test against it */
    memcpy(cluster->sphere, (float[4]){center.x[0], center.y[0], center.z[0], radius}, sizeof cluster->sphere);
}

/* A triangle without area, and a lane past the last triangle, has a normal of zero and no say. */
static void find_cone(fr_cluster *cluster, const quad *rows) {
    v3 normals[FR_CLUSTER_PRIMITIVES / FR_LANES];
    v3 sum = v3_splat((float[3]){0});
    int count = (cluster->count + FR_LANES - 1) / FR_LANES;
    for (int i = 0; i < count; i++) {
        v3 corners[3];
        FR_UNROLL
        for (int corner = 0; corner < 3; corner++) {
            vfloat xyz[4];
            v_load_rows(xyz, (const float *)rows, fr_cluster_corners(cluster) + 3 * FR_LANES * i + corner, 3,
                        4);
            corners[corner] = (v3){xyz[0], xyz[1], xyz[2]};
        }
        v3 normal = v3_cross(v3_sub(corners[1], corners[0]), v3_sub(corners[2], corners[0]));
        normals[i] = v3_unit(v3_scale(normal, v_splat(0x1p40F))); /* away from underflow */
        sum = v3_add(sum, normals[i]);
    }
    fr_vec3 total = {0};
    for (int lane = 0; lane < FR_LANES; lane++)
        total = fr_add(total, (fr_vec3){sum.x[lane], sum.y[lane], sum.z[lane]});
    fr_vec3_store(cluster->cone_axis, fr_unit(total));
    vfloat least = v_splat(1);
    for (int i = 0; i < count; i++)
        least = v_min(least, v_select(v3_dot(normals[i], normals[i]) > 0,
                                      v3_along(cluster->cone_axis, normals[i]), least));
    float cosine = -v_greatest(-least);
    if (cosine > 0)
        cluster->cone_sine = sqrtf(1 - cosine * cosine) + 2e-3F;
}

/* Writes the cluster's arrays at `data`, and returns the number of 4-byte words that they take. */
static size_t finish(const builder *b, const draft *d, const uint32_t *order, float *data,
                     fr_cluster *cluster) {
    *cluster = (fr_cluster){.positions = data,
                            .cone_sine = 2,
                            .vertex_count = (uint8_t)d->vertex_count,
                            .count = (uint8_t)d->count};
    quad rows[FR_CLUSTER_VERTICES + FR_LANES];
    int count = d->vertex_count;
    for (int i = 0; i < count; i++) {
        rows[i] = quad_load(b->vertices + d->vertices[i] * b->stride);
        FR_UNROLL
        for (int axis = 0; axis < 3; axis++)
            data[axis * count + i] = rows[i][axis];
    }
    for (int i = 0; i < FR_LANES; i++)
        rows[count + i] = quad_load(b->vertices + d->vertices[0] * b->stride);
    size_t words = (size_t)3 * d->vertex_count;
    memcpy(data + words, order, d->count * sizeof *order);
    words += d->count;
    size_t corner_words =
        (size_t)(d->count + FR_WIDEST_VECTOR - 1) / FR_WIDEST_VECTOR * FR_WIDEST_VECTOR * b->set->corners / 4;
    memset(data + words, 0, 4 * corner_words);
    memcpy(data + words, d->corners, (size_t)d->count * b->set->corners);
    find_sphere(cluster, rows);
    if (b->set->corners == 3)
        find_cone(cluster, rows);
    return words + corner_words;
}

static bool cut_chunk(fr_job *job, fr_arena *scratch, void *user, size_t chunk) {
    const builder *b = user;
    const uint32_t *order = b->order + chunk * CHUNK;
    size_t count = FR_MIN(CHUNK, b->set->count - chunk * CHUNK);
    float *data =
        fr_arena_alloc(scratch, job, count + 1, 24 * sizeof(float)); /* enough if no vertex is shared */
    if (!data)
        return false;
    fr_buffer *clusters = &b->clusters[chunk];
    size_t words = 0;
    draft d;
    for (size_t done = 0; done < count; done += d.count) {
        fr_cluster *cluster = fr_buffer_extend(clusters, job, sizeof *cluster);
        if (!cluster)
            return false;
        if (b->set->corners == 3) /* a constant lets the loop over the corners unroll */
            fill(&d, b->set->indices, 3, order + done, count - done);
        else
            fill(&d, b->set->indices, b->set->corners, order + done, count - done);
        words += finish(b, &d, order + done, data + words, cluster);
    }
    float *block = b->set->blocks[chunk] = fr_alloc(job, 4 * words + FR_VECTOR_SLACK, 1);
    if (!block)
        return false;
    memcpy(block, data, 4 * words);
    memset(block + words, 0, FR_VECTOR_SLACK);
    for (size_t i = 0; i < clusters->size / sizeof(fr_cluster); i++) {
        fr_cluster *cluster = (fr_cluster *)clusters->data + i;
        cluster->positions = block + (cluster->positions - data);
    }
    return true;
}

uint32_t *fr_indices_alloc(fr_job *job, size_t count) {
    uint32_t *indices = fr_alloc(job, count + 3, sizeof *indices);
    if (indices)
        memset(indices + count, 0, 3 * sizeof *indices);
    return indices;
}

bool fr_clusters_build(fr_job *job, fr_primitive_set *set, const float *vertices, size_t stride) {
    if (!set->count)
        return true;
    size_t chunks = ((size_t)set->count + CHUNK - 1) / CHUNK;
    set->blocks = fr_alloc_zeroed(job, chunks, sizeof *set->blocks);
    if (!set->blocks)
        return false;
    set->block_count = chunks;
    builder b = {set, vertices, stride, .order = fr_alloc(job, set->count, sizeof(uint32_t))};
    b.clusters = b.order ? fr_alloc_zeroed(job, chunks, sizeof *b.clusters) : NULL;
    if (b.clusters && sort_by_place(job, &b) && fr_parallel_for(job, chunks, cut_chunk, &b)) {
        size_t bytes;
        set->clusters = fr_buffers_join(job, b.clusters, chunks, &bytes);
        set->cluster_count = (uint32_t)(bytes / sizeof(fr_cluster));
    }
    fr_buffers_free(b.clusters, chunks);
    fr_free(b.order);
    return set->clusters != NULL;
}

bool fr_clusters_order_vertices(fr_job *job, fr_primitive_set *set, float *vertices, size_t vertex_count,
                                size_t stride) {
    uint32_t *places = fr_alloc_zeroed(job, vertex_count, sizeof *places); /* 1 + each vertex's new index */
    float *old = places ? fr_alloc(job, vertex_count, stride * sizeof *old) : NULL;
    bool ok = old != NULL;
    if (ok)
        memcpy(old, vertices, vertex_count * stride * sizeof *old);
    uint32_t used = 0;
    for (const fr_cluster *cluster = set->clusters; ok && cluster < set->clusters + set->cluster_count;
         cluster++) {
        for (int i = 0; i < cluster->count; i++) {
            uint32_t *index = set->indices + (size_t)fr_cluster_ordinals(cluster)[i] * set->corners;
            for (const uint32_t *end = index + set->corners; index < end; index++) {
                if (!places[*index]) {
                    memcpy(vertices + used * stride, old + *index * stride, stride * sizeof *old);
                    places[*index] = ++used;
                }
                *index = places[*index] - 1;
            }
        }
        ok = fr_job_check_at(job, (size_t)(cluster - set->clusters));
    }
    fr_free(old);
    fr_free(places);
    return ok;
}

void fr_primitive_set_free(fr_primitive_set *set) {
    for (size_t i = 0; i < set->block_count; i++)
        fr_free(set->blocks[i]);
    fr_free(set->blocks);
    fr_free(set->clusters);
    fr_free(set->numbers);
    fr_free(set->indices);
}
