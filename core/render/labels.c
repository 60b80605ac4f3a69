#include "render/labels.h"

#include "base/job.h"
#include "camera/viewport.h"
#include "math/mat4.h"
#include "scene/marks.h"
#include "scene/world.h"

static fr_mat4 pixels_from_view(const fr_plan *plan, fr_rect viewport, const fr_mat4 *clip_from_view) {
    fr_mat4 pixels_from_clip = fr_viewport_matrix(viewport, plan->options.raster);
    return fr_mat4_multiply(&pixels_from_clip, clip_from_view);
}

static void plan_object_space(const fr_plan *plan, const fr_snapshot *scene, const fr_placed *instance,
                              fr_labeling *labeling) {
    const fr_mat4 *world_from_object =
        scene->world_from_node ? &scene->world_from_node[instance->object] : &instance->world_from_model;
    fr_mat4 object_from_world;
    if (!fr_mat4_invert(world_from_object, &object_from_world))
        object_from_world = fr_mat4_scaling((fr_vec3){NAN, NAN, NAN});
    labeling->object_from_view = fr_mat4_multiply(&object_from_world, &plan->world_from_view);
}

static void plan_flow(const fr_plan *plan, const fr_placed *now, const fr_placed *next, fr_labeling *labeling) {
    const fr_view *view = plan->options.next_view;
    const fr_mat4 *next_view_from_world = view ? &view->view_from_world : &plan->view_from_world;
    labeling->pixels_from_view = pixels_from_view(plan, plan->viewport, &plan->clip_from_view);
    labeling->next_pixels_from_view =
        view ? pixels_from_view(plan, view->viewport, &view->clip_from_view) : labeling->pixels_from_view;
    labeling->lens = plan->options.lens;
    labeling->next_lens = view ? plan->options.next_lens : labeling->lens;
    bool same_camera = !view || fr_mat4_equal(next_view_from_world, &plan->view_from_world);
    labeling->next_view_from_view =
        same_camera ? fr_mat4_identity() : fr_mat4_multiply(next_view_from_world, &plan->world_from_view);
    if (next->mesh == now->mesh && fr_mat4_equal(&next->world_from_model, &now->world_from_model))
        return;
    fr_mat4 moved;
    if (next->mesh == now->mesh && fr_mat4_invert(&now->world_from_model, &moved)) {
        moved = fr_mat4_multiply(&moved, &plan->world_from_view);
        moved = fr_mat4_multiply(&next->world_from_model, &moved);
        labeling->next_view_from_view = fr_mat4_multiply(next_view_from_world, &moved);
        return;
    }
    moved = fr_world_from_instance_local(next);
    labeling->next = next;
    labeling->next_view_from_local = fr_mat4_multiply(next_view_from_world, &moved);
}

bool fr_plan_labeling(fr_job *job, fr_arena *arena, const fr_plan *plan, const fr_snapshot *scene,
                      size_t instance, const fr_labeling **labeling) {
    void *const *arrays = plan->frame->arrays;
    *labeling = NULL;
    if (!arrays[FR_OUTPUT_OBJECT_POSITION] && !arrays[FR_OUTPUT_FLOW])
        return true;
    const fr_snapshot *next = plan->options.next_world ? &plan->options.next_world->snapshot : scene;
    if (next->instance_count != scene->instance_count)
        return fr_fail(job, FR_INVALID_VALUE, NULL,
                       "the next world shows %zu meshes, and this one %zu; flow needs the same",
                       next->instance_count, scene->instance_count);
    fr_labeling *made = fr_arena_zeroed(arena, job, 1, sizeof *made);
    if (made && arrays[FR_OUTPUT_OBJECT_POSITION])
        plan_object_space(plan, scene, &scene->instances[instance], made);
    if (made && arrays[FR_OUTPUT_FLOW])
        plan_flow(plan, &scene->instances[instance], &next->instances[instance], made);
    *labeling = made;
    return made != NULL;
}

static fr_corners corners_in(const fr_mat4 *from_local, const fr_mesh *mesh, const fr_primitive_set *set,
                             uint32_t ordinal) {
    fr_corners corners = fr_primitive_corners(mesh, set, ordinal);
    for (int i = 0; i < 3; i++)
        corners.at[i] = fr_mat4_point(from_local, corners.at[i]);
    return corners;
}

/* Along the first and the second edge, of the primitive's point that is nearest. */
static fr_vec2 barycentrics(fr_corners corners, int corner_count, fr_vec3 point) {
    fr_vec3 first = fr_sub(corners.at[1], corners.at[0]);
    fr_vec3 second = fr_sub(corners.at[2], corners.at[0]);
    fr_vec3 offset = fr_sub(point, corners.at[0]);
    fr_vec3 normal = fr_cross(first, second);
    double square = fr_dot(normal, normal);
    if (corner_count == 3 && square > 0)
        return (fr_vec2){fr_dot(fr_cross(offset, second), normal) / square,
                         fr_dot(fr_cross(first, offset), normal) / square};
    square = fr_dot(first, first);
    return (fr_vec2){square > 0 ? fr_clamp(fr_dot(offset, first) / square, 0, 1) : 0, 0};
}

static fr_vec3 point_at(fr_corners corners, fr_vec2 weights) {
    return fr_add(fr_scale(corners.at[0], 1 - weights.x - weights.y),
                  fr_add(fr_scale(corners.at[1], weights.x), fr_scale(corners.at[2], weights.y)));
}

/* The set of the next frame's mesh that has the same primitives, or NULL. */
static const fr_primitive_set *next_set(const fr_draw *draw) {
    for (int kind = 0; kind < FR_PRIMITIVE_KINDS; kind++) {
        const fr_primitive_set *set = &draw->labeling->next->mesh->sets[kind];
        if (draw->set == &draw->mesh->sets[kind] && set->count == draw->set->count)
            return set;
    }
    return NULL;
}

static fr_vec2 project(const fr_mat4 *pixels_from_view, const fr_lens *lens, fr_vec3 point) {
    fr_vec4 pixel = fr_mat4_apply(pixels_from_view, fr_extend(lens ? fr_lens_distort(lens, point) : point, 1));
    return pixel.w > 0 ? (fr_vec2){pixel.x / pixel.w, pixel.y / pixel.w} : (fr_vec2){NAN, NAN};
}

fr_vec2 fr_flow_at(const fr_draw *draw, uint32_t ordinal, fr_vec3 point) {
    const fr_labeling *labeling = draw->labeling;
    fr_vec3 moved = fr_mat4_point(&labeling->next_view_from_view, point);
    if (labeling->next) {
        const fr_primitive_set *set = next_set(draw);
        if (!set)
            return (fr_vec2){NAN, NAN};
        fr_corners now = corners_in(&draw->view_from_local, draw->mesh, draw->set, ordinal);
        fr_vec2 weights = barycentrics(now, set->corners, point);
        point = point_at(now, weights);
        moved =
            point_at(corners_in(&labeling->next_view_from_local, labeling->next->mesh, set, ordinal), weights);
    }
    fr_vec2 flow = fr_sub2(project(&labeling->next_pixels_from_view, labeling->next_lens, moved),
                           project(&labeling->pixels_from_view, labeling->lens, point));
    return isnan(flow.x + flow.y) ? (fr_vec2){NAN, NAN} : flow; /* with the same bits on every machine */
}

uint32_t fr_part_of(const fr_placed *instance, uint32_t number) {
    const fr_part_runs *parts = instance->part_runs;
    size_t started = 0;
    for (size_t end = parts ? parts->count : 0; started < end;) {
        size_t middle = started + (end - started) / 2;
        if (parts->runs[middle].first <= number)
            started = middle + 1;
        else
            end = middle;
    }
    return started ? parts->runs[started - 1].part : instance->part;
}
