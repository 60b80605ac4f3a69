/* A camera from one photograph: vanishing points, then the lens and rotation, then the place and scale. */
#include "vision/calibrate.h"

#include "base/job.h"
#include "math/vec.h"
#include "vision/plane.h"
#include "vision/refine.h"

bool fr_check_photo_marks(fr_job *job, const fr_photo_marks *marks) {
    if (marks->width < 1 || marks->height < 1)
        return fr_fail(job, FR_INVALID_VALUE, marks->width < 1 ? "/width" : "/height",
                       "the photograph is %d by %d pixels; make both at least 1", marks->width, marks->height);
    if (marks->focal_length.given && !(marks->focal_length.value >= 1e-3 && marks->focal_length.value <= 1e12))
        return fr_fail(
            job, FR_INVALID_VALUE, "/focal_length",
            "focal_length is %g; give it in pixels, which is about the photograph's width for an ordinary lens",
            marks->focal_length.value);
    return true;
}

static bool sight_axes(fr_job *job, const fr_photo_marks *marks, fr_sighting *sighting) {
    *sighting = (fr_sighting){marks, .frame = fr_photo_frame_of(marks->width, marks->height)};
    int count = 0;
    for (int i = 0; i < 3; i++) {
        const fr_photo_axis *axis = &marks->axes[i];
        char name = "xyz"[i];
        sighting->seen[i] = axis->line_count || axis->point.given;
        count += sighting->seen[i];
        if (sighting->seen[i] && !fr_find_vanishing(job, sighting->frame, axis, name, &sighting->axes[i]))
            return false;
    }
    return count >= 2 ||
           fr_fail(job, FR_INVALID_VALUE, "/axes",
                   "a camera takes at least two of the axes x, y and z, not %d; add lines along another",
                   count);
}

/* What was given is passed on to the last bit. */
static fr_intrinsics intrinsics_of(const fr_sighting *sighting, const fr_orientation *o) {
    const fr_photo_marks *marks = sighting->marks;
    double f = marks->focal_length.given ? marks->focal_length.value : o->focal_length * sighting->frame.unit;
    fr_vec2 p = marks->principal_point.given && !marks->estimate_principal_point
                    ? marks->principal_point.value
                    : fr_photo_pixel(sighting->frame, (fr_vec3){o->principal_point.x, o->principal_point.y, 1});
    return (fr_intrinsics){f, f, p.x, p.y, 0};
}

static unsigned doubt_of_direction(const fr_sighting *sighting, const fr_orientation *o, int axis) {
    double dissent = sighting->axes[axis].dissent;
    if (o->reversed[axis])
        return (unsigned)FR_DOUBT_REVERSED_X << axis;
    return dissent == 0.5 ? FR_DOUBT_EVEN_SPLIT : dissent > 0 ? FR_DOUBT_DIRECTION : 0;
}

bool fr_orient_by_marks(fr_job *job, const fr_photo_marks *marks, fr_calibration *calibration) {
    fr_sighting sighting;
    fr_orientation orientation;
    *calibration = (fr_calibration){0};
    if (!fr_check_photo_marks(job, marks) || !sight_axes(job, marks, &sighting) ||
        !fr_estimate_orientation(job, &sighting, &orientation) ||
        !fr_refine_orientation(job, &sighting, &orientation, calibration))
        return false;
    fr_intrinsics k = intrinsics_of(&sighting, &orientation);
    if (!(k.fx > 0 && isfinite(k.fx + k.cx + k.cy + calibration->rms)))
        return fr_fail(job, FR_INVALID_VALUE, "/axes",
                       "no camera fits these lines; check them, or add focal_length");
    calibration->camera = (fr_camera){FR_POSE_EXTRINSICS, .rotation = orientation.rotation,
                                      .projection = {FR_PROJECTION_INTRINSICS, .intrinsics = k}};
    for (int i = 0; i < 3; i++) {
        fr_vec3 point = sighting.seen[i] ? sighting.axes[i].point : fr_orientation_vanishing(&orientation, i);
        calibration->vanishing_points[i] =
            marks->axes[i].point.given ? marks->axes[i].point.value : fr_photo_pixel(sighting.frame, point);
        calibration->doubts |= doubt_of_direction(&sighting, &orientation, i);
    }
    return true;
}

bool fr_calibrate(fr_job *job, const fr_photo_marks *marks, fr_calibration *calibration) {
    return fr_orient_by_marks(job, marks, calibration) &&
           fr_place_plane(job, marks, &(fr_photo_options){0}, calibration);
}
