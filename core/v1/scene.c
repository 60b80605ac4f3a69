/* The scenes of release 1.0, turned into today's for the length of each call. */
#include <string.h>

#include "base/arena.h"
#include "camera/resolve.h"
#include "frusta/v1.h"
#include "math/mat4.h"
#include "render/render.h"

fr_material fr_material_default(void) {
    const fr_appearance *a = &fr_default_appearance;
    return (fr_material){.color = a->color,
                         .roughness = a->roughness,
                         .normal_scale = a->normal_scale,
                         .occlusion_strength = a->occlusion_strength,
                         .alpha_cutoff = a->alpha_cutoff,
                         .double_sided = a->double_sided,
                         .edge_color = a->edge_color,
                         .line_width = a->line_width,
                         .point_size = a->point_size};
}

static void convert_material(const fr_material *m, fr_appearance *a) {
    *a = fr_default_appearance;
    a->color = m->color;
    a->metallic = m->metallic;
    a->roughness = m->roughness;
    memcpy(a->emissive, m->emissive, sizeof a->emissive);
    a->maps[FR_SLOT_COLOR] = m->color_map;
    a->maps[FR_SLOT_METALLIC_ROUGHNESS] = m->metallic_roughness_map;
    a->maps[FR_SLOT_NORMAL] = m->normal_map;
    a->maps[FR_SLOT_OCCLUSION] = m->occlusion_map;
    a->maps[FR_SLOT_EMISSIVE] = m->emissive_map;
    a->normal_scale = m->normal_scale;
    a->occlusion_strength = m->occlusion_strength;
    a->alpha_mode = m->alpha_mode;
    a->alpha_cutoff = m->alpha_cutoff;
    a->unlit = m->unlit;
    a->double_sided = m->double_sided;
    a->wireframe = m->wireframe;
    a->edges = m->edges;
    a->edge_color = m->edge_color;
    a->line_width = m->line_width;
    a->point_size = m->point_size;
}

/* With the default material. */
static fr_placed place(const fr_instance *instance) {
    bool given = instance->world_from_model.m[3][3] != 0;
    return (fr_placed){.mesh = instance->mesh,
                       .material = &fr_default_appearance,
                       .world_from_model = given ? instance->world_from_model : fr_mat4_identity(),
                       .id = instance->id,
                       .first_primitive = instance->first_primitive};
}

static bool convert_scene(fr_job *job, fr_arena *arena, const fr_scene *scene, fr_snapshot *snapshot) {
    fr_placed *instances = fr_arena_alloc(arena, job, scene->instance_count, sizeof *instances);
    if (!instances)
        return false;
    *snapshot = (fr_snapshot){.instances = instances,
                              .instance_count = scene->instance_count,
                              .lights = scene->lights,
                              .light_count = scene->light_count,
                              .clip_plane_count = scene->clip_plane_count};
    memcpy(snapshot->clip_planes, scene->clip_planes, sizeof scene->clip_planes);
    const fr_material *last = NULL;
    fr_appearance *converted = NULL;
    for (size_t i = 0; i < scene->instance_count; i++) {
        const fr_material *material = scene->instances[i].material;
        instances[i] = place(&scene->instances[i]);
        if (!material)
            continue;
        if (material != last) {
            if (!(converted = fr_arena_alloc(arena, job, 1, sizeof *converted)))
                return false;
            convert_material(last = material, converted);
        }
        instances[i].material = converted;
    }
    return true;
}

/* It has no job to pay for memory, so it measures one instance at a time. */
fr_box fr_scene_bounds(const fr_scene *scene) {
    fr_box all = fr_snapshot_bounds(&(fr_snapshot){0});
    for (size_t i = 0; i < scene->instance_count; i++) {
        fr_placed one = place(&scene->instances[i]);
        fr_box box = fr_snapshot_bounds(&(fr_snapshot){.instances = &one, .instance_count = 1});
        if (!fr_box_is_empty(box))
            all = fr_box_including(fr_box_including(all, box.min), box.max);
    }
    return all;
}

bool fr_camera_turntable(fr_job *job, const fr_camera *camera, const fr_scene *scene, fr_rect viewport,
                         size_t count, fr_view *views) {
    fr_arena arena = {.budget = job->budget};
    fr_snapshot snapshot;
    bool ok = (!scene || convert_scene(job, &arena, scene, &snapshot)) &&
              fr_snapshot_turntable(job, camera, scene ? &snapshot : NULL, viewport, count, views);
    fr_arena_free(&arena);
    return ok;
}

bool fr_camera_resolve(fr_job *job, const fr_camera *camera, const fr_scene *scene, fr_rect viewport,
                       fr_view *view) {
    return fr_camera_turntable(job, camera, scene, viewport, 1, view);
}

static fr_target convert_frame(const fr_frame *frame) {
    return (fr_target){frame->width,
                       frame->height,
                       {[FR_OUTPUT_COLOR] = frame->color,
                        [FR_OUTPUT_DEPTH] = frame->depth,
                        [FR_OUTPUT_PSEUDODEPTH] = frame->pseudodepth,
                        [FR_OUTPUT_NORMAL] = frame->normal,
                        [FR_OUTPUT_POSITION] = frame->position,
                        [FR_OUTPUT_ID] = frame->id,
                        [FR_OUTPUT_PRIMITIVE] = frame->primitive}};
}

bool fr_render(fr_job *job, const fr_scene *scene, const fr_view *view, const fr_render_options *options,
               const fr_frame *frame, fr_render_report *report) {
    fr_render_options given = options ? *options : (fr_render_options){0};
    fr_draw_options chosen = {.antialias = given.samples,
                              .raster = given.raster,
                              .normal_space = given.normal_space,
                              .keep_background = given.keep_background};
    memcpy(chosen.background, given.background, sizeof chosen.background);
    fr_target target = convert_frame(frame);
    fr_arena arena = {.budget = job->budget};
    fr_snapshot snapshot;
    bool drawn = false;
    bool ok = convert_scene(job, &arena, scene, &snapshot) &&
              fr_snapshot_draw(job, &snapshot, view, &chosen, &target, &drawn);
    fr_arena_free(&arena);
    if (report)
        *report = (fr_render_report){.anything_drawn = drawn};
    return ok;
}

void fr_frame_clear(const fr_frame *frame, const uint8_t background[4]) {
    fr_target target = convert_frame(frame);
    fr_target_clear(&target, background);
}
