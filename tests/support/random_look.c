#include "support/random_look.h"

#include <stdlib.h>

#include "math/mat4.h"
#include "render/render.h"
#include "support/random_scene.h"

static float sometimes(test_random *random) {
    return test_below(random, 3) ? 0 : (float)test_uniform(random, 0.2, 1);
}

static fr_appearance extend(const fr_material *m, test_random *random) {
    fr_appearance a = fr_default_appearance;
    a.color = m->color;
    a.metallic = sometimes(random);
    a.roughness = sometimes(random);
    a.emissive[0] = 4 * sometimes(random);
    a.alpha_mode = m->alpha_mode;
    a.unlit = m->unlit;
    a.double_sided = m->double_sided;
    a.edges = m->edges;
    a.transmission = sometimes(random);
    a.thickness = (float)test_below(random, 2);
    a.attenuation_color[1] = 0.5F;
    a.attenuation_distance = 1;
    a.clearcoat = sometimes(random);
    a.clearcoat_roughness = sometimes(random);
    a.sheen_color[2] = sometimes(random);
    a.sheen_roughness = sometimes(random);
    for (int slot = 0; slot < FR_SLOT_COUNT; slot++)
        a.maps[slot] = slot % 2 ? m->normal_map : m->color_map;
    return a;
}

uint64_t test_hash_of_look(const fr_job *job, uint64_t seed, fr_look look) {
    test_picture *p = test_random_scene(seed);
    p->job.pool = job->pool;
    p->job.simd = job->simd;
    test_random random = {seed};
    fr_appearance materials[TEST_MAX_INSTANCES];
    fr_placed placed[TEST_MAX_INSTANCES];
    fr_snapshot scene = {placed,
                         p->scene.instance_count,
                         p->scene.lights,
                         p->scene.light_count,
                         .clip_planes = {p->scene.clip_planes[0]},
                         p->scene.clip_plane_count};
    for (size_t i = 0; i < scene.instance_count; i++) {
        materials[i] = extend(&p->materials[i], &random);
        fr_mat4 matrix = p->instances[i].world_from_model;
        placed[i] = (fr_placed){.mesh = p->instances[i].mesh,
                                .material = &materials[i],
                                .world_from_model = matrix.m[3][3] == 0 ? fr_mat4_identity() : matrix};
    }
    fr_look_options chosen = {sizeof chosen,
                              look,
                              (int[]){1, 3, 6}[seed % 3],
                              (fr_tone_mapping)(seed % 5),
                              .environment_visible = seed % 4 == 2,
                              .ground = seed % 4 != 3,
                              .ground_fades = seed % 2};
    fr_draw_options options = {sizeof options, .background = {20, 40, 60, 200}, .look = &chosen};
    fr_target target = {70, 41, {[FR_OUTPUT_COLOR] = p->frame.color}};
    fr_target_clear(&target, options.background);
    bool drawn;
    if (!fr_camera_resolve(&p->job, &p->camera, &p->scene, (fr_rect){3, -5, 75, 44}, &p->view) ||
        !fr_snapshot_draw(&p->job, &scene, &p->view, &options, &target, &drawn) || !drawn)
        abort();
    uint64_t hash = test_hash_bytes(TEST_EMPTY_HASH, p->frame.color, (size_t)4 * target.width * target.height);
    test_picture_end(p);
    return hash;
}
