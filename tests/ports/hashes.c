/* Prints the hashes of seeded renders and warps, which must be the same wherever the core runs. The argument
 * names the instruction set. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "frusta/photo.h"
#include "support/random_look.h"
#include "support/random_scene.h"

enum { RENDERS = 28, LOOKS = 6, WARPS = 40 };

static void print_render(const fr_job *job, int seed) {
    test_picture *p = test_random_scene((uint64_t)seed);
    p->job.pool = job->pool;
    p->job.simd = job->simd;
    /* Colour alone, and everything but colour, have paths of their own. */
    fr_frame frames[] = {p->frame, {p->frame.width, p->frame.height, .color = p->frame.color}, p->frame};
    frames[2].color = NULL;
    printf("render %d:", seed);
    for (size_t i = 0; i < sizeof frames / sizeof *frames; i++) {
        p->frame = frames[i];
        test_draw(p);
        printf(" %016" PRIx64, test_hash(p));
    }
    putchar('\n');
    test_picture_end(p);
}

static bool print_warp(fr_job *job, int seed) {
    uint8_t source_pixels[157][211][4];
    uint8_t result_pixels[101][291][4];
    fr_image source = {211, 157, (uint8_t *)source_pixels};
    test_random random = {(uint64_t)seed};
    test_fill_with_noise(&random, source);
    fr_mat3 matrix = test_wild_map(&random, seed);
    fr_warp_options options = {seed % 7 ? FR_FILTER_LINEAR : FR_FILTER_NEAREST,
                               .background = {9, 99, 199, (uint8_t)(seed % 6 * 51)}};
    if (!fr_warp(job, &source, &matrix, &options, &(fr_image){291, 101, (uint8_t *)result_pixels})) {
        fprintf(stderr, "warp %d: %s\n", seed, job->error.message);
        return false;
    }
    printf("warp %d: %016" PRIx64 "\n", seed,
           test_hash_bytes(TEST_EMPTY_HASH, result_pixels, sizeof result_pixels));
    return true;
}

static bool find_simd(const char *name, fr_simd *simd) {
    for (*simd = FR_SIMD_BEST; *simd <= FR_SIMD_AVX512; ++*simd)
        if (strcmp(name, fr_simd_name(*simd)) == 0)
            return fr_simd_supported(*simd);
    return false;
}

int main(int argc, char **argv) {
    fr_job job = {0};
    if (argc != 2 || !find_simd(argv[1], &job.simd)) {
        fprintf(stderr, "usage: %s best|baseline|avx2|avx512, of those that this CPU has\n", argv[0]);
        return 2;
    }
    job.pool = fr_pool_create(&(fr_pool_options){.threads = 2});
    for (int seed = 0; seed < RENDERS; seed++)
        print_render(&job, seed);
    for (int seed = 0; seed < LOOKS; seed++)
        printf("traced %d: %016" PRIx64 "\n", seed, test_hash_of_look(&job, (uint64_t)seed, FR_LOOK_TRACED));
    for (int seed = 0; seed < LOOKS; seed++)
        printf("studio %d: %016" PRIx64 "\n", seed, test_hash_of_look(&job, (uint64_t)seed, FR_LOOK_STUDIO));
    bool ok = true;
    for (int seed = 0; ok && seed < WARPS; seed++)
        ok = print_warp(&job, seed);
    fr_pool_destroy(job.pool);
    return ok ? 0 : 1;
}
