#include "drawing/draw.h"

#include "camera/bulk.h"
#include "camera/lens.h"
#include "camera/optional.h"
#include "drawing/blank_view.h"
#include "drawing/cameras.h"
#include "drawing/compose.h"
#include "drawing/darkness.h"
#include "drawing/empty_view.h"
#include "drawing/frames.h"
#include "drawing/precision.h"
#include "render/render.h"
#include "scene/extent.h"

typedef struct drawing {
    api_plan plan;
    api_background background;     /* the plan's, or the same at the frame's size */
    api_tally empty, blank, black; /* views in which nothing was drawn, and those that look so */
} drawing;

/* One frame of a drawing. */
typedef struct frame_work {
    drawing *drawing;
    size_t frame;
    const api_plan *plan; /* of this frame */
    const api_plan *next; /* of the next, or NULL */
} frame_work;

static fr_rect whole_frame(const fr_target *canvas) {
    return (fr_rect){0, 0, canvas->width, canvas->height};
}

/* A NULL `color` draws over the colours that the canvas holds. */
static bool render_view(fr_job *job, const frame_work *work, size_t index, const uint8_t *color,
                        const fr_target *canvas) {
    fr_draw_options options = work->plan->options;
    options.keep_background = !color;
    if (color)
        memcpy(options.background, color, sizeof options.background);
    fr_view view = api_plan_view(work->plan, index);
    bool a_frame_each = work->plan->arrangement == API_ONE_VIEW_A_FRAME;
    options.lens = api_plan_lens(work->plan, index);
    fr_view next_view;
    if (work->next) {
        next_view = api_plan_view(work->next, index + a_frame_each);
        options.next_view = &next_view;
        options.next_lens = api_plan_lens(work->next, index + a_frame_each);
        options.next_world = work->next->motion ? work->next->world : NULL;
    }
    bool drawn;
    if (!fr_snapshot_draw(job, &work->plan->scene, &view, &options, canvas, &drawn))
        return false;
    if (!a_frame_each && work->frame > 0) /* the warnings count views, and not frames */
        return true;
    api_impression seems = drawn && color ? api_judge_view(canvas, view.viewport, color) : API_SEEMS_FINE;
    if (!drawn)
        api_tally_add(&work->drawing->empty, index);
    else if (seems != API_SEEMS_FINE)
        api_tally_add(seems == API_SEEMS_BLACK ? &work->drawing->black : &work->drawing->blank, index);
    return true;
}

/* Readies the canvas for the frame's first view. The usual view covers the frame, and clears it itself. */
static bool begin_frame(fr_job *job, const frame_work *work, size_t index, const fr_target *canvas) {
    const api_background *background = &work->drawing->background;
    fr_rect covered = api_canvas_clip(canvas, api_plan_view(work->plan, index).viewport);
    if (covered.width < canvas->width || covered.height < canvas->height)
        fr_target_clear(canvas, background->color);
    return !background->image || api_stretch_image(job, background->image, whole_frame(canvas), canvas);
}

static bool paint_view(fr_job *job, const frame_work *work, size_t index, const fr_target *canvas) {
    return begin_frame(job, work, index, canvas) &&
           render_view(job, work, index,
                       work->drawing->background.image ? NULL : work->drawing->background.color, canvas);
}

/* The renderer writes misses over all but colour, so the other outputs go aside, and only hits come back. */
static bool overlay_view(fr_job *job, fr_arena *scratch, const frame_work *work, size_t index,
                         const fr_target *canvas, fr_target *aside) {
    for (int output = FR_OUTPUT_COLOR + 1; output < FR_OUTPUT_COUNT; output++)
        if (canvas->arrays[output] &&
            !(fr_target_add(job, scratch, aside, output) && fr_target_add(job, scratch, aside, FR_OUTPUT_ID)))
            return false;
    aside->arrays[FR_OUTPUT_COLOR] = canvas->arrays[FR_OUTPUT_COLOR];
    if (!render_view(job, work, index, NULL, aside))
        return false;
    if (aside->arrays[FR_OUTPUT_ID])
        api_copy_hits(aside, api_plan_view(work->plan, index).viewport, canvas);
    return true;
}

static bool paint_views(fr_job *job, fr_arena *scratch, const frame_work *work, const fr_target *canvas) {
    const api_plan *plan = work->plan;
    fr_target aside = {.width = canvas->width, .height = canvas->height};
    bool ok = begin_frame(job, work, 0, canvas);
    for (size_t i = 0; ok && i < plan->view_count; i++) {
        const api_background *own = plan->view_backgrounds ? &plan->view_backgrounds[i] : &(api_background){0};
        if (own->image)
            ok = api_stretch_image(job, own->image, api_plan_view(plan, i).viewport, canvas) &&
                 render_view(job, work, i, NULL, canvas);
        else if (own->given)
            ok = render_view(job, work, i, own->color, canvas);
        else if (i == 0 || !plan->view_backgrounds) /* nothing is under it but the frame's background */
            ok = render_view(job, work, i,
                             work->drawing->background.image ? NULL : work->drawing->background.color, canvas);
        else
            ok = overlay_view(job, scratch, work, i, canvas, &aside);
        ok = ok && fr_job_check(job);
    }
    return ok;
}

static bool paint_anaglyph(fr_job *job, fr_arena *scratch, const frame_work *work, const fr_target *canvas) {
    fr_target right = {.width = canvas->width, .height = canvas->height};
    return fr_target_add(job, scratch, &right, FR_OUTPUT_COLOR) && paint_view(job, work, 0, canvas) &&
           paint_view(job, work, 1, &right) && api_merge_anaglyph(job, &right, canvas);
}

/* Flow needs the frame after. */
static bool find_next(fr_job *job, fr_arena *scratch, frame_work *work) {
    const api_plan *plan = &work->drawing->plan;
    if (!api_output_spec_has(&plan->spec, FR_OUTPUT_FLOW) || work->frame + 1 == plan->spec.frame_count)
        return true;
    work->next = api_plan_of_frame(job, scratch, plan, work->frame + 1);
    return work->next != NULL;
}

static bool paint(fr_job *job, fr_arena *scratch, void *user, size_t frame, const fr_target *canvas) {
    drawing *whole = user;
    frame_work work = {whole, frame, .plan = api_plan_of_frame(job, scratch, &whole->plan, frame)};
    if (!work.plan || !find_next(job, scratch, &work))
        return false;
    switch (work.plan->arrangement) {
    case API_ONE_VIEW_A_FRAME:
        return paint_view(job, &work, frame, canvas);
    case API_ANAGLYPH:
        return paint_anaglyph(job, scratch, &work, canvas);
    default:
        return paint_views(job, scratch, &work, canvas);
    }
}

/* A batch stretches its background once, and copies it for each frame. */
static bool fit_background(io_context *context, const api_output_spec *spec, api_background *background) {
    if (!background->image || !api_output_spec_has(spec, FR_OUTPUT_COLOR) || spec->frame_count == 1)
        return true;
    fr_target canvas = {.width = spec->width, .height = spec->height};
    fr_image *fitted = io_alloc(context, 1, sizeof *fitted);
    if (!fitted || !fr_target_add(&context->job, &context->arena, &canvas, FR_OUTPUT_COLOR) ||
        !api_stretch_image(&context->job, background->image, whole_frame(&canvas), &canvas))
        return false;
    *fitted = (fr_image){canvas.width, canvas.height, canvas.arrays[FR_OUTPUT_COLOR]};
    background->image = fitted;
    return true;
}

static bool warn_of_outliers(io_context *context, const api_plan *plan) {
    if (!api_frames_scene(plan))
        return true;
    fr_bulk bulk = fr_whole_bulk(&plan->scene);
    if (!fr_narrow_bulk(&context->job, &context->arena, &bulk))
        return false;
    if (!bulk.outliers)
        return true;
    fr_vec3 center = fr_box_center(bulk.visible.bounds);
    io_warn(context,
            "the framing leaves out %zu far, stray points, lines or triangles, which would shrink the rest to "
            "a speck; to see them, render with a perspective `orbit` whose `target` is [%.9g, %.9g, %.9g] and "
            "whose `distance` is %.6g",
            bulk.outliers, center.x, center.y, center.z, 2 * fr_box_diagonal(bulk.visible.bounds));
    return true;
}

static void review(io_context *context, void *user) {
    const drawing *work = user;
    size_t first_empty = work->empty.first;
    bool a_frame_each = work->plan.arrangement == API_ONE_VIEW_A_FRAME;
    const api_plan *plan = api_plan_of_frame(&context->job, &context->arena, &work->plan,
                                             a_frame_each && first_empty != SIZE_MAX ? first_empty : 0);
    if (!plan) {
        io_clear_error(context); /* the frames are done, and only their warnings are lost */
        return;
    }
    api_warn_of_empty_views(context, plan, &work->empty);
    api_warn_of_blank_views(context, plan, &work->blank, &work->black);
    api_warn_of_normals(context, plan);
}

/* A ground at the lowest point stays put while the scene moves, under the lowest point of the whole motion. */
static bool fix_ground(io_context *context, api_plan *plan) {
    const fr_look_options *look = plan->options.look;
    if (!plan->motion || !look || !look->ground || look->ground_height.given)
        return true;
    fr_arena frames = {.budget = context->job.budget};
    fr_snapshot all = plan->scene;
    fr_look_options *fixed = io_alloc(context, 1, sizeof *fixed);
    bool ok = fixed && api_envelope(&context->job, &frames, plan->world, plan->motion, &all);
    if (ok) {
        fr_vec3 down = fr_scale(fr_unit(fr_given_vec3_or(look->up, (fr_vec3){0, 1, 0})), -1);
        double height = -fr_snapshot_reach(&all, fr_extend(down, 0));
        *fixed = *look;
        fixed->ground_height = (fr_optional){isfinite(height), height};
        plan->options.look = fixed;
    }
    fr_arena_free(&frames);
    return ok;
}

/* Of the first view. */
static bool warn_of_blind_pixels(io_context *context, const api_plan *plan) {
    const fr_lens *lens = api_plan_lens(plan, 0);
    fr_view view = api_plan_view(plan, 0);
    fr_lens_map map;
    if (!lens || !fr_lens_map_make(&context->job, lens, &view, &map))
        return !lens;
    fr_rect shown =
        api_canvas_clip(&(fr_target){.width = plan->spec.width, .height = plan->spec.height}, view.viewport);
    size_t blind = fr_lens_count_blind(&map, shown);
    if (blind)
        io_warn(context,
                "%zu pixels are misses, as the lens model maps no ray to them: it folds back, or ends, %.0f "
                "pixels from the principal point",
                blind, map.most_radius * map.focal_length);
    return true;
}

/* Of a scene that moves, the first frame stands for all. */
static bool warn_beforehand(io_context *context, const api_plan *whole) {
    const api_plan *first = api_plan_of_frame(&context->job, &context->arena, whole, 0);
    if (!first)
        return false;
    api_plan plan = *first;
    if (plan.views_vary && plan.arrangement == API_ONE_VIEW_A_FRAME)
        plan.view_count = 1;
    api_warn_of_coarse_outputs(context, &plan);
    return warn_of_outliers(context, &plan) && warn_of_blind_pixels(context, &plan);
}

bool api_draw(api_call *call, const api_plan *plan, void *sink_state) {
    io_context *context = &call->context;
    api_end_stage(call, API_STAGE_PARSE);
    drawing *work = io_alloc(context, 1, sizeof *work);
    if (!work)
        return false;
    *work = (drawing){.plan = *plan,
                      .background = plan->background,
                      .empty.first = SIZE_MAX,
                      .blank.first = SIZE_MAX,
                      .black.first = SIZE_MAX};
    return api_resolve_cameras(context, &work->plan) && warn_beforehand(context, &work->plan) &&
           fix_ground(context, &work->plan) && fit_background(context, &plan->spec, &work->background) &&
           api_run_frames(call, &plan->spec, (api_painter){paint, review, work}, sink_state);
}
