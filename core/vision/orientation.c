/* Caprile and Torre, "Using vanishing points for camera calibration", 1990. */
#include "vision/orientation.h"

#include "base/job.h"
#include "math/elementary.h"
#include "math/mat3.h"

static const char NAMES[] = "xyz";

static bool is_finite_point(const fr_sighting *sighting, int axis) {
    return sighting->seen[axis] && isfinite(fr_photo_pixel(sighting->frame, sighting->axes[axis].point).x);
}

/* Whether an error of a pixel in the marks could have moved the point in from infinity. */
static bool may_be_infinite(const fr_sighting *sighting, int axis) {
    const fr_vanishing *v = &sighting->axes[axis];
    return fabs(v->point.z) * sighting->frame.unit < 3 * (fabs(v->spread[0].z) + fabs(v->spread[1].z));
}

/* Each altitude of the triangle passes through one corner, square to the opposite side. */
static bool orthocenter(fr_job *job, const fr_sighting *sighting, fr_vec2 *center) {
    fr_vec3 corners[3];
    for (int axis = 0; axis < 3; axis++) {
        if (!is_finite_point(sighting, axis))
            return fr_fail(
                job, FR_INVALID_VALUE, "/principal_point",
                "estimating the principal point takes three finite vanishing points, and %c has %s; %s"
                "give the point, or leave it out for the centre",
                NAMES[axis], sighting->seen[axis] ? "parallel lines" : "no lines",
                sighting->seen[axis] ? "" : "add some, ");
        corners[axis] = fr_scale(sighting->axes[axis].point, 1 / sighting->axes[axis].point.z);
    }
    fr_vec3 altitudes[2];
    for (int i = 0; i < 2; i++) {
        fr_vec3 side = fr_unit(fr_sub(corners[2], corners[1 - i]));
        altitudes[i] = (fr_vec3){side.x, side.y, -fr_dot(side, corners[i])};
    }
    fr_vec3 crossing = fr_cross(altitudes[0], altitudes[1]);
    *center = (fr_vec2){crossing.x / crossing.z, crossing.y / crossing.z};
    return fabs(crossing.z) > 1e-12 ||
           fr_fail(
               job, FR_INVALID_VALUE, "/axes",
               "the three vanishing points are collinear, so the axes cannot be perpendicular; mark edges that "
               "leave the plane of the other two");
}

/* The direction, in OpenCV's camera frame, that has this homogeneous picture. */
static fr_vec3 direction_of(const fr_orientation *o, fr_vec3 point) {
    return (fr_vec3){point.x - o->principal_point.x * point.z, point.y - o->principal_point.y * point.z,
                     o->focal_length * point.z};
}

static double variance_along(const fr_orientation *o, const fr_vanishing *v, fr_vec3 other) {
    double first = fr_dot(direction_of(o, v->spread[0]), other);
    double second = fr_dot(direction_of(o, v->spread[1]), other);
    return first * first + second * second;
}

/* Each pair asks that a.x b.x + a.y b.y + f^2 a.z b.z be 0, and is weighted by the inverse variance of that sum
 * at an ordinary focal length. NaN if no pair has two finite points. */
static double squared_focal_length(const fr_sighting *sighting, fr_vec2 principal_point) {
    fr_orientation ordinary = {principal_point, .focal_length = 2};
    double products = 0;
    double squares = 0;
    for (int i = 0; i < 3; i++) {
        const fr_vanishing *first = &sighting->axes[i];
        const fr_vanishing *second = &sighting->axes[(i + 1) % 3];
        if (!is_finite_point(sighting, i) || !is_finite_point(sighting, (i + 1) % 3))
            continue;
        fr_vec3 a = direction_of(&ordinary, first->point);
        fr_vec3 b = direction_of(&ordinary, second->point);
        double depths = first->point.z * second->point.z;
        double weight = depths / (variance_along(&ordinary, first, b) + variance_along(&ordinary, second, a));
        products -= weight * (a.x * b.x + a.y * b.y);
        squares += weight * depths;
    }
    return squares > 0 ? products / squares : NAN;
}

static bool find_focal_length(fr_job *job, const fr_sighting *sighting, fr_orientation *o) {
    double square = squared_focal_length(sighting, o->principal_point);
    o->focal_length = sqrt(fmax(square, 0));
    if (o->focal_length > 1e-4)
        return true;
    int surely_finite = 0;
    for (int axis = 0; axis < 3; axis++)
        surely_finite += sighting->seen[axis] && !may_be_infinite(sighting, axis);
    if (isnan(square) || surely_finite < 2)
        return fr_fail(
            job, FR_INVALID_VALUE, "/focal_length",
            "the lines of fewer than two axes converge, as in a one-point view, which does not fix the "
            "focal length; add focal_length in pixels, or an axis that recedes");
    return fr_fail(
        job, FR_INVALID_VALUE, "/axes",
        "no focal length makes these axes perpendicular (f^2 would be %.3g): seen from the principal "
        "point, two vanishing points must be over 90 degrees apart; check the lines, or give "
        "principal_point if the photograph was cropped",
        square * sighting->frame.unit * sighting->frame.unit);
}

static bool check_perpendicular(fr_job *job, const fr_sighting *sighting, const fr_vec3 columns[3]) {
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3;
        double angle = fr_atan2(fr_length(fr_cross(columns[i], columns[j])), fr_dot(columns[i], columns[j]));
        if (sighting->seen[i] && sighting->seen[j] && !(fabs(angle - 90) < 30))
            return fr_fail(
                job, FR_INVALID_VALUE, "/axes",
                "the axes %c and %c come out %.0f degrees apart, not perpendicular; check their lines%s",
                NAMES[i], NAMES[j], angle,
                sighting->marks->focal_length.given ? ", and that focal_length is in pixels" : "");
    }
    return true;
}

/* The axis whose lines agree least. Where all agree it is z, which leaves the plane z = 0 as it was marked;
 * but a z that points up the picture is surely meant, and then it is y. */
static int axis_to_reverse(const fr_sighting *sighting, const fr_vec3 columns[3]) {
    bool z_is_up = -columns[2].y > fmax(fabs(columns[0].y), fabs(columns[1].y));
    int chosen = z_is_up ? 1 : 2;
    for (int axis = 0; axis < 3; axis++)
        if (sighting->axes[axis].dissent > sighting->axes[chosen].dissent)
            chosen = axis;
    return chosen;
}

static bool find_rotation(fr_job *job, const fr_sighting *sighting, fr_orientation *o) {
    fr_vec3 columns[3];
    for (int axis = 0; axis < 3; axis++)
        columns[axis] = fr_unit(direction_of(o, sighting->axes[axis].point));
    if (!check_perpendicular(job, sighting, columns))
        return false;
    for (int axis = 0; axis < 3; axis++)
        if (!sighting->seen[axis])
            columns[axis] = fr_unit(fr_cross(columns[(axis + 1) % 3], columns[(axis + 2) % 3]));
    if (fr_dot(fr_cross(columns[0], columns[1]), columns[2]) < 0) {
        int axis = axis_to_reverse(sighting, columns);
        columns[axis] = fr_scale(columns[axis], -1);
        o->reversed[axis] = true;
    }
    fr_mat3 rows = fr_mat3_from_rows(columns[0], columns[1], columns[2]);
    fr_mat3 rough = fr_mat3_transposed(&rows);
    o->rotation = fr_mat3_nearest_rotation(&rough);
    return true;
}

bool fr_estimate_orientation(fr_job *job, const fr_sighting *sighting, fr_orientation *orientation) {
    const fr_photo_marks *marks = sighting->marks;
    *orientation = (fr_orientation){.focal_length = marks->focal_length.value / sighting->frame.unit};
    if (marks->principal_point.given) {
        fr_vec3 given = fr_photo_point(sighting->frame, marks->principal_point.value);
        orientation->principal_point = (fr_vec2){given.x, given.y};
    }
    return (!marks->estimate_principal_point || orthocenter(job, sighting, &orientation->principal_point)) &&
           (marks->focal_length.given || find_focal_length(job, sighting, orientation)) &&
           find_rotation(job, sighting, orientation);
}

fr_vec3 fr_orientation_vanishing(const fr_orientation *orientation, int axis) {
    fr_vec3 d = fr_mat3_column(&orientation->rotation, axis);
    return (fr_vec3){orientation->focal_length * d.x + orientation->principal_point.x * d.z,
                     orientation->focal_length * d.y + orientation->principal_point.y * d.z, d.z};
}
