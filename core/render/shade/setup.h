/* Vectors of primitives on their way from the mesh into the table. */
#ifndef FR_RENDER_SHADE_SETUP_H
#define FR_RENDER_SHADE_SETUP_H

#include "math/simd3.h"
#include "render/plan.h"
#include "render/shade/table.h"

/* Three values that are linear across the screen. */
typedef struct field {
    v3 per_x, per_y, at;
} field;

/* A vector of primitives while their entries are made. An attribute's spans are its value at the first corner,
 * and its change along each edge. */
typedef struct setup {
    const uint32_t *entries;
    uint32_t (*corners)[FR_LANES];
    v3 positions[3], directions[3]; /* spans; the latter of the normal or the tangent */
    vfloat handedness;
    vfloat x, y; /* the anchor, in subpixels: near the primitive, where the fields must be precise */
    field weights;
} setup;

/* Each step runs over all of these before the next begins, as in a batch of fragments. */
typedef struct setups {
    const fr_draw *draw;
    quad *rows; /* of the table */
    setup *end;
    setup vectors[8];
} setups;

FR_INLINE void store_rows(quad *to, const uint32_t *entries, vfloat rows[][4], int count) {
    quad transposed[3][FR_LANES];
    FR_UNROLL
    for (int row = 0; row < count; row++)
        v_to_rows(transposed[row], rows[row][0], rows[row][1], rows[row][2], rows[row][3]);
    FR_UNROLL
    for (int lane = 0; lane < FR_LANES; lane++) {
        quad *entry = (quad *)((float *)to + entries[lane]);
        FR_UNROLL
        for (int row = 0; row < count; row++)
            entry[row] = transposed[row][lane];
    }
}

FR_INLINE void store_field(quad *to, const setup *s, const field *f) {
    vfloat rows[3][4] = {{f->per_x.x, f->per_y.x, f->at.x, s->x},
                         {f->per_x.y, f->per_y.y, f->at.y, s->y},
                         {f->per_x.z, f->per_y.z, f->at.z, s->handedness}};
    store_rows(to, s->entries, rows, 3);
}

/* Fills in the table's corners, and uses up its ids. The vertices are seldom in the cache. Asking for them all
 * ahead overlaps the waits. */
static void find_corners(primitive_table *restrict table, const fr_draw *restrict draw) {
    int corners = draw->set->corners;
    uint32_t stride = (uint32_t)draw->mesh->stride;
    size_t count = table->count;
    for (size_t first = 0; first < count; first += FR_LANES)
        vi_store(table->ids + first, (vi_load(table->ids + first) - (int32_t)draw->first_id) * corners);
    for (size_t first = 0; first < count; first += FR_LANES) {
        FR_UNROLL
        for (size_t lane = 0; lane < FR_LANES; lane++)
            __builtin_prefetch(draw->set->indices + table->ids[first + lane]);
    }
    for (size_t first = 0; first < count; first += FR_LANES) {
        vfloat indices[4];
        v_load_rows(indices, (const float *)draw->set->indices, table->ids + first, 1, 1);
        uint32_t(*out)[FR_LANES] = table->corners[first / FR_LANES];
        vfloat second = corners > 1 ? indices[1] : indices[0];
        vi_store(out[0], (vint)((vuint)indices[0] * stride));
        vi_store(out[1], (vint)((vuint)second * stride));
        vi_store(out[2], (vint)((vuint)(corners > 2 ? indices[2] : second) * stride));
    }
    for (size_t first = 0; first < count; first += FR_LANES) {
        FR_UNROLL
        for (size_t lane = 0; lane < FR_LANES; lane++)
            __builtin_prefetch(draw->mesh->vertices + table->corners[first / FR_LANES][0][lane]);
    }
}

FR_INLINE void load_values(const setup *s, const float *attribute, v3 corners[3]) {
    FR_UNROLL
    for (int corner = 0; corner < 3; corner++) {
        vfloat row[4];
        v_load_rows(row, attribute, s->corners[corner], 1, 1);
        corners[corner] = (v3){row[0], row[1], row[2]};
    }
}

FR_INLINE void load_spans(const setup *s, const float *attribute, v3 spans[3]) {
    v3 corners[3];
    load_values(s, attribute, corners);
    spans[0] = corners[0];
    spans[1] = v3_sub(corners[1], corners[0]);
    spans[2] = v3_sub(corners[2], corners[0]);
}

#endif
