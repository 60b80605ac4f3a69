#include <criterion/criterion.h>
#include <sys/mman.h>

#include "base/memory.h"

static bool is_resident(void *address) {
    unsigned char state = 0;
    return mincore((char *)address - (uintptr_t)address % 4096, 1, &state) == 0 && state & 1;
}

/* A sanitizer's malloc keeps freed memory on purpose. */
Test(resident, many_small_freed_blocks_go_back_to_the_system, .disabled = FR_EXACT_ALLOCATIONS) {
    enum { COUNT = 64000, SIZE = 1000 };
    static void *blocks[COUNT];
    fr_job job = {.budget = fr_budget_create(NULL)};
    for (size_t i = 0; i < COUNT; i++)
        blocks[i] = fr_alloc_zeroed(&job, SIZE, 1);
    cr_assert(is_resident(blocks[COUNT / 3]));
    for (size_t i = 0; i < COUNT - 1; i++) /* the last one keeps the heap from shrinking by itself */
        fr_free(blocks[i]);
    cr_expect_not(is_resident(blocks[COUNT / 3]));
    fr_free(blocks[COUNT - 1]);
    fr_budget_destroy(job.budget);
}
