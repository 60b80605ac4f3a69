/* The fit is exact, because it pushes the planes of the view against the vertices themselves. It works in clip
 * x, y and w, where every frustum is symmetric, however far off its axis it is. */
#include "camera/framing.h"

#include "camera/optional.h"
#include "math/mat4.h"

/* With nothing to frame; at the default angle of view it shows a shape within +-1. */
static const double DEFAULT_DISTANCE = 5;

/* How far apart two planes x = +-slope * w, with a common edge, leave the subject. */
typedef struct wedge {
    double overlap; /* above 0 where the subject sticks out */
    double middle;  /* the x of the edge that leaves the same at both sides */
} wedge;

static wedge measure_wedge(fr_subject *subject, const fr_pose *pose, fr_vec4 x, fr_vec4 w, double slope) {
    fr_vec4 inward = fr_scale4(w, -slope);
    double high = fr_subject_reach(subject, &pose->view_from_world, fr_add_scaled4(inward, x, 1));
    double low = fr_subject_reach(subject, &pose->view_from_world, fr_add_scaled4(inward, x, -1));
    return (wedge){high + low, (high - low) / 2};
}

/* The x of the eye that centres the picture: that of the wedge which touches the subject on both sides. The
 * overlap falls with the slope in a few straight pieces, so the secant method ends in a few steps; bisection
 * takes over where it would overshoot. */
static double centered_eye(fr_subject *subject, const fr_pose *pose, fr_vec4 x, fr_vec4 w, double slope,
                           wedge known) {
    double rate = -2 * w.w;
    fr_range bracket = {0, INFINITY};
    for (int round = 0; round < 40 && rate < 0 && fabs(known.overlap / rate) > 1e-5; round++) {
        *(known.overlap > 0 ? &bracket.low : &bracket.high) = slope;
        double step = -known.overlap / rate;
        if (slope + step < bracket.low || slope + step > bracket.high)
            step = (bracket.low + bracket.high) / 2 - slope;
        slope += step;
        wedge next = measure_wedge(subject, pose, x, w, slope);
        rate = (next.overlap - known.overlap) / step;
        known = next;
    }
    return known.middle;
}

/* The least depth at which the subject may start. */
static double clearance(const fr_subject *subject, const fr_frustum *frustum) {
    double near = frustum->near.given ? fmin(frustum->near.value, fr_given_or(frustum->far, INFINITY)) : 0;
    return fmax(1.001 * near, 0.01 * subject->size);
}

static fr_vec3 free_perspective_eye(fr_subject *subject, const fr_pose *pose, const fr_frustum *frustum,
                                    double fill, fr_optional distance) {
    fr_sides sides = fr_frustum_sides(frustum, 0);
    wedge across = measure_wedge(subject, pose, sides.x, sides.w, fill);
    wedge upward = measure_wedge(subject, pose, sides.y, sides.w, fill);
    double nearest = -fr_subject_reach(subject, &pose->view_from_world, fr_scale4(sides.w, -1));
    double tight = fmax(across.overlap, upward.overlap) / (2 * fill);
    double back = fr_given_or(distance, fmax(tight, clearance(subject, frustum) - nearest));
    if (nearest + back <= 0) /* from inside, the subject has no outline to centre */
        return fr_sides_step(&sides, (fr_vec3){sides.x.w, sides.y.w, -back});
    sides.w.w += back;
    across.overlap -= 2 * fill * back;
    upward.overlap -= 2 * fill * back;
    double x = centered_eye(subject, pose, sides.x, sides.w, fill, across);
    double y = centered_eye(subject, pose, sides.y, sides.w, fill, upward);
    return fr_sides_step(&sides, (fr_vec3){x, y, -back});
}

/* Backing off along the axis does nothing for a side that does not open away from it. */
static double perspective_distance(fr_subject *subject, const fr_pose *pose, const fr_frustum *frustum,
                                   double fill) {
    fr_sides sides = fr_frustum_sides(frustum, 0);
    fr_vec4 inward = fr_scale4(sides.w, -fill);
    double distance = clearance(subject, frustum) +
                      fmax(0, fr_subject_reach(subject, &pose->view_from_world, (fr_vec4){0, 0, 1, 0}));
    for (int side = 0; side < 4; side++) {
        fr_vec4 plane = fr_add_scaled4(inward, side < 2 ? sides.x : sides.y, side % 2 ? 1 : -1);
        if (plane.z > 0)
            distance = fmax(distance, fr_subject_reach(subject, &pose->view_from_world, plane) / plane.z);
    }
    return distance;
}

/* Well outside the subject, unless that would push it through a far plane that is given. */
static double parallel_distance(fr_subject *subject, const fr_pose *pose, const fr_frustum *frustum) {
    fr_subject all = fr_subject_widened(subject);
    fr_range depths = fr_subject_depths(&all, &pose->view_from_world);
    subject->stopped = all.stopped;
    double near = fr_given_or(frustum->near, 0);
    double outside = fmax(0, fmax(near, 0) - depths.low) + subject->size;
    return fmin(outside, (near + fr_given_or(frustum->far, INFINITY) - depths.low - depths.high) / 2);
}

static fr_vec3 parallel_centering(fr_subject *subject, const fr_pose *pose, const fr_frustum *frustum) {
    fr_sides sides = fr_frustum_sides(frustum, 0);
    fr_range x = fr_subject_range(subject, &pose->view_from_world, sides.x);
    fr_range y = fr_subject_range(subject, &pose->view_from_world, sides.y);
    return fr_sides_step(&sides, (fr_vec3){(x.low + x.high) / 2, (y.low + y.high) / 2, 0});
}

bool fr_camera_frames_scene(const fr_camera *camera) {
    const fr_projection *projection = &camera->projection;
    bool orbits = camera->pose == FR_POSE_ORBIT ||
                  (camera->pose == FR_POSE_AUTOMATIC && projection->type != FR_PROJECTION_INTRINSICS);
    bool parallel = projection->type == FR_PROJECTION_ORTHOGRAPHIC ||
                    projection->type == FR_PROJECTION_OBLIQUE ||
                    (projection->type == FR_PROJECTION_DEFAULT && orbits && camera->orbit.view != FR_VIEW_NONE);
    return (orbits && !(camera->orbit.target.given && camera->orbit.distance.given)) ||
           (parallel && !projection->bounds.given && !projection->height.given);
}

void fr_frame_orbit(fr_subject *subject, const fr_orbit *orbit, const fr_frustum *frustum, fr_pose *pose) {
    double fill = 1 - 2 * fr_given_or(orbit->margin, FR_DEFAULT_MARGIN);
    fr_vec3 eye = {0, 0, fr_given_or(orbit->distance, DEFAULT_DISTANCE)};
    if (subject->scene && !orbit->target.given && !frustum->parallel) {
        eye = free_perspective_eye(subject, pose, frustum, fill, orbit->distance);
    } else if (subject->scene) {
        if (!orbit->distance.given)
            eye.z = frustum->parallel ? parallel_distance(subject, pose, frustum)
                                      : perspective_distance(subject, pose, frustum, fill);
        if (!orbit->target.given)
            eye = fr_add(eye, parallel_centering(subject, pose, frustum));
    }
    fr_pose_slide(pose, eye);
}

void fr_fit_window(fr_subject *subject, const fr_pose *pose, double margin, fr_frustum *frustum) {
    if (frustum->window.given || !subject->scene)
        return;
    fr_sides sides = fr_frustum_sides(frustum, pose->target_distance.value);
    fr_range x = fr_subject_range(subject, &pose->view_from_world, sides.x);
    fr_range y = fr_subject_range(subject, &pose->view_from_world, sides.y);
    double reach = fmax(fmax(-x.low, x.high), fmax(-y.low, y.high));
    /* A point, or a line seen from its end, has no width to fit. */
    double noise = 1e-9 * subject->size + 1e-14 * fr_length(subject->center);
    double scale = reach > noise ? reach / (1 - 2 * margin) : subject->size;
    fr_bounds b = frustum->window;
    frustum->window = (fr_bounds){true, b.left * scale, b.right * scale, b.bottom * scale, b.top * scale};
}
