/* The clusters are the leaves of a k-d tree. Its top is split level by level into chunks, and each of those is
 * then cut by one thread. */
#include "mesh/clustering.h"

#include <assert.h>
#include <string.h>

#include "base/job.h"
#include "base/memory.h"
#include "mesh/cluster_bounds.h"
#include "mesh/split.h"
#include "pool/pool.h"

enum { CHUNK = 8192, SLOT_BITS = 10, SLOTS = 1 << SLOT_BITS };

static_assert(FR_CLUSTER_PRIMITIVES <= FR_CLUSTER_VERTICES, "a cluster has a vertex for each of its points");

/* A node of the tree. */
typedef struct node {
    fr_spot *spots;
    size_t count;
    int depth;
} node;

typedef struct builder {
    fr_primitive_set *set;
    const float *vertices;
    size_t stride;
    fr_spot *spots;
    fr_buffer chunks;    /* of nodes */
    fr_buffer *clusters; /* for each chunk */
} builder;

/* The cluster being filled. */
typedef struct draft {
    int vertex_count, count;
    uint32_t vertices[FR_CLUSTER_VERTICES + 3];
    uint8_t corners[3 * FR_CLUSTER_PRIMITIVES];
} draft;

/* One chunk's clusters while they are made. */
typedef struct cutter {
    fr_job *job;
    const builder *builder;
    fr_buffer *clusters;
    fr_buffer arrays; /* theirs, one cluster after the other */
} cutter;

FR_INLINE void find_spots_of(const builder *b, int corners, size_t first, size_t end) {
    const uint32_t *indices = b->set->indices;
    const float *vertices = b->vertices;
    fr_spot *spots = b->spots;
    for (size_t i = first, stride = b->stride; i < end; i++) {
        quad sum = {0};
        FR_UNROLL
        for (int corner = 0; corner < corners; corner++)
            sum += quad_load(vertices + indices[i * corners + corner] * stride);
        memcpy(spots + i, &sum, sizeof sum);
        spots[i].ordinal = (uint32_t)i;
    }
}

static bool find_spots(fr_job *job, fr_arena *scratch, void *user, size_t step) {
    (void)job, (void)scratch;
    const builder *b = user;
    size_t end = FR_MIN((step + 1) * CHUNK, b->set->count);
    if (b->set->corners == 3) /* a constant lets the loop over the corners unroll */
        find_spots_of(b, 3, step * CHUNK, end);
    else
        find_spots_of(b, b->set->corners, step * CHUNK, end);
    return true;
}

static void split(node parent, node children[2]) {
    size_t front = fr_split_spots(parent.spots, parent.count, parent.depth);
    children[0] = (node){parent.spots, front, parent.depth + 1};
    children[1] = (node){parent.spots + front, parent.count - front, parent.depth + 1};
}

/* One level of the top of the tree. Each node has a pair of places: for its children, or for itself and nothing
 * if it is small enough to be a chunk. */
static bool split_large(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    (void)job, (void)scratch;
    node *pair = (node *)user + 2 * index;
    if (pair->count > CHUNK)
        split(*pair, pair);
    return true;
}

static bool find_chunks(fr_job *job, builder *b) {
    fr_buffer *chunks = &b->chunks;
    if (!fr_buffer_append(chunks, job, &(node){b->spots, b->set->count, 0}, sizeof(node)))
        return false;
    for (bool large = b->set->count > CHUNK; large;) {
        size_t count = chunks->size / sizeof(node);
        if (!fr_buffer_reserve(chunks, job, chunks->size))
            return false;
        node *nodes = chunks->data;
        for (size_t i = count; i-- > 0;) {
            nodes[2 * i] = nodes[i];
            nodes[2 * i + 1] = (node){0};
        }
        if (!fr_parallel_for(job, count, split_large, nodes))
            return false;
        size_t kept = 0;
        large = false;
        for (size_t i = 0; i < 2 * count; i++) {
            large |= nodes[i].count > CHUNK;
            nodes[kept] = nodes[i];
            kept += nodes[i].count > 0;
        }
        chunks->size = kept * sizeof(node);
    }
    return true;
}

/* Takes a node's primitives for as long as their vertices fit. */
FR_INLINE void fill(draft *restrict d, const uint32_t *indices, int corners, node n) {
    uint32_t given[3 * FR_CLUSTER_PRIMITIVES]; /* in a loop of their own, the misses of the cache overlap */
    for (size_t i = 0; i < n.count; i++)
        memcpy(given + i * corners, indices + (size_t)n.spots[i].ordinal * corners, corners * sizeof *given);
    uint32_t keys[SLOTS] = {0};  /* a hash table of 1 + a vertex, */
    uint8_t places[SLOTS] = {0}; /* and its place in `vertices` */
    int vertex_count = 0;
    int count = 0;
    for (; (size_t)count < n.count; count++) {
        int used = vertex_count;
        FR_UNROLL
        for (int corner = 0; corner < corners; corner++) {
            uint32_t key = given[count * corners + corner] + 1;
            uint32_t slot = key * 0x9e3779b1U >> (32 - SLOT_BITS);
            while (FR_MIN(keys[slot], keys[slot] ^ key) != 0) /* neither empty nor this key, in one branch */
                slot = (slot + 1) % SLOTS;
            int fresh = !keys[slot];
            keys[slot] = key;
            places[slot] |= (uint8_t)(fresh * used);
            d->corners[count * corners + corner] = (uint8_t)(places[slot] * FR_CORNER_STEP);
            d->vertices[used] = key - 1;
            used += fresh;
        }
        if (used > FR_CLUSTER_VERTICES)
            break;
        vertex_count = used;
    }
    d->vertex_count = vertex_count;
    d->count = count;
}

/* Points seldom share a vertex, so each takes its own. */
static void fill_with_points(draft *restrict d, const uint32_t *indices, node n) {
    d->vertex_count = d->count = (int)n.count;
    for (int i = 0; i < d->count; i++) {
        d->vertices[i] = indices[n.spots[i].ordinal];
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

static bool add_cluster(cutter *c, const draft *d, const fr_spot *spots) {
    const builder *b = c->builder;
    int count = whole_vectors(d->vertex_count);
    fr_cluster cluster = {.vertex_count = (uint8_t)count, .count = (uint8_t)d->count};
    float *positions = fr_buffer_extend(&c->arrays, c->job, array_bytes(&cluster, b->set->corners));
    if (!positions)
        return false;
    cluster.positions = positions;
    quad rows[FR_CLUSTER_VERTICES];
    for (int i = 0; i < count; i++)
        rows[i] = quad_load(b->vertices + d->vertices[FR_MIN(i, d->vertex_count - 1)] * b->stride);
    for (int first = 0; first < count; first += FR_LANES) {
        vfloat columns[4];
        v_from_rows(columns, rows + first);
        FR_UNROLL
        for (int axis = 0; axis < 3; axis++)
            v_store(positions + axis * count + first, columns[axis]);
    }
    uint32_t *ordinals = (uint32_t *)positions + 3 * count;
    for (int i = 0; i < d->count; i++)
        ordinals[i] = spots[i].ordinal;
    memset(ordinals + d->count, 0, (size_t)whole_vectors(d->count) * b->set->corners);
    memcpy(ordinals + d->count, d->corners, (size_t)d->count * b->set->corners);
    fr_cluster_bound(&cluster, rows, b->set->corners);
    return fr_buffer_append(c->clusters, c->job, &cluster, sizeof cluster);
}

/* `most` is how many primitives are likely to fit a cluster: fewer where they share few vertices. */
static bool cut(cutter *c, node n, size_t most) {
    const fr_primitive_set *set = c->builder->set;
    if (n.count <= most) {
        draft d;
        if (set->corners == 3)
            fill(&d, set->indices, 3, n);
        else if (set->corners == 2)
            fill(&d, set->indices, 2, n);
        else
            fill_with_points(&d, set->indices, n);
        most = (size_t)d.count;
        if (most == n.count)
            return add_cluster(c, &d, n.spots);
    }
    node children[2];
    split(n, children);
    return cut(c, children[0], most) && cut(c, children[1], most);
}

static bool cut_chunk(fr_job *job, fr_arena *scratch, void *user, size_t chunk) {
    (void)scratch;
    enum { USUAL_BYTES = 24 }; /* for a primitive */
    const builder *b = user;
    node n = ((const node *)b->chunks.data)[chunk];
    cutter c = {job, b, .clusters = &b->clusters[chunk]};
    bool ok = fr_buffer_reserve(&c.arrays, job, n.count * USUAL_BYTES) && cut(&c, n, FR_CLUSTER_PRIMITIVES);
    char *block = ok ? fr_realloc(job, c.arrays.data, c.arrays.size + FR_VECTOR_SLACK, 1) : NULL;
    b->set->blocks[chunk] = block ? block : c.arrays.data; /* which the set frees, also after a failure */
    if (!block)
        return false;
    memset(block + c.arrays.size, 0, FR_VECTOR_SLACK);
    fr_cluster *clusters = c.clusters->data;
    for (size_t i = 0; i < c.clusters->size / sizeof *clusters; i++) {
        clusters[i].positions = (const float *)block;
        block += array_bytes(clusters + i, b->set->corners);
    }
    return true;
}

static bool join_clusters(fr_job *job, const builder *b) {
    fr_primitive_set *set = b->set;
    size_t bytes = 0;
    for (size_t chunk = 0; chunk < set->block_count; chunk++)
        bytes += b->clusters[chunk].size;
    if (!(set->clusters = fr_alloc(job, bytes, 1)))
        return false;
    for (const fr_buffer *part = b->clusters; part < b->clusters + set->block_count; part++) {
        memcpy(set->clusters + set->cluster_count, part->data, part->size);
        set->cluster_count += (uint32_t)(part->size / sizeof(fr_cluster));
    }
    return true;
}

static bool cut_chunks(fr_job *job, builder *b) {
    fr_primitive_set *set = b->set;
    size_t count = b->chunks.size / sizeof(node);
    if (!(set->blocks = fr_alloc_zeroed(job, count, sizeof *set->blocks)))
        return false;
    set->block_count = count;
    if (!(b->clusters = fr_alloc_zeroed(job, count, sizeof *b->clusters)))
        return false;
    bool ok = fr_parallel_for(job, count, cut_chunk, b) && join_clusters(job, b);
    for (size_t chunk = 0; chunk < count; chunk++)
        fr_free(b->clusters[chunk].data);
    fr_free(b->clusters);
    return ok;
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
    builder b = {set, vertices, stride, .spots = fr_alloc(job, set->count, sizeof(fr_spot))};
    bool ok = b.spots && fr_parallel_for(job, ((size_t)set->count + CHUNK - 1) / CHUNK, find_spots, &b) &&
              find_chunks(job, &b) && cut_chunks(job, &b);
    fr_free(b.chunks.data);
    fr_free(b.spots);
    return ok;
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
