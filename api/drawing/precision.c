#include "drawing/precision.h"

#include <float.h>

#include "math/mat4.h"
#include "scene/extent.h"

/* A step is coarse beyond this share of the diagonal of what it measures. */
static const double COARSE_SHARE = 1e-4;
/* Or beyond a centimetre in map coordinates, however much ground the scene covers. */
static const double COARSE_MAP_STEP = 0.01;

enum { TURNS_SAMPLED = 360 };

/* The distance between neighbouring float32 values of this magnitude. */
static double float_step(double magnitude) {
    return magnitude > 0 && isfinite(magnitude) ? ldexp(FLT_EPSILON, ilogb(magnitude)) : 0;
}

static double largest_coordinate(fr_vec3 point) {
    return fmax(fabs(point.x), fmax(fabs(point.y), fabs(point.z)));
}

static bool is_coarse_for(double step, fr_box box) {
    double size = fr_length(fr_sub(box.max, box.min));
    return size > 0 && step > COARSE_SHARE * size;
}

/* The step of coordinates in the middle of the box if it is coarse, and else 0. */
static double coarse_step_in(fr_box box) {
    double step = float_step(largest_coordinate(fr_box_center(box)));
    return step > COARSE_MAP_STEP || is_coarse_for(step, box) ? step : 0;
}

/* From the meshes' boxes, so that no vertex is visited. */
static fr_box loose_bounds(const fr_snapshot *scene) {
    double reach[2][3];
    for (int side = 0; side < 2; side++)
        for (int axis = 0; axis < 3; axis++) {
            double sign = side ? 1 : -1;
            fr_vec3 outward = fr_scale((fr_vec3){axis == 0, axis == 1, axis == 2}, sign);
            reach[side][axis] = sign * fr_snapshot_reach_bound(scene, fr_extend(outward, 0));
        }
    return (fr_box){{reach[0][0], reach[0][1], reach[0][2]}, {reach[1][0], reach[1][1], reach[1][2]}};
}

static void warn_of_position(io_context *context, fr_box box) {
    double step = coarse_step_in(box);
    if (step > 0)
        io_warn(context,
                "`position` is float32, which has steps of %g this far from the origin; move the scene and "
                "the camera nearer to it, or work out the points from `depth` in float64",
                step);
}

static void warn_of_depth(io_context *context, const api_plan *plan, fr_box box) {
    double depth = 0;
    size_t step = plan->views ? 1 : 1 + plan->view_count / TURNS_SAMPLED;
    for (size_t i = 0; i < plan->view_count; i += step) {
        fr_view view = api_plan_view(plan, i);
        depth = fmax(depth, -fr_mat4_point(&view.view_from_world, fr_box_center(box)).z);
    }
    if (is_coarse_for(float_step(depth), box))
        io_warn(context,
                "`depth` is float32, which has steps of %g at the scene's distance of %g; move the camera "
                "nearer for finer ones",
                float_step(depth), depth);
}

void api_warn_of_coarse_outputs(io_context *context, const api_plan *plan) {
    for (size_t i = 0; i < plan->spec.output_count; i++) {
        fr_output output = plan->spec.outputs[i];
        if (output != FR_OUTPUT_POSITION && output != FR_OUTPUT_DEPTH)
            continue;
        fr_box box = loose_bounds(&plan->scene);
        if (fr_box_is_empty(box))
            return;
        if (output == FR_OUTPUT_POSITION)
            warn_of_position(context, box);
        else
            warn_of_depth(context, plan, box);
    }
}

void api_warn_of_coarse_positions(io_context *context, fr_box bounds) {
    double step = fr_box_is_empty(bounds) ? 0 : coarse_step_in(bounds);
    if (step > 0)
        io_warn(context,
                "a mesh's `positions` are float32, which has steps of %g this far from the origin; send "
                "float64, or centre the mesh and place it with `translate`",
                step);
}
