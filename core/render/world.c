/* The calls that look at a committed world. */
#include "scene/world.h"

#include <string.h>

#include "base/job.h"
#include "camera/resolve.h"
#include "render/render.h"

static bool check_committed(fr_job *job, const fr_world *world) {
    return (!world->reshaped && !world->first_changed) ||
           fr_fail(job, FR_INVALID_VALUE, NULL,
                   "the world has changes that are not committed; call fr_world_commit");
}

bool fr_world_turntable(fr_job *job, const fr_world *world, const fr_camera *camera, fr_rect viewport,
                        size_t count, fr_view *views) {
    return check_committed(job, world) &&
           fr_snapshot_turntable(job, camera, &world->snapshot, viewport, count, views);
}

bool fr_world_view(fr_job *job, const fr_world *world, const fr_camera *camera, fr_rect viewport,
                   fr_view *view) {
    return fr_world_turntable(job, world, camera, viewport, 1, view);
}

bool fr_world_draw(fr_job *job, const fr_world *world, const fr_view *view, const fr_draw_options *options,
                   const fr_target *target) {
    /* A program that was built with an earlier release has a shorter struct, and the rest stays zero. */
    fr_draw_options known = {0};
    if (options && options->size < offsetof(fr_draw_options, keep_background))
        return fr_fail(job, FR_INVALID_VALUE, NULL, "set the options' `size` to sizeof(fr_draw_options)");
    if (options)
        memcpy(&known, options, FR_MIN(options->size, sizeof known));
    if (known.antialias != 0 && known.antialias != 1 && known.antialias != 4 && known.antialias != 16)
        return fr_fail(job, FR_INVALID_VALUE, NULL, "`antialias` is %d; use 1, 4 or 16 samples",
                       known.antialias);
    for (int output = FR_OUTPUT_COUNT; output < FR_MAX_OUTPUTS; output++)
        if (target->arrays[output])
            return fr_fail(job, FR_INVALID_VALUE, NULL,
                           "libfrusta %s has no output %d; install a later release", FR_VERSION, output);
    if (known.look && known.look->size < sizeof known.look->size)
        return fr_fail(job, FR_INVALID_VALUE, NULL, "set the look's `size` to sizeof(fr_look_options)");
    if (known.next_world && !check_committed(job, known.next_world))
        return false;
    bool drawn;
    return check_committed(job, world) && fr_snapshot_draw(job, &world->snapshot, view, &known, target, &drawn);
}
