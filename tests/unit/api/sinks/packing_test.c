#include <criterion/criterion.h>

#include "sinks/packing.h"
#include "support/random.h"
#include "support/work.h"

/* Returns the bytes of the budget that the packed plane takes. */
static size_t expect_the_same_bytes(const uint32_t *words, size_t size) {
    io_context *context = test_context_begin(NULL);
    io_bytes plane = {(const char *)words, size};
    fr_arena scratch = {0};
    api_packing *packing = api_packing_begin(&context->job, &context->arena, 1, plane.size);
    cr_assert(packing && fr_budget_used(context->job.budget) >= plane.size);
    size_t before = fr_budget_used(context->job.budget) - plane.size;
    cr_assert(api_packing_add(&context->job, &scratch, packing, 0, plane));
    size_t taken = fr_budget_used(context->job.budget) - before;
    io_bytes joined = test_join(context, packing->planes);
    cr_expect(joined.size == plane.size && memcmp(joined.data, plane.data, plane.size) == 0);
    fr_arena_free(&scratch);
    test_context_end(context);
    return taken;
}

enum { WORDS = 1 << 18 };
static uint32_t words[WORDS];

Test(packing, runs_of_any_length_and_value_come_back_in_no_more_room) {
    test_random random = {3};
    for (int round = 0; round < 40; round++) {
        size_t count = 1 + (size_t)test_below(&random, WORDS >> round % 16);
        for (size_t at = 0; at < count;) {
            uint32_t word = (uint32_t)test_below(&random, 1 << round % 10);
            for (int left = 1 + test_below(&random, 1 << test_below(&random, 15)); left && at < count; left--)
                words[at++] = word;
        }
        cr_expect_leq(expect_the_same_bytes(words, count * sizeof *words), count * sizeof *words + 64);
    }
}

Test(packing, a_mask_takes_a_fraction_of_its_size) {
    for (size_t i = 0; i < WORDS; i++)
        words[i] = i % 2048 >= 500 && i % 2048 < 1500 ? 7 : 0;
    cr_expect_lt(expect_the_same_bytes(words, sizeof words), sizeof words / 10);
}

Test(packing, rows_that_widen_share_one_run) {
    for (size_t i = 0; i < WORDS; i++)
        words[i] = i % 1024 < 100 + 3 * (i / 1024) ? 7 : 0;
    cr_expect_lt(expect_the_same_bytes(words, sizeof words), sizeof words / 50);
}

Test(packing, a_plane_may_have_thousands_of_values) {
    for (size_t i = 0; i < WORDS; i++)
        words[i] = (uint32_t)(i / 100);
    cr_expect_leq(expect_the_same_bytes(words, sizeof words), sizeof words + 64);
}

Test(packing, a_plane_of_bytes_may_end_within_a_word) {
    for (size_t i = 0; i < WORDS; i++)
        words[i] = i % 1000 < 900 ? 0 : 0x04030201;
    for (size_t size = 1; size < 8; size++) {
        expect_the_same_bytes(words + 900, size);
        expect_the_same_bytes(words, 3600 + size);
    }
}
