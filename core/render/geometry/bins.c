#include "render/geometry/bins.h"

#include <string.h>

#include "base/job.h"

enum { DEPTH_BUCKETS = 32, MASKED_BUCKET = DEPTH_BUCKETS, BLENDED_BUCKET, BUCKETS };

/* Counts the cluster in each tile that it touches, or with `lists`, enters it there from the back. */
static void spread(const fr_plan *plan, const fr_visible *visible, size_t *ends, const fr_visible **lists) {
    int width_bits = __builtin_ctz((unsigned)plan->tile_width);
    int height_bits = __builtin_ctz((unsigned)plan->tile_height);
    fr_span span = visible->span;
    for (int row = span.top >> height_bits; row <= (span.bottom - 1) >> height_bits; row++)
        for (int column = span.left >> width_bits; column <= (span.right - 1) >> width_bits; column++) {
            size_t *end = &ends[row * plan->tiles_across + column];
            if (lists)
                lists[--*end] = visible;
            else
                ++*end;
        }
}

static bool spread_all(fr_job *job, const fr_plan *plan, const fr_visible_set *sets, size_t count,
                       fr_bins *bins) {
    for (size_t i = count; i-- > 0;) {
        if (i % 16 == 15 && !fr_job_check(job))
            return false;
        for (size_t j = sets[i].count; j-- > 0;)
            spread(plan, &sets[i].visible[j], bins->starts, bins->lists);
    }
    return true;
}

bool fr_bins_fill(fr_job *job, fr_arena *arena, const fr_plan *plan, const fr_visible_set *sets,
                  size_t set_count, fr_bins *bins) {
    *bins =
        (fr_bins){.starts = fr_arena_zeroed(arena, job, (size_t)plan->tile_count + 1, sizeof *bins->starts)};
    if (!bins->starts || !spread_all(job, plan, sets, set_count, bins))
        return false;
    for (int tile = 0; tile < plan->tile_count; tile++)
        bins->starts[tile + 1] += bins->starts[tile];
    bins->lists = fr_arena_alloc(arena, job, bins->starts[plan->tile_count], sizeof(const fr_visible *));
    return bins->lists && spread_all(job, plan, sets, set_count, bins);
}

/* The bits of a positive float grow with its logarithm. */
static uint32_t rank(const fr_visible *visible) {
    uint32_t bits;
    memcpy(&bits, &visible->nearest, sizeof bits);
    return bits;
}

static size_t bucket_of(const fr_visible *visible, uint32_t highest, int shift) {
    if (visible->draw->alpha_mode == FR_ALPHA_OPAQUE)
        return (highest - rank(visible)) >> shift;
    return visible->draw->alpha_mode == FR_ALPHA_MASK ? MASKED_BUCKET : BLENDED_BUCKET;
}

size_t fr_bins_order(const fr_visible *const *list, size_t count, const fr_visible **ordered) {
    uint32_t lowest = UINT32_MAX;
    uint32_t highest = 0;
    for (size_t i = 0; i < count; i++) {
        lowest = FR_MIN(lowest, rank(list[i]));
        highest = FR_MAX(highest, rank(list[i]));
    }
    int shift = 0;
    while ((highest - lowest) >> shift >= DEPTH_BUCKETS)
        shift++;
    size_t starts[BUCKETS + 1] = {0};
    for (size_t i = 0; i < count; i++)
        starts[bucket_of(list[i], highest, shift) + 1]++;
    for (int bucket = 0; bucket < BLENDED_BUCKET; bucket++)
        starts[bucket + 1] += starts[bucket];
    for (size_t i = 0; i < count; i++)
        ordered[starts[bucket_of(list[i], highest, shift)]++] = list[i];
    return starts[MASKED_BUCKET];
}
