#include "base/pages.h"

#include <criterion/criterion.h>
#include <string.h>
#include <unistd.h>

#include "base/job.h"
#include "support/random.h"

enum { UNIT = 64 << 10 }; /* whole pages on any system */

Test(pages, freed_neighbours_serve_a_larger_block_and_a_block_grows_in_place) {
    fr_page_cache cache;
    fr_page_cache_init(&cache, 1 << 20);
    fr_pages blocks[4];
    for (int i = 0; i < 4; i++)
        blocks[i] = fr_pages_take(&cache, UNIT);
    fr_pages_give(&cache, blocks[0]);
    fr_pages_give(&cache, blocks[2]);
    fr_pages_give(&cache, blocks[1]);
    fr_pages joined = fr_pages_take(&cache, (size_t)2 * UNIT);
    cr_assert_eq(joined.start, blocks[0].start);
    joined = fr_pages_resize(&cache, joined, (size_t)3 * UNIT);
    cr_assert(joined.start == blocks[0].start && cache.bytes == 0);
    fr_pages_give(&cache, joined);
    fr_pages_give(&cache, blocks[3]);
    fr_page_cache_end(&cache);
}

static bool is_marked(fr_pages pages, size_t size, char mark) {
    bool marked = true;
    for (size_t at = 0; at < size; at += (size_t)getpagesize())
        marked &= pages.start[at] == mark;
    return marked;
}

Test(pages, blocks_stay_apart_and_keep_their_bytes_and_the_cache_keeps_its_limit) {
    enum { COUNT = 250, LIMIT = 20000000 };
    fr_page_cache cache;
    fr_page_cache_init(&cache, LIMIT);
    fr_pages blocks[COUNT] = {0};
    test_random random = {1};
    for (int step = 0; step < 5000; step++) {
        int i = test_below(&random, COUNT);
        size_t size = (size_t)test_uniform(&random, 1, i < 5 ? 24 << 20 : 200 << 10);
        fr_pages old = blocks[i];
        bool sound = is_marked(old, old.size, (char)i);
        if (old.start && step % 3) {
            fr_pages_give(&cache, old);
            blocks[i] = (fr_pages){0};
        } else {
            blocks[i] = old.start ? fr_pages_resize(&cache, old, size) : fr_pages_take(&cache, size);
            sound &= blocks[i].size >= size && is_marked(blocks[i], FR_MIN(old.size, size), (char)i);
            for (size_t at = 0; at < size; at += (size_t)getpagesize())
                blocks[i].start[at] = (char)i;
        }
        if (!sound || cache.bytes > LIMIT)
            cr_assert_fail("step %d", step);
    }
    for (int i = 0; i < COUNT; i++)
        fr_pages_give(&cache, blocks[i]);
    fr_page_cache_end(&cache);
}
