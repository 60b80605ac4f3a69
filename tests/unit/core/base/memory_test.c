#include <criterion/criterion.h>
#include <string.h>

#include "base/arena.h"
#include "base/memory.h"

static bool give_way(void *user, size_t bytes) {
    (void)bytes;
    void **cached = user;
    bool freed = *cached != NULL;
    fr_free(*cached);
    *cached = NULL;
    return freed;
}

Test(budget, tells_too_large_from_not_now_and_lets_the_cache_give_way) {
    void *cached = NULL;
    fr_budget *root =
        fr_budget_create(&(fr_budget_options){.limit = 10000, .reclaim = give_way, .user = &cached});
    fr_job other = {.budget = root};
    fr_job job = {.budget = fr_budget_create(&(fr_budget_options){.limit = 10000, .parent = root})};
    cached = fr_alloc(&other, 6000, 1);
    void *block = fr_alloc(&job, 6000, 1);
    cr_assert(block && !cached);
    cr_assert(!fr_alloc(&job, 6000, 1) && job.error.code == FR_LIMIT_EXCEEDED);
    cr_assert(!fr_alloc(&other, 6000, 1) && other.error.code == FR_OUT_OF_MEMORY);
    cr_assert(!fr_alloc(&other, SIZE_MAX / 2, 4) && other.error.code == FR_LIMIT_EXCEEDED);
    fr_free(block);
    cr_assert_eq(fr_budget_used(root), 0);
    fr_budget_destroy(job.budget);
    fr_budget_destroy(root);
}

Test(buffer, keeps_its_bytes_as_it_grows_from_small_to_large) {
    fr_job job = {.budget = fr_budget_create(NULL)};
    fr_buffer buffer = {0};
    for (uint32_t i = 0; i < 1000000; i++)
        if (!fr_buffer_append(&buffer, &job, &i, sizeof i))
            cr_assert_fail();
    size_t wrong = 0;
    for (uint32_t i = 0; i < 1000000; i++)
        wrong += ((uint32_t *)buffer.data)[i] != i;
    cr_assert_eq(wrong, 0);
    cr_assert_geq(fr_budget_used(job.budget), 4000000);
    fr_free(buffer.data);
    cr_assert_eq(fr_budget_used(job.budget), 0);
    fr_budget_destroy(job.budget);
}

static void append_mark(void *text) {
    char *end = strchr(text, 0);
    *end = (char)('0' + (end - (char *)text));
}

Test(arena, pieces_are_aligned_and_apart_and_an_outsize_use_is_given_back) {
    fr_job job = {0};
    fr_arena arena = {.budget = fr_budget_create(NULL)};
    char marks[4] = "";
    for (int round = 0; round < 3; round++) {
        unsigned char *pieces[300];
        for (size_t i = 0; i < 300; i++) {
            pieces[i] = fr_arena_alloc(&arena, &job, i, i);
            cr_assert_eq((uintptr_t)pieces[i] % (i >= 16 ? 64 : 16), 0);
            memset(pieces[i], (int)i, i * i);
        }
        for (size_t i = 1; i < 300; i++)
            cr_assert(pieces[i][0] == i % 256 && pieces[i][i * i - 1] == i % 256);
        cr_assert(fr_arena_defer(&arena, &job, append_mark, marks));
        fr_arena_reset(&arena, round < 2 ? SIZE_MAX : 1000);
    }
    cr_assert_str_eq(marks, "012");
    cr_assert_eq(fr_budget_used(arena.budget), 0);
    fr_budget_destroy(arena.budget);
}
