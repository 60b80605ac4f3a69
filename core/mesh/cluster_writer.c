#include "mesh/cluster_writer.h"

#include "mesh/cluster_bounds.h"

static_assert(FR_CLUSTER_PRIMITIVES <= FR_CLUSTER_VERTICES, "a cluster has a vertex for each of its points");

/* The cluster being filled. */
typedef struct draft {
    int vertex_count, count;
    uint32_t vertices[FR_CLUSTER_VERTICES + 3];
    uint8_t corners[3 * FR_CLUSTER_PRIMITIVES];
} draft;

/* Takes primitives for as long as their vertices fit. `places` is only a hint, and so is neither cleared nor
 * searched: where two vertices share a slot, the cluster at worst holds one of them twice. */
FR_INLINE void fill(draft *restrict d, uint8_t *restrict places, const uint32_t *indices, int corners,
                    const uint32_t *ordinals, size_t most) {
    uint32_t given[3 * FR_CLUSTER_PRIMITIVES]; /* in a loop of their own, the misses of the cache overlap */
    for (size_t i = 0; i < most; i++)
        memcpy(given + i * corners, indices + (size_t)ordinals[i] * corners, corners * sizeof *given);
    memset(d->vertices, 0xFF, sizeof d->vertices);
    uint32_t vertex_count = 0;
    size_t count = 0;
    for (; count < most; count++) {
        uint32_t used = vertex_count;
        FR_UNROLL
        for (int corner = 0; corner < corners; corner++) {
            uint32_t vertex = given[count * corners + corner];
            uint8_t *hint = places + vertex * 0x9e3779b1U / (UINT32_MAX / FR_CLUSTER_WRITER_SLOTS + 1);
            uint32_t fresh = d->vertices[*hint] != vertex;
            uint32_t place = *hint + ((used - *hint) & -fresh); /* a branch here would be a guess */
            *hint = (uint8_t)place;
            d->vertices[place] = vertex;
            d->corners[count * corners + corner] = (uint8_t)(place * FR_CORNER_STEP);
            used += fresh;
        }
        if (used > FR_CLUSTER_VERTICES)
            break;
        vertex_count = used;
    }
    d->vertex_count = (int)vertex_count;
    d->count = (int)count;
}

/* Points seldom share a vertex, so each takes its own. */
static void fill_with_points(draft *restrict d, const uint32_t *indices, const uint32_t *ordinals,
                             size_t count) {
    d->vertex_count = d->count = (int)count;
    for (size_t i = 0; i < count; i++) {
        d->vertices[i] = indices[ordinals[i]];
        d->corners[i] = (uint8_t)(i * FR_CORNER_STEP);
    }
}

static int whole_vectors(int count) {
    return (count + FR_WIDEST_VECTOR - 1) / FR_WIDEST_VECTOR * FR_WIDEST_VECTOR;
}

static size_t array_bytes(const fr_cluster *cluster, int corners) {
    return cluster->vertex_count * sizeof(float[3]) + cluster->count * sizeof(uint32_t) +
           (size_t)whole_vectors(cluster->count) * corners;
}

static bool add_cluster(fr_job *job, fr_cluster_writer *writer, const draft *d, const uint32_t *ordinals) {
    int corners = writer->geometry.set->corners;
    int count = whole_vectors(d->vertex_count);
    fr_cluster cluster = {.vertex_count = (uint8_t)count, .count = (uint8_t)d->count};
    float *positions = fr_buffer_extend(&writer->arrays, job, array_bytes(&cluster, corners));
    if (!positions)
        return false;
    cluster.positions = positions;
    quad rows[FR_CLUSTER_VERTICES];
    for (int i = 0; i < count; i++)
        rows[i] = quad_load(writer->geometry.vertices +
                            d->vertices[FR_MIN(i, d->vertex_count - 1)] * writer->geometry.stride);
    for (int first = 0; first < count; first += FR_LANES) {
        vfloat columns[4];
        v_from_rows(columns, rows + first);
        FR_UNROLL
        for (int axis = 0; axis < 3; axis++)
            v_store(positions + axis * count + first, columns[axis]);
    }
    char *end = mempcpy(positions + 3 * count, ordinals, d->count * sizeof *ordinals);
    end = mempcpy(end, d->corners, (size_t)d->count * corners);
    memset(end, 0, (size_t)(whole_vectors(d->count) - d->count) * corners);
    fr_cluster_bound(&cluster, rows, corners);
    return fr_buffer_append(&writer->clusters, job, &cluster, sizeof cluster);
}

bool fr_cluster_write(fr_job *job, fr_cluster_writer *writer, const uint32_t *ordinals, size_t count,
                      size_t *fitting) {
    const fr_primitive_set *set = writer->geometry.set;
    draft d;
    if (set->corners == 3) /* a constant lets the loop over the corners unroll */
        fill(&d, writer->places, set->indices, 3, ordinals, count);
    else if (set->corners == 2)
        fill(&d, writer->places, set->indices, 2, ordinals, count);
    else
        fill_with_points(&d, set->indices, ordinals, count);
    *fitting = (size_t)d.count;
    return *fitting < count || add_cluster(job, writer, &d, ordinals);
}

bool fr_cluster_writer_finish(fr_job *job, fr_cluster_writer *writer) {
    fr_buffer *arrays = &writer->arrays;
    char *block = fr_realloc(job, arrays->data, arrays->size + FR_VECTOR_SLACK, 1);
    if (!block)
        return false;
    arrays->data = block;
    memset(block + arrays->size, 0, FR_VECTOR_SLACK);
    fr_cluster *clusters = writer->clusters.data;
    for (size_t i = 0; i < writer->clusters.size / sizeof *clusters; i++) {
        clusters[i].positions = (const float *)block;
        block += array_bytes(clusters + i, writer->geometry.set->corners);
    }
    return true;
}
