/* The clusters are the leaves of a k-d tree. Its top is split level by level into chunks, and each of those is
 * then cut by one thread.
 *
 * Tight clusters are cut from single primitives. But the top of a large tree sorts runs even then, since each
 * of its levels goes through the whole mesh, far beyond the cache. */
#include "mesh/clustering.h"

#include <string.h>

#include "base/job.h"
#include "mesh/cluster_writer.h"
#include "mesh/split.h"
#include "pool/pool.h"

/* In primitives. */
enum {
    CHUNK = 8192,
    LARGE_SET = 1 << 19,
    LARGE_CHUNK = 1 << 15 /* for tight clusters of a large set, so that few lie along a chunk's ragged edge */
};

/* A node of the tree. */
typedef struct node {
    fr_spot *spots;
    size_t count;
    int depth;
} node;

typedef struct builder {
    fr_primitive_set *set;
    fr_geometry geometry;
    bool tight;
    size_t chunk_size;
    fr_spot *spots;
    size_t spot_count;
    fr_buffer chunks;    /* of nodes */
    fr_buffer *clusters; /* for each chunk */
} builder;

static void split(node parent, node children[2]) {
    size_t front = fr_split_spots(parent.spots, parent.count, parent.depth);
    children[0] = (node){parent.spots, front, parent.depth + 1};
    children[1] = (node){parent.spots + front, parent.count - front, parent.depth + 1};
}

/* A guess, where there are runs. */
static size_t primitives_in(const builder *b, node n) {
    return n.count * b->set->count / b->spot_count;
}

static bool is_chunk(const builder *b, node n) {
    return primitives_in(b, n) <= b->chunk_size;
}

/* One level of the top of the tree. Each node has a pair of places: for its children, or for itself and nothing
 * if it is small enough to be a chunk. */
static bool split_large(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    (void)job, (void)scratch;
    const builder *b = user;
    node *pair = (node *)b->chunks.data + 2 * index;
    if (!is_chunk(b, *pair))
        split(*pair, pair);
    return true;
}

static bool find_chunks(fr_job *job, builder *b) {
    fr_buffer *chunks = &b->chunks;
    node root = {b->spots, b->spot_count, 0};
    if (!fr_buffer_append(chunks, job, &root, sizeof root))
        return false;
    for (bool large = !is_chunk(b, root); large;) {
        size_t count = chunks->size / sizeof(node);
        if (!fr_buffer_reserve(chunks, job, chunks->size))
            return false;
        node *nodes = chunks->data;
        for (size_t i = count; i-- > 0;) {
            nodes[2 * i] = nodes[i];
            nodes[2 * i + 1] = (node){0};
        }
        if (!fr_parallel_for(job, count, split_large, b))
            return false;
        size_t kept = 0;
        large = false;
        for (size_t i = 0; i < 2 * count; i++) {
            large |= !is_chunk(b, nodes[i]);
            nodes[kept] = nodes[i];
            kept += nodes[i].count > 0;
        }
        chunks->size = kept * sizeof(node);
    }
    return true;
}

/* Returns how many, or 0 if they are more than `most`. */
static size_t list_ordinals(node n, size_t most, uint32_t ordinals[FR_CLUSTER_PRIMITIVES + FR_RUN]) {
    size_t count = 0;
    for (const fr_spot *spot = n.spots; spot < n.spots + n.count; spot++) {
        ordinals[count] = fr_spot_ordinal(spot);
        if (fr_spot_is_run(spot))
            for (uint32_t i = 0; i < FR_RUN; i++)
                ordinals[count + i] = fr_spot_ordinal(spot) + i;
        count += fr_spot_size(spot);
        if (count > most)
            return 0;
    }
    return count;
}

/* `most` is how many primitives are likely to fit a cluster: fewer where they share few vertices. */
static bool cut(fr_job *job, fr_cluster_writer *writer, node n, size_t most) {
    uint32_t ordinals[FR_CLUSTER_PRIMITIVES + FR_RUN];
    size_t count = n.count <= most ? list_ordinals(n, most, ordinals) : 0;
    if (count && !fr_cluster_write(job, writer, ordinals, count, &most))
        return false;
    if (count == most)
        return true;
    node children[2];
    split(n, children);
    return cut(job, writer, children[0], most) && cut(job, writer, children[1], most);
}

/* Each run is somewhere else in memory. Asking for them all at once lets the misses of the cache overlap. */
static void prefetch_runs(const fr_geometry *g, node n) {
    const uint32_t *indices = g->set->indices;
    size_t corners = (size_t)g->set->corners;
    for (const fr_spot *spot = n.spots; spot < n.spots + n.count; spot++)
        if (fr_spot_is_run(spot))
            for (size_t i = 0; i < FR_RUN; i += 2)
                __builtin_prefetch(g->vertices + indices[(fr_spot_ordinal(spot) + i) * corners] * g->stride, 0,
                                   2);
}

static bool cut_chunk(fr_job *job, fr_arena *scratch, void *user, size_t chunk) {
    enum { USUAL_BYTES = 24 }; /* for a primitive */
    const builder *b = user;
    node n = ((const node *)b->chunks.data)[chunk];
    size_t expected = primitives_in(b, n);
    if (b->spot_count < b->set->count / 2)
        prefetch_runs(&b->geometry, n);
    if (b->tight && b->spot_count < b->set->count &&
        !(n.spots = fr_undo_runs(job, scratch, &b->geometry, n.spots, &n.count)))
        return false;
    fr_cluster_writer writer = {.geometry = b->geometry};
    bool ok = fr_buffer_reserve(&writer.arrays, job, expected * USUAL_BYTES) &&
              cut(job, &writer, n, FR_CLUSTER_PRIMITIVES) && fr_cluster_writer_finish(job, &writer);
    b->set->blocks[chunk] = writer.arrays.data; /* these are freed later, also after a failure */
    b->clusters[chunk] = writer.clusters;
    return ok;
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

bool fr_clusters_build(fr_job *job, fr_primitive_set *set, const float *vertices, size_t stride, bool tight) {
    if (!set->count)
        return true;
    bool large = set->count > LARGE_SET;
    builder b = {set, {set, vertices, stride}, tight, .chunk_size = tight && large ? LARGE_CHUNK : CHUNK};
    b.spots = fr_find_spots(job, &b.geometry, !tight || large, &b.spot_count);
    bool ok = b.spots && find_chunks(job, &b) && cut_chunks(job, &b);
    fr_free(b.chunks.data);
    fr_free(b.spots);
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
