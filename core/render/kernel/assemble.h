/* From a cluster in a tile's list to vectors of triangles. Lines and points become rectangles, so that they are
 * antialiased and depth-tested by the same code. */
#ifndef FR_KERNEL_ASSEMBLE_H
#define FR_KERNEL_ASSEMBLE_H

#include "camera/viewport.h"
#include "render/kernel/occlusion.h"
#include "render/kernel/project.h"
#include "render/kernel/raster.h"

static void raster_rectangles(tile *t, const fr_draw *draw, v3 from, v3 to, vfloat along_x, vfloat along_y,
                              vint id, vint live) {
    v3 corners[4] = {{from.x - along_x + along_y, from.y - along_y - along_x, from.z},
                     {from.x - along_x - along_y, from.y - along_y + along_x, from.z},
                     {to.x + along_x + along_y, to.y + along_y - along_x, to.z},
                     {to.x + along_x - along_y, to.y + along_y + along_x, to.z}};
    for (int half = 0; half < 2; half++)
        raster_triangles(t, draw, corners + half, id, live);
}

/* Onto a whole subpixel, such that a place on the border of two pixels lights the one to the right and above,
 * as in the trace. The sixteenth takes up the rounding of a place that should be on the border exactly. */
FR_INLINE v3 settle_ties(v3 p) {
    return (v3){v_from_int(vi_floor(p.x + 0.0625F) + 1), -v_from_int(vi_floor(0.0625F - p.y)), p.z};
}

/* A line has square ends, half its width beyond its vertices; so a point is a line of no length. */
FR_INLINE void raster_lines(tile *t, const fr_draw *draw, v3 from, v3 to, vint id, vint live) {
    from = settle_ties(from);
    to = settle_ties(to);
    vfloat x = to.x - from.x;
    vfloat y = to.y - from.y;
    vfloat length = v_sqrt(x * x + y * y);
    vint has_length = length > 0;
    raster_rectangles(t, draw, from, to, v_select(has_length, x / length, v_splat(1)) * draw->pen,
                      v_select(has_length, y / length, v_splat(0)) * draw->pen, id, live);
}

/* Only the steps of the longer axis that fall in the tile are taken. */
static void step_classic_line(tile *t, const fr_draw *draw, fr_corner from, fr_corner to) {
    const fr_plan *plan = t->plan;
    fr_classic_line line = {.ends = {{(int)from.x, (int)from.y}, {(int)to.x, (int)to.y}}};
    fr_pixel shift = {plan->viewport.x - plan->scissor.x - t->x, plan->viewport.y - plan->scissor.y - t->y};
    fr_pixel run = {line.ends[1].x - line.ends[0].x, line.ends[1].y - line.ends[0].y};
    bool level = abs(run.x) >= abs(run.y);
    line.steps = abs(level ? run.x : run.y);
    int start = level ? line.ends[0].x + shift.x : line.ends[0].y + shift.y;
    int first = (level ? run.x : run.y) >= 0 ? -start : start - (FR_MAX_TILE_WIDTH - 1);
    for (int step = FR_MAX(first, 0); step <= FR_MIN(line.steps, first + FR_MAX_TILE_WIDTH - 1); step++) {
        fr_pixel pixel = fr_classic_line_pixel(&line, step);
        int x = pixel.x + shift.x;
        int y = pixel.y + shift.y;
        if (x < t->busy.left || x >= t->busy.right || y < t->busy.top || y >= t->busy.bottom)
            continue;
        float nearness =
            from.nearness + (to.nearness - from.nearness) * (step ? (float)step / (float)line.steps : 0);
        vfloat within =
            v_clamp(v_splat(nearness), FR_MIN(from.nearness, to.nearness), FR_MAX(from.nearness, to.nearness));
        for (int sample = draw->first_sample; sample < draw->end_sample; sample++) {
            make_room_for_hits(t, draw, FR_LANES);
            vint at = vi_splat((int32_t)(key_at(t, sample, x, y) - t->keys));
            t->hits->count = push_hits(t->hits, t->hits->count, 1, at, vi_splat((int32_t)from.id), within);
        }
    }
}

/* A vector of primitives whose corners are vertices[picks[per_primitive * lane + corner]]. Clipped corners
 * carry their ids, and otherwise `ordinals` gives them. */
FR_INLINE void draw_primitives(tile *t, const fr_draw *draw, const quad *vertices, const uint8_t *picks,
                               int per_primitive, const uint32_t *ordinals, int count) {
    v3 corners[3];
    vfloat columns[4];
    FR_UNROLL
    for (int corner = 0; corner < per_primitive; corner++) {
        v_load_rows(columns, (const float *)vertices, picks + corner, per_primitive, 4);
        corners[corner] = (v3){columns[0], columns[1], columns[2]};
    }
    vint live = vi_lanes() < count;
    vint id = ordinals ? (vi_load(ordinals) & live) + (int32_t)draw->first_id : (vint)columns[3];
    if (per_primitive == 3)
        raster_triangles(t, draw, corners, id, live);
    else
        raster_lines(t, draw, corners[0], corners[per_primitive - 1], id, live);
}

static void draw_vector(tile *t, const fr_draw *draw, const quad *vertices, const uint8_t *picks,
                        const uint32_t *ordinals, int count) {
    if (draw->set->corners == 3)
        draw_primitives(t, draw, vertices, picks, 3, ordinals, count);
    else if (draw->set->corners == 2)
        draw_primitives(t, draw, vertices, picks, 2, ordinals, count);
    else
        draw_primitives(t, draw, vertices, picks, 1, ordinals, count);
}

static void draw_clipped(tile *t, const fr_visible *visible) {
    const fr_draw *draw = visible->draw;
    int per_primitive = draw->set->corners;
    uint8_t in_order[3 * FR_LANES];
    for (int i = 0; i < 3 * FR_LANES; i++)
        in_order[i] = (uint8_t)i;
    for (int i = 0; i < (int)visible->clipped_count; i += draw->stepped ? 1 : FR_LANES) {
        const fr_corner *corners = visible->clipped + i * per_primitive;
        if (draw->stepped)
            step_classic_line(t, draw, corners[0], corners[per_primitive - 1]);
        else
            draw_vector(t, draw, (const quad *)corners, in_order, NULL, (int)visible->clipped_count - i);
    }
}

static void draw_cluster(tile *t, const fr_visible *visible) {
    const fr_draw *draw = visible->draw;
    const fr_cluster *cluster = visible->cluster;
    if (is_hidden(t, visible))
        return;
    if (cluster) {
        projected_cluster projected;
        project_cluster(t->plan, draw, cluster, &projected);
        const uint8_t *picks = fr_cluster_corners(cluster);
        for (int i = 0; i < cluster->count; i += FR_LANES)
            draw_vector(t, draw, projected.rows, picks + i * draw->set->corners,
                        fr_cluster_ordinals(cluster) + i, cluster->count - i);
    } else {
        draw_clipped(t, visible);
    }
    flush_hits(t, draw);
}

#endif
