#include "render/geometry/schedule.h"

#include "base/sort.h"

/* Within a factor of two, tiles keep their order, in which neighbours find their clusters in the cache. */
static bool is_busier(const void *first, const void *second, const void *user) {
    (void)user;
    size_t a = ((const fr_tile_step *)first)->count;
    size_t b = ((const fr_tile_step *)second)->count;
    return __builtin_clzl(2 * a + 1) < __builtin_clzl(2 * b + 1);
}

fr_tile_step *fr_schedule_tiles(fr_job *job, fr_arena *arena, const fr_plan *plan, const fr_bins *bins,
                                size_t *count) {
    fr_tile_step *steps = fr_arena_alloc(arena, job, (size_t)plan->tile_count, sizeof *steps);
    if (!steps)
        return NULL;
    fr_tile_step *end = steps;
    const fr_rect scissor = plan->scissor;
    const size_t *start = bins->starts;
    for (int y = 0; y < scissor.height; y += plan->tile_height)
        for (int x = 0; x < scissor.width; x += plan->tile_width, start++) {
            fr_rect rect = {scissor.x + x, scissor.y + y, FR_MIN(plan->tile_width, scissor.width - x),
                            FR_MIN(plan->tile_height, scissor.height - y)};
            size_t clusters = plan->sample_count ? start[1] - start[0] : 0;
            if (!clusters && x > 0 && !end[-1].count)
                end[-1].rect.width += rect.width;
            else
                *end++ = (fr_tile_step){rect, bins->lists + *start, clusters};
        }
    *count = (size_t)(end - steps);
    return fr_sort(job, steps, *count, sizeof *steps, is_busier, NULL) ? steps : NULL;
}
