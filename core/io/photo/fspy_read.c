#include <inttypes.h>

#include "io/byte_order.h"
#include "io/json/parse.h"
#include "io/photo/fspy.h"
#include "math/elementary.h"
#include "math/mat3.h"
#include "vision/manhattan/model.h"

static const char *const AXES[] = {"xPositive", "xNegative", "yPositive", "yNegative",
                                   "zPositive", "zNegative", NULL};

static bool read_required(io_field field, double *value) {
    return io_require(field, "a number") && io_read_number(field, value);
}

static bool read_point(io_field field, fr_vec2 *point) {
    return read_required(io_member(&field, "x"), &point->x) && read_required(io_member(&field, "y"), &point->y);
}

static bool read_side(io_field field, int *side) {
    return io_require(field, "a number") && io_read_int(field, 1, 1 << 20, side);
}

/* Early projects have only the angle, which spans the longer side whatever its name says. */
static bool read_relative_focal_length(const io_field *parameters, double *focal) {
    if (io_has(parameters, "relativeFocalLength"))
        return io_read_positive(io_member(parameters, "relativeFocalLength"), focal);
    double angle = 0;
    io_field field = io_member(parameters, "horizontalFieldOfView");
    if (!io_require(field, "a number") || !io_read_between(field, 1e-6, 3.14, &angle))
        return false;
    *focal = 1 / fr_tan(angle * 90 / FR_PI);
    return true;
}

/* The camera's own placement is what Blender's importer takes, too. */
static bool read_pose(const io_field *parameters, fr_camera *camera) {
    io_field transform = io_member(parameters, "cameraTransform");
    io_field rows = io_member(&transform, "rows");
    fr_mat4 world_from_camera;
    if (!io_require(rows, "a 4x4 matrix") || !io_read_mat4(rows, &world_from_camera))
        return false;
    double(*m)[4] = world_from_camera.m;
    fr_mat3 turn = fr_mat3_from_mat4(&world_from_camera);
    camera->rotation = fr_mat3_from_rows(fr_mat3_column(&turn, 0), fr_scale(fr_mat3_column(&turn, 1), -1),
                                         fr_scale(fr_mat3_column(&turn, 2), -1));
    camera->translation = fr_mat3_apply(&camera->rotation, (fr_vec3){-m[0][3], -m[1][3], -m[2][3]});
    return true;
}

static bool read_camera(const io_field *parameters, io_fspy *project) {
    fr_photo_marks *marks = &project->marks;
    fr_vec2 p = {0, 0};
    double focal = 0;
    if (!read_side(io_member(parameters, "imageWidth"), &marks->width) ||
        !read_side(io_member(parameters, "imageHeight"), &marks->height) ||
        !read_point(io_member(parameters, "principalPoint"), &p) ||
        !read_relative_focal_length(parameters, &focal))
        return false;
    fr_photo_frame frame = fr_photo_frame_of(marks->width, marks->height);
    fr_intrinsics k = {focal * frame.unit, focal * frame.unit, frame.center.x + p.x * frame.unit,
                       frame.center.y - p.y * frame.unit, 0};
    project->camera =
        (fr_camera){FR_POSE_EXTRINSICS, .projection = {FR_PROJECTION_INTRINSICS, .intrinsics = k}};
    return read_pose(parameters, &project->camera);
}

static bool read_lines(io_field control, const fr_photo_marks *marks, fr_segment lines[2]) {
    io_field segments = io_member(&control, "lineSegments");
    for (size_t i = 0; i < 4; i++) {
        io_field line = io_item(&segments, i / 2);
        fr_vec2 *end = i % 2 ? &lines[i / 2].to : &lines[i / 2].from;
        if (!read_point(io_item(&line, i % 2), end))
            return false;
        *end = (fr_vec2){end->x * marks->width - 0.5, end->y * marks->height - 0.5};
    }
    return true;
}

/* Homogeneous, in the photograph's frame. */
static fr_vec3 vanishing_point(const io_fspy *project, fr_photo_frame frame, int axis) {
    fr_manhattan model = fr_manhattan_of_camera(frame, &project->camera);
    fr_vec3 points[3];
    fr_manhattan_points(&model, points);
    return points[axis];
}

static void mark_axis(io_fspy *project, int axis, fr_segment lines[2]) {
    fr_photo_frame frame = fr_photo_frame_of(project->marks.width, project->marks.height);
    for (int i = 0; i < 2; i++)
        if (!fr_segment_runs_toward(frame, lines[i], vanishing_point(project, frame, axis)))
            lines[i] = (fr_segment){lines[i].to, lines[i].from};
    project->marks.axes[axis] = (fr_photo_axis){.lines = lines, .line_count = 2};
}

/* With one vanishing point the user gave the lens, and a horizon that fixes the second axis. */
static void mark_by_horizon(io_fspy *project, int axis) {
    fr_photo_frame frame = fr_photo_frame_of(project->marks.width, project->marks.height);
    fr_vec3 point = vanishing_point(project, frame, axis);
    point.z = copysign(fmax(fabs(point.z), 1e-7), point.z);
    project->marks.axes[axis] =
        (fr_photo_axis){.point = {true, fr_photo_pixel(frame, point)}, .away = point.z < 0};
    project->marks.focal_length = (fr_optional){true, project->camera.projection.intrinsics.fx};
}

static bool says(const io_field *object, const char *key, const char *text) {
    const char *value = json_string_value(io_member(object, key).json);
    return value && strcmp(value, text) == 0;
}

static bool read_marks(const io_field *root, io_fspy *project) {
    io_field global = io_member(root, "globalSettings");
    io_field base = io_member(root, "calibrationSettingsBase");
    bool two = !says(&global, "calibrationMode", "OneVanishingPoint");
    io_field settings = io_member(root, two ? "calibrationSettings2VP" : "calibrationSettings1VP");
    io_field first = io_member(root, "controlPointsStateBase");
    io_field others = io_member(root, "controlPointsState2VP");
    fr_photo_marks *marks = &project->marks;
    fr_segment *lines = io_zeroed(root->context, 6, sizeof *lines);
    int axes[2] = {0, 0};
    project->unit = json_string_value(io_member(&base, "referenceDistanceUnit").json);
    if (!lines || !io_read_enum(io_member(&base, "firstVanishingPointAxis"), AXES, &axes[0]) ||
        !io_read_enum(io_member(&base, "secondVanishingPointAxis"), AXES, &axes[1]))
        return false;
    if (axes[0] / 2 == axes[1] / 2 || !io_has(&first, "firstVanishingPoint")) /* a camera with no lines */
        return true;
    marks->estimate_principal_point = says(&settings, "principalPointMode", "FromThirdVanishingPoint");
    if (!read_lines(io_member(&first, "firstVanishingPoint"), marks, lines) ||
        (two && !read_lines(io_member(&others, "secondVanishingPoint"), marks, lines + 2)) ||
        (marks->estimate_principal_point &&
         !read_lines(io_member(&others, "thirdVanishingPoint"), marks, lines + 4)))
        return false;
    io_field rectangle = io_member(&settings, "quadModeEnabled");
    if (json_is_true(rectangle.json)) { /* the first lines are a rectangle's sides */
        lines[2] = (fr_segment){lines[0].from, lines[1].from};
        lines[3] = (fr_segment){lines[0].to, lines[1].to};
    }
    mark_axis(project, axes[0] / 2, lines);
    if (two)
        mark_axis(project, axes[1] / 2, lines + 2);
    else
        mark_by_horizon(project, axes[1] / 2);
    if (marks->estimate_principal_point)
        mark_axis(project, 3 - axes[0] / 2 - axes[1] / 2, lines + 4);
    fr_intrinsics k = project->camera.projection.intrinsics;
    marks->principal_point = (fr_optional_vec2){says(&settings, "principalPointMode", "Manual"), {k.cx, k.cy}};
    return true;
}

static bool read_state(io_context *context, io_bytes text, io_fspy *project) {
    io_field root;
    if (!io_parse_json(context, &context->arena, text, "the fSpy project", &root) ||
        !io_read_object(root, NULL))
        return false;
    io_field parameters = io_member(&root, "cameraParameters");
    project->solved = parameters.json != NULL;
    return !project->solved || (read_camera(&parameters, project) && read_marks(&root, project));
}

bool io_fspy_read(io_context *context, io_bytes file, io_fspy *project) {
    *project = (io_fspy){0};
    bool headed = file.size >= IO_FSPY_HEADER_BYTES;
    uint32_t version = headed ? io_get_little(file.data + 4, 4) : IO_FSPY_VERSION;
    uint64_t state = headed ? io_get_little(file.data + 8, 4) : 0;
    uint64_t picture = headed ? io_get_little(file.data + 12, 4) : 0;
    if (version != IO_FSPY_VERSION)
        return io_fail_at_byte(context, IO_UNSUPPORTED_FORMAT, 4,
                               "the fSpy project is of version %" PRIu32 ", and only version 1 is read",
                               version);
    if (IO_FSPY_HEADER_BYTES + state + picture > file.size)
        return io_fail_at_byte(context, IO_UNREADABLE, file.size,
                               "the fSpy project is cut short; send the whole file, as binary data");
    if (state > context->limits.max_json)
        return io_fail(context, FR_LIMIT_EXCEEDED,
                       "the fSpy project's JSON has %" PRIu64 " bytes, which is too many; raise --max-json",
                       state);
    project->picture = (io_bytes){file.data + IO_FSPY_HEADER_BYTES + state, picture};
    if (read_state(context, (io_bytes){file.data + IO_FSPY_HEADER_BYTES, state}, project))
        return true;
    const fr_error *error = &context->job.error;
    return error->code == FR_INVALID_VALUE &&
           io_fail(context, IO_UNREADABLE, "the fSpy project is damaged at %s (%s); save it again in fSpy",
                   error->field[0] ? error->field : "its start", error->message);
}
