/* The rasteriser for large triangles. Each is walked alone, a block of samples at a time. */
#ifndef FR_RENDER_RASTER_LARGE_H
#define FR_RENDER_RASTER_LARGE_H

#include "render/raster/depth_test.h"
#include "render/raster/walk.h"

enum {
    BLOCK_WIDTH = FR_LANES / 2, /* by two rows: the even lanes are the upper row */
    HITS_OF_BLOCK = (FR_MAX_SAMPLES + 1) * FR_LANES
};

/* The even lanes' keys go to one row and the odd lanes' to the next. */
FR_INLINE void store_block(uint64_t *keys, vint covered, vfloat inverse_depth, vlong id) {
    typedef unsigned long long vpairs __attribute__((vector_size(sizeof(vlong))));
    vpairs bits = (vpairs)((vint)inverse_depth & covered);
    vlong upper = (vlong)(bits << 32) | id;
    vlong lower = (vlong)(bits & 0xffffffff00000000U) | id;
    vpairs mask = (vpairs)covered;
    vi_store(keys, (vint)vl_max(upper & (vlong)(mask | 0xffffffff00000000U), (vlong)vi_load(keys)));
    vi_store(keys + PITCH,
             (vint)vl_max(lower & (vlong)(mask >> 32 | 0xffffffff00000000U), (vlong)vi_load(keys + PITCH)));
}

/* As bits. */
FR_INLINE vint inverse_depth_in_block(const uint64_t *keys) {
    return vi_odd_words(vi_load(keys), vi_load(keys + PITCH));
}

/* Draws an opaque triangle from a pair of rows on, for as long as the queue of hits is sure to have room. That
 * queue gets the blocks that may hold a tie. Returns the pair that is next, whose start it has moved past what
 * is done. `samples` is their count, as a constant where it can be. */
FR_INLINE int walk_pairs(const tile *t, walk *restrict w, const sample_range *restrict r, int samples,
                         int pair) {
    const depth_plane p = w->plane;
    vint across = vi_lanes() >> 1;
    vint lower = -(vi_lanes() & 1);
    const int32_t a[3] = {w->a[0], w->a[1], w->a[2]};
    const int32_t b[3] = {w->b[0], w->b[1], w->b[2]};
    vint edges[3];
    FR_UNROLL
    for (int i = 0; i < 3; i++)
        edges[i] = w->edges[i] + across * a[i] + (lower & b[i]) + 2 * pair * b[i];
    vfloat x = v_from_int(((across + t->x + w->left) << FR_SUBPIXEL_BITS) + r->offsets[0].x);
    vfloat y = v_from_int(((t->y + w->top + 2 * pair - lower) << FR_SUBPIXEL_BITS) + r->offsets[0].y);
    uint64_t *row = key_at(t, r->first, w->left, w->top + 2 * pair);
    size_t layer_size = (size_t)t->layer_size;
    /* Lines and points never tie, but may come between faces that do. */
    vint steps = t->plan->has_faces ? tie_steps(t, v_splat(p.least)) : vi_splat(0);
    vlong id = (long long)w->id + (vlong){0};
    for (int rows = w->rows; 2 * pair < rows; pair++, row += 2 * PITCH, y += 2.0F * FR_SUBPIXELS) {
        vfloat of_row[FR_MAX_SAMPLES + 1];
        FR_UNROLL
        for (int k = 0; k < samples; k++)
            of_row[k] = inverse_depth_of_row(&p, k ? y + r->y[k] : y);
        int column = w->starts[pair];
        vint e[3] = {edges[0] + column * a[0], edges[1] + column * a[1], edges[2] + column * a[2]};
        vfloat block_x = x + (float)(column * FR_SUBPIXELS);
        for (int end = w->ends[pair]; column < end;
             column += BLOCK_WIDTH, block_x += (float)(BLOCK_WIDTH * FR_SUBPIXELS)) {
            bool full = false;
            FR_UNROLL
            for (int k = 0; k < samples; k++) {
                uint64_t *keys = row + column + k * layer_size;
                vint outside = {0};
                FR_UNROLL
                for (int i = 0; i < 3; i++)
                    outside |= samples > 1 ? e[i] + w->at_sample[k][i] : e[i];
                vint covered = ~outside >> 31;
                vfloat inverse_depth = inverse_depth_along_row(&p, of_row[k], k ? block_x + r->x[k] : block_x);
                vint gap = (vint)inverse_depth - inverse_depth_in_block(keys);
                if (__builtin_expect(vi_any(covered & (gap - steps) & ~(gap + steps)), 0)) {
                    vint at = (int32_t)(keys - t->keys) + across + (lower & PITCH);
                    t->hits->count = push_hits(t->hits, t->hits->count, vi_signs(covered), at, vi_splat(w->id),
                                               inverse_depth);
                    full = t->hits->count > MAX_HITS - HITS_OF_BLOCK;
                } else {
                    store_block(keys, covered, inverse_depth, id);
                }
            }
            if (__builtin_expect(full, 0)) {
                w->starts[pair] = column + BLOCK_WIDTH;
                return pair;
            }
            FR_UNROLL
            for (int i = 0; i < 3; i++)
                e[i] += BLOCK_WIDTH * a[i];
        }
        FR_UNROLL
        for (int i = 0; i < 3; i++)
            edges[i] += 2 * b[i];
    }
    return pair;
}

/* It stands alone and calls nothing, and so keeps its vectors in registers. */
static __attribute__((noinline)) int walk_opaque(const tile *t, walk *restrict w,
                                                 const sample_range *restrict r, int pair) {
    return r->count == 1   ? walk_pairs(t, w, r, 1, pair)
           : r->count == 4 ? walk_pairs(t, w, r, 4, pair)
                           : walk_pairs(t, w, r, r->count, pair);
}

/* Queues a masked or blended triangle in the draw's sample `k`. It goes row by row, as what follows is quickest
 * for keys that lie side by side. */
static void walk_into_queue(tile *t, const walk *restrict w, const sample_range *restrict r, int k) {
    vint across[3];
    FR_UNROLL
    for (int i = 0; i < 3; i++)
        across[i] = w->edges[i] + w->at_sample[k][i] + vi_lanes() * w->a[i];
    vfloat x = v_from_int(((vi_lanes() + t->x + w->left) << FR_SUBPIXEL_BITS) + r->offsets[k].x);
    for (int row = 0; row < w->rows; row++) {
        make_room_for_hits(t, PITCH + FR_LANES);
        vfloat of_row = inverse_depth_of_row(
            &w->plane, v_splat((float)((t->y + w->top + row) * FR_SUBPIXELS + r->offsets[k].y)));
        vint at = vi_lanes() + (int32_t)key_index(t, r->first + k, w->left, w->top + row);
        size_t count = t->hits->count;
        for (int column = w->starts[row / 2], end = w->ends[row / 2]; column < end; column += FR_LANES) {
            vint outside = end - 1 - column - vi_lanes();
            FR_UNROLL
            for (int i = 0; i < 3; i++)
                outside |= across[i] + (column * w->a[i] + row * w->b[i]);
            count = push_hits(t->hits, count, vi_signs(~outside), at + column, vi_splat(w->id),
                              inverse_depth_along_row(&w->plane, of_row, x + (float)(column * FR_SUBPIXELS)));
        }
        t->hits->count = count;
    }
}

FR_INLINE void draw_walk(tile *t, walk *w, const sample_range *r) {
    t->work += (size_t)w->rows * w->columns * r->count / FR_LANES;
    if (t->draw->alpha_mode == FR_ALPHA_OPAQUE)
        for (int pair = 0; 2 * pair < w->rows; pair = walk_opaque(t, w, r, pair))
            make_room_for_hits(t, HITS_OF_BLOCK);
    else
        for (int k = 0; k < r->count; k++)
            walk_into_queue(t, w, r, k);
}

/* Each step goes over all the triangles before the next begins, so that the CPU can overlap them. */
FR_INLINE void raster_large_in(tile *t, int first, int samples) {
    const fr_draw *draw = t->draw;
    const sample_range r = samples_of_draw(t, samples);
    triangles tri = triangles_at(t->large, first);
    planes p = find_planes(&tri, draw->slope_bias);
    snapped s = snap(&tri);
    walk walks[FR_LANES];
    walk *end = walks;
    for (int lane = 0; lane < FR_MIN(t->large->count - first, FR_LANES); lane++) {
        int sign = winding(&s, lane);
        end->id = tri.id[lane];
        end->plane = plane_in_lane(&p, lane);
        end += begin_walk(t, &s, lane, sign, &r, samples, end) & (sign != 0) & (sign != -draw->front_sign);
    }
    for (walk *w = walks; w < end; w++)
        find_runs(w);
    for (walk *w = walks; w < end; w++)
        draw_walk(t, w, &r);
}

/* One vector of the tile's queue. */
static void raster_large(tile *t, int first) {
    int samples = t->draw->end_sample - t->draw->first_sample;
    if (samples == 1)
        raster_large_in(t, first, 1);
    else if (samples == 4)
        raster_large_in(t, first, 4);
    else
        raster_large_in(t, first, samples);
}

#endif
