/* The rasteriser under a lens. A triangle stays straight on the pinhole's screen, and is tested against the
 * places there of the samples' rays. Those are not on a grid, so the edge functions are floats. Two triangles
 * work out a shared edge from the same end, and get the same number with opposite signs, so no sample falls
 * between them.
 *
 * A short edge bends by no more than a corner is moved by snapping, so it is taken to be straight in the
 * picture. A triangle of three such edges goes to the usual rasteriser, which is much faster, and one with
 * fewer follows that rasteriser's rule along them. */
#ifndef FR_RENDER_RASTER_BENT_H
#define FR_RENDER_RASTER_BENT_H

#include <float.h>

#include "render/raster/cull_triangles.h"
#include "render/raster/pixel_rays.h"

/* A sample at (X, Y) is inside where a (X - x) + b (Y - y) > least, which lets one side have the edge itself.
 */
typedef struct bent_edge {
    vfloat x, y, a, b, least;
} bent_edge;

typedef struct bent_triangles {
    bent_edge edges[3];
    bent_edge chords[3];  /* the same between the snapped corners in the picture */
    unsigned is_short[3]; /* a bit for each lane */
    planes depth;
    vint id;
} bent_triangles;

FR_INLINE bent_edge edge_between(v3 from, v3 to, vint reversed) {
    vint from_first = (from.x < to.x) | ((from.x == to.x) & (from.y < to.y));
    vfloat a = v_flip(reversed, from.y - to.y);
    vfloat b = v_flip(reversed, to.x - from.x);
    return (bent_edge){v_select(from_first, from.x, to.x), v_select(from_first, from.y, to.y), a, b,
                       v_select((a > 0) | ((a == 0) & (b > 0)), v_splat(-FLT_MIN), v_splat(0))};
}

FR_INLINE bent_edge edge_in_lane(const bent_edge *all, int lane) {
    return (bent_edge){v_splat(all->x[lane]), v_splat(all->y[lane]), v_splat(all->a[lane]),
                       v_splat(all->b[lane]), v_splat(all->least[lane])};
}

FR_INLINE vint is_inside(bent_edge side, vfloat x, vfloat y) {
    return side.a * (x - side.x) + side.b * (y - side.y) > side.least;
}

/* Rounding keeps the order of values, so a box's corner tells exactly whether any of it may be inside. With
 * `low` and `high` swapped, it tells whether all of it is. */
FR_INLINE vint reaches_inside(bent_edge side, const vfloat low[2], const vfloat high[2]) {
    return is_inside(side, v_select(side.a > 0, high[0], low[0]), v_select(side.b > 0, high[1], low[1]));
}

/* A chord counts only beside itself, since farther on it leaves the curve. `x` and `y` are in the picture. */
FR_INLINE vint follow_chord(bent_edge chord, vfloat x, vfloat y, vint inside_curve) {
    vfloat reach = v_abs(chord.a) + v_abs(chord.b) + 4;
    vint beside = (v_abs(x - chord.x) <= reach) & (v_abs(y - chord.y) <= reach);
    return vi_select(beside, is_inside(chord, x, y), inside_curve);
}

/* One triangle, in every lane. */
typedef struct bent_triangle {
    bent_edge edges[3], chords[3];
    planes depth;
    unsigned short_edges; /* a bit for each */
    int32_t id;
} bent_triangle;

FR_INLINE void pick_triangle(const bent_triangles *all, int lane, bent_triangle *one) {
    one->short_edges = 0;
    FR_UNROLL
    for (int i = 0; i < 3; i++) {
        one->edges[i] = edge_in_lane(&all->edges[i], lane);
        one->chords[i] = edge_in_lane(&all->chords[i], lane);
        one->short_edges |= (all->is_short[i] >> lane & 1) << i;
    }
    const planes *p = &all->depth;
    one->depth = (planes){v_splat(p->x[lane]),     v_splat(p->y[lane]),     v_splat(p->at[lane]),
                          v_splat(p->per_x[lane]), v_splat(p->per_y[lane]), v_splat(p->least[lane]),
                          v_splat(p->most[lane])};
    one->id = all->id[lane];
}

/* Finding a vector of samples is one long chain, so several are found side by side and tested together. */
enum { GROUP = 4 };

static_assert(GROUP - 1 <= PAD_ROWS, "a group of rows may hang over the bottom of the tile");

typedef struct sample_vector {
    uint64_t *keys;
    vint covered;
    vfloat inverse_depth;
} sample_vector;

/* Straight into the visibility buffer, unless the depth test has more to do. */
FR_INLINE void hit_samples(tile *t, const sample_vector group[GROUP], int32_t id) {
    vint ids[GROUP];
    vint stored[GROUP];
    vint close = {0};
    FR_UNROLL
    for (int i = 0; i < GROUP; i++) {
        vi_load_unzipped(group[i].keys, &ids[i], &stored[i]);
        close |= group[i].covered & may_be_close(group[i].inverse_depth, (vfloat)stored[i], v_splat(0));
    }
    if (t->draw->alpha_mode == FR_ALPHA_OPAQUE && !vi_any(close)) {
        FR_UNROLL
        for (int i = 0; i < GROUP; i++) {
            vint nearer = group[i].covered & ((vint)group[i].inverse_depth > stored[i]);
            vi_store_zipped(group[i].keys, vi_select(nearer, vi_splat(id), ids[i]),
                            vi_select(nearer, (vint)group[i].inverse_depth, stored[i]));
        }
        return;
    }
    make_room_for_hits(t, GROUP * FR_LANES);
    FR_UNROLL
    for (int i = 0; i < GROUP; i++)
        t->hits->count =
            push_hits(t->hits, t->hits->count, vi_signs(group[i].covered),
                      vi_lanes() + (int32_t)(group[i].keys - t->keys), vi_splat(id), group[i].inverse_depth);
}

/* The pixels that are not wholly outside a long edge. */
FR_INLINE vint pixels_near(const bent_triangle *tri, const screen_place places[2]) {
    vfloat spread_x = sample_spread(places[0], 0.5F);
    vfloat spread_y = sample_spread(places[1], 0.5F);
    const vfloat low[2] = {places[0].center - spread_x, places[1].center - spread_y};
    const vfloat high[2] = {places[0].center + spread_x, places[1].center + spread_y};
    vint near = vi_splat(-1);
    FR_UNROLL
    for (int i = 0; i < 3; i++)
        if (!(tri->short_edges >> i & 1))
            near &= reaches_inside(tri->edges[i], low, high);
    return near;
}

FR_INLINE vfloat sample_on_screen(screen_place place, fr_sample offset) {
    if (!(offset.x | offset.y))
        return place.center;
    return place.center +
           (place.right * ((float)offset.x / FR_SUBPIXELS) + place.down * ((float)offset.y / FR_SUBPIXELS));
}

/* A vector of the tile's pixels. A `filled` one is known to lie inside all three edges. */
typedef struct pixel_vector {
    int column, row;
    bool filled;
    vint wanted;
    screen_place places[2];
} pixel_vector;

/* A row below the span has no pixel that is wanted. */
FR_INLINE pixel_vector pixels_at(const tile *t, fr_span span, int column, int row, bool filled) {
    int at = FR_MIN(row, span.bottom - 1) * RAY_PITCH + column;
    vint within = vi_lanes() < (row < span.bottom ? span.right - column : 0);
    return (pixel_vector){column,
                          row,
                          filled,
                          vi_load(t->rays->owned + at) & within,
                          {screen_place_at(t->rays, 0, at), screen_place_at(t->rays, 1, at)}};
}

FR_INLINE sample_vector find_samples(const tile *t, const bent_triangle *tri, const pixel_vector *pixels,
                                     int sample) {
    fr_sample offset = t->plan->samples[sample];
    vfloat x = sample_on_screen(pixels->places[0], offset);
    vfloat y = sample_on_screen(pixels->places[1], offset);
    vint covered = pixels->wanted;
    int edges = pixels->filled ? 0 : 3;
    FR_UNROLL
    for (int i = 0; i < edges; i++) {
        vint inside = is_inside(tri->edges[i], x, y);
        if (tri->short_edges >> i & 1)
            inside = follow_chord(tri->chords[i],
                                  v_from_int((vi_lanes() + (t->x + pixels->column)) * FR_SUBPIXELS + offset.x),
                                  v_splat((float)((t->y + pixels->row) * FR_SUBPIXELS + offset.y)), inside);
        covered &= inside;
    }
    const planes *p = &tri->depth;
    vfloat inverse_depth = p->at + p->per_y * (y - p->y) + p->per_x * (x - p->x);
    return (sample_vector){key_at(t, sample, pixels->column, pixels->row), covered,
                           v_min(v_max(inverse_depth, p->least), p->most)};
}

/* A group is four samples of one row. A sample that is left over makes its groups of four rows. */
FR_INLINE void cover_pixels(tile *t, const bent_triangle *tri, fr_span span, bool filled) {
    int first = t->draw->first_sample;
    int end = t->draw->end_sample;
    int left_over = end - (end - first) % GROUP;
    sample_vector group[GROUP];
    for (int row = span.top; first < left_over && row < span.bottom; row++)
        for (int column = span.left; column < span.right; column += FR_LANES) {
            pixel_vector pixels = pixels_at(t, span, column, row, filled);
            if (!filled && !vi_any(pixels.wanted & pixels_near(tri, pixels.places)))
                continue;
            for (int sample = first; sample < left_over; sample += GROUP) {
                FR_UNROLL
                for (int i = 0; i < GROUP; i++)
                    group[i] = find_samples(t, tri, &pixels, sample + i);
                hit_samples(t, group, tri->id);
            }
        }
    for (int sample = left_over; sample < end; sample++)
        for (int row = span.top; row < span.bottom; row += GROUP)
            for (int column = span.left; column < span.right; column += FR_LANES) {
                FR_UNROLL
                for (int i = 0; i < GROUP; i++) {
                    pixel_vector pixels = pixels_at(t, span, column, row + i, filled);
                    group[i] = find_samples(t, tri, &pixels, sample);
                }
                hit_samples(t, group, tri->id);
            }
    t->work += (size_t)(span.bottom - span.top);
}

static void cover_partly(tile *t, const bent_triangle *tri, fr_span span) {
    cover_pixels(t, tri, span, false);
}

static void cover_wholly(tile *t, const bent_triangle *tri, fr_span span) {
    cover_pixels(t, tri, span, true);
}

/* A large triangle visits the blocks whose box meets its own, and is not wholly outside an edge. */
static void cover_blocks(tile *t, const bent_triangle *tri, const float least[2], const float most[2]) {
    const screen_blocks *blocks = blocks_of(t);
    for (int first = 0; first < blocks->count; first += FR_LANES) {
        const vfloat low[2] = {v_load(blocks->low[0] + first), v_load(blocks->low[1] + first)};
        const vfloat high[2] = {v_load(blocks->high[0] + first), v_load(blocks->high[1] + first)};
        vint met = (vi_lanes() < blocks->count - first) & (low[0] <= most[0]) & (high[0] >= least[0]) &
                   (low[1] <= most[1]) & (high[1] >= least[1]);
        if (!vi_any(met))
            continue;
        vint within = vi_splat(tri->short_edges ? 0 : -1);
        FR_UNROLL
        for (int i = 0; i < 3; i++) {
            met &= reaches_inside(tri->edges[i], low, high);
            within &= reaches_inside(tri->edges[i], high, low);
        }
        unsigned filled = vi_signs(within);
        for (unsigned lanes = vi_signs(met); lanes; lanes &= lanes - 1) {
            int lane = __builtin_ctz(lanes);
            int x = blocks->left[first + lane];
            int y = blocks->top[first + lane];
            fr_span span = {(int16_t)FR_MAX(x, t->busy.left), (int16_t)y,
                            (int16_t)FR_MIN(x + RAY_BLOCK_WIDTH, t->busy.right),
                            (int16_t)FR_MIN(y + RAY_BLOCK_HEIGHT, t->busy.bottom)};
            if (filled >> lane & 1)
                cover_wholly(t, tri, span);
            else
                cover_partly(t, tri, span);
        }
    }
}

/* The first pixel of the tile whose centre is at or after a place in the picture, within `low` to `high`. */
FR_INLINE vint pixel_after(vfloat subpixels, int tile_start, int low, int high) {
    return vi_min(vi_max(-vi_floor(subpixels * (-1.0F / FR_SUBPIXELS)) - tile_start, vi_splat(low)),
                  vi_splat(high));
}

FR_INLINE v3 on_subpixel(v3 corner) {
    return (v3){v_from_int(vi_round(corner.x)), v_from_int(vi_round(corner.y)), corner.z};
}

/* The triangles with a long edge. `bent` are their corners in the picture, which mean something if they are
 * `seen`. */
static __attribute__((noinline)) void raster_curved(tile *t, const triangles *tri, const v3 bent[3], vint seen,
                                                    const unsigned is_short[3], unsigned real) {
    const v3 *c = tri->corners;
    vfloat area = (c[0].x - c[2].x) * (c[1].y - c[2].y) - (c[2].x - c[1].x) * (c[2].y - c[0].y);
    int front = t->draw->front_sign;
    real &= vi_signs(front ? area * (float)front > 0 : area != 0);
    v3 low = v3_min(v3_min(c[0], c[1]), c[2]);
    v3 high = v3_max(v3_max(c[0], c[1]), c[2]);
    /* A small one keeps close to its corners in the picture too. */
    vfloat side = v_max(high.x - low.x, high.y - low.y);
    unsigned small = vi_signs(seen & (side < t->plan->lens->straight_length));
    v3 least = v3_min(v3_min(bent[0], bent[1]), bent[2]);
    v3 most = v3_max(v3_max(bent[0], bent[1]), bent[2]);
    float margin = (float)(t->plan->sample_reach + 2 * FR_MOST_BEND + 4);
    vint left = pixel_after(least.x - margin, t->x, t->busy.left, t->busy.right);
    vint right = pixel_after(most.x + margin, t->x, t->busy.left, t->busy.right);
    vint top = pixel_after(least.y - margin, t->y, t->busy.top, t->busy.bottom);
    vint bottom = pixel_after(most.y + margin, t->y, t->busy.top, t->busy.bottom);
    real &= ~small | vi_signs((left < right) & (top < bottom));
    if (!real)
        return;
    float slope_bias = 2 * t->draw->slope_bias; /* a pixel may span that much more of the screen */
    bent_triangles all;
    all.depth = find_planes(tri, slope_bias);
    all.id = tri->id;
    for (int i = 0; i < 3; i++) {
        all.edges[i] = edge_between(c[i], c[(i + 1) % 3], area < 0);
        all.chords[i] = edge_between(on_subpixel(bent[i]), on_subpixel(bent[(i + 1) % 3]), area < 0);
        all.is_short[i] = is_short[i];
    }
    for (; real; real &= real - 1) {
        int i = __builtin_ctz(real);
        bent_triangle one;
        pick_triangle(&all, i, &one);
        if (small >> i & 1)
            cover_partly(t, &one,
                         (fr_span){(int16_t)left[i], (int16_t)top[i], (int16_t)right[i], (int16_t)bottom[i]});
        else
            cover_blocks(t, &one, (const float[]){low.x[i], low.y[i]}, (const float[]){high.x[i], high.y[i]});
    }
}

/* `real` has a bit for each lane that holds a triangle. */
FR_INLINE void raster_bent(tile *t, const cull_bounds *by, const triangles *tri, unsigned real) {
    triangles bent = {.id = tri->id};
    vint seen[3];
    FR_UNROLL
    for (int i = 0; i < 3; i++)
        bent.corners[i] = bend(t->plan, tri->corners[i], &seen[i]);
    float longest = t->plan->lens->short_length;
    unsigned is_short[3];
    FR_UNROLL
    for (int i = 0; i < 3; i++) {
        v3 along = v3_sub(tri->corners[(i + 1) % 3], tri->corners[i]);
        is_short[i] =
            vi_signs(seen[i] & seen[(i + 1) % 3] & (along.x * along.x + along.y * along.y < longest * longest));
    }
    unsigned straight = real & is_short[0] & is_short[1] & is_short[2];
    cull_triangles(t, by, &bent, straight);
    if (real & ~straight)
        raster_curved(t, tri, bent.corners, seen[0] & seen[1] & seen[2], is_short, real & ~straight);
}

#endif
