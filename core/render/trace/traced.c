/* The traced look: the rasteriser finds the first hits, and the tracer does the rest. A large frame goes in
 * strips, as the film takes some 200 bytes a pixel. They overlap by the filter's reach, so no seam shows. */
#include "render/trace/traced.h"

#include "math/mat4.h"
#include "pool/pool.h"
#include "render/render.h"
#include "render/resolve/clear.h"
#include "render/trace/tracer.h"

enum { STRIP_PIXELS = 1 << 19, LEAST_STRIP_ROWS = 64 };

typedef struct traced_frame {
    const fr_snapshot *scene;
    const fr_view *view;
    const fr_target *frame;
    fr_draw_options options;
    fr_rect scissor;
    fr_tracer tracer;
    bool drawn;
} traced_frame;

static uint8_t *pixel_at(const fr_target *frame, int x, int y) {
    return (uint8_t *)frame->arrays[FR_OUTPUT_COLOR] + 4 * ((size_t)y * (size_t)frame->width + (size_t)x);
}

/* The rasteriser sees a frame of the film's rows alone. It writes nothing there. */
static bool draw_strip(fr_job *job, traced_frame *s, int top, int bottom) {
    int first = FR_MAX(top - FR_FILTER_REACH, s->scissor.y);
    int rows = FR_MIN(bottom + FR_FILTER_REACH, s->scissor.y + s->scissor.height) - first;
    fr_tracer *tracer = &s->tracer;
    if (!fr_film_create(job, &tracer->film, s->scissor.width, rows, tracer->setting->ground))
        return false;
    fr_view view = *s->view;
    view.viewport.y -= first;
    tracer->viewport = view.viewport;
    tracer->viewport.x -= s->scissor.x;
    fr_target strip = {s->frame->width, rows, {[FR_OUTPUT_COLOR] = pixel_at(s->frame, 0, first)}};
    fr_resolver resolver = {.setting = tracer->setting, .resolve = tracer->kernel->resolve, .state = tracer};
    bool drawn = false;
    bool ok = fr_rasterize(job, s->scene, &view, &s->options, &resolver, &strip, &drawn) &&
              fr_tracer_develop(job, tracer, top - first, bottom - first, pixel_at(s->frame, s->scissor.x, top),
                                4 * (size_t)s->frame->width);
    s->drawn |= drawn;
    fr_free(tracer->film.values);
    return ok;
}

static bool draw_strips(fr_job *job, fr_arena *arena, traced_frame *s, const fr_setting *setting) {
    fr_mat4 world_from_view = fr_mat4_identity();
    fr_mat4_invert(&s->view->view_from_world, &world_from_view); /* the rasteriser reports a singular one */
    if (!fr_tracer_begin(job, arena, &s->tracer, s->scene, setting,
                         fr_xyz(fr_mat4_column(&world_from_view, 3))))
        return false;
    if (!s->options.keep_background)
        fr_clear_color(s->frame, s->scissor, s->options.background);
    s->options.keep_background = true;
    if (!s->options.antialias)
        s->options.antialias = s->tracer.paths > 4 ? 16 : 4;
    int most_rows = FR_MAX(STRIP_PIXELS / s->scissor.width, LEAST_STRIP_ROWS);
    int strips = (s->scissor.height + most_rows - 1) / most_rows;
    for (int i = 0; i < strips; i++)
        if (!draw_strip(job, s, s->scissor.y + s->scissor.height * i / strips,
                        s->scissor.y + s->scissor.height * (i + 1) / strips))
            return false;
    return true;
}

static bool wants_more_than_color(const fr_target *frame) {
    for (int output = 0; output < FR_OUTPUT_COUNT; output++)
        if (output != FR_OUTPUT_COLOR && frame->arrays[output])
            return true;
    return false;
}

bool fr_draw_traced(fr_job *job, const fr_snapshot *scene, const fr_view *view, const fr_draw_options *options,
                    const fr_setting *setting, const fr_target *frame, bool *drawn) {
    traced_frame s = {scene, view, frame, *options, .scissor = fr_scissor_of(view->viewport, frame)};
    fr_target rest = *frame;
    rest.arrays[FR_OUTPUT_COLOR] = NULL;
    if (wants_more_than_color(frame) && !fr_rasterize(job, scene, view, options, NULL, &rest, &s.drawn))
        return false;
    bool ok = true;
    if (s.scissor.width && s.scissor.height) {
        fr_arena *arena = fr_scratch_acquire(job);
        ok = arena && draw_strips(job, arena, &s, setting);
        fr_scratch_release(job, arena);
    }
    *drawn = s.drawn;
    return ok;
}
