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

FR_INLINE vint is_inside(const bent_edge *side, int lane, vfloat x, vfloat y) {
    return side->a[lane] * (x - side->x[lane]) + side->b[lane] * (y - side->y[lane]) > side->least[lane];
}

FR_INLINE vfloat sample_places(const float *centers, fr_sample offset) {
    vfloat center = v_load(centers);
    if (!(offset.x | offset.y))
        return center;
    return center + ((v_load(centers + 1) - center) * ((float)offset.x / FR_SUBPIXELS) +
                     (v_load(centers + RAY_PITCH) - center) * ((float)offset.y / FR_SUBPIXELS));
}

/* A chord counts only beside itself, since farther on it leaves the curve. `x` and `y` are in the picture. */
FR_INLINE vint follow_chord(const bent_edge *chord, int lane, vfloat x, vfloat y, vint inside_curve) {
    float reach = fabsf(chord->a[lane]) + fabsf(chord->b[lane]) + 4;
    vint beside = (v_abs(x - chord->x[lane]) <= reach) & (v_abs(y - chord->y[lane]) <= reach);
    return vi_select(beside, is_inside(chord, lane, x, y), inside_curve);
}

/* Straight into the visibility buffer, unless the depth test has more to do. */
FR_INLINE void hit_samples(tile *t, uint64_t *keys, vint covered, int32_t id, vfloat inverse_depth) {
    vint ids, stored;
    vi_load_unzipped(keys, &ids, &stored);
    if (t->draw->alpha_mode == FR_ALPHA_OPAQUE &&
        !vi_any(covered & may_be_close(inverse_depth, (vfloat)stored, v_splat(0)))) {
        covered &= (vint)inverse_depth > stored;
        vi_store_zipped(keys, vi_select(covered, vi_splat(id), ids),
                        vi_select(covered, (vint)inverse_depth, stored));
        return;
    }
    make_room_for_hits(t, FR_LANES);
    t->hits->count = push_hits(t->hits, t->hits->count, vi_signs(covered),
                               vi_lanes() + (int32_t)(keys - t->keys), vi_splat(id), inverse_depth);
}

/* One triangle, over pixels of the tile. */
FR_INLINE void cover_pixels(tile *t, const bent_triangles *all, int lane, fr_span span) {
    const pixel_rays *rays = t->rays;
    const planes *p = &all->depth;
    for (int sample = t->draw->first_sample; sample < t->draw->end_sample; sample++) {
        fr_sample offset = t->plan->samples[sample];
        for (int row = span.top; row < span.bottom; row++)
            for (int column = span.left; column < span.right; column += FR_LANES) {
                int at = row * RAY_PITCH + column;
                vfloat x = sample_places(rays->screen[0] + at, offset);
                vfloat y = sample_places(rays->screen[1] + at, offset);
                vint covered = vi_load(rays->owned + at) & (vi_lanes() < span.right - column);
                FR_UNROLL
                for (int i = 0; i < 3; i++) {
                    vint inside = is_inside(&all->edges[i], lane, x, y);
                    if (all->is_short[i] >> lane & 1)
                        inside =
                            follow_chord(&all->chords[i], lane,
                                         v_from_int((vi_lanes() + (t->x + column)) * FR_SUBPIXELS + offset.x),
                                         v_splat((float)((t->y + row) * FR_SUBPIXELS + offset.y)), inside);
                    covered &= inside;
                }
                vfloat inverse_depth =
                    p->at[lane] + p->per_y[lane] * (y - p->y[lane]) + p->per_x[lane] * (x - p->x[lane]);
                hit_samples(t, key_at(t, sample, column, row), covered, all->id[lane],
                            v_clamp(inverse_depth, p->least[lane], p->most[lane]));
            }
    }
    t->work += (size_t)(span.bottom - span.top);
}

/* A large triangle visits the blocks whose box meets its own, and is not wholly outside an edge. */
static void cover_blocks(tile *t, const bent_triangles *all, int lane, const float low[2],
                         const float high[2]) {
    const screen_blocks *blocks = blocks_of(t);
    for (int first = 0; first < blocks->count; first += FR_LANES) {
        vfloat left = v_load(blocks->low[0] + first), right = v_load(blocks->high[0] + first);
        vfloat top = v_load(blocks->low[1] + first), bottom = v_load(blocks->high[1] + first);
        vint met = (vi_lanes() < blocks->count - first) & (left <= high[0]) & (right >= low[0]) &
                   (top <= high[1]) & (bottom >= low[1]);
        for (const bent_edge *side = all->edges; side < all->edges + 3; side++)
            met &= is_inside(side, lane, side->a[lane] > 0 ? right : left, side->b[lane] > 0 ? bottom : top);
        for (unsigned lanes = vi_signs(met); lanes; lanes &= lanes - 1) {
            int x = blocks->left[first + __builtin_ctz(lanes)];
            int y = blocks->top[first + __builtin_ctz(lanes)];
            cover_pixels(t, all, lane,
                         (fr_span){(int16_t)FR_MAX(x, t->busy.left), (int16_t)y,
                                   (int16_t)FR_MIN(x + RAY_BLOCK_WIDTH, t->busy.right),
                                   (int16_t)FR_MIN(y + RAY_BLOCK_HEIGHT, t->busy.bottom)});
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
        if (small >> i & 1)
            cover_pixels(t, &all, i,
                         (fr_span){(int16_t)left[i], (int16_t)top[i], (int16_t)right[i], (int16_t)bottom[i]});
        else
            cover_blocks(t, &all, i, (const float[]){low.x[i], low.y[i]},
                         (const float[]){high.x[i], high.y[i]});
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
