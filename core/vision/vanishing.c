#include "vision/vanishing.h"

#include <stdio.h>

#include "base/job.h"
#include "math/eigen.h"
#include "math/vec.h"

fr_vec2 fr_photo_pixel(fr_photo_frame frame, fr_vec3 point) {
    if (!(fabs(point.z) > 1e-10 * fr_length(point)))
        return (fr_vec2){NAN, NAN};
    return (fr_vec2){frame.center.x + frame.unit * point.x / point.z,
                     frame.center.y + frame.unit * point.y / point.z};
}

/* The way that the middle of a segment moves in the picture as it travels toward the point. */
static fr_vec3 heading(fr_vec3 from, fr_vec3 to, fr_vec3 point) {
    return fr_sub(point, fr_scale(fr_add(from, to), point.z / 2));
}

/* A point within the segment is taken to be as far off as its ends, which keeps the scale finite. */
fr_vec3 fr_segment_line(fr_photo_frame frame, fr_segment segment, fr_vec3 point) {
    fr_vec3 from = fr_photo_point(frame, segment.from);
    fr_vec3 to = fr_photo_point(frame, segment.to);
    double reach = fmax(2 * fr_length(heading(from, to, point)), fabs(point.z) * fr_length(fr_sub(to, from)));
    return fr_scale(fr_cross(from, to), 1 / reach);
}

double fr_segment_miss(fr_photo_frame frame, fr_segment segment, fr_vec3 point) {
    return fr_dot(fr_segment_line(frame, segment, point), point);
}

bool fr_check_lines(fr_job *job, fr_photo_frame frame, const fr_photo_axis *axis, char name) {
    for (size_t i = 0; i < axis->line_count; i++) {
        double length = fr_length(
            fr_sub(fr_photo_point(frame, axis->lines[i].to), fr_photo_point(frame, axis->lines[i].from)));
        if (length > 1e-9 && length < 1e9)
            continue;
        char line_field[64];
        snprintf(line_field, sizeof line_field, "/axes/%c/lines/%zu", name, i);
        return fr_fail(job, FR_INVALID_VALUE, line_field, "%s; give two pixels that lie far apart on an edge",
                       length < 1 ? "the line's ends are the same point"
                                  : "the line is too long to compute with");
    }
    return true;
}

static fr_vec3 vec3_of(const double *values) {
    return (fr_vec3){values[0], values[1], values[2]};
}

/* Least squares on the misses. Their weights depend on the point, and are all alike for the first guess,
 * which is at infinity. */
static bool intersect(fr_job *job, fr_photo_frame frame, const fr_photo_axis *axis, fr_eigen *eigen) {
    fr_vec3 point = {1, 0, 0};
    for (int round = 0; round < 6; round++) {
        fr_symmetric normal = {.order = 3};
        for (size_t i = 0; i < axis->line_count; i++) {
            if (!fr_job_check_at(job, i + 1))
                return false;
            fr_vec3 line = fr_segment_line(frame, axis->lines[i], point);
            fr_symmetric_add(&normal, (double[]){line.x, line.y, line.z});
        }
        *eigen = fr_eigen_of(&normal);
        point = vec3_of(eigen->vectors[0]);
    }
    return true;
}

bool fr_segment_runs_toward(fr_photo_frame frame, fr_segment line, fr_vec3 point) {
    fr_vec3 from = fr_photo_point(frame, line.from);
    fr_vec3 to = fr_photo_point(frame, line.to);
    return fr_dot(heading(from, to, point), fr_sub(to, from)) > 0;
}

/* A point that is given is trusted like a direction that one long line fixes. */
static fr_vanishing from_point(fr_photo_frame frame, const fr_photo_axis *axis) {
    fr_vec3 point = fr_unit(fr_photo_point(frame, axis->point.value));
    fr_vec3 across = fr_unit(fr_cross(point, fabs(point.x) < 0.5 ? (fr_vec3){1, 0, 0} : (fr_vec3){0, 1, 0}));
    return (fr_vanishing){fr_scale(point, axis->away ? -1 : 1), .spread = {across, fr_cross(point, across)}};
}

bool fr_find_vanishing(fr_job *job, fr_photo_frame frame, const fr_photo_axis *axis, char name,
                       fr_vanishing *found) {
    char field[32];
    snprintf(field, sizeof field, "/axes/%c/%s", name, axis->point.given ? "point" : "lines");
    if (axis->point.given) {
        *found = from_point(frame, axis);
        if (axis->line_count)
            return fr_fail(job, FR_INVALID_VALUE, field,
                           "the %c axis has both lines and a point; keep one of them", name);
        return fr_length(found->point) > 0.5 ||
               fr_fail(job, FR_INVALID_VALUE, field,
                       "the point is too far off to compute with; give lines instead");
    }
    fr_eigen eigen;
    if (axis->line_count < 2)
        return fr_fail(job, FR_INVALID_VALUE, field,
                       "one line has no vanishing point; add a second line that runs along %c", name);
    if (!fr_check_lines(job, frame, axis, name) || !intersect(job, frame, axis, &eigen))
        return false;
    if (!(eigen.values[1] > 1e-13 * eigen.values[2]))
        return fr_fail(
            job, FR_INVALID_VALUE, field,
            "the lines of %c are collinear, so they meet everywhere; add one on another edge that runs "
            "the same way",
            name);
    fr_vec3 point = vec3_of(eigen.vectors[0]);
    size_t toward = 0;
    for (size_t i = 0; i < axis->line_count; i++)
        toward += fr_segment_runs_toward(frame, axis->lines[i], point);
    size_t away = axis->line_count - toward;
    bool positive = toward == away ? fr_segment_runs_toward(frame, axis->lines[0], point) : toward > away;
    *found = (fr_vanishing){fr_scale(point, positive ? 1 : -1),
                            {fr_scale(vec3_of(eigen.vectors[1]), 1 / sqrt(eigen.values[1])),
                             fr_scale(vec3_of(eigen.vectors[2]), 1 / sqrt(eigen.values[2]))},
                            (double)FR_MIN(toward, away) / (double)axis->line_count};
    return true;
}
