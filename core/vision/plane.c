#include "vision/plane.h"

#include <stdio.h>

#include "base/job.h"
#include "math/mat3.h"

/* Known lengths that differ by less than this share agree. */
static const double AGREEMENT = 0.02;

static bool on_plane(fr_job *job, const fr_mat3 *homography, fr_vec2 pixel, const char *field, fr_vec2 *point) {
    *point = fr_homography_apply(homography, pixel);
    if (fr_dot(fr_mat3_row(homography, 2), (fr_vec3){pixel.x, pixel.y, 1}) > 0 &&
        isfinite(fr_dot2(*point, *point)))
        return true;
    return fr_fail(
        job, FR_INVALID_VALUE, field,
        "the pixel (%g, %g) is on or beyond the horizon of the plane z = 0; pick a point of that plane, "
        "and check that origin is one too",
        pixel.x, pixel.y);
}

static bool span_on_plane(fr_job *job, const fr_mat3 *homography, fr_segment segment, fr_vec2 *span) {
    fr_vec2 from;
    fr_vec2 to;
    if (!on_plane(job, homography, segment.from, "/from", &from) ||
        !on_plane(job, homography, segment.to, "/to", &to))
        return false;
    *span = fr_sub2(to, from);
    return true;
}

static bool fail_edge_on(fr_job *job, const char *field) {
    return fr_fail(
        job, FR_INVALID_VALUE, field,
        "the origin is on the horizon of the plane z = 0, so that plane is seen edge-on and nothing on it "
        "can be measured; set origin to the pixel of a point of the plane");
}

bool fr_measure(fr_job *job, const fr_calibration *calibration, fr_segment segment, double *length) {
    fr_vec2 span;
    if (calibration->doubts & FR_DOUBT_PLANE)
        return fail_edge_on(job, NULL);
    if (!span_on_plane(job, &calibration->homography, segment, &span))
        return false;
    *length = sqrt(fr_dot2(span, span));
    return true;
}

static fr_vec3 ray_through(const fr_camera *camera, fr_vec2 pixel) {
    fr_intrinsics k = camera->projection.intrinsics;
    return (fr_vec3){(pixel.x - k.cx) / k.fx, (pixel.y - k.cy) / k.fy, 1};
}

/* The top is moved squarely onto the picture of the vertical through the foot. */
bool fr_measure_height(fr_job *job, const fr_calibration *calibration, fr_segment segment, double *height) {
    const fr_camera *camera = &calibration->camera;
    fr_vec2 unused;
    if (calibration->doubts & FR_DOUBT_PLANE)
        return fail_edge_on(job, NULL);
    if (!on_plane(job, &calibration->homography, segment.from, "/from", &unused))
        return false;
    fr_vec3 up = fr_mat3_column(&camera->rotation, 2);
    fr_vec3 ray = ray_through(camera, segment.from);
    fr_vec3 foot = fr_scale(ray, fr_dot(up, camera->translation) / fr_dot(up, ray));
    fr_vec3 rise = fr_sub(up, fr_scale(ray, up.z)); /* the way that the foot's picture moves */
    double moved = fr_dot(fr_sub(ray_through(camera, segment.to), ray), rise) / fr_dot(rise, rise);
    *height = fabs(moved * foot.z / (1 - moved * up.z));
    return (moved * up.z < 1 && isfinite(*height)) ||
           fr_fail(job, FR_INVALID_VALUE, "/to",
                   "the pixel (%g, %g) is at or beyond the point where verticals vanish; give the top of "
                   "something that stands on `from`",
                   segment.to.x, segment.to.y);
}

/* With (x, y) a known length's span over its true length, sums to fit s1^2 x^2 + s2^2 y^2 = 1 and s r = 1. */
typedef struct scale_sums {
    double xx, yy, xxxx, xxyy, yyyy;
    double zz; /* of the known heights, which count only toward s */
    double r, least_r, greatest_r;
    double least_lean, greatest_lean; /* x^2 / r^2: 0 along y, and 1 along x */
} scale_sums;

static bool add_length(fr_job *job, const fr_calibration *c, fr_known_length known, bool vertical,
                       scale_sums *sums) {
    fr_vec2 span = {0, 0};
    double height = 0;
    if (!(known.length > 0))
        return fr_fail(job, FR_INVALID_VALUE, "/length", "the length is %g; make it more than 0", known.length);
    if (!(vertical ? fr_measure_height(job, c, known.segment, &height)
                   : span_on_plane(job, &c->homography, known.segment, &span)))
        return false;
    if (span.x == 0 && span.y == 0 && height == 0)
        return fr_fail(job, FR_INVALID_VALUE, "/to",
                       "from and to are the same point; give the two ends of the length");
    double xx = span.x / known.length * (span.x / known.length);
    double yy = span.y / known.length * (span.y / known.length);
    double zz = height / known.length * (height / known.length);
    double r = sqrt(xx + yy + zz);
    if (!(r > 1e-30 && r < 1e30))
        return fr_fail(job, FR_INVALID_VALUE, "/length",
                       "the length is too extreme to compute with; use another unit");
    double lean = vertical ? NAN : xx / (xx + yy); /* fmin and fmax pass over NaN */
    *sums = (scale_sums){sums->xx + xx,
                         sums->yy + yy,
                         sums->xxxx + xx * xx,
                         sums->xxyy + xx * yy,
                         sums->yyyy + yy * yy,
                         sums->zz + zz,
                         sums->r + r,
                         fmin(sums->least_r, r),
                         fmax(sums->greatest_r, r),
                         fmin(sums->least_lean, lean),
                         fmax(sums->greatest_lean, lean)};
    return true;
}

/* Lengths that lean alike cannot tell the two scales apart. */
static fr_vec2 two_scales(const scale_sums *s, double single) {
    double determinant = s->xxxx * s->yyyy - s->xxyy * s->xxyy;
    fr_vec2 squares = {(s->xx * s->yyyy - s->yy * s->xxyy) / determinant,
                       (s->yy * s->xxxx - s->xx * s->xxyy) / determinant};
    if (s->greatest_lean - s->least_lean > 0.1 && determinant > 0 && squares.x > 0 && squares.y > 0)
        return (fr_vec2){sqrt(squares.x), sqrt(squares.y)};
    return (fr_vec2){single, single};
}

static void stretch_plane(fr_calibration *c, fr_vec2 scale) {
    fr_mat3 stretch = {{{scale.x, 0, 0}, {0, scale.y, 0}, {0, 0, 1}}};
    c->scale = scale;
    c->homography = fr_mat3_multiply(&stretch, &c->homography);
}

static bool apply_lengths(fr_job *job, const fr_photo_marks *marks, const fr_photo_options *options,
                          fr_calibration *c) {
    scale_sums sums = {.least_r = INFINITY, .least_lean = 1};
    for (size_t i = 0; i < marks->length_count + options->height_count; i++) {
        if (!fr_job_check_at(job, i + 1))
            return false;
        bool vertical = i >= marks->length_count;
        if (add_length(job, c, vertical ? options->heights[i - marks->length_count] : marks->lengths[i],
                       vertical, &sums))
            continue;
        char field[sizeof job->error.field];
        snprintf(field, sizeof field, "/lengths/%zu%.32s", i, job->error.field);
        return fr_fail(job, FR_INVALID_VALUE, field, "%s", job->error.message);
    }
    double single = sums.r / (sums.xx + sums.yy + sums.zz);
    stretch_plane(c, two_scales(&sums, single));
    c->camera.translation = fr_scale(c->camera.translation, single);
    if (sums.greatest_r > (1 + AGREEMENT) * sums.least_r || fabs(c->scale.x - c->scale.y) > AGREEMENT * single)
        c->doubts |= FR_DOUBT_SCALE;
    return true;
}

bool fr_place_plane(fr_job *job, const fr_photo_marks *marks, const fr_photo_options *options,
                    fr_calibration *calibration) {
    bool scaled = marks->length_count + options->height_count > 0;
    fr_camera *camera = &calibration->camera;
    fr_intrinsics k = camera->projection.intrinsics;
    fr_mat3 ray_from_pixel = {{{1 / k.fx, 0, -k.cx / k.fx}, {0, 1 / k.fy, -k.cy / k.fy}, {0, 0, 1}}};
    fr_vec2 origin = marks->origin.given ? marks->origin.value : (fr_vec2){k.cx, k.cy};
    camera->translation = fr_unit(ray_through(camera, origin));
    if (!(camera->translation.z > 0))
        return fr_fail(job, FR_INVALID_VALUE, "/origin",
                       "the origin is too far off to compute with; give a pixel in the picture");
    calibration->scale = (fr_vec2){1, 1};
    fr_mat3 rows = fr_mat3_from_rows(fr_mat3_column(&camera->rotation, 0), fr_mat3_column(&camera->rotation, 1),
                                     camera->translation);
    fr_mat3 camera_from_plane = fr_mat3_transposed(&rows);
    fr_mat3 plane_from_ray;
    /* The determinant is the eye's height over the plane, and this much of it is a pixel from the horizon. */
    if (fabs(fr_mat3_determinant(&rows)) < fmin(1 / k.fx, 1e-3) ||
        !fr_mat3_invert(&camera_from_plane, &plane_from_ray)) {
        calibration->homography = (fr_mat3){{{NAN, NAN, NAN}, {NAN, NAN, NAN}, {NAN, NAN, NAN}}};
        calibration->doubts |= FR_DOUBT_PLANE;
        return !scaled || fail_edge_on(job, "/origin");
    }
    calibration->homography = fr_mat3_multiply(&plane_from_ray, &ray_from_pixel);
    if (scaled)
        return apply_lengths(job, marks, options, calibration);
    if (options->camera) {
        double distance = fr_length(options->camera->translation);
        camera->translation = fr_scale(camera->translation, distance);
        stretch_plane(calibration, (fr_vec2){distance, distance});
    }
    return true;
}
