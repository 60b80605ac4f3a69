/* From a camera's description to views: pose, framing, moves, then the depth range. */
#include "camera/resolve.h"
#include "base/job.h"
#include "camera/depth_range.h"
#include "camera/framing.h"
#include "camera/optional.h"
#include "math/mat4.h"

/* Between steps of a degree, a turning scene reaches out by less than 1/25000 of its radius. */
enum { MAX_MEASURED_TURNS = 360 };

static bool apply_moves(fr_job *job, const fr_camera *camera, fr_pose *pose) {
    for (size_t i = 0; i < camera->move_count; i++) {
        if (!fr_job_check_at(job, i))
            return false;
        fr_pose_move(pose, &camera->moves[i]);
    }
    return true;
}

/* An orbit is framed before its moves, so that they take it away from that picture; any other pose is where
 * its moves leave it, and a window that is open is fitted there. */
static bool place(fr_subject *subject, const fr_camera *camera, fr_pose *pose, fr_frustum *frustum) {
    if (pose->orbits) {
        fr_frame_orbit(subject, &camera->orbit, frustum, pose);
        fr_fit_window(subject, pose, fr_given_or(camera->orbit.margin, FR_DEFAULT_MARGIN), frustum);
    }
    if (!apply_moves(subject->job, camera, pose))
        return false;
    if (!pose->target_distance.given)
        pose->target_distance.value =
            subject->scene ? fmax(0, -fr_mat4_point(&pose->view_from_world, subject->center).z) : 0;
    fr_fit_window(subject, pose, FR_DEFAULT_MARGIN, frustum);
    fr_choose_depth_range(subject, &pose->view_from_world, frustum);
    return !subject->stopped;
}

static bool check_view(fr_job *job, const fr_view *view) {
    fr_mat4 inverse;
    if (!fr_mat4_invert(&view->view_from_world, &inverse))
        return fr_fail(job, FR_INVALID_VALUE, NULL,
                       "the camera cannot be placed, because its numbers or the scene's are too large or too "
                       "small to compute with; bring them nearer to 1");
    if (!fr_mat4_invert(&view->clip_from_view, &inverse))
        return fr_fail(job, FR_INVALID_VALUE, "/projection",
                       "the projection is singular, because its numbers or the scene's are too large or too "
                       "small to compute with; bring them nearer to 1");
    return true;
}

static bool circle(fr_job *job, const fr_camera *camera, const fr_bulk *bulk, fr_rect viewport, size_t count,
                   fr_turntable *turntable) {
    if (viewport.width < 1 || viewport.height < 1)
        return fr_fail(job, FR_INVALID_VALUE, NULL, "the viewport is %d by %d pixels; make both at least 1",
                       viewport.width, viewport.height);
    fr_subject subject = fr_subject_of(job, bulk);
    fr_pose pose;
    fr_frustum frustum;
    if (!fr_pose_from_camera(job, camera, subject.center, &pose) ||
        !fr_frustum_from_camera(job, camera, viewport, &frustum))
        return false;
    fr_pose_keep_rounding(camera, &subject, &frustum, viewport, &pose);
    subject.turns = FR_MAX(1, FR_MIN(count, MAX_MEASURED_TURNS));
    subject.pivot = fr_given_vec3_or(pose.target, subject.center);
    subject.axis = pose.up;
    if (!place(&subject, camera, &pose, &frustum))
        return false;
    fr_view view = {pose.view_from_world,
                    fr_frustum_matrix(&frustum, pose.target_distance.value),
                    viewport,
                    frustum.near.value,
                    frustum.far.value,
                    pose.target_distance.value,
                    frustum.focal_length};
    *turntable = (fr_turntable){view, subject.pivot, subject.axis, count};
    for (size_t turn = 0; turn < subject.turns; turn++) {
        view.view_from_world = fr_subject_circle(&subject, &pose.view_from_world, turn, subject.turns);
        if (!fr_job_check_at(job, turn) || !check_view(job, &view))
            return false;
    }
    return true;
}

bool fr_turntable_resolve(fr_job *job, const fr_camera *camera, const fr_snapshot *scene, fr_rect viewport,
                          size_t count, fr_turntable *turntable) {
    fr_arena arena = {.budget = job->budget};
    fr_bulk bulk = fr_whole_bulk(scene);
    bool ok = (!scene || !fr_camera_frames_scene(camera) || fr_narrow_bulk(job, &arena, &bulk)) &&
              circle(job, camera, &bulk, viewport, count, turntable);
    fr_arena_free(&arena);
    return ok;
}

fr_view fr_turntable_view(const fr_turntable *turntable, size_t step) {
    fr_view view = turntable->first;
    fr_subject circled = {.pivot = turntable->pivot, .axis = turntable->axis};
    view.view_from_world =
        fr_subject_circle(&circled, &turntable->first.view_from_world, step, turntable->count);
    return view;
}

bool fr_snapshot_turntable(fr_job *job, const fr_camera *camera, const fr_snapshot *scene, fr_rect viewport,
                           size_t count, fr_view *views) {
    fr_turntable turntable;
    if (!fr_turntable_resolve(job, camera, scene, viewport, count, &turntable))
        return false;
    for (size_t i = 0; i < count; i++) {
        if (!fr_job_check_at(job, i))
            return false;
        views[i] = fr_turntable_view(&turntable, i);
    }
    return true;
}

bool fr_snapshot_view(fr_job *job, const fr_camera *camera, const fr_snapshot *scene, fr_rect viewport,
                      fr_view *view) {
    return fr_snapshot_turntable(job, camera, scene, viewport, 1, view);
}
