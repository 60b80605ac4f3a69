/* A large triangle, set up to be walked through a tile. */
#ifndef FR_RENDER_RASTER_WALK_H
#define FR_RENDER_RASTER_WALK_H

#include "render/raster/triangles.h"

/* One lane of `planes`. */
typedef struct depth_plane {
    float x, y, at, per_x, per_y, least, most;
} depth_plane;

FR_INLINE depth_plane plane_in_lane(const planes *p, int lane) {
    return (depth_plane){p->x[lane],     p->y[lane],     p->at[lane],  p->per_x[lane],
                         p->per_y[lane], p->least[lane], p->most[lane]};
}

/* A large triangle in the tile. Its edges are for its first pixel, and change by `a` and `b` from pixel to
 * pixel. */
typedef struct walk {
    depth_plane plane;
    int32_t id;
    int left, top, columns, rows;
    int32_t edges[3], a[3], b[3];             /* each edge at the sample where it is greatest */
    int32_t at_sample[FR_MAX_SAMPLES + 1][3]; /* what to add to them for each of the draw's samples */
    int32_t starts[FR_MAX_TILE_HEIGHT / 2], ends[FR_MAX_TILE_HEIGHT / 2]; /* see find_runs */
} walk;

/* The samples that a draw goes into. */
typedef struct sample_range {
    int first, count;
    const fr_sample *offsets;                           /* from the first on */
    fr_sample low, high;                                /* a box around those */
    float x[FR_MAX_SAMPLES + 1], y[FR_MAX_SAMPLES + 1]; /* each offset less the first */
} sample_range;

FR_INLINE sample_range samples_of_draw(const tile *t, int count) {
    const fr_sample *offsets = t->plan->samples + t->draw->first_sample;
    sample_range r = {t->draw->first_sample, count, offsets, .low = offsets[0], .high = offsets[0]};
    for (int i = 0; i < count; i++) {
        r.low = (fr_sample){FR_MIN(r.low.x, offsets[i].x), FR_MIN(r.low.y, offsets[i].y)};
        r.high = (fr_sample){FR_MAX(r.high.x, offsets[i].x), FR_MAX(r.high.y, offsets[i].y)};
        r.x[i] = (float)(offsets[i].x - offsets[0].x);
        r.y[i] = (float)(offsets[i].y - offsets[0].y);
    }
    return r;
}

/* Only the sign of an edge matters, so one that is far from the tile is brought within 32 bits. `samples` is
 * their count, as a constant where it can be. */
FR_INLINE bool begin_walk(const tile *t, const snapped *s, int lane, int sign, const sample_range *r,
                          int samples, walk *restrict w) {
    int x = t->x * FR_SUBPIXELS;
    int y = t->y * FR_SUBPIXELS;
    w->left = FR_MAX((s->left[lane] + FR_SUBPIXELS - 1 - x - r->high.x) >> FR_SUBPIXEL_BITS, t->busy.left);
    w->top = FR_MAX((s->top[lane] + FR_SUBPIXELS - 1 - y - r->high.y) >> FR_SUBPIXEL_BITS, t->busy.top);
    w->columns = FR_MIN(((s->right[lane] - x - r->low.x) >> FR_SUBPIXEL_BITS) + 1, t->busy.right) - w->left;
    w->rows = FR_MIN(((s->bottom[lane] - y - r->low.y) >> FR_SUBPIXEL_BITS) + 1, t->busy.bottom) - w->top;
    bool outside = w->columns <= 0 || w->rows <= 0;
    FR_UNROLL
    for (int i = 0; i < 3; i++) {
        int64_t a = w->a[i] = sign * (s->y[i][lane] - s->y[(i + 1) % 3][lane]);
        int64_t b = w->b[i] = sign * (s->x[(i + 1) % 3][lane] - s->x[i][lane]);
        int64_t center = a * (w->left * FR_SUBPIXELS + x - s->x[i][lane]) +
                         b * (w->top * FR_SUBPIXELS + y - s->y[i][lane]) - (a - (b <= 0) < 0);
        int64_t values[FR_MAX_SAMPLES + 1];
        int64_t greatest = INT64_MIN;
        for (int k = 0; k < samples; k++) {
            values[k] = (center + a * r->offsets[k].x + b * r->offsets[k].y) >> FR_SUBPIXEL_BITS;
            greatest = FR_MAX(greatest, values[k]);
        }
        for (int k = 0; k < samples; k++)
            w->at_sample[k][i] = (int32_t)(values[k] - greatest);
        outside |= greatest + FR_MAX(a, 0) * (w->columns - 1) + FR_MAX(b, 0) * (w->rows - 1) < 0;
        w->edges[i] = (int32_t)FR_MIN(greatest, 1 << 30);
    }
    return !outside;
}

/* The sign of the area, in 64 bits. */
FR_INLINE int winding(const snapped *s, int lane) {
    int64_t area = (int64_t)(s->x[0][lane] - s->x[2][lane]) * (s->y[1][lane] - s->y[2][lane]) -
                   (int64_t)(s->x[2][lane] - s->x[1][lane]) * (s->y[2][lane] - s->y[0][lane]);
    return (area > 0) - (area < 0);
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

/* The inverse depth comes in two steps, for a row and then along it. `x` and `y` are in subpixels. */
FR_INLINE vfloat inverse_depth_of_row(const depth_plane *p, vfloat y) {
    return p->at + p->per_y * (y - p->y);
}

FR_INLINE vfloat inverse_depth_along_row(const depth_plane *p, vfloat of_row, vfloat x) {
    return v_clamp(of_row + p->per_x * (x - p->x), p->least, p->most);
}

#endif
