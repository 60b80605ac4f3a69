/* Draws a stage's shadow maps with the ordinary rasteriser, and keeps them with the scene's largest mesh. */
#include "base/memory.h"
#include "math/mat4.h"
#include "mesh/memo.h"
#include "pool/pool.h"
#include "render/render.h"
#include "render/studio/studio.h"
#include "scene/extent.h"
#include "scene/texture.h"

enum { GROUND_TEXELS = FR_GROUND_SIDE * FR_GROUND_SIDE };

typedef struct stage_work {
    const fr_snapshot *scene;
    fr_box bounds;
    const fr_studio *studio;
    const fr_stage *stage;
    uint32_t *words;
} stage_work;

static fr_mat4 map_from_world(const stage_work *work, const fr_shadow_map *map) {
    const fr_vec3 *axes = work->studio->setting->environment_axes;
    fr_vec4 rows[3];
    for (int i = 0; i < 3; i++) {
        const float *own = map->axes[i];
        fr_vec3 world =
            fr_add(fr_add(fr_scale(axes[0], own[0]), fr_scale(axes[1], own[1])), fr_scale(axes[2], own[2]));
        world = fr_scale(world, 1 / work->stage->radius);
        rows[i] = fr_extend(world, -fr_dot(world, work->stage->center) - map->eye[i]);
    }
    return fr_mat4_from_rows(rows[0], rows[1], rows[2], (fr_vec4){0, 0, 0, 1});
}

/* Texel (x, y) is the centre of pixel (x, y), so the picture is upside down. The depth range holds the whole
 * scene, as what lies outside a close-up casts shadows into it. */
static fr_view view_of(const stage_work *work, const fr_shadow_map *map) {
    fr_view view = {map_from_world(work, map), .viewport = {0, 0, map->width, map->height}};
    fr_vec4 depth = fr_mat4_row(&view.view_from_world, 2);
    double far = FR_MAX(fr_box_reach(work->bounds, fr_scale4(depth, -1)), 0) + 1 + map->near;
    double near = fr_is_perspective(map) ? map->near : -fr_box_reach(work->bounds, depth) - 1;
    fr_vec4 w = fr_is_perspective(map) ? (fr_vec4){0, 0, -1, 0} : (fr_vec4){0, 0, 0, 1};
    fr_vec4 z = fr_is_perspective(map) ? (fr_vec4){0, 0, -(far + near), -2 * far * near}
                                       : (fr_vec4){0, 0, -2, -(far + near)};
    view.clip_from_view = fr_mat4_from_rows(fr_add_scaled4((fr_vec4){2.0 * map->scale / map->width, 0, 0, 0}, w,
                                                           (2.0 * map->origin[0] + 1) / map->width - 1),
                                            fr_add_scaled4((fr_vec4){0, -2.0 * map->scale / map->height, 0, 0},
                                                           w, 1 - (2.0 * map->origin[1] + 1) / map->height),
                                            fr_scale4(z, 1 / (far - near)), w);
    return view;
}

/* Points are about as large as their spacing would be on a surface, so that a cloud blocks light as one. */
static float point_size_in(const fr_studio *studio, const fr_shadow_map *map) {
    double spacing = sqrt((double)map->width * map->height / (double)FR_MAX(studio->point_count, 1));
    return (float)fr_clamp(spacing, 1, FR_MAX(map->width, map->height) / 40.0 + 1);
}

static bool draw_map(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    const stage_work *work = user;
    const fr_studio *studio = work->studio;
    const fr_shadow_map *map = &work->stage->maps[index];
    fr_shadow_pass pass = {.map = map, .pitch = map->width + FR_MAP_APRON};
    pass.plane = pass.pitch * (map->height + 2 * FR_MAP_APRON + 2);
    bool fills = map->softness == 0;
    pass.depths = fr_arena_zeroed(scratch, job, (size_t)pass.plane, sizeof *pass.depths);
    pass.planes = fr_arena_zeroed(scratch, job, fills ? 3 * (size_t)pass.plane : 0, sizeof *pass.planes);
    if (!pass.depths || !pass.planes)
        return false;
    pass.depths += FR_MAP_APRON * (pass.pitch + 1);
    pass.planes += fills ? FR_MAP_APRON * (pass.pitch + 1) : 0;
    fr_resolver resolver = {studio->setting, studio->kernel->resolve_depths, &pass, .casters = true,
                            .caster_point_size = point_size_in(studio, map)};
    fr_target target = {map->width, map->height, {[FR_OUTPUT_DEPTH] = pass.depths}};
    fr_view view = view_of(work, map);
    bool drawn;
    if (!fr_rasterize(job, work->scene, &view, &(fr_draw_options){.keep_background = true}, &resolver, &target,
                      &drawn))
        return false;
    studio->kernel->pack_depths(&pass, work->words + map->first);
    return true;
}

/* All that an instance's shadow depends on, without padding. */
typedef struct caster_key {
    uint64_t mesh, texture;
    double world_from_model[3][4];
    float alpha, alpha_cutoff, transform[2][3];
    int32_t alpha_mode, casts, wrap_u, wrap_v, filter, uv_set;
} caster_key;

static caster_key key_of(const fr_placed *instance) {
    const fr_appearance *material = instance->material;
    caster_key key = {instance->mesh->serial, .alpha_mode = (int32_t)material->alpha_mode,
                      .casts = fr_casts_shadow(material)};
    memcpy(key.world_from_model, &instance->world_from_model, sizeof key.world_from_model);
    if (material->alpha_mode == FR_ALPHA_OPAQUE)
        return key;
    const fr_map *map = &material->maps[FR_SLOT_COLOR];
    key.alpha = material->color.a;
    key.alpha_cutoff = material->alpha_cutoff;
    key.texture = map->texture ? map->texture->serial : 0;
    key.wrap_u = (int32_t)map->wrap_u;
    key.wrap_v = (int32_t)map->wrap_v;
    key.filter = (int32_t)map->filter;
    key.uv_set = map->uv_set;
    static const float unchanged[2][3] = {{1}, {0, 1}};
    memcpy(key.transform, map->transformed ? map->transform : unchanged, sizeof key.transform);
    return key;
}

static bool make_key(fr_job *job, const stage_work *work, fr_buffer *key) {
    const fr_snapshot *scene = work->scene;
    const fr_stage *stage = work->stage;
    const fr_studio *studio = work->studio;
    const double numbers[] = {stage->center.x,
                              stage->center.y,
                              stage->center.z,
                              stage->radius,
                              stage->ground_height,
                              stage->map_count,
                              fr_brightness(studio->albedo),
                              studio->light_count,
                              (double)scene->clip_plane_count};
    bool ok = fr_buffer_append(key, job, numbers, sizeof numbers) &&
              fr_buffer_append(key, job, studio->setting->environment_axes, sizeof(fr_vec3[3])) &&
              fr_buffer_append(key, job, studio->lights, studio->light_count * sizeof *studio->lights) &&
              fr_buffer_append(key, job, stage->maps, stage->map_count * sizeof *stage->maps) &&
              fr_buffer_append(key, job, scene->clip_planes, scene->clip_plane_count * sizeof(fr_vec4));
    for (size_t i = 0; ok && i < scene->instance_count; i++) {
        caster_key each = key_of(&scene->instances[i]);
        ok = fr_buffer_append(key, job, &each, sizeof each);
    }
    return ok;
}

static const fr_mesh *largest_mesh(const fr_snapshot *scene) {
    const fr_mesh *largest = scene->instances->mesh;
    for (size_t i = 1; i < scene->instance_count; i++)
        if (scene->instances[i].mesh->vertex_count > largest->vertex_count)
            largest = scene->instances[i].mesh;
    return largest;
}

static void release(void *memo) {
    fr_memo_release(memo);
}

static bool bake_ground(fr_job *job, fr_arena *arena, const fr_studio *studio, const fr_stage *stage,
                        float *ground) {
    float *spare = fr_arena_alloc(arena, job, 2, GROUND_TEXELS * sizeof *spare);
    if (spare)
        studio->kernel->bake_ground(studio, stage, &stage->maps[stage->map_count - 1], ground,
                                    (float *[2]){spare, spare + GROUND_TEXELS});
    return spare != NULL;
}

bool fr_fill_stage(fr_job *job, fr_arena *arena, const fr_snapshot *scene, fr_box bounds,
                   const fr_studio *studio, fr_stage *stage) {
    size_t most = (size_t)studio->light_count +
                  FR_CUBE_FACES * FR_MIN(studio->punctual_count, FR_MAX_SHADOWED_PUNCTUAL_LIGHTS) + 1;
    if (!(stage->maps = fr_arena_alloc(arena, job, most, sizeof *stage->maps)))
        return false;
    size_t words = fr_lay_out_stage(studio, bounds, stage);
    bool grounded = studio->setting->ground && studio->light_count;
    stage_work work = {.scene = scene, .bounds = bounds, .studio = studio, .stage = stage};
    const fr_mesh *host = largest_mesh(scene);
    fr_buffer key = {0};
    bool ok = make_key(job, &work, &key);
    fr_memo *kept = ok ? fr_memo_find(host, key.data, key.size) : NULL;
    fr_memo *memo =
        kept || !ok ? kept : fr_memo_create(job, key.data, key.size, 4 * (words + grounded * GROUND_TEXELS));
    fr_free(key.data);
    if (!memo || !fr_arena_defer(arena, job, release, memo))
        return false;
    stage->words = work.words = fr_memo_data(memo);
    float *ground = grounded ? (float *)(work.words + words) : NULL;
    stage->ground = ground;
    if (kept)
        return true;
    if (!fr_parallel_for(job, (size_t)stage->map_count, draw_map, &work) ||
        (ground && !bake_ground(job, arena, studio, stage, ground)))
        return false;
    fr_memo_keep(host, memo);
    return true;
}
