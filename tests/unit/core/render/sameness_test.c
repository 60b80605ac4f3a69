#include <criterion/criterion.h>

#include "math/vec.h"
#include "support/random.h"
#include "support/random_look.h"
#include "support/random_scene.h"

Test(sameness, every_instruction_set_and_thread_count_gives_the_same_bits) {
    fr_pool *pools[] = {fr_pool_create(&(fr_pool_options){.threads = 2}),
                        fr_pool_create(&(fr_pool_options){.threads = 7})};
    for (uint64_t seed = 0; seed < 21; seed++) {
        test_picture *p = test_random_scene(seed);
        p->job.simd = FR_SIMD_BASELINE;
        test_draw(p);
        uint64_t hash = test_hash(p);
        for (p->job.simd = FR_SIMD_BASELINE; p->job.simd <= FR_SIMD_AVX512; p->job.simd++) {
            if (!fr_simd_supported(p->job.simd))
                continue;
            p->job.pool = pools[(seed + p->job.simd) % 2];
            test_draw(p);
            cr_assert_eq(test_hash(p), hash, "seed %d with %s", (int)seed, fr_simd_name(p->job.simd));
        }
        test_picture_end(p);
    }
    fr_pool_destroy(pools[0]);
    fr_pool_destroy(pools[1]);
}

Test(sameness, traced_light_too_has_the_same_bits_everywhere) {
    fr_pool *pool = fr_pool_create(&(fr_pool_options){.threads = 3});
    for (uint64_t seed = 0; seed < 12; seed++) {
        uint64_t hash = test_hash_of_look(&(fr_job){.simd = FR_SIMD_BASELINE}, seed, FR_LOOK_TRACED);
        for (fr_simd simd = FR_SIMD_AVX2; simd <= FR_SIMD_AVX512; simd++) {
            fr_job job = {.pool = pool, .simd = fr_simd_supported(simd) ? simd : FR_SIMD_BASELINE};
            cr_expect_eq(test_hash_of_look(&job, seed, FR_LOOK_TRACED), hash, "seed %d with %s", (int)seed,
                         fr_simd_name(job.simd));
        }
    }
    fr_pool_destroy(pool);
}

static uint64_t hash_without_color(const test_picture *p) {
    test_picture rest = {.frame = p->frame};
    rest.frame.color = NULL;
    return test_hash(&rest);
}

Test(sameness, the_other_outputs_do_not_depend_on_the_colour) {
    for (uint64_t seed = 0; seed < 12; seed++) {
        test_picture *p = test_random_scene(seed);
        test_draw(p);
        uint64_t hash = hash_without_color(p);
        p->options.samples = p->options.samples == 1 ? 16 : 1;
        test_draw(p);
        cr_assert_eq(hash_without_color(p), hash);
        p->frame.color = NULL;
        test_draw(p);
        cr_assert_eq(test_hash(p), hash);
        test_picture_end(p);
    }
}

Test(sameness, the_colour_does_not_depend_on_the_other_outputs) {
    for (uint64_t seed = 0; seed < 6; seed++) {
        test_picture *p = test_random_scene(seed);
        test_draw(p);
        p->frame = (fr_frame){p->frame.width, p->frame.height, .color = p->frame.color};
        uint64_t hash = test_hash(p);
        test_draw(p);
        cr_assert_eq(test_hash(p), hash);
        test_picture_end(p);
    }
}

Test(sameness, a_mesh_prepared_for_reuse_gives_the_same_bits) {
    enum { VERTICES = 300, TRIANGLES = 900 };
    float positions[VERTICES][3];
    uint32_t indices[3 * TRIANGLES];
    test_random random = {1};
    for (int i = 0; i < VERTICES; i++)
        fr_vec3_store(positions[i], test_point(&random, 1));
    for (int i = 0; i < 3 * TRIANGLES; i++)
        indices[i] = (uint32_t)(i / 3 * 7 + i % 3 * (1 + i / 900)) % VERTICES;
    for (int style = 0; style < 3; style++) {
        uint64_t hashes[2];
        for (int reused = 0; reused < 2; reused++) {
            test_picture *p = test_picture_begin(90, 90);
            p->camera = (fr_camera){0};
            fr_material *material = test_add_mesh(p, (fr_mesh_desc){VERTICES, (const float *)positions,
                                                                    .triangles = {.count = TRIANGLES, indices},
                                                                    .smooth_angle = 60, .reused = reused});
            material->unlit = material->double_sided = false;
            material->wireframe = style == 1;
            material->edges = style == 2;
            test_draw(p);
            hashes[reused] = test_hash(p);
            test_picture_end(p);
        }
        cr_assert_eq(hashes[0], hashes[1], "style %d", style);
    }
}
