/* From a cluster in a tile's list to vectors of triangles. Lines and large points become rectangles, so that
 * they are antialiased and depth-tested by the same code. */
#ifndef FR_RENDER_RASTER_ASSEMBLE_H
#define FR_RENDER_RASTER_ASSEMBLE_H

#include "render/raster/bent.h"
#include "render/raster/classic.h"
#include "render/raster/cull_triangles.h"
#include "render/raster/hierarchical_z.h"
#include "render/raster/points.h"
#include "render/raster/tiny.h"

FR_INLINE void cull_rectangles(tile *t, const cull_bounds *by, v3 from, v3 to, vfloat along_x, vfloat along_y,
                               vint id, unsigned real) {
    v3 corners[4] = {{from.x - along_x + along_y, from.y - along_y - along_x, from.z},
                     {from.x - along_x - along_y, from.y - along_y + along_x, from.z},
                     {to.x + along_x + along_y, to.y + along_y - along_x, to.z},
                     {to.x + along_x - along_y, to.y + along_y + along_x, to.z}};
    for (int half = 0; half < 2; half++)
        cull_triangles(t, by, &(triangles){{corners[half], corners[half + 1], corners[half + 2]}, id}, real);
}

/* Onto a whole subpixel, such that a place on the border of two pixels lights the one to the right and above,
 * as in the trace. The sixteenth takes up the rounding of a place that should be on the border exactly. */
FR_INLINE v3 snap_to_subpixel(v3 p) {
    return (v3){v_from_int(vi_floor(p.x + 0.0625F) + 1), -v_from_int(vi_floor(0.0625F - p.y)), p.z};
}

/* A line has square ends, half its width beyond its vertices; so a point is a line of no length. */
FR_INLINE void cull_lines(tile *t, const cull_bounds *by, v3 from, v3 to, vint id, unsigned real) {
    from = snap_to_subpixel(from);
    to = snap_to_subpixel(to);
    vfloat x = to.x - from.x;
    vfloat y = to.y - from.y;
    vfloat length = v_sqrt(x * x + y * y);
    vint has_length = length > 0;
    cull_rectangles(t, by, from, to, v_select(has_length, x / length, v_splat(1)) * t->draw->pen,
                    v_select(has_length, y / length, v_splat(0)) * t->draw->pen, id, real);
}

/* Under a lens a line is a curve, and is drawn in straight pieces. */
static void bend_lines(tile *t, const cull_bounds *by, v3 from, v3 to, vint id, unsigned real) {
    v3 along = v3_sub(to, from);
    float longest = (float)fr_clamp(t->plan->lens->straight_length, 2 * FR_SUBPIXELS, 256 * FR_SUBPIXELS);
    vint pieces =
        vi_truncate(v_min(v_sqrt(along.x * along.x + along.y * along.y) / longest, v_splat(4096))) + 1;
    vint seen_start, seen_end;
    v3 start = bend(t->plan, from, &seen_start);
    for (int piece = 1; (real &= vi_signs(pieces >= piece)); piece++) {
        v3 end = bend(t->plan, v3_add(from, v3_scale(along, (float)piece / v_from_int(pieces))), &seen_end);
        v3 step = v3_sub(end, start);
        vint is_short = v_abs(step.x) + v_abs(step.y) < (float)(FR_GUARD_BAND * FR_SUBPIXELS);
        cull_lines(t, by, start, end, id, real & vi_signs(seen_start & seen_end & is_short));
        raster_queues(t, false);
        tile_spend(t, 50);
        start = end;
        seen_start = seen_end;
    }
}

/* Primitives whose corners are rows that start at vertices[picks[step * primitive + corner]]. Clipped
 * corners carry their ids, and otherwise `ordinals` gives them. */
typedef struct primitives {
    const float *vertices;
    const uint8_t *picks;
    const uint32_t *ordinals;
    int count;
} primitives;

/* The picks of one primitive and the next are `step` apart. */
FR_INLINE void cull_primitives(tile *restrict t, primitives list, int per_primitive, int step, bool bent) {
    cull_bounds by = cull_bounds_of(t);
    vuint first_id = (vuint)vi_splat((int32_t)t->draw->first_id);
    for (int first = 0; first < list.count; first += FR_LANES, list.picks += step * FR_LANES) {
        triangles tri;
        vfloat columns[4];
        FR_UNROLL
        for (int corner = 0; corner < per_primitive; corner++) {
            v_load_rows(columns, list.vertices, list.picks + corner, step, FR_FLOATS_PER_STEP);
            tri.corners[corner] = (v3){columns[0], columns[1], columns[2]};
        }
        tri.id = list.ordinals ? (vint)((vuint)vi_load(list.ordinals + first) + first_id) : (vint)columns[3];
        unsigned real = (1U << FR_MIN(list.count - first, FR_LANES)) - 1;
        if (bent && per_primitive == 3)
            raster_bent(t, &by, &tri, real);
        else if (bent)
            bend_lines(t, &by, tri.corners[0], tri.corners[per_primitive - 1], tri.id, real);
        else if (per_primitive == 3)
            cull_triangles(t, &by, &tri, real);
        else if (per_primitive == 1 && has_small_points(t->draw))
            raster_points(t, snap_to_subpixel(tri.corners[0]), tri.id, real);
        else
            cull_lines(t, &by, tri.corners[0], tri.corners[per_primitive - 1], tri.id, real);
    }
}

static __attribute__((noinline)) void draw_bent(tile *t, const primitives *list) {
    if (t->draw->set->corners == 3)
        cull_primitives(t, *list, 3, 3, true);
    else if (t->draw->set->corners == 2)
        cull_primitives(t, *list, 2, 2, true);
    else
        cull_primitives(t, *list, 1, 1, true);
}

/* At most a cluster's worth. */
static void draw_primitives(tile *t, const primitives *list) {
    if (t->rays)
        draw_bent(t, list);
    else if (t->draw->set->corners == 3)
        cull_primitives(t, *list, 3, 3, false);
    else if (t->draw->set->corners == 2)
        cull_primitives(t, *list, 2, 2, false);
    else
        cull_primitives(t, *list, 1, 1, false);
    raster_queues(t, false);
}

static void draw_clipped(tile *t, const fr_visible *visible) {
    int per_primitive = t->draw->set->corners;
    int count = (int)visible->clipped_count;
    uint8_t in_order[3 * FR_LANES];
    for (int i = 0; i < 3 * FR_LANES; i++)
        in_order[i] = (uint8_t)(i * FR_CORNER_STEP);
    for (int i = 0; i < count; i += t->draw->stepped ? 1 : FR_LANES) {
        const fr_corner *corners = visible->clipped + i * per_primitive;
        if (t->draw->stepped)
            step_classic_line(t, corners[0], corners[per_primitive - 1]);
        else
            draw_primitives(t, &(primitives){&corners->x, in_order, NULL, FR_MIN(count - i, FR_LANES)});
    }
}

/* Empties the queues. */
static void finish_draw(tile *t) {
    if (!t->draw)
        return;
    raster_queues(t, true);
    flush_hits(t);
    t->draw = NULL;
}

static void draw_cluster(tile *t, const fr_visible *visible) {
    if (is_hidden(t, visible))
        return;
    if (visible->draw != t->draw) {
        finish_draw(t);
        t->draw = visible->draw;
        begin_projecting(&t->projector, t->plan, t->draw);
    }
    const fr_cluster *cluster = visible->cluster;
    if (!cluster) {
        draw_clipped(t, visible);
        return;
    }
    projected_cluster projected;
#if FR_SHUFFLES_BYTES
    if (visible->tiny) {
        survivors left;
        cull_tiny_cluster(t, cluster, &projected, &left);
        cull_primitives(t,
                        (primitives){(const float *)projected.rows, *left.corners, left.ordinals, left.count},
                        3, 4, false);
        raster_queues(t, false);
        return;
    }
#endif
    project_cluster(&t->projector, cluster, &projected);
    draw_primitives(t, &(primitives){(const float *)projected.rows, fr_cluster_corners(cluster),
                                     fr_cluster_ordinals(cluster), cluster->count});
}

#endif
