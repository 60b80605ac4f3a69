#include <criterion/criterion.h>

#include "support/medley.h"

Test(sameness, every_instruction_set_and_thread_count_gives_the_same_bits) {
    fr_pool *pools[] = {fr_pool_create(&(fr_pool_options){.threads = 2}),
                        fr_pool_create(&(fr_pool_options){.threads = 7})};
    for (uint64_t seed = 0; seed < 21; seed++) {
        test_picture *p = test_medley(seed);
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

static uint64_t hash_without_color(const test_picture *p) {
    test_picture rest = {.frame = p->frame};
    rest.frame.color = NULL;
    return test_hash(&rest);
}

Test(sameness, the_other_outputs_do_not_depend_on_the_colour) {
    for (uint64_t seed = 0; seed < 12; seed++) {
        test_picture *p = test_medley(seed);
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
        test_picture *p = test_medley(seed);
        test_draw(p);
        p->frame = (fr_frame){p->frame.width, p->frame.height, .color = p->frame.color};
        uint64_t hash = test_hash(p);
        test_draw(p);
        cr_assert_eq(test_hash(p), hash);
        test_picture_end(p);
    }
}
