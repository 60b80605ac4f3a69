#include <criterion/criterion.h>

#include "bvh/bvh.h"
#include "math/mat4.h"
#include "support/random.h"
#include "support/world_ray.h"

enum { MOST = 40 };

static fr_job job;
static fr_arena arena;
static fr_placed placed[MOST];
static fr_appearance materials[MOST];
static fr_snapshot scene = {.instances = placed};

static void destroy_mesh(void *mesh) {
    fr_mesh_destroy(mesh);
}

static fr_mesh *kept(fr_mesh *mesh) {
    cr_assert(mesh && fr_arena_defer(&arena, &job, destroy_mesh, mesh));
    return mesh;
}

static void end(void) {
    fr_arena_free(&arena);
    fr_pool_destroy(job.pool);
}

TestSuite(bvh, .fini = end);

static fr_appearance *add(const fr_mesh *mesh, fr_mat4 world_from_model) {
    size_t i = scene.instance_count++;
    materials[i] = fr_default_appearance;
    placed[i] = (fr_placed){.mesh = mesh, .material = &materials[i], .world_from_model = world_from_model};
    return &materials[i];
}

static fr_appearance *add_floor(double height) {
    return add(kept(fr_mesh_create_shape(&job, FR_SHAPE_PLANE)), fr_mat4_translation((fr_vec3){0, height, 0}));
}

static fr_mesh *soup(test_random *random, size_t count, double size) {
    float *positions = fr_arena_alloc(&arena, &job, count, 9 * sizeof(float));
    for (size_t i = 0; i < count; i++) {
        fr_vec3 center = test_point(random, 1);
        for (size_t corner = 0; corner < 3; corner++)
            fr_vec3_store(positions + 9 * i + 3 * corner, fr_add(center, test_point(random, size)));
    }
    return kept(fr_mesh_create(&job, &(fr_mesh_desc){3 * count, positions, .triangles = {.count = count}}));
}

static const fr_bvh *build(fr_vec3 focus) {
    const fr_bvh *bvh = fr_bvh_create(&job, &arena, &scene, focus);
    cr_assert(bvh, "%s", job.error.message);
    return bvh;
}

typedef struct found {
    fr_hit hit;
    fr_occlusion occlusion;
    double distance;
} found;

static found shoot(const fr_bvh *bvh, fr_vec3 origin, fr_vec3 direction) {
    found f;
    fr_ray ray = test_world_ray(bvh, origin, direction, 0, INFINITY, &f.distance);
    fr_bvh_nearest(bvh, &ray, 1, &f.hit);
    fr_bvh_occluded(bvh, &ray, 1, &f.occlusion);
    f.distance += f.hit.t * bvh->scale;
    return f;
}

static found shoot_down(void) {
    return shoot(build((fr_vec3){0}), (fr_vec3){0.1, 9, 0.2}, (fr_vec3){0, -1, 0});
}

/* Moller and Trumbore's test on every triangle, in double precision. */
static found search_all(fr_vec3 origin, fr_vec3 direction) {
    found best = {.hit.instance = FR_NO_INSTANCE, .distance = INFINITY};
    for (uint32_t i = 0; i < scene.instance_count; i++) {
        const fr_mesh *mesh = placed[i].mesh;
        fr_mat4 matrix = fr_world_from_instance_local(&placed[i]);
        for (uint32_t ordinal = 0; ordinal < mesh->info.triangles; ordinal++) {
            fr_vec3 p[3];
            for (int k = 0; k < 3; k++)
                p[k] =
                    fr_mat4_point(&matrix, fr_vec3_of(mesh->vertices +
                                                      mesh->stride * mesh->sets[0].indices[3 * ordinal + k]));
            fr_vec3 a = fr_sub(p[1], p[0]);
            fr_vec3 b = fr_sub(p[2], p[0]);
            fr_vec3 s = fr_sub(origin, p[0]);
            double determinant = fr_dot(a, fr_cross(direction, b));
            double u = fr_dot(s, fr_cross(direction, b)) / determinant;
            double v = fr_dot(direction, fr_cross(s, a)) / determinant;
            double t = fr_dot(b, fr_cross(s, a)) / determinant;
            if (u >= 0 && v >= 0 && u + v <= 1 && t >= 0 && t < best.distance)
                best = (found){{i, ordinal, 0, (float)u, (float)v}, FR_OCCLUDED, t};
        }
    }
    return best;
}

Test(bvh, finds_what_a_search_of_every_triangle_finds_at_any_scale_and_place) {
    test_random random = {1};
    const fr_mesh *mesh = soup(&random, 150, 0.2);
    const double sizes[] = {1, 1e-20, 1e20, 1};
    for (int round = 0; round < 4; round++) {
        double size = sizes[round];
        fr_vec3 center = {round == 3 ? 6e8 : 0, 0, 0};
        for (scene.instance_count = 0; scene.instance_count < 12;) {
            fr_mat4 turn = fr_mat4_rotation(test_point(&random, 1), test_uniform(&random, 0, 360));
            fr_mat4 stretch = fr_mat4_scaling((fr_vec3){size, test_uniform(&random, -2, 2) * size, size});
            fr_mat4 shift = fr_mat4_translation(fr_add(center, test_point(&random, 2 * size)));
            turn = fr_mat4_multiply(&turn, &stretch);
            add(mesh, fr_mat4_multiply(&shift, &turn));
        }
        const fr_bvh *bvh = build(center);
        int hits = 0;
        for (int i = 0; i < 300; i++) {
            fr_vec3 origin = fr_add(center, test_point(&random, (i % 2 ? 2 : 1e6) * size));
            fr_vec3 direction = fr_unit(fr_sub(fr_add(center, test_point(&random, 2 * size)), origin));
            found got = shoot(bvh, origin, direction);
            found expected = search_all(origin, direction);
            cr_assert_eq(got.hit.instance, expected.hit.instance, "round %d, ray %d", round, i);
            cr_assert_eq(got.occlusion, expected.occlusion);
            if (got.hit.instance == FR_NO_INSTANCE)
                continue;
            hits++;
            cr_assert_eq(got.hit.ordinal, expected.hit.ordinal);
            cr_assert_float_eq(got.distance, expected.distance, 1e-3 * size);
            cr_assert(fabsf(got.hit.u - expected.hit.u) < 5e-3 && fabsf(got.hit.v - expected.hit.v) < 5e-3);
        }
        cr_assert_gt(hits, 100);
    }
}

Test(bvh, no_ray_escapes_a_closed_mesh_through_a_corner_or_an_edge) {
    test_random random = {2};
    for (fr_shape shape = FR_SHAPE_BOX; shape <= FR_SHAPE_SPHERE; shape++) {
        const fr_mesh *mesh = kept(fr_mesh_create_shape(&job, shape));
        scene.instance_count = 0;
        add(mesh, fr_mat4_identity());
        const fr_bvh *bvh = build((fr_vec3){0});
        const uint32_t *indices = mesh->sets[FR_TRIANGLES].indices;
        for (int i = 0; i < 40000; i++) {
            size_t first = 3 * (size_t)test_below(&random, (int)mesh->info.triangles);
            fr_vec3 a = fr_vec3_of(mesh->vertices + mesh->stride * indices[first + i % 3]);
            fr_vec3 b = fr_vec3_of(mesh->vertices + mesh->stride * indices[first + (i + 1) % 3]);
            fr_vec3 target = fr_add(a, fr_scale(fr_sub(b, a), i % 2 ? test_uniform(&random, 0, 1) : 0));
            fr_vec3 origin = test_point(&random, i % 5 ? 0.5 : 0);
            found f = shoot(bvh, origin, fr_unit(fr_sub(fr_scale(target, mesh->scale), origin)));
            if (f.hit.instance != 0 || f.occlusion != FR_OCCLUDED)
                cr_assert_fail("ray %d escaped", i);
        }
    }
}

Test(bvh, rays_hit_back_faces_and_respect_alpha_and_glass) {
    add_floor(0);
    add(placed[0].mesh, (fr_mat4){{{1, 0, 0, 0}, {0, -1, 0, 1}, {0, 0, -1, 0}, {0, 0, 0, 1}}})->double_sided =
        false;
    cr_expect_eq(shoot_down().hit.instance, 1);

    fr_appearance *top = add_floor(2);
    top->alpha_mode = FR_ALPHA_MASK;
    top->color.a = 0.3F;
    cr_expect_eq(shoot_down().hit.instance, 1);
    top->alpha_cutoff = 0.2F;
    cr_expect_eq(shoot_down().hit.instance, 2);
    top->alpha_mode = FR_ALPHA_BLEND;
    const fr_bvh *bvh = build((fr_vec3){0});
    int hits = 0;
    for (int i = 0; i < 4000; i++)
        hits += shoot(bvh, (fr_vec3){i * 1e-4, 9, 0}, (fr_vec3){0, -1, 0}).hit.instance == 2;
    cr_expect(abs(hits - 1200) < 100, "%d", hits);

    materials[1].transmission = top->transmission = 1;
    cr_expect_eq(shoot_down().occlusion, FR_OCCLUDED);
    materials[0].wireframe = true;
    cr_expect_eq(shoot_down().occlusion, FR_BEHIND_GLASS);
}

Test(bvh, clip_planes_ties_flattened_meshes_and_empty_scenes) {
    cr_expect_eq(shoot_down().hit.instance, FR_NO_INSTANCE);
    add(kept(fr_mesh_create_shape(&job, FR_SHAPE_BOX)), fr_mat4_scaling((fr_vec3){1, 0, 1}));
    cr_expect_float_eq(shoot_down().distance, 9, 1e-5);
    add_floor(1);
    add_floor(1);
    cr_expect_eq(shoot_down().hit.instance, 2);
    scene.clip_planes[scene.clip_plane_count++] = (fr_vec4){0, -2, 0, 1};
    cr_expect_eq(shoot_down().hit.instance, 0);
    scene.clip_planes[scene.clip_plane_count++] = (fr_vec4){-1, 0, 0, 0.05};
    cr_expect_eq(shoot_down().occlusion, FR_UNOCCLUDED);
}

Test(bvh, gives_the_same_bits_on_every_instruction_set_and_with_threads) {
    enum { RAYS = 2000 };
    static fr_hit hits[2][RAYS];
    for (int round = 0; round < 2; round++) {
        test_random random = {3};
        job.simd = round ? FR_SIMD_BEST : FR_SIMD_BASELINE;
        job.pool = round ? fr_pool_create(&(fr_pool_options){.threads = 3}) : NULL;
        scene.instance_count = 0;
        add(soup(&random, 20000, 0.05), fr_mat4_identity());
        const fr_bvh *bvh = build((fr_vec3){0});
        for (int i = 0; i < RAYS; i++) {
            fr_vec3 origin = test_point(&random, 1);
            hits[round][i] = shoot(bvh, origin, fr_unit(test_point(&random, 1))).hit;
        }
    }
    cr_assert_arr_eq(hits[0], hits[1], sizeof hits[0]);
}

Test(bvh, is_built_once_in_the_budget_of_its_mesh_and_stops_at_the_deadline) {
    test_random random = {4};
    fr_budget *budget = job.budget = fr_budget_create(&(fr_budget_options){0});
    const fr_mesh *mesh = soup(&random, 9000, 0);
    size_t before = fr_budget_used(budget);
    cr_assert_null(fr_mesh_get_bvh(&(fr_job){.deadline = 1e-9}, mesh));
    cr_assert_eq(fr_budget_used(budget), before);
    const fr_mesh_bvh *bvh = fr_mesh_get_bvh(&(fr_job){0}, mesh);
    cr_assert_gt(fr_budget_used(budget), before + 9000 * sizeof(float[9]));
    cr_assert(bvh && fr_mesh_get_bvh(&(fr_job){.deadline = 1e-9}, mesh) == bvh);
    fr_arena_free(&arena);
    cr_assert_eq(fr_budget_used(budget), 0);
    fr_budget_destroy(budget);
}
