/* The stages of a frame in order: plan, geometry in parallel over clusters, bin, and the rest in parallel over
 * tiles. */
#include <stdatomic.h>

#include "base/job.h"
#include "base/memory.h"
#include "pool/kernels.h"
#include "pool/pool.h"
#include "render/draws.h"
#include "render/kernel.h"
#include "render/lights.h"
#include "render/objects.h"
#include "render/outputs.h"
#include "render/render.h"
#include "render/studio/studio.h"
#include "render/trace/traced.h"

typedef struct renderer {
    const fr_kernel *kernel;
    fr_plan plan;
    fr_visible_set *sets;
    size_t set_count;
    const fr_tile_step *steps;
    atomic_bool drawn;
} renderer;

static bool cull_step(fr_job *job, fr_arena *scratch, void *user, size_t chunk) {
    renderer *r = user;
    return r->kernel->cull(job, scratch, &r->plan, chunk, &r->sets[chunk]);
}

static bool tile_step(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    renderer *r = user;
    bool drawn = false;
    bool ok = r->kernel->draw_tile(job, scratch, &r->plan, &r->steps[index], &drawn);
    if (drawn && !r->drawn)
        r->drawn = true;
    return ok;
}

static uint64_t blended_pixels(const renderer *r) {
    uint64_t sum = 0;
    for (const fr_visible_set *set = r->sets; r->plan.has_blending && set < r->sets + r->set_count; set++)
        for (const fr_visible *v = set->visible; v < set->visible + set->count; v++)
            if (v->draw->alpha_mode == FR_ALPHA_BLEND)
                sum += (uint64_t)(v->span.right - v->span.left) * (uint64_t)(v->span.bottom - v->span.top);
    return sum;
}

static bool run_stages(fr_job *job, fr_arena *arena, renderer *r, const fr_snapshot *scene) {
    if (!fr_plan_lighting(job, arena, &r->plan, scene) || !fr_plan_draws(job, arena, &r->plan, scene))
        return false;
    size_t count = ((size_t)r->plan.cluster_count + FR_CULL_CHUNK - 1) / FR_CULL_CHUNK;
    r->sets = fr_arena_alloc(arena, job, count, sizeof *r->sets);
    if (!r->sets)
        return false;
    while (r->set_count < count)
        r->sets[r->set_count++].count = 0;
    if (!fr_parallel_for(job, count, cull_step, r))
        return false;
    fr_plan_for_blending(&r->plan, blended_pixels(r));
    fr_bins bins;
    if (!fr_bins_fill(job, arena, &r->plan, r->sets, count, &bins))
        return false;
    size_t step_count;
    r->steps = fr_schedule_tiles(job, arena, &r->plan, &bins, &step_count);
    return r->steps && fr_parallel_for(job, step_count, tile_step, r);
}

static bool run_pass(fr_job *job, const fr_snapshot *scene, const fr_view *view, const fr_draw_options *options,
                     const fr_resolver *resolver, fr_lens_pass *lens, const fr_target *frame, bool *drawn) {
    renderer r = {.kernel = FR_KERNEL_FOR(job->simd, &fr_kernel_baseline, &fr_kernel_avx2, &fr_kernel_avx512)};
    bool ok = fr_plan_view(job, &r.plan, scene, view, options, resolver, lens, frame);
    if (ok && r.plan.tile_count) {
        fr_arena *arena = fr_scratch_acquire(job);
        ok = arena && run_stages(job, arena, &r, scene);
        for (const fr_visible_set *visible_set = r.sets; r.set_count-- > 0; visible_set++)
            for (size_t i = 0; i < visible_set->count; i++)
                fr_free(visible_set->visible[i].clipped);
        fr_scratch_release(job, arena);
    }
    *drawn |= r.drawn;
    return ok;
}

bool fr_rasterize(fr_job *job, const fr_snapshot *scene, const fr_view *view, const fr_draw_options *options,
                  const fr_resolver *resolver, const fr_target *frame, bool *drawn) {
    *drawn = false;
    if (!options->lens)
        return run_pass(job, scene, view, options, resolver, NULL, frame, drawn);
    if (options->raster == FR_RASTER_CLASSIC)
        return fr_fail(job, FR_INVALID_VALUE, "/raster",
                       "the classic raster has no lens; leave out one of them");
    fr_lens_map map;
    fr_draw_options over = *options;
    bool ok = fr_lens_map_make(job, options->lens, view, &map);
    for (int face = 0; ok && face < fr_lens_pass_count(&map); face++) {
        fr_lens_pass pass = fr_lens_pass_of(&map, face);
        ok = run_pass(job, scene, view, &over, resolver, &pass, frame, drawn);
        over.keep_background = true;
    }
    return ok;
}

static bool draw_pixels(fr_job *job, const fr_snapshot *scene, const fr_view *view,
                        const fr_draw_options *options, const fr_target *frame, bool *drawn) {
    fr_setting setting;
    if (!fr_setting_resolve(job, scene, frame->arrays[FR_OUTPUT_COLOR] ? options->look : NULL, &setting))
        return false;
    if (setting.look == FR_LOOK_TRACED)
        return fr_draw_traced(job, scene, view, options, &setting, frame, drawn);
    if (fr_setting_is_plain(&setting))
        return fr_rasterize(job, scene, view, options, NULL, frame, drawn);
    return fr_draw_studio(job, scene, view, options, &setting, frame, drawn);
}

bool fr_snapshot_draw(fr_job *job, const fr_snapshot *scene, const fr_view *view,
                      const fr_draw_options *options, const fr_target *frame, bool *drawn) {
    if (frame->width < 1 || frame->height < 1 || frame->width > FR_MAX_SIDE || frame->height > FR_MAX_SIDE)
        return fr_fail(job, FR_LIMIT_EXCEEDED, NULL, "the frame is %dx%d; each side must be 1 to %d pixels",
                       frame->width, frame->height, FR_MAX_SIDE);
    if (!frame->arrays[FR_OUTPUT_AMODAL] && !frame->arrays[FR_OUTPUT_ANNOTATIONS])
        return draw_pixels(job, scene, view, options, frame, drawn);
    fr_target pixels = *frame;
    pixels.arrays[FR_OUTPUT_AMODAL] = pixels.arrays[FR_OUTPUT_ANNOTATIONS] = NULL;
    fr_arena *arena = fr_scratch_acquire(job);
    bool ok = arena && fr_target_add(job, arena, &pixels, FR_OUTPUT_ID) &&
              draw_pixels(job, scene, view, options, &pixels, drawn) &&
              fr_describe_objects(job, scene, view, options, frame, pixels.arrays[FR_OUTPUT_ID]);
    fr_scratch_release(job, arena);
    return ok;
}
