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
            fr_turntable_resolve(&context->job, &shot->camera, &plan->scene, shot->viewport, plan->view_count,
                                 &plan->turntable)) ||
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

bool api_resolve_cameras(io_context *context, api_plan *plan) {
    fr_job *job = &context->job;
    bool stereo = plan->arrangement == API_SIDE_BY_SIDE || plan->arrangement == API_ANAGLYPH;
    plan->view_count = stereo                                    ? 2
                       : plan->arrangement == API_VIEWS_IN_ORDER ? plan->shot_count
                                                                 : plan->spec.frame_count;
    if (!stereo && plan->shot_count == 1)
        return resolve_turntable(context, plan);
    plan->views = io_alloc(context, plan->view_count, sizeof *plan->views);
    if (!plan->views)
        return false;
    if (stereo)
        return resolve_eyes(job, plan);
    /* Framing a large scene many times over is a batch of its own. */
    return fr_parallel_batch(job, plan->shot_count, resolve_step, plan);
}

bool api_frames_scene(const api_plan *plan) {
    for (size_t i = 0; i < plan->shot_count; i++)
        if (fr_camera_frames_scene(&plan->shots[i].camera))
            return true;
    return false;
}
