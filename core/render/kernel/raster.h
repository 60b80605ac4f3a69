/* Which samples a vector of triangles covers, by the edge functions of Pineda, "A parallel algorithm for
 * polygon rasterization", 1988: exact integers on vertices snapped to subpixels, with the top-left rule. The
 * nearness comes from the unsnapped vertices, and stays within their range.
 *
 * Small triangles are tested side by side, one in each lane. A large one is walked alone, a block at a time. */
#ifndef FR_KERNEL_RASTER_H
#define FR_KERNEL_RASTER_H

#include "render/kernel/hits.h"

enum {
    SMALL_SIDE = 8,            /* pixels; so each product in a small triangle's edges is exact in a float */
    SMALL_AREA = 14,           /* pixels; above it, the other lanes would wait too long for this one */
    STRIP_ROWS = 4,            /* of SMALL_SIDE samples, whose coverage fits the bits of a lane */
    BLOCK_WIDTH = FR_LANES / 2 /* by two rows: the even lanes are the upper row */
};

/* In subpixels from the tile's first pixel. */
typedef struct triangles {
    vint x[3], y[3];
    vint left, top, right, bottom;
    vint a[3], b[3]; /* edge i is a (x - x[i]) + b (y - y[i]), which is positive inside */
    vint id;
    /* The plane of the nearness, through (x0, y0), which are in subpixels of the scissor. */
    vfloat x0, y0, nearness, per_x, per_y, least, most;
} triangles;

/* 0 for a top or left edge, which owns the samples on it, and otherwise -1. */
FR_INLINE vint edge_bias(vint a, vint b) {
    return (a + (b <= 0)) >> 31;
}

/* The first pixel whose sample is at or after `low`, and the last whose sample is at or before `high`. */
FR_INLINE vint first_pixel(vint low, int offset, int limit) {
    return vi_max((low + (FR_SUBPIXELS - 1 - offset)) >> FR_SUBPIXEL_BITS, vi_splat(limit));
}

FR_INLINE vint last_pixel(vint high, int offset, int end) {
    return vi_min((high - offset) >> FR_SUBPIXEL_BITS, vi_splat(end - 1));
}

/* The edges of small triangles along one row of samples. With E an edge's value at the row's first sample, it
 * allows floor((E + 1/2) / |a|) steps to the left or to the right. The half keeps that quotient too far from an
 * integer for rounding to matter, so the result is exact. */
typedef struct row_edges {
    vfloat value[3], per_row[3], inverse[3];
    vfloat if_left[3], if_right[3]; /* the fewest steps that count where the edge bounds that side, else many */
} row_edges;

/* 2 to the power of the floor of a value in 0 to 30. */
FR_INLINE vint power_of_two(vfloat exponent) {
    return vi_truncate((vfloat)((vi_truncate(exponent) + 127) << 23));
}

/* Bit y * SMALL_SIDE + x is set where that sample of the next strip is covered. */
FR_INLINE vint cover_strip(row_edges *e) {
    vuint covered = {0};
    FR_UNROLL
    for (int y = 0; y < STRIP_ROWS; y++) {
        vfloat leftward = v_splat(0.5F);
        vfloat rightward = v_splat(SMALL_SIDE - 0.5F);
        FR_UNROLL
        for (int i = 0; i < 3; i++) {
            vfloat steps = e->value[i] * e->inverse[i];
            leftward = v_min(v_max(steps, e->if_left[i]), leftward);
            rightward = v_min(v_max(steps, e->if_right[i]), rightward);
            e->value[i] += e->per_row[i];
        }
        vint run = power_of_two(rightward + 1) - power_of_two(1 - leftward);
        covered |= (vuint)vi_max(run, vi_splat(0)) << y * SMALL_SIDE;
    }
    return (vint)covered;
}

/* Queues one covered sample of each triangle at a time, until none has any left. */
FR_INLINE void emit_strip(tile *t, const triangles *tri, vint covered, int sample, vint left, vint top) {
    fr_sample offset = t->plan->samples[sample];
    vint first_at = sample * t->layer_size + top * t->pitch + left;
    vfloat from_x = v_from_int(((left + t->x) << FR_SUBPIXEL_BITS) + offset.x) - tri->x0;
    vfloat from_y = v_from_int(((top + t->y) << FR_SUBPIXEL_BITS) + offset.y) - tri->y0;
    hit_queue *hits = t->hits;
    int count = hits->count;
    int pitch = t->pitch;
    for (unsigned lanes = vi_signs(covered != 0); lanes; lanes = vi_signs(covered != 0)) {
        vuint lowest = (vuint)covered & -(vuint)covered;
        covered ^= (vint)lowest;
        vint bit =
            ((vint)v_from_int((vint)lowest) >> 23) + 1; /* the exponent, whose bias of 128 is masked off */
        vint y = bit >> 3 & (STRIP_ROWS - 1);
        vint x = bit & (SMALL_SIDE - 1);
        vfloat nearness = tri->nearness + tri->per_y * (from_y + v_from_int(y << FR_SUBPIXEL_BITS)) +
                          tri->per_x * (from_x + v_from_int(x << FR_SUBPIXEL_BITS));
        count = push_hits(hits, count, lanes, first_at + y * pitch + x, tri->id,
                          v_min(v_max(nearness, tri->least), tri->most));
    }
    hits->count = count;
}

/* A strip may hang over the right and bottom of the tile, into its padding. */
FR_INLINE void raster_small(tile *t, const fr_draw *draw, const triangles *tri, vint live, int sample) {
    fr_sample offset = t->plan->samples[sample];
    vint left = first_pixel(tri->left, offset.x, t->busy.left);
    vint top = first_pixel(tri->top, offset.y, t->busy.top);
    vint columns = last_pixel(tri->right, offset.x, t->busy.right) - left;
    vint rows = last_pixel(tri->bottom, offset.y, t->busy.bottom) - top;
    live &= (columns | rows) >= 0;
    if (!vi_any(live))
        return;
    vint x = (left << FR_SUBPIXEL_BITS) + offset.x;
    vint y = (top << FR_SUBPIXEL_BITS) + offset.y;
    row_edges e;
    FR_UNROLL
    for (int i = 0; i < 3; i++) {
        vint value = tri->a[i] * ((x - tri->x[i]) & live) + tri->b[i] * ((y - tri->y[i]) & live);
        e.value[i] = v_from_int((value + edge_bias(tri->a[i], tri->b[i])) >> FR_SUBPIXEL_BITS) + 0.5F;
        e.per_row[i] = v_from_int(tri->b[i]);
        e.inverse[i] =
            1 / v_max(v_abs(v_from_int(tri->a[i])), v_splat(1 / 64.0F)); /* a level edge allows all or none */
        e.if_left[i] = v_select(tri->a[i] > 0, v_splat(0.5F - SMALL_SIDE), v_splat(SMALL_SIDE));
        e.if_right[i] = v_select(tri->a[i] > 0, v_splat(SMALL_SIDE), v_splat(-0.5F));
    }
    do {
        make_room_for_hits(t, draw, (STRIP_ROWS * SMALL_SIDE + 1) * FR_LANES);
        emit_strip(t, tri, cover_strip(&e) & live, sample, left, top);
        top += STRIP_ROWS;
        rows -= STRIP_ROWS;
        live &= rows >= 0;
    } while (vi_any(live));
}

/* A large triangle in one layer. Its edges change by `a` and `b` from pixel to pixel. */
typedef struct walk {
    int left, top, columns, rows;
    int32_t edges[3], a[3], b[3];
} walk;

/* Only the sign of an edge matters, so one that is far from the tile is brought within 32 bits. */
FR_INLINE bool begin_walk(const tile *t, const triangles *tri, int lane, fr_sample offset, walk *w) {
    w->left = FR_MAX((tri->left[lane] + FR_SUBPIXELS - 1 - offset.x) >> FR_SUBPIXEL_BITS, t->busy.left);
    w->top = FR_MAX((tri->top[lane] + FR_SUBPIXELS - 1 - offset.y) >> FR_SUBPIXEL_BITS, t->busy.top);
    w->columns = FR_MIN(((tri->right[lane] - offset.x) >> FR_SUBPIXEL_BITS) + 1, t->busy.right) - w->left;
    w->rows = FR_MIN(((tri->bottom[lane] - offset.y) >> FR_SUBPIXEL_BITS) + 1, t->busy.bottom) - w->top;
    bool outside = w->columns <= 0 || w->rows <= 0;
    FR_UNROLL
    for (int i = 0; i < 3; i++) {
        int64_t a = w->a[i] = tri->a[i][lane];
        int64_t b = w->b[i] = tri->b[i][lane];
        int64_t value = a * (w->left * FR_SUBPIXELS + offset.x - tri->x[i][lane]) +
                        b * (w->top * FR_SUBPIXELS + offset.y - tri->y[i][lane]) - (a - (b <= 0) < 0);
        value >>= FR_SUBPIXEL_BITS;
        outside |= value + FR_MAX(a, 0) * (w->columns - 1) + FR_MAX(b, 0) * (w->rows - 1) < 0;
        w->edges[i] = (int32_t)FR_MIN(value, 1 << 30);
    }
    return !outside;
}

/* For each pair of rows, columns that surely hold its covered samples; so a long thin triangle costs its
 * length. */
FR_INLINE void find_runs(const walk *w, int32_t *starts, int32_t *ends) {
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
        vi_store(starts + pair, vi_truncate(v_min(start, v_splat(FR_MAX_TILE_WIDTH))));
        vi_store(ends + pair, vi_truncate(v_max(end, v_splat(0))));
    }
}

/* The even lanes' keys go to one row and the odd lanes' to the next. */
FR_INLINE void store_block(uint64_t *keys, int pitch, vint covered, vfloat nearness, vlong id) {
    typedef unsigned long long vpairs __attribute__((vector_size(sizeof(vlong))));
    vpairs bits = (vpairs)((vint)nearness & covered);
    vlong upper = (vlong)(bits << 32) | id;
    vlong lower = (vlong)(bits & 0xffffffff00000000U) | id;
    vpairs mask = (vpairs)covered;
    vi_store(keys, (vint)vl_max(upper & (vlong)(mask | 0xffffffff00000000U), (vlong)vi_load(keys)));
    vi_store(keys + pitch,
             (vint)vl_max(lower & (vlong)(mask >> 32 | 0xffffffff00000000U), (vlong)vi_load(keys + pitch)));
}

FR_INLINE void walk_blocks(tile *t, const fr_draw *draw, const triangles *tri, int lane, int sample,
                           const walk *w, bool opaque) {
    int32_t starts[FR_MAX_TILE_HEIGHT / 2];
    int32_t ends[FR_MAX_TILE_HEIGHT / 2];
    find_runs(w, starts, ends);
    vint across = vi_lanes() >> 1;
    vint down = vi_lanes() & 1;
    vint edges[3];
    FR_UNROLL
    for (int i = 0; i < 3; i++)
        edges[i] = w->edges[i] + across * w->a[i] + (-down & w->b[i]);
    fr_sample offset = t->plan->samples[sample];
    vfloat x = v_from_int(((across + t->x + w->left) << FR_SUBPIXEL_BITS) + offset.x);
    vfloat y = v_from_int(((down + t->y + w->top) << FR_SUBPIXEL_BITS) + offset.y);
    int pitch = t->pitch;
    uint64_t *row = key_at(t, sample, w->left, w->top);
    for (int pair = 0; 2 * pair < w->rows; pair++, row += 2 * pitch, y += 2.0F * FR_SUBPIXELS) {
        vfloat row_nearness = tri->nearness[lane] + tri->per_y[lane] * (y - tri->y0[lane]);
        int column = starts[pair];
        vint e[3] = {edges[0] + column * w->a[0], edges[1] + column * w->a[1], edges[2] + column * w->a[2]};
        vfloat block_x = x + (float)(column * FR_SUBPIXELS);
        for (; column < ends[pair]; column += BLOCK_WIDTH, block_x += (float)(BLOCK_WIDTH * FR_SUBPIXELS)) {
            vint covered = (e[0] | e[1] | e[2]) >= 0;
            vfloat nearness = v_clamp(row_nearness + tri->per_x[lane] * (block_x - tri->x0[lane]),
                                      tri->least[lane], tri->most[lane]);
            if (opaque) {
                store_block(row + column, pitch, covered, nearness, (long long)tri->id[lane] + (vlong){0});
            } else {
                make_room_for_hits(t, draw, FR_LANES);
                vint at = (int32_t)(row - t->keys) + column + across + (-down & pitch);
                t->hits->count = push_hits(t->hits, t->hits->count, vi_signs(covered), at,
                                           vi_splat(tri->id[lane]), nearness);
            }
            FR_UNROLL
            for (int i = 0; i < 3; i++)
                e[i] += BLOCK_WIDTH * w->a[i];
        }
        FR_UNROLL
        for (int i = 0; i < 3; i++)
            edges[i] += 2 * w->b[i];
    }
}

static void raster_large(tile *t, const fr_draw *draw, const triangles *restrict tri, int lane) {
    for (int sample = draw->first_sample; sample < draw->end_sample; sample++) {
        walk w;
        if (!begin_walk(t, tri, lane, t->plan->samples[sample], &w))
            continue;
        t->work += (size_t)w.rows * w.columns / FR_LANES;
        if (draw->alpha_mode == FR_ALPHA_OPAQUE)
            walk_blocks(t, draw, tri, lane, sample, &w, true);
        else
            walk_blocks(t, draw, tri, lane, sample, &w, false);
    }
}

/* The lanes whose area is negative, and whose area is positive. Rounding cannot reverse the order of two
 * products, only make them equal; then a large triangle is settled in 64 bits. */
FR_INLINE void find_winding(const triangles *tri, vint large, vint *negative, vint *positive,
                            vfloat *doubled_area) {
    vfloat first = v_from_int(tri->b[2]) * v_from_int(tri->a[1]);
    vfloat second = v_from_int(tri->b[1]) * v_from_int(tri->a[2]);
    *doubled_area = v_abs(first - second);
    *negative = first < second;
    *positive = first > second;
    for (unsigned unsure = vi_signs(large & (first == second)); unsure; unsure &= unsure - 1) {
        int lane = __builtin_ctz(unsure);
        int64_t area = (int64_t)tri->b[2][lane] * tri->a[1][lane] - (int64_t)tri->b[1][lane] * tri->a[2][lane];
        *negative |= (vi_lanes() == lane) & -(area < 0);
        *positive |= (vi_lanes() == lane) & -(area > 0);
    }
}

FR_INLINE void find_plane(triangles *tri, const v3 corners[3], float slope_bias) {
    v3 first = v3_sub(corners[1], corners[0]);
    v3 second = v3_sub(corners[2], corners[0]);
    vfloat inverse = 1 / (first.x * second.y - second.x * first.y);
    tri->x0 = corners[0].x;
    tri->y0 = corners[0].y;
    tri->per_x = (first.z * second.y - second.z * first.y) * inverse;
    tri->per_y = (second.z * first.x - first.z * second.x) * inverse;
    tri->nearness = corners[0].z;
    tri->least = v_min(v_min(corners[0].z, corners[1].z), corners[2].z);
    tri->most = v_max(v_max(corners[0].z, corners[1].z), corners[2].z);
    if (slope_bias > 0) { /* the cap keeps a triangle that is seen edge-on in the picture */
        vfloat step_back = v_min(slope_bias * (v_abs(tri->per_x) + v_abs(tri->per_y)), 0.5F * tri->least);
        tri->nearness -= step_back;
        tri->least -= step_back;
        tri->most -= step_back;
    }
}

/* The corners are x and y in subpixels of the scissor, and the nearness. */
FR_INLINE void raster_triangles(tile *t, const fr_draw *draw, const v3 corners[3], vint id, vint live) {
    triangles tri;
    FR_UNROLL
    for (int i = 0; i < 3; i++) {
        tri.x[i] = vi_round(corners[i].x) - t->x * FR_SUBPIXELS;
        tri.y[i] = vi_round(corners[i].y) - t->y * FR_SUBPIXELS;
    }
    tri.left = vi_min(vi_min(tri.x[0], tri.x[1]), tri.x[2]);
    tri.top = vi_min(vi_min(tri.y[0], tri.y[1]), tri.y[2]);
    tri.right = vi_max(vi_max(tri.x[0], tri.x[1]), tri.x[2]);
    tri.bottom = vi_max(vi_max(tri.y[0], tri.y[1]), tri.y[2]);
    int reach = t->plan->color_samples > 1 ? FR_SUBPIXELS / 2 : 0;
    live &= ((last_pixel(tri.right, -reach, t->busy.right) - first_pixel(tri.left, reach, t->busy.left)) |
             (last_pixel(tri.bottom, -reach, t->busy.bottom) - first_pixel(tri.top, reach, t->busy.top))) >= 0;
    if (!vi_any(live))
        return;

    FR_UNROLL
    for (int i = 0; i < 3; i++) {
        tri.a[i] = tri.y[i] - tri.y[(i + 1) % 3];
        tri.b[i] = tri.x[(i + 1) % 3] - tri.x[i];
    }
    vint large = vi_max(tri.right - tri.left, tri.bottom - tri.top) >= SMALL_SIDE * FR_SUBPIXELS;
    vint negative;
    vint positive;
    vfloat doubled_area;
    find_winding(&tri, live & large, &negative, &positive, &doubled_area);
    large |= doubled_area > 2.0F * SMALL_AREA * FR_SUBPIXELS * FR_SUBPIXELS;
    live &= (negative & -(draw->front_sign <= 0)) | (positive & -(draw->front_sign >= 0));
    if (!vi_any(live))
        return;

    FR_UNROLL
    for (int i = 0; i < 3; i++) {
        tri.a[i] = (tri.a[i] ^ negative) - negative;
        tri.b[i] = (tri.b[i] ^ negative) - negative;
    }
    tri.id = id;
    find_plane(&tri, corners, draw->slope_bias);
    if (vi_any(live & ~large))
        for (int sample = draw->first_sample; sample < draw->end_sample; sample++)
            raster_small(t, draw, &tri, live & ~large, sample);
    for (unsigned lanes = vi_signs(live & large); lanes; lanes &= lanes - 1)
        raster_large(t, draw, &tri, __builtin_ctz(lanes));
}

#endif
