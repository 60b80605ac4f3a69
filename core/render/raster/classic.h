/* The lines and points of classic raster, which light the very pixels that the trace names. */
#ifndef FR_RENDER_RASTER_CLASSIC_H
#define FR_RENDER_RASTER_CLASSIC_H

#include "camera/viewport.h"
#include "render/raster/depth_test.h"

/* Only the steps of the longer axis that fall in the tile are taken. */
static void step_classic_line(tile *t, fr_corner from, fr_corner to) {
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
        float inverse_depth = from.inverse_depth + (to.inverse_depth - from.inverse_depth) *
                                                       (step ? (float)step / (float)line.steps : 0);
        vfloat within = v_clamp(v_splat(inverse_depth), FR_MIN(from.inverse_depth, to.inverse_depth),
                                FR_MAX(from.inverse_depth, to.inverse_depth));
        for (int sample = t->draw->first_sample; sample < t->draw->end_sample; sample++) {
            make_room_for_hits(t, FR_LANES);
            vint at = vi_splat((int32_t)key_index(t, sample, x, y));
            t->hits->count = push_hits(t->hits, t->hits->count, 1, at, vi_splat((int32_t)from.id), within);
        }
    }
}

#endif
