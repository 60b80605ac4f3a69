/* A tile from its list of clusters to its pixels in the frame. */
#ifndef FR_RENDER_DRAW_TILE_H
#define FR_RENDER_DRAW_TILE_H

#include "render/geometry/schedule.h"
#include "render/raster/assemble.h"
#include "render/resolve/aov.h"
#include "render/resolve/clear.h"
#include "render/resolve/color.h"

/* The left edge is kept on a whole vector, so that no store to a row runs past the tile's width, and the top on
 * a coarse block. */
static fr_span busy_part(const tile *t, fr_rect rect, const fr_visible *const *list, size_t count) {
    fr_span all = list[0]->span;
    for (size_t i = 1; i < count; i++) {
        fr_span span = list[i]->span;
        all = (fr_span){FR_MIN(all.left, span.left), FR_MIN(all.top, span.top), FR_MAX(all.right, span.right),
                        FR_MAX(all.bottom, span.bottom)};
    }
    return (fr_span){(int16_t)(FR_MAX(all.left - t->x, 0) / FR_LANES * FR_LANES),
                     (int16_t)(FR_MAX(all.top - t->y, 0) / COARSE_HEIGHT * COARSE_HEIGHT),
                     (int16_t)FR_MIN(all.right - t->x, rect.width),
                     (int16_t)FR_MIN(all.bottom - t->y, rect.height)};
}

static bool allocate_fragments(tile *t, fragments *list) {
    size_t in_band = (size_t)BAND_ROWS * t->plan->tile_width * FR_MAX(t->plan->color_samples, 1);
    /* The 16 keeps the three arrays out of each other's cache sets. */
    size_t size = FR_MAX(in_band, MAX_HITS) + 16 + FR_LANES;
    uint32_t *words = fr_arena_alloc(t->scratch, t->job, 3 * size, sizeof *words);
    if (words)
        *list = (fragments){0, words, words + size, words + 2 * size};
    return words != NULL;
}

static bool allocate_tile(tile *t) {
    const fr_plan *plan = t->plan;
    t->layer_size = PITCH * (plan->tile_height + PAD_ROWS);
    if (!(t->keys = fr_arena_alloc(t->scratch, t->job, (size_t)plan->sample_count * t->layer_size,
                                   sizeof *t->keys)) ||
        !(t->small = fr_arena_alloc(t->scratch, t->job, 2, sizeof *t->small)) ||
        !(t->table = fr_arena_alloc(t->scratch, t->job, 1, sizeof *t->table)) ||
        !(t->hits = fr_arena_alloc(t->scratch, t->job, 1, sizeof *t->hits)))
        return false;
    t->large = t->small + 1;
    t->small->count = t->large->count = 0;
    t->hits->count = 0;
    for (int i = 0; i < plan->color_samples; i++)
        t->sample_terms[i] = (plan->samples[i].x + FR_SUBPIXELS / 2) |
                             (plan->samples[i].y + FR_SUBPIXELS / 2) << TERM_BITS | 1 << COUNT_SHIFT;
    for (int sample = 0; sample < plan->sample_count; sample++)
        memset(key_at(t, sample, 0, t->busy.top), 0,
               (size_t)(t->busy.bottom - t->busy.top + PAD_ROWS) * PITCH * sizeof *t->keys);
    return allocate_fragments(t, &t->queue) && allocate_fragments(t, &t->spare);
}

static void draw_clusters(tile *t, const fr_visible *const *ordered, size_t count) {
    for (size_t i = 0; i < count && !t->failed; i++) {
        if (i + 2 < count) {
            __builtin_prefetch(ordered[i + 2]->cluster);
            __builtin_prefetch(ordered[i + 2]->draw->raster_from_local);
        }
        const fr_cluster *next = i + 1 < count ? ordered[i + 1]->cluster : NULL;
        if (next)
            prefetch(next->positions, fr_cluster_corners(next) + 3 * next->count);
        draw_cluster(t, ordered[i]);
        tile_spend(t, 1000);
    }
    finish_draw(t);
}

static bool draw_list(tile *t, const fr_visible *const *list, size_t count) {
    const fr_visible **ordered = fr_arena_alloc(t->scratch, t->job, count, sizeof(const fr_visible *));
    if (!ordered || !allocate_tile(t) || (t->plan->lens && !find_pixel_rays(t)))
        return false;
    size_t solid = fr_bins_order(list, count, ordered);
    draw_clusters(t, ordered, solid);
    settle_ties(t);
    draw_clusters(t, ordered + solid, count - solid);
    if (t->rays && t->rays->has_foreign)
        drop_foreign_samples(t);
    return !t->failed;
}

static bool draw_tile(fr_job *job, fr_arena *scratch, const fr_plan *plan, const fr_tile_step *step,
                      bool *drawn) {
    fr_rect rect = step->rect;
    size_t count = step->count;
    tile t = {.job = job,
              .scratch = scratch,
              .plan = plan,
              .x = rect.x - plan->scissor.x,
              .y = rect.y - plan->scissor.y};
    bool ok = true;
    if (count) {
        t.busy = busy_part(&t, rect, step->list, count);
        ok = draw_list(&t, step->list, count);
    }
    const fr_resolver *resolver = plan->resolver;
    if (!plan->options.keep_background)
        fr_clear_color(plan->frame, rect, plan->options.background);
    if (ok && resolver)
        ok = resolver->resolve(&t, rect);
    else if (ok && count && plan->color_samples)
        ok = resolve_color(&t);
    if (!resolver || !resolver->casters) {
        if (!plan->lens || plan->lens->face == 0)
            fr_clear_aov(plan->frame, rect);
        if (ok && count && plan->aov_sample >= 0)
            resolve_aov(&t);
    }
    fr_free(t.ties.contenders.data);
    *drawn = t.drawn;
    return ok && !t.failed;
}

#endif
