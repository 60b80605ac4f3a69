#include "render/studio/studio.h"

#include "math/elementary.h"
#include "math/mat4.h"
#include "pool/kernels.h"
#include "pool/pool.h"
#include "render/render.h"
#include "scene/extent.h"

enum { LARGE_PICTURE = 900 }; /* pixels a side, from which the shadow maps are finer */

/* The point of view space at a distance along its axis that lands on (x, y) of the viewport, from -1 to 1. */
static fr_vec3 seen_at(const fr_mat4 *view_from_clip, double x, double y, double distance) {
    fr_vec4 near = fr_mat4_apply(view_from_clip, (fr_vec4){x, y, -1, 1});
    fr_vec4 middle = fr_mat4_apply(view_from_clip, (fr_vec4){x, y, 0, 1});
    fr_vec3 from = fr_scale(fr_xyz(near), 1 / near.w);
    fr_vec3 along = fr_sub(fr_scale(fr_xyz(middle), 1 / middle.w), from);
    return fr_add(from, fr_scale(along, (-distance - from.z) / along.z));
}

/* Steps that are not whole, so that a round number does not fall between two of them by its rounding alone. */
static double snap(double value, double step) {
    return floor(value / step + 0.487) * step;
}

/* A ball around what the camera looks at, if that is a small part of the scene. Its size and place go in steps,
 * so that it stands still while the camera circles. */
static bool find_close_up(const fr_view *view, const fr_mat4 *world_from_view, const fr_stage *whole,
                          fr_stage *close) {
    fr_mat4 view_from_clip;
    if (!fr_mat4_invert(&view->clip_from_view, &view_from_clip))
        return false;
    double distance = view->target_distance > 0 ? view->target_distance : whole->radius / 4;
    fr_vec3 target = fr_mat4_point(world_from_view, seen_at(&view_from_clip, 0, 0, distance));
    fr_vec3 corner = fr_mat4_point(world_from_view, seen_at(&view_from_clip, 1, 1, distance));
    double share = 1.07 * fr_length(fr_sub(corner, target)) / whole->radius;
    if (!(share > 1e-9 && share < 0.5))
        return false;
    close->radius = ldexp(whole->radius, fr_exponent(share));
    fr_vec3 offset = fr_sub(target, whole->center);
    double step = close->radius / 8;
    close->center =
        fr_add(whole->center, (fr_vec3){snap(offset.x, step), snap(offset.y, step), snap(offset.z, step)});
    return fr_length(offset) < whole->radius + close->radius;
}

static void place_stages(fr_studio *studio, fr_box bounds, const fr_view *view) {
    const fr_setting *setting = studio->setting;
    fr_mat4 world_from_view = fr_mat4_identity(); /* the plan reports a singular one */
    bool regular = fr_mat4_invert(&view->view_from_world, &world_from_view);
    double radius = fr_box_is_empty(bounds) ? 0 : fr_box_diagonal(bounds) / 2;
    fr_stage whole = {.radius = 1};
    if (radius > 0 && isfinite(radius))
        whole = (fr_stage){.center = fr_box_center(bounds), .radius = radius};
    bool close = regular && radius > 0 && find_close_up(view, &world_from_view, &whole, studio->stages);
    studio->stage_count = 1 + close;
    studio->stages[close] = whole;

    const fr_stage *first = studio->stages;
    for (fr_stage *stage = studio->stages; stage < first + studio->stage_count; stage++) {
        stage->scale = (float)(first->radius / stage->radius);
        fr_vec3_store(stage->offset, fr_stage_point(setting, stage, first->center));
        double height = setting->ground_height - fr_dot(setting->environment_axes[1], stage->center);
        stage->ground_height = setting->ground ? (float)fr_clamp(height / stage->radius, -1e15, 1e15) : 0;
    }
    studio->stage_from_view = fr_mat4_identity();
    for (int column = 0; column < 4; column++) {
        fr_vec3 world = fr_xyz(fr_mat4_column(&world_from_view, column));
        fr_vec3 own = column < 3 ? fr_scale(fr_stage_direction(setting, world), 1 / first->radius)
                                 : fr_stage_point(setting, first, world);
        fr_vec3 unit = fr_unit(fr_stage_direction(setting, world));
        const double rows[2][3] = {{own.x, own.y, own.z}, {unit.x, unit.y, unit.z}};
        for (int row = 0; row < 3; row++) {
            studio->stage_from_view.m[row][column] = rows[0][row];
            if (column < 3)
                studio->turn_from_view[row][column] = (float)rows[1][row];
        }
    }
}

static bool prepare(fr_job *job, fr_arena *arena, const fr_snapshot *scene, const fr_view *view,
                    fr_studio *studio) {
    fr_box bounds = fr_snapshot_bounds(scene);
    place_stages(studio, bounds, view);
    studio->detail = FR_MAX(view->viewport.width, view->viewport.height) < LARGE_PICTURE ? 1 : 2;
    for (size_t i = 0; i < scene->instance_count; i++)
        studio->point_count += scene->instances[i].mesh->info.points;
    if (fr_box_is_empty(bounds))
        return true;
    bool ok = fr_gather_studio_lights(job, arena, scene, studio);
    for (int i = 0; ok && i < studio->stage_count; i++)
        ok = fr_fill_stage(job, arena, scene, bounds, studio, &studio->stages[i]);
    return ok;
}

bool fr_draw_studio(fr_job *job, const fr_snapshot *scene, const fr_view *view, const fr_draw_options *options,
                    const fr_setting *setting, const fr_target *frame, bool *drawn) {
    fr_studio studio = {.setting = setting,
                        .kernel =
                            FR_KERNEL_FOR(job->simd, &fr_studio_baseline, &fr_studio_avx2, &fr_studio_avx512)};
    fr_resolver resolver = {.setting = setting, .resolve = studio.kernel->resolve_color, .state = &studio};
    fr_arena *arena = fr_scratch_acquire(job);
    bool ok = arena && (setting->look == FR_LOOK_PLAIN || prepare(job, arena, scene, view, &studio)) &&
              fr_rasterize(job, scene, view, options, &resolver, frame, drawn);
    fr_scratch_release(job, arena);
    return ok;
}
