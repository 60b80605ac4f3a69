#include <criterion/criterion.h>

#include "base/sort.h"

typedef struct item {
    uint32_t key, place;
} item;

static bool has_lesser_key(const void *a, const void *b, const void *user) {
    (void)user;
    return ((const item *)a)->key < ((const item *)b)->key;
}

static int by_key_then_place(const void *first, const void *second) {
    const item *a = first;
    const item *b = second;
    return a->key != b->key ? (int)a->key - (int)b->key : (int)a->place - (int)b->place;
}

static item *scramble(item *items, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        items[i] = (item){(i + count) * 0x9e3779b1U >> 26, i};
    return items;
}

Test(sort, agrees_with_qsort_and_keeps_the_order_of_equals) {
    enum { MOST = 600 };
    fr_job job = {0};
    item ours[MOST];
    item theirs[MOST];
    for (uint32_t count = 0; count <= MOST; count++) {
        cr_assert(fr_sort(&job, scramble(ours, count), count, sizeof(item), has_lesser_key, NULL));
        qsort(scramble(theirs, count), count, sizeof(item), by_key_then_place);
        cr_assert(memcmp(ours, theirs, count * sizeof(item)) == 0, "%u items", count);
    }
}

Test(sort, keeps_to_the_budget_and_the_deadline) {
    enum { COUNT = 10000 };
    static item items[COUNT];
    fr_job poor = {.budget = fr_budget_create(&(fr_budget_options){.limit = 1000})};
    cr_assert(!fr_sort(&poor, scramble(items, COUNT), COUNT, sizeof(item), has_lesser_key, NULL));
    cr_assert_eq(poor.error.code, FR_LIMIT_EXCEEDED);
    fr_budget_destroy(poor.budget);

    fr_job late = {.budget = fr_budget_create(NULL), .deadline = fr_now() - 1e-3};
    cr_assert(!fr_sort(&late, items, COUNT, sizeof(item), has_lesser_key, NULL));
    cr_assert_eq(late.error.code, FR_DEADLINE_EXCEEDED);
    cr_assert_eq(fr_budget_used(late.budget), 0);
    fr_budget_destroy(late.budget);
}
