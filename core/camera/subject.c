#include "camera/subject.h"

#include "base/job.h"
#include "math/mat4.h"
#include "scene/extent.h"

static void take_in(fr_subject *subject, const fr_extent *extent) {
    subject->scene = &extent->scene;
    subject->center = fr_box_center(extent->bounds);
    /* A box that is lost in the rounding of its own coordinates counts as a point. */
    double remoteness = fr_length(subject->center);
    double diagonal = fr_box_diagonal(extent->bounds);
    subject->size = diagonal > 1e-14 * remoteness ? diagonal : fmax(1, 1e-6 * remoteness);
}

fr_subject fr_subject_of(fr_job *job, const fr_bulk *bulk) {
    fr_subject subject = {.job = job, .size = 1, .turns = 1, .visible = bulk->narrowed ? &bulk->visible : NULL};
    if (!fr_box_is_empty(bulk->framed.bounds))
        take_in(&subject, &bulk->framed);
    return subject;
}

fr_subject fr_subject_widened(const fr_subject *subject) {
    fr_subject wide = *subject;
    if (subject->visible)
        take_in(&wide, subject->visible);
    return wide;
}

fr_mat4 fr_subject_circle(const fr_subject *subject, const fr_mat4 *view_from_world, size_t step,
                          size_t steps) {
    if (step == 0)
        return *view_from_world;
    fr_mat4 turn = fr_mat4_rotation(subject->axis, -360 * (double)step / (double)steps);
    fr_mat4 back = fr_mat4_translation(fr_sub(subject->pivot, fr_mat4_point(&turn, subject->pivot)));
    fr_mat4 about_pivot = fr_mat4_multiply(&back, &turn);
    return fr_mat4_multiply(view_from_world, &about_pivot);
}

bool fr_subject_go_on(fr_subject *subject) {
    subject->stopped = subject->stopped || !fr_job_check(subject->job);
    return !subject->stopped;
}

double fr_subject_reach(fr_subject *subject, const fr_mat4 *view_from_world, fr_vec4 plane) {
    double reach = -INFINITY;
    for (size_t turn = 0; turn < subject->turns && fr_subject_go_on(subject); turn++) {
        fr_mat4 turned = fr_subject_circle(subject, view_from_world, turn, subject->turns);
        reach = fmax(reach, fr_snapshot_reach(subject->scene, fr_mat4_pull_plane(&turned, plane)));
    }
    return reach;
}

fr_range fr_subject_range(fr_subject *subject, const fr_mat4 *view_from_world, fr_vec4 plane) {
    fr_vec4 opposite = fr_scale4(plane, -1);
    double low = -fr_subject_reach(subject, view_from_world, opposite);
    return (fr_range){low, fr_subject_reach(subject, view_from_world, plane)};
}

fr_range fr_subject_depths(fr_subject *subject, const fr_mat4 *view_from_world) {
    return fr_subject_range(subject, view_from_world, (fr_vec4){0, 0, -1, 0});
}
