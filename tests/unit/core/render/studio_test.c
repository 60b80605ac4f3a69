#include <criterion/criterion.h>

#include "support/random_look.h"

Test(studio, every_instruction_set_and_thread_count_gives_the_same_bits) {
    fr_pool *pool = fr_pool_create(&(fr_pool_options){.threads = 3});
    for (uint64_t seed = 0; seed < 12; seed++) {
        uint64_t hash = test_hash_of_look(&(fr_job){.simd = FR_SIMD_BASELINE}, seed, FR_LOOK_STUDIO);
        for (fr_job job = {pool, .simd = FR_SIMD_BASELINE}; job.simd <= FR_SIMD_AVX512; job.simd++)
            if (fr_simd_supported(job.simd))
                cr_assert_eq(test_hash_of_look(&job, seed, FR_LOOK_STUDIO), hash, "seed %d with %s", (int)seed,
                             fr_simd_name(job.simd));
    }
    fr_pool_destroy(pool);
}
