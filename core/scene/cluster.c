/* Primitives are sorted along a Morton curve, and each run of them that fits becomes a cluster. */
#include "scene/cluster.h"

#include <meshoptimizer.h>
#include <string.h>

#include "base/job.h"
#include "base/memory.h"
#include "math/vec.h"
#include "pool/pool.h"

enum { CHUNK = 8192, SLOTS = 4 * FR_CLUSTER_VERTICES };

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
    uint8_t slots[SLOTS]; /* a hash table of 1 + a vertex's place in `vertices` */
} draft;

static bool find_centers(fr_job *job, fr_arena *scratch, void *user, size_t chunk) {
    (void)job, (void)scratch;
    const builder *b = user;
    size_t corners = (size_t)b->set->corners;
    for (size_t i = chunk * CHUNK; i < FR_MIN((chunk + 1) * CHUNK, b->set->count); i++) {
        float sum[3] = {0};
        for (size_t corner = 0; corner < corners; corner++) {
            const float *position = b->vertices + b->set->indices[i * corners + corner] * b->stride;
            for (int axis = 0; axis < 3; axis++)
                sum[axis] += position[axis];
        }
        memcpy(b->centers + 3 * i, sum, sizeof sum);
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

static uint8_t place_of(draft *d, uint32_t vertex) {
    uint32_t slot = vertex * 0x9e3779b1U >> 24;
    while (d->slots[slot] && d->vertices[d->slots[slot] - 1] != vertex)
        slot = (slot + 1) % SLOTS;
    if (!d->slots[slot]) {
        d->vertices[d->vertex_count++] = vertex;
        d->slots[slot] = (uint8_t)d->vertex_count;
    }
    return d->slots[slot] - 1;
}

/* Takes primitives from the front of `order` for as long as they fit. */
static void fill(draft *d, const fr_primitive_set *set, const uint32_t *order, size_t available) {
    d->vertex_count = 0;
    memset(d->slots, 0, sizeof d->slots);
    for (d->count = 0; (size_t)d->count < FR_MIN(available, FR_CLUSTER_PRIMITIVES); d->count++) {
        int before = d->vertex_count;
        const uint32_t *indices = set->indices + (size_t)order[d->count] * set->corners;
        for (int corner = 0; corner < set->corners; corner++)
            d->corners[d->count * set->corners + corner] = place_of(d, indices[corner]);
        if (d->vertex_count > FR_CLUSTER_VERTICES) {
            d->vertex_count = before;
            break;
        }
    }
}

static void find_sphere(fr_cluster *cluster) {
    fr_box box = fr_box_empty();
    for (int i = 0; i < cluster->vertex_count; i++)
        box = fr_box_including(box, fr_cluster_position(cluster, i));
    fr_vec3_store(cluster->center, fr_box_center(box));
    double farthest = 0;
    for (int i = 0; i < cluster->vertex_count; i++) {
        fr_vec3 offset = fr_sub(fr_cluster_position(cluster, i), fr_vec3_of(cluster->center));
        farthest = FR_MAX(farthest, fr_dot(offset, offset));
    }
    cluster->radius = (float)(sqrt(farthest) * (1 + 1e-6) + 1e-9); /* past any rounding in a test against it */
}

static void find_cone(fr_cluster *cluster) {
    fr_vec3 normals[FR_CLUSTER_PRIMITIVES];
    fr_box spread = fr_box_empty();
    int count = 0;
    const uint8_t *corner = fr_cluster_corners(cluster);
    for (int i = 0; i < cluster->count; i++, corner += 3) {
        fr_vec3 first = fr_cluster_position(cluster, corner[0]);
        fr_vec3 normal = fr_cross(fr_sub(fr_cluster_position(cluster, corner[1]), first),
                                  fr_sub(fr_cluster_position(cluster, corner[2]), first));
        double length = fr_length(normal);
        if (length > 0) {
            normals[count] = fr_scale(normal, 1 / length);
            spread = fr_box_including(spread, normals[count++]);
        }
    }
    if (!count)
        return;
    fr_vec3 axis = fr_unit(fr_box_center(spread));
    double cosine = 1;
    for (int i = 0; i < count; i++)
        cosine = FR_MIN(cosine, fr_dot(axis, normals[i]));
    if (cosine > 0) {
        fr_vec3_store(cluster->cone_axis, axis);
        cluster->cone_sine = (float)(sqrt(1 - cosine * cosine) + 1e-3);
    }
}

/* Writes the cluster's arrays at `data`, and returns the number of 4-byte words that they take. */
static size_t finish(const builder *b, const draft *d, const uint32_t *order, float *data,
                     fr_cluster *cluster) {
    *cluster = (fr_cluster){.positions = data,
                            .cone_sine = 2,
                            .vertex_count = (uint8_t)d->vertex_count,
                            .count = (uint8_t)d->count};
    for (int i = 0; i < d->vertex_count; i++)
        for (int axis = 0; axis < 3; axis++)
            data[axis * d->vertex_count + i] = b->vertices[d->vertices[i] * b->stride + axis];
    size_t words = (size_t)3 * d->vertex_count;
    memcpy(data + words, order, d->count * sizeof *order);
    words += d->count;
    size_t corner_words =
        (size_t)(d->count + FR_WIDEST_VECTOR - 1) / FR_WIDEST_VECTOR * FR_WIDEST_VECTOR * b->set->corners / 4;
    memset(data + words, 0, 4 * corner_words);
    memcpy(data + words, d->corners, (size_t)d->count * b->set->corners);
    find_sphere(cluster);
    if (b->set->corners == 3)
        find_cone(cluster);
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
        fill(&d, b->set, order + done, count - done);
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

void fr_primitive_set_free(fr_primitive_set *set) {
    for (size_t i = 0; i < set->block_count; i++)
        fr_free(set->blocks[i]);
    fr_free(set->blocks);
    fr_free(set->clusters);
    fr_free(set->numbers);
    fr_free(set->indices);
}
