/* Blender's importer takes `cameraParameters`. fSpy itself solves again from the control points, so those are
 * made to give the same camera: lines through its vanishing points, and a reference distance for its scale. */
#include "io/byte_order.h"
#include "io/json/writer.h"
#include "io/photo/fspy.h"
#include "math/mat3.h"
#include "vision/solution.h"

typedef struct draft {
    io_writer writer;
    const fr_photo_solution *solution;
    const fr_camera *camera;
    int width, height;
    fr_manhattan model;
    int axes[3];       /* fSpy's first, second and third: from the one that vanishes nearest */
    fr_vec3 points[3]; /* of those, in the photograph's frame, with z = 1 */
    bool one_point;    /* the second is at infinity, which fSpy's solver for two cannot take */
} draft;

static double depth_of(const draft *d, int axis) {
    return d->camera->rotation.m[2][axis];
}

static void choose_axes(draft *d) {
    fr_vec3 points[3];
    fr_manhattan_points(&d->model, points);
    for (int axis = 0; axis < 3; axis++) {
        int rank = 0;
        for (int other = 0; other < 3; other++) {
            double lead = fabs(depth_of(d, other)) - fabs(depth_of(d, axis));
            rank += lead > 0 || (lead == 0 && other < axis);
        }
        double z = copysign(fmax(fabs(points[axis].z), 1e-9), points[axis].z);
        d->axes[rank] = axis;
        d->points[rank] = (fr_vec3){points[axis].x / z, points[axis].y / z, 1};
    }
    d->one_point = fabs(depth_of(d, d->axes[1])) < 1e-5;
}

static void write_axis(draft *d, const char *key, int axis, bool positive) {
    static const char *const names[3][2] = {
        {"xNegative", "xPositive"}, {"yNegative", "yPositive"}, {"zNegative", "zPositive"}};
    io_write_string(&d->writer, key, names[axis][positive]);
}

static void write_xy(draft *d, const char *key, double x, double y) {
    io_begin_object(&d->writer, key);
    io_write_number(&d->writer, "x", x);
    io_write_number(&d->writer, "y", y);
    io_end_object(&d->writer);
}

static fr_vec2 fraction_of(const draft *d, fr_vec3 point) {
    double unit = d->solution->frame.unit;
    return (fr_vec2){0.5 + point.x / point.z * unit / d->width, 0.5 + point.y / point.z * unit / d->height};
}

static void write_control_point(draft *d, const char *key, fr_vec3 point) {
    fr_vec2 fraction = fraction_of(d, point);
    write_xy(d, key, fraction.x, fraction.y);
}

/* Two of the axis's lines that are long and far apart, or else two across the picture. */
static void choose_lines(const draft *d, int rank, fr_segment lines[2]) {
    fr_photo_frame frame = d->solution->frame;
    fr_photo_axis used = d->solution->axes[d->axes[rank]];
    double best = 1e-3 * frame.unit;
    for (size_t i = 1; i < used.line_count; i++) {
        fr_vec3 through = fr_cross(fr_photo_point(frame, used.lines[0].from), d->points[rank]);
        fr_vec2 span = fr_sub2(used.lines[i].to, used.lines[i].from);
        double merit = fabs(fr_dot(through, fr_photo_point(frame, used.lines[i].from))) *
                       sqrt(fr_dot2(span, span) / (through.x * through.x + through.y * through.y));
        if (merit > best) {
            best = merit;
            lines[0] = used.lines[0];
            lines[1] = used.lines[i];
        }
    }
    if (best > 1e-3 * frame.unit)
        return;
    fr_photo_axis given[3] = {{.point = {true, fr_photo_pixel(frame, d->points[rank])}}};
    fr_photo_axis made[3];
    fr_segment spare[6];
    fr_axes_as_lines(frame, given, spare, made);
    memcpy(lines, spare, 2 * sizeof *lines);
}

/* Each line is turned about its middle until it meets the vanishing point. */
static void write_lines(draft *d, const char *key, int rank) {
    fr_segment lines[2] = {0};
    choose_lines(d, rank, lines);
    io_begin_object(&d->writer, key);
    io_begin_array(&d->writer, "lineSegments");
    for (int i = 0; i < 2; i++) {
        fr_vec3 from = fr_photo_point(d->solution->frame, lines[i].from);
        fr_vec3 half = fr_scale(fr_sub(fr_photo_point(d->solution->frame, lines[i].to), from), 0.5);
        fr_vec3 middle = fr_add(from, half);
        half = fr_scale(fr_unit(fr_sub(d->points[rank], middle)), fr_length(half));
        io_begin_array(&d->writer, NULL);
        write_control_point(d, NULL, fr_sub(middle, half));
        write_control_point(d, NULL, fr_add(middle, half));
        io_end_array(&d->writer);
    }
    io_end_array(&d->writer);
    io_end_object(&d->writer);
}

static double reference_distance(const draft *d) {
    return fr_length(d->camera->translation) / 4;
}

static void write_settings(draft *d, const char *unit) {
    io_writer *w = &d->writer;
    fr_vec2 p = d->model.principal_point;
    const char *principal_mode = p.x == 0 && p.y == 0 ? "Default" : "Manual";
    io_begin_object(w, "globalSettings");
    io_write_string(w, "calibrationMode", d->one_point ? "OneVanishingPoint" : "TwoVanishingPoints");
    io_write_number(w, "imageOpacity", 1);
    io_write_string(w, "overlay3DGuide", "None");
    io_end_object(w);
    io_begin_object(w, "calibrationSettingsBase");
    write_axis(d, "referenceDistanceAxis", d->axes[0], true);
    io_write_number(w, "referenceDistance", reference_distance(d));
    io_write_string(w, "referenceDistanceUnit", unit ? unit : "Meters");
    io_begin_object(w, "cameraData");
    io_write_null(w, "presetId");
    io_write_null(w, "presetData");
    io_write_number(w, "customSensorWidth", 18 * d->width / d->solution->frame.unit);
    io_write_number(w, "customSensorHeight", 18 * d->height / d->solution->frame.unit);
    io_end_object(w);
    write_axis(d, "firstVanishingPointAxis", d->axes[0], !signbit(depth_of(d, d->axes[0])));
    write_axis(d, "secondVanishingPointAxis", d->axes[1], !signbit(depth_of(d, d->axes[1])));
    io_end_object(w);
    io_begin_object(w, "calibrationSettings1VP");
    io_write_string(w, "principalPointMode", principal_mode);
    io_write_number(w, "absoluteFocalLength", 18 * d->model.focal);
    io_end_object(w);
    io_begin_object(w, "calibrationSettings2VP");
    io_write_string(w, "principalPointMode", principal_mode);
    io_write_bool(w, "quadModeEnabled", false);
    io_end_object(w);
    io_begin_object(w, "resultDisplaySettings");
    io_write_string(w, "orientationFormat", "AxisAngleDegrees");
    io_write_string(w, "principalPointFormat", "Absolute");
    io_write_string(w, "fieldOfViewFormat", "Degrees");
    io_write_bool(w, "displayAbsoluteFocalLength", false);
    io_end_object(w);
}

/* From the camera's frame. */
static fr_vec3 project(const draft *d, fr_vec3 v) {
    fr_vec2 p = d->model.principal_point;
    return (fr_vec3){d->model.focal * v.x + p.x * v.z, d->model.focal * v.y + p.y * v.z, v.z};
}

static void write_control_points(draft *d) {
    io_writer *w = &d->writer;
    fr_vec3 t = d->camera->translation;
    fr_vec3 receding = fr_scale(fr_mat3_column(&d->camera->rotation, d->axes[0]),
                                copysign(reference_distance(d), depth_of(d, d->axes[0])));
    fr_vec2 span = fr_sub2(fraction_of(d, project(d, fr_add(t, receding))), fraction_of(d, project(d, t)));
    io_begin_object(w, "controlPointsStateBase");
    write_control_point(d, "principalPoint", project(d, (fr_vec3){0, 0, 1}));
    write_control_point(d, "origin", project(d, t));
    write_control_point(d, "referenceDistanceAnchor", project(d, t));
    io_write_vec2(w, "referenceDistanceHandleOffsets", (fr_vec2){0, sqrt(fr_dot2(span, span))});
    write_lines(d, "firstVanishingPoint", 0);
    io_end_object(w);
    fr_vec3 level = fr_scale(fr_unit(fr_sub(d->points[1], d->points[0])), 0.4);
    io_begin_object(w, "controlPointsState1VP");
    io_begin_array(w, "horizon");
    write_control_point(d, NULL, (fr_vec3){-level.x, -level.y, 1});
    write_control_point(d, NULL, (fr_vec3){level.x, level.y, 1});
    io_end_array(w);
    io_end_object(w);
    io_begin_object(w, "controlPointsState2VP");
    write_lines(d, "secondVanishingPoint", 1);
    write_lines(d, "thirdVanishingPoint", 2);
    io_end_object(w);
}

static void write_transform(draft *d, const char *key, const fr_mat3 *rotation, fr_vec3 translation) {
    fr_mat4 matrix = fr_mat4_from_mat3(rotation, translation);
    io_begin_object(&d->writer, key);
    io_write_mat4(&d->writer, "rows", &matrix);
    io_end_object(&d->writer);
}

static void write_camera(draft *d) {
    io_writer *w = &d->writer;
    fr_mat3 flip = {{{1, 0, 0}, {0, -1, 0}, {0, 0, -1}}};
    fr_mat3 view = fr_mat3_multiply(&flip, &d->camera->rotation);
    fr_mat3 back = fr_mat3_transposed(&view);
    fr_vec3 t = fr_mat3_apply(&flip, d->camera->translation);
    io_begin_object(w, "cameraParameters");
    write_xy(d, "principalPoint", d->model.principal_point.x, 0 - d->model.principal_point.y);
    write_transform(d, "viewTransform", &view, t);
    write_transform(d, "cameraTransform", &back, fr_scale(fr_mat3_apply(&back, t), -1));
    /* fSpy reckons both as if the width were the longer side. */
    io_write_number(w, "horizontalFieldOfView", fr_atan2(1, d->model.focal) * FR_PI / 90);
    io_write_number(w, "verticalFieldOfView",
                    fr_atan2((double)d->height / d->width, d->model.focal) * FR_PI / 90);
    io_begin_array(w, "vanishingPoints");
    for (int rank = 0; rank < 3; rank++)
        write_xy(d, NULL, d->points[rank].x, -d->points[rank].y);
    io_end_array(w);
    bool first = !signbit(depth_of(d, d->axes[0]));
    bool second = !signbit(depth_of(d, d->axes[1]));
    io_begin_array(w, "vanishingPointAxes");
    write_axis(d, NULL, d->axes[0], first);
    write_axis(d, NULL, d->axes[1], second);
    write_axis(d, NULL, d->axes[2],
               (first == second) == (d->axes[1] == (d->axes[0] + 1) % 3)); /* their cross */
    io_end_array(w);
    io_write_number(w, "relativeFocalLength", d->model.focal);
    io_write_integer(w, "imageWidth", d->width);
    io_write_integer(w, "imageHeight", d->height);
    io_end_object(w);
}

bool io_fspy_write(io_context *context, const fr_photo_solution *solution, int width, int height,
                   const char *unit, const io_buffer_list *picture, io_buffer_list *out) {
    const fr_camera *camera = &solution->calibration.camera;
    draft d = {{.job = &context->job},
               solution,
               camera,
               width,
               height,
               .model = fr_manhattan_of_camera(solution->frame, camera)};
    io_buffer_list parts[2] = {{0}, *picture};
    if (picture->size > UINT32_MAX)
        return io_fail(context, FR_LIMIT_EXCEEDED,
                       "an fSpy project holds a picture of under 4 GB; scale it down");
    choose_axes(&d);
    io_begin_object(&d.writer, NULL);
    write_settings(&d, unit);
    write_control_points(&d);
    write_camera(&d);
    io_end_object(&d.writer);
    if (!io_write_out(context, &d.writer, &parts[0]))
        return false;
    uint8_t header[IO_FSPY_HEADER_BYTES] = {'f', 's', 'p', 'y', IO_FSPY_VERSION};
    io_put_little(io_put_little(header + 8, 4, parts[0].size), 4, picture->size);
    return io_buffer_list_add_copy(context, out, header, sizeof header) &&
           io_buffer_list_add_all(context, out, parts, 2);
}
