#include "drawing/empty_view.h"

#include <stdio.h>

#include "camera/clip.h"
#include "drawing/compose.h"
#include "math/mat4.h"
#include "scene/extent.h"
#include "scene/marks.h"

typedef struct reason {
    char text[240];
} reason;

FR_PRINTF(1, 2) static reason because(const char *format, ...) {
    reason why;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(why.text, sizeof why.text, format, arguments);
    va_end(arguments);
    return why;
}

/* The longer side, in pixels, of the box's picture; infinite if it reaches behind the eye. */
static double apparent_size(fr_box box, const fr_mat4 *clip_from_world, fr_rect viewport) {
    fr_box seen = fr_box_empty();
    for (int corner = 0; corner < 8; corner++) {
        fr_vec4 clip = fr_mat4_apply(clip_from_world, (fr_vec4){corner & 1 ? box.max.x : box.min.x,
                                                                corner & 2 ? box.max.y : box.min.y,
                                                                corner & 4 ? box.max.z : box.min.z, 1});
        if (clip.w <= 0)
            return INFINITY;
        seen = fr_box_including(seen, fr_scale(fr_xyz(clip), 1 / clip.w));
    }
    return fmax((seen.max.x - seen.min.x) * viewport.width, (seen.max.y - seen.min.y) * viewport.height) / 2;
}

/* Why an instance shows from nowhere, or NULL. */
static const char *blame_instance(const fr_placed *instance) {
    if (fr_instance_marking(instance) == FR_MARKS_NOTHING)
        return "everything is transparent or masked out; raise its alpha, or lower `alpha_cutoff`";
    fr_appearance opaque = instance->material ? *instance->material : fr_default_appearance;
    opaque.alpha_mode = FR_ALPHA_OPAQUE;
    const fr_mesh *mesh = instance->mesh;
    for (const fr_primitive_set *set = mesh->sets; set < mesh->sets + FR_PRIMITIVE_KINDS; set++)
        for (uint32_t i = 0; i < set->count; i++)
            if (fr_primitive_marks(mesh, &opaque, set, i))
                return NULL;
    return "the triangles have no area; check their indices, or set `wireframe` to see them as lines";
}

static reason blame_materials(const fr_snapshot *scene) {
    const char *fault = NULL;
    for (size_t i = 0; i < scene->instance_count && (i == 0 || fault); i++)
        fault = blame_instance(&scene->instances[i]);
    if (fault)
        return because("%s", fault);
    for (size_t i = 0; i < scene->instance_count; i++) {
        const fr_appearance *material = scene->instances[i].material;
        if (material && !material->double_sided)
            return because(
                "the faces may all point away from the camera; set `double_sided`, or turn their winding "
                "counter-clockwise");
        if (material && material->alpha_mode != FR_ALPHA_OPAQUE)
            return because("the surfaces may be too transparent to count; raise their alpha");
    }
    if (scene->clip_plane_count > 1)
        return because("the `clip_planes` together may cut away all that is in view; each keeps the side where "
                       "ax + by + cz + d >= 0");
    return because(
        "the scene passes around the view, is seen edge-on, or falls between the pixels; POST /v1/trace "
        "shows where a point lands");
}

static reason blame_camera(const fr_snapshot *scene, fr_box bounds, const fr_view *view) {
    static const char *const sides[] = {"left of", "right of", "below", "above"};
    fr_mat4 clip_from_world = fr_mat4_multiply(&view->clip_from_view, &view->view_from_world);
    double farthest =
        fr_snapshot_reach(scene, fr_mat4_pull_plane(&view->view_from_world, (fr_vec4){0, 0, -1, 0}));
    double nearest = -fr_snapshot_reach(scene, fr_mat4_row(&view->view_from_world, 2));
    fr_vec3 center = fr_box_center(bounds);
    if (farthest <= 0 && !(view->near < farthest))
        return because(
            "the scene is behind the camera; aim it at (%.6g, %.6g, %.6g), or leave its pose out to frame "
            "the scene",
            center.x, center.y, center.z);
    if (farthest < view->near)
        return because(
            "the scene ends at distance %.6g, before the near plane at %.6g; lower `near`, or move the "
            "camera back",
            farthest, view->near);
    if (nearest > view->far)
        return because(
            "the scene begins at distance %.6g, beyond the far plane at %.6g; raise `far`, or leave it out",
            nearest, view->far);
    for (size_t i = 0; i < FR_COUNT(sides); i++)
        if (fr_snapshot_reach(scene, fr_mat4_pull_plane(&clip_from_world, fr_clip_volume[i])) < 0)
            return because(
                "the scene is %s the view; aim the camera at (%.6g, %.6g, %.6g), or leave its pose out to "
                "frame the scene",
                sides[i], center.x, center.y, center.z);
    if (apparent_size(bounds, &clip_from_world, view->viewport) < 2)
        return because("the scene is no larger than a pixel; move the camera closer, or check the units");
    return blame_materials(scene);
}

static reason find_reason(const api_plan *plan, const fr_view *view) {
    const fr_snapshot *scene = &plan->scene;
    fr_box bounds = fr_snapshot_bounds(scene);
    if (fr_box_is_empty(bounds))
        return because("%s", plan->has_hidden
                                 ? "no object is `visible`"
                                 : "the scene has no triangles, lines or points; add to `scene.objects`");
    fr_target frame = {.width = plan->spec.width, .height = plan->spec.height};
    if (api_canvas_clip(&frame, view->viewport).width == 0)
        return because("the viewport lies outside the %d x %d frame; move it", frame.width, frame.height);
    for (size_t i = 0; i < scene->clip_plane_count; i++)
        if (fr_snapshot_reach(scene, scene->clip_planes[i]) < 0)
            return because(
                "`clip_planes[%zu]` cuts the whole scene away; it keeps the side where ax + by + cz + d >= 0",
                i);
    return blame_camera(scene, bounds, view);
}

void api_warn_of_empty_views(io_context *context, const api_plan *plan, const api_tally *views) {
    size_t empty = views->count;
    size_t first = views->first;
    if (empty == 0)
        return;
    fr_view view = api_plan_view(plan, first);
    reason why = find_reason(plan, &view);
    const char *unit = plan->spec.batch ? "frame" : "view";
    if (plan->view_count == 1)
        io_warn(context, "nothing is in view: %s", why.text);
    else
        io_warn(context, "nothing is in view in %zu of %zu %ss; in %s %zu, %s", empty, plan->view_count, unit,
                unit, first, why.text);
}
