/* The rasteriser for small triangles, which are covered side by side, one in each lane. */
#ifndef FR_RENDER_RASTER_SMALL_H
#define FR_RENDER_RASTER_SMALL_H

#include "render/raster/depth_test.h"
#include "render/raster/triangles.h"

enum {
    SMALL_SIDE = 8,  /* pixels; so each product in a small triangle's edges is exact in a float */
    SMALL_AREA = 14, /* pixels; above it, the other lanes would wait too long for this one */
    STRIP_ROWS = 4   /* of SMALL_SIDE samples, whose coverage fits the bits of a lane */
};

static_assert(SMALL_SIDE * STRIP_ROWS == 32, "a strip has a sample for each bit of a lane");
static_assert(SMALL_SIDE <= (int)PAD_COLUMNS && STRIP_ROWS <= (int)PAD_ROWS, "a strip ends within the padding");
static_assert(PITCH % SMALL_SIDE == 0, "emit_strip divides them");

/* An edge's function E changes by `a` from column to column and by `b` from row to row. If it is E in a row's
 * first column, it changes sign before column floor(1 - (E + 1/2) / a). The half keeps that quotient too far
 * from an integer for rounding to matter, so the result is exact. */
typedef struct edge {
    vfloat x, y;    /* its first corner */
    vfloat bias;    /* see first_crossing */
    vfloat inverse; /* -1 / a */
    vfloat per_row; /* of the quotient */
} edge;

/* Sets the edges up, and gives those that have the triangle on their left a mask. */
FR_INLINE void find_edges(const snapped *s, edge edges[3], vint leftward[3]) {
    vint clockwise = doubled_area(s) < 0;
    FR_UNROLL
    for (int i = 0; i < 3; i++) {
        edges[i].x = v_from_int(s->x[i]);
        edges[i].y = v_from_int(s->y[i]);
    }
    FR_UNROLL
    for (int i = 0; i < 3; i++) {
        edge *e = &edges[i];
        vfloat a = e->y - edges[(i + 1) % 3].y;
        vfloat b = edges[(i + 1) % 3].x - e->x;
        /* The top-left rule: a sample on the edge counts as a little to its right, and less still below. */
        e->bias = (vfloat)((vint)v_splat(1) & (a * (SMALL_SIDE * FR_SUBPIXELS) + b < 0)) + 127.5F;
        e->inverse =
            -1 / v_select(a == 0, v_splat(1 / 64.0F), a); /* a level edge allows all of a row or none */
        e->per_row = b * e->inverse;
        leftward[i] = (a < 0) ^ clockwise;
    }
}

/* The quotient for the row whose first sample is at (x, y). Adding 1.5 * 2^31 rounds to a multiple of 256,
 * which after the bias is a rounding down to whole pixels. */
FR_INLINE vfloat first_crossing(const edge *e, const edge *next, vfloat x, vfloat y) {
    vfloat value = (e->x - x) * (next->y - y) - (next->x - x) * (e->y - y);
    vfloat whole = (value - e->bias + 0x1.8p31F) - 0x1.8p31F;
    return (whole * (1.0F / FR_SUBPIXELS) + 0.5F) * e->inverse + 1;
}

/* Bit y * SMALL_SIDE + x is set where that sample of the next strip is covered. */
FR_INLINE vint cover_strip(const edge edges[3], const vint leftward[3], vfloat crossings[3], vint covered) {
    FR_UNROLL
    for (int i = 0; i < 3; i++) {
        vfloat rows[STRIP_ROWS];
        FR_UNROLL
        for (int y = 0; y < STRIP_ROWS; y++) {
            rows[y] = crossings[i];
            crossings[i] += edges[i].per_row;
        }
        covered &= vi_bits_from(rows) ^ leftward[i];
    }
    return covered;
}

/* Four rows of samples for each triangle, in one layer. */
typedef struct strip {
    vint covered;
    vint first;  /* the index of the first sample's key */
    vfloat x, y; /* of that sample, from the planes' origin */
} strip;

/* Queues one covered sample of each triangle at a time, until none has any left. */
FR_INLINE size_t emit_strip(hit_queue *hits, size_t count, const planes *p, vint id, const strip *s) {
    /* In pixels, and in eighths of them, as they are in a bit's index. */
    vfloat x = s->x * (1.0F / FR_SUBPIXELS);
    vfloat y = s->y * ((float)SMALL_SIDE / FR_SUBPIXELS);
    vfloat per_x = p->per_x * (float)FR_SUBPIXELS;
    vfloat per_y = p->per_y * ((float)FR_SUBPIXELS / SMALL_SIDE);
    vint covered = s->covered;
    for (unsigned lanes = vi_nonzero(covered); lanes; lanes = vi_nonzero(covered)) {
        vuint lowest = (vuint)covered & -(vuint)covered;
        covered ^= (vint)lowest;
        vint bit = ((vint)v_from_int((vint)lowest) >> 23) + 1; /* the exponent, plus a bias of 128 */
        vint column = bit & (SMALL_SIDE - 1);
        vint row = bit & (STRIP_ROWS - 1) * SMALL_SIDE;
        vfloat inverse_depth = p->at + per_y * (y + v_from_int(row)) + per_x * (x + v_from_int(column));
        count = push_hits(hits, count, lanes, s->first + row * (PITCH / SMALL_SIDE) + column, id,
                          v_min(v_max(inverse_depth, p->least), p->most));
    }
    return count;
}

/* Stops early when the queue is full, and returns where. Inlined, its loop would lose its registers. */
static __attribute__((noinline)) const strip *emit_strips(hit_queue *restrict hits, const planes *restrict p,
                                                          vint id, const strip *restrict s, const strip *end) {
    size_t count = hits->count;
    for (; s < end && count <= MAX_HITS - (STRIP_ROWS * SMALL_SIDE + 1) * FR_LANES; s++)
        count = emit_strip(hits, count, p, id, s);
    hits->count = count;
    return s;
}

/* One vector of the tile's queue. A strip may hang over the right and bottom of the tile, into its padding. */
static void raster_small(tile *t, int first) {
    const fr_draw *draw = t->draw;
    vint real = vi_lanes() < t->small->count - first;
    triangles tri = triangles_at(t->small, first);

    planes p = find_planes(&tri, draw->slope_bias);
    snapped s = snap(&tri);
    edge edges[3];
    vint leftward[3];
    find_edges(&s, edges, leftward);
    vint bottom = vi_min(s.bottom, vi_splat((t->y + t->busy.bottom) * FR_SUBPIXELS - FR_SUBPIXELS / 2 - 1));
    strip strips[(FR_MAX_SAMPLES + 1) * SMALL_SIDE / STRIP_ROWS];
    strip *end = strips;
    for (int sample = draw->first_sample; sample < draw->end_sample; sample++) {
        fr_sample offset = t->plan->samples[sample];
        vint left = vi_max((s.left + (FR_SUBPIXELS - 1 - offset.x)) >> FR_SUBPIXEL_BITS, vi_splat(t->x));
        vint top = vi_max((s.top + (FR_SUBPIXELS - 1 - offset.y)) >> FR_SUBPIXEL_BITS, vi_splat(t->y));
        vint at = top * PITCH + left + (sample * t->layer_size - t->y * PITCH - t->x);
        vfloat x = v_from_int((left << FR_SUBPIXEL_BITS) + offset.x);
        vfloat y = v_from_int((top << FR_SUBPIXEL_BITS) + offset.y);
        vfloat crossings[3];
        FR_UNROLL
        for (int i = 0; i < 3; i++)
            crossings[i] = first_crossing(&edges[i], &edges[(i + 1) % 3], x, y);
        vint live = real;
        do {
            *end++ = (strip){cover_strip(edges, leftward, crossings, live), at, x - p.x, y - p.y};
            at += STRIP_ROWS * PITCH;
            y += (float)(STRIP_ROWS * FR_SUBPIXELS);
            live &= y <= v_from_int(bottom);
        } while (vi_any(live));
    }
    for (const strip *next = strips; (next = emit_strips(t->hits, &p, tri.id, next, end)) < end;)
        flush_hits(t);
}

#endif
