/* In a tiny cluster, most triangles fall between the samples. This drops those before their corners are loaded.
 *
 * The lattice of the samples cuts the screen into cells, and a byte names each vertex's column and row of
 * cells. A triangle that stays in one column or in one row covers no sample, as the top-left rule leaves out a
 * sample on its right or its lower border. */
#ifndef FR_RENDER_RASTER_TINY_H
#define FR_RENDER_RASTER_TINY_H

#include "render/tile.h"

#if FR_SHUFFLES_BYTES

static_assert(FR_TINY_CELLS < 15, "four bits tell a tiny cluster's columns apart");
static_assert(FR_CORNER_STEP == 2 && FR_CLUSTER_VERTICES <= 128,
              "half a corner is an index in a table of bytes");

typedef struct survivors {
    uint8_t corners[FR_CLUSTER_PRIMITIVES + FR_LANES][4]; /* as in a cluster, and then a 0 */
    uint32_t ordinals[FR_CLUSTER_PRIMITIVES + FR_LANES];
    int count;
} survivors;

/* project_cluster, which also finds each vertex's cell. */
FR_INLINE void project_into_cells(const tile *t, const fr_cluster *cluster, projected_cluster *out,
                                  uint8_t *cells) {
    int bits = t->plan->lattice_bits;
    int up = (1 << bits) - 1 - t->plan->lattice_offset;
    for (int first = 0; first < cluster->vertex_count; first += FR_LANES) {
        v3 screen = project_vertices(&t->projector, cluster, first);
        v_to_rows(out->rows + first, screen.x, screen.y, screen.z, screen.z);
        vint column = (vi_round(screen.x) + up) >> bits & 15;
        vint row = (vi_round(screen.y) + up) >> bits & 15;
        vi_store_bytes(cells + first, column | row << 4);
    }
}

static void cull_tiny_cluster(const tile *t, const fr_cluster *tiny, projected_cluster *restrict projected,
                              survivors *restrict out) {
    const fr_cluster cluster = *tiny; /* which no store can change */
    uint8_t cells[FR_CLUSTER_VERTICES];
    project_into_cells(t, &cluster, projected, cells);
    int count = 0;
    for (int first = 0; first < cluster.count; first += FR_LANES) {
        vint corners = vi_load_triples(fr_cluster_corners(&cluster) + 3 * first);
        vint cell = vi_look_up_bytes(cells, cluster.vertex_count, corners >> 1);
        vint apart = (cell ^ cell >> 8) | (cell ^ cell >> 16);
        unsigned lanes = vi_nonzero(apart & 0x0f) & vi_nonzero(apart & 0xf0); /* the padding is one vertex */
        vi_store_packed(out->corners + count, corners, lanes);
        vi_store_packed(out->ordinals + count, vi_load(fr_cluster_ordinals(&cluster) + first), lanes);
        count += fr_lane_count(lanes);
    }
    vi_store(out->corners + count, vi_splat(0));
    vi_store(out->ordinals + count, vi_splat(0));
    out->count = count;
}

#endif
#endif
