#include "drawing/cameras.h"

#include "camera/framing.h"
#include "camera/resolve.h"
#include "pool/pool.h"
#include "sinks/formats.h"

/* A lack of time or memory is nobody's fault. */
static bool blame(fr_job *job, const char *pointer) {
    fr_error *error = &job->error;
    if (error->code == FR_OUT_OF_MEMORY || error->code == FR_DEADLINE_EXCEEDED)
        return false;
    char field[2 * sizeof error->field];
    memcpy(mempcpy(field, pointer, strlen(pointer)), error->field, strlen(error->field) + 1);
    return fr_fail(job, error->code, field, "%s", error->message);
}

static bool blame_shot(fr_job *job, const api_shot *shot) {
    return blame(job, strstr(job->error.field, "/projection") ? shot->projection_pointer : shot->pointer);
}

static bool resolve(fr_job *job, const api_plan *plan, const api_shot *shot, fr_view *view) {
    return fr_snapshot_view(job, &shot->camera, &plan->scene, shot->viewport, view) || blame_shot(job, shot);
}

static bool resolve_turntable(io_context *context, api_plan *plan) {
    const api_shot *shot = plan->shots;
    size_t counted = api_format_streams(plan->spec.format) ? 0 : plan->view_count - 1;
    return (io_count(context, counted) &&
            fr_turntable_resolve(&context->job, &shot->camera, &plan->scene, shot->viewport,
                                 plan->circles ? plan->view_count : 1, &plan->turntable)) ||
           blame_shot(&context->job, shot);
}

static bool resolve_step(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    (void)scratch;
    const api_plan *plan = user;
    return resolve(job, plan, &plan->shots[index], &plan->views[index]);
}

static bool resolve_eyes(fr_job *job, const api_plan *plan) {
    fr_view between;
    if (!resolve(job, plan, plan->shots, &between))
        return false;
    if (!fr_view_stereo(job, &between, &plan->stereo, plan->views))
        return blame(job, "/stereo");
    plan->views[1].viewport.x += plan->right_eye_shift;
    return true;
}

static bool is_stereo(const api_plan *plan) {
    return plan->arrangement == API_SIDE_BY_SIDE || plan->arrangement == API_ANAGLYPH;
}

static bool resolve_all(fr_job *job, fr_arena *arena, api_plan *plan) {
    plan->views = fr_arena_alloc(arena, job, is_stereo(plan) ? 2 : plan->shot_count, sizeof *plan->views);
    if (!plan->views)
        return false;
    if (is_stereo(plan))
        return resolve_eyes(job, plan);
    /* Framing a large scene many times over is a batch of its own. */
    return plan->shot_count == 1 ? resolve(job, plan, plan->shots, plan->views)
                                 : fr_parallel_batch(job, plan->shot_count, resolve_step, plan);
}

static bool has_shot_a_frame(const api_plan *plan) {
    return plan->arrangement == API_ONE_VIEW_A_FRAME && plan->shot_count > 1;
}

static bool resolve_once(io_context *context, api_plan *plan) {
    return !is_stereo(plan) && plan->shot_count == 1 ? resolve_turntable(context, plan)
                                                     : resolve_all(&context->job, &context->arena, plan);
}

bool api_resolve_cameras(io_context *context, api_plan *plan) {
    plan->view_count = is_stereo(plan)                           ? 2
                       : plan->arrangement == API_VIEWS_IN_ORDER ? plan->shot_count
                                                                 : plan->spec.frame_count;
    if (!plan->motion)
        return resolve_once(context, plan);
    /* A camera that stays where it is while the scene moves is placed to suit all of the motion. */
    plan->views_vary = has_shot_a_frame(plan) || !(plan->circles || is_stereo(plan) || api_frames_scene(plan));
    if (plan->views_vary)
        return true;
    fr_arena frames = {.budget = context->job.budget};
    fr_snapshot still = plan->scene;
    bool ok = api_envelope(&context->job, &frames, plan->world, plan->motion, &plan->scene) &&
              resolve_once(context, plan);
    plan->scene = still;
    fr_arena_free(&frames);
    return ok;
}

const api_plan *api_plan_of_frame(fr_job *job, fr_arena *arena, const api_plan *plan, size_t frame) {
    if (!plan->motion)
        return plan;
    api_plan *still = fr_arena_alloc(arena, job, 1, sizeof *still);
    const fr_world *world = still ? api_pose_frame(job, arena, plan->world, plan->motion, frame) : NULL;
    if (!world)
        return NULL;
    *still = *plan;
    still->world = world;
    api_show_world(world, &still->scene);
    if (!plan->views_vary)
        return still;
    if (has_shot_a_frame(plan)) {
        still->shots += frame;
        still->shot_count = 1;
    }
    still->first_view = plan->arrangement == API_ONE_VIEW_A_FRAME ? frame : 0;
    return resolve_all(job, arena, still) ? still : NULL;
}

bool api_frames_scene(const api_plan *plan) {
    for (size_t i = 0; i < plan->shot_count; i++)
        if (fr_camera_frames_scene(&plan->shots[i].camera))
            return true;
    return false;
}
