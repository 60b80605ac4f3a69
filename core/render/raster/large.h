/* The rasteriser for large triangles. Each is walked alone, a block of samples at a time. */
#ifndef FR_RENDER_RASTER_LARGE_H
#define FR_RENDER_RASTER_LARGE_H

#include "render/raster/depth_test.h"
#include "render/raster/triangles.h"

enum { BLOCK_WIDTH = FR_LANES / 2 }; /* by two rows: the even lanes are the upper row */

/* A large triangle in one layer. Its edges change by `a` and `b` from pixel to pixel. */
typedef struct walk {
    int left, top, columns, rows;
    int32_t edges[3], a[3], b[3];
    int32_t starts[FR_MAX_TILE_HEIGHT / 2], ends[FR_MAX_TILE_HEIGHT / 2]; /* see find_runs */
} walk;

/* Only the sign of an edge matters, so one that is far from the tile is brought within 32 bits. */
FR_INLINE bool begin_walk(const tile *t, const snapped *s, int lane, int sign, fr_sample offset, walk *w) {
    int x = t->x * FR_SUBPIXELS + offset.x;
    int y = t->y * FR_SUBPIXELS + offset.y;
    w->left = FR_MAX((s->left[lane] + FR_SUBPIXELS - 1 - x) >> FR_SUBPIXEL_BITS, t->busy.left);
    w->top = FR_MAX((s->top[lane] + FR_SUBPIXELS - 1 - y) >> FR_SUBPIXEL_BITS, t->busy.top);
    w->columns = FR_MIN(((s->right[lane] - x) >> FR_SUBPIXEL_BITS) + 1, t->busy.right) - w->left;
    w->rows = FR_MIN(((s->bottom[lane] - y) >> FR_SUBPIXEL_BITS) + 1, t->busy.bottom) - w->top;
    bool outside = w->columns <= 0 || w->rows <= 0;
    FR_UNROLL
    for (int i = 0; i < 3; i++) {
        int64_t a = w->a[i] = sign * (s->y[i][lane] - s->y[(i + 1) % 3][lane]);
        int64_t b = w->b[i] = sign * (s->x[(i + 1) % 3][lane] - s->x[i][lane]);
        int64_t value = a * (w->left * FR_SUBPIXELS + x - s->x[i][lane]) +
                        b * (w->top * FR_SUBPIXELS + y - s->y[i][lane]) - (a - (b <= 0) < 0);
        value >>= FR_SUBPIXEL_BITS;
        outside |= value + FR_MAX(a, 0) * (w->columns - 1) + FR_MAX(b, 0) * (w->rows - 1) < 0;
        w->edges[i] = (int32_t)FR_MIN(value, 1 << 30);
    }
    return !outside;
}

/* For each pair of rows, columns that surely hold its covered samples; so a long thin triangle costs its
 * length. */
FR_INLINE void find_runs(walk *w) {
    for (int pair = 0; 2 * pair < w->rows; pair += FR_LANES) {
        vint row = vi_min(2 * (vi_lanes() + pair), vi_splat(w->rows));
        vfloat start = v_splat(0);
        vfloat end = v_splat((float)w->columns);
        FR_UNROLL
        for (int i = 0; i < 3; i++) {
            vfloat crossing = v_from_int(w->edges[i] + FR_MAX(w->b[i], 0) + row * w->b[i]) / (float)-w->a[i];
            start = v_max(v_select(vi_splat(w->a[i]) > 0, crossing + 0.99F, start), start);
            end = v_min(v_select(vi_splat(w->a[i]) < 0, crossing + 1.01F, end), end);
        }
        vi_store(w->starts + pair, vi_truncate(v_min(start, v_splat(FR_MAX_TILE_WIDTH))));
        vi_store(w->ends + pair, vi_truncate(v_max(end, v_splat(0))));
    }
}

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

/* Lines and points never tie, but may come between faces that do. */
typedef enum depth_test { TEST_DIRECTLY, TEST_UNLESS_CLOSE } depth_test;

/* From a pair of rows on, for as long as the queue of hits is sure to have room. Returns the pair that is next.
 * It calls nothing, and so keeps its vectors in registers. */
FR_INLINE int walk_rows(const tile *t, const planes *restrict p, int lane, int32_t id, int sample,
                        const walk *w, int pair, depth_test test) {
    vint across = vi_lanes() >> 1;
    vint down = (vi_lanes() & 1) + 2 * pair;
    const int32_t a[3] = {w->a[0], w->a[1], w->a[2]};
    const int32_t b[3] = {w->b[0], w->b[1], w->b[2]};
    vint edges[3];
    FR_UNROLL
    for (int i = 0; i < 3; i++)
        edges[i] = w->edges[i] + across * a[i] + (-(down & 1) & b[i]) + 2 * pair * b[i];
    fr_sample offset = t->plan->samples[sample];
    vfloat x = v_from_int(((across + t->x + w->left) << FR_SUBPIXEL_BITS) + offset.x);
    vfloat y = v_from_int(((down + t->y + w->top) << FR_SUBPIXEL_BITS) + offset.y);
    uint64_t *row = key_at(t, sample, w->left, w->top + 2 * pair);
    vint steps = tie_steps(t, v_splat(p->least[lane]));
    size_t count = t->hits->count;
    for (int rows = w->rows; 2 * pair < rows && count <= MAX_HITS - 2 * PITCH - FR_LANES;
         pair++, row += 2 * PITCH, y += 2.0F * FR_SUBPIXELS) {
        vfloat row_inverse_depth = p->at[lane] + p->per_y[lane] * (y - p->y[lane]);
        int column = w->starts[pair];
        vint e[3] = {edges[0] + column * a[0], edges[1] + column * a[1], edges[2] + column * a[2]};
        vfloat block_x = x + (float)(column * FR_SUBPIXELS);
        for (int end = w->ends[pair]; column < end;
             column += BLOCK_WIDTH, block_x += (float)(BLOCK_WIDTH * FR_SUBPIXELS)) {
            vint covered = ~(e[0] | e[1] | e[2]) >> 31;
            vfloat inverse_depth = v_clamp(row_inverse_depth + p->per_x[lane] * (block_x - p->x[lane]),
                                           p->least[lane], p->most[lane]);
            vint gap = (vint)inverse_depth - inverse_depth_in_block(row + column);
            if (test == TEST_UNLESS_CLOSE &&
                __builtin_expect(vi_any(covered & (gap - steps) & ~(gap + steps)), 0)) {
                vint at = (int32_t)(row - t->keys) + column + across + (-(down & 1) & PITCH);
                count = push_hits(t->hits, count, vi_signs(covered), at, vi_splat(id), inverse_depth);
            } else {
                store_block(row + column, covered, inverse_depth, (long long)id + (vlong){0});
            }
            FR_UNROLL
            for (int i = 0; i < 3; i++)
                e[i] += BLOCK_WIDTH * a[i];
        }
        FR_UNROLL
        for (int i = 0; i < 3; i++)
            edges[i] += 2 * b[i];
    }
    t->hits->count = count;
    return pair;
}

FR_INLINE void walk_blocks(tile *t, const planes *restrict p, int lane, int32_t id, int sample, const walk *w,
                           depth_test test) {
    for (int pair = 0; 2 * (pair = walk_rows(t, p, lane, id, sample, w, pair, test)) < w->rows;)
        flush_hits(t);
}

/* For a masked or blended triangle. It goes row by row, as what follows is quickest for keys that lie side by
 * side. */
static void queue_samples(tile *t, const planes *restrict p, int lane, int32_t id, int sample,
                          const walk *restrict w) {
    fr_sample offset = t->plan->samples[sample];
    vint across[3];
    FR_UNROLL
    for (int i = 0; i < 3; i++)
        across[i] = w->edges[i] + vi_lanes() * w->a[i];
    vfloat x = v_from_int(((vi_lanes() + t->x + w->left) << FR_SUBPIXEL_BITS) + offset.x);
    for (int row = 0; row < w->rows; row++) {
        make_room_for_hits(t, PITCH + FR_LANES);
        float y = (float)((t->y + w->top + row) * FR_SUBPIXELS + offset.y);
        float row_inverse_depth = p->at[lane] + p->per_y[lane] * (y - p->y[lane]);
        vint at = vi_lanes() + (int32_t)key_index(t, sample, w->left, w->top + row);
        size_t count = t->hits->count;
        for (int column = w->starts[row / 2], end = w->ends[row / 2]; column < end; column += FR_LANES) {
            vint outside = end - 1 - column - vi_lanes();
            FR_UNROLL
            for (int i = 0; i < 3; i++)
                outside |= across[i] + (column * w->a[i] + row * w->b[i]);
            vfloat right = x + (float)(column * FR_SUBPIXELS) - p->x[lane];
            count =
                push_hits(t->hits, count, vi_signs(~outside), at + column, vi_splat(id),
                          v_clamp(row_inverse_depth + p->per_x[lane] * right, p->least[lane], p->most[lane]));
        }
        t->hits->count = count;
    }
}

/* The sign of the area, in 64 bits. */
FR_INLINE int winding(const snapped *s, int lane) {
    int64_t area = (int64_t)(s->x[0][lane] - s->x[2][lane]) * (s->y[1][lane] - s->y[2][lane]) -
                   (int64_t)(s->x[2][lane] - s->x[1][lane]) * (s->y[2][lane] - s->y[0][lane]);
    return (area > 0) - (area < 0);
}

/* One vector of the tile's queue. */
static void raster_large(tile *t, int first) {
    const fr_draw *draw = t->draw;
    triangles tri = triangles_at(t->large, first);
    planes p = find_planes(&tri, draw->slope_bias);
    snapped s = snap(&tri);
    for (int lane = 0; lane < FR_MIN(t->large->count - first, FR_LANES); lane++) {
        int sign = winding(&s, lane);
        if (sign == 0 || sign == -draw->front_sign)
            continue;
        for (int sample = draw->first_sample; sample < draw->end_sample; sample++) {
            walk w;
            if (!begin_walk(t, &s, lane, sign, t->plan->samples[sample], &w))
                continue;
            find_runs(&w);
            t->work += (size_t)w.rows * w.columns / FR_LANES;
            if (draw->alpha_mode != FR_ALPHA_OPAQUE)
                queue_samples(t, &p, lane, tri.id[lane], sample, &w);
            else if (t->plan->has_faces)
                walk_blocks(t, &p, lane, tri.id[lane], sample, &w, TEST_UNLESS_CLOSE);
            else
                walk_blocks(t, &p, lane, tri.id[lane], sample, &w, TEST_DIRECTLY);
        }
    }
}

#endif
