/* POST /v1/calibrate: the camera of a photograph, and lengths in it. */
#include "routes/routes.h"
#include "schema/body.h"
#include "schema/marks.h"

static const char *const calibrate_request_keys[] = {API_MARKS_KEYS, "measure", "$schema", NULL};
static const char *const measurement_keys[] = {"from", "to", NULL};

static const struct {
    unsigned doubt;
    const char *text;
} warnings[] = {
    {FR_DOUBT_FOCAL_LENGTH,
     "the lines are nearly parallel or close together, so they barely fix the focal length; mark "
     "longer ones farther apart, add an axis, or give focal_length"},
    {FR_DOUBT_PRINCIPAL_POINT,
     "the lines barely fix the principal point, or put it outside the photograph; give "
     "principal_point, or leave it out for the centre"},
    {FR_DOUBT_ROTATION, "the lines barely fix the rotation; mark longer ones, farther apart"},
    {FR_DOUBT_FIT,
     "no camera fits the lines well (see rms); check that each runs along its axis and that the axes are "
     "perpendicular, and give principal_point if the photograph was cropped"},
    {FR_DOUBT_DIRECTION,
     "some lines of an axis run against the others, and the majority was followed; draw each in "
     "the axis's positive direction"},
    {FR_DOUBT_EVEN_SPLIT,
     "half the lines of an axis run each way, so its first line gave the positive direction"},
    {FR_DOUBT_REVERSED_X,
     "the axes were left-handed, so x was reversed; to keep it, reverse the lines of another"},
    {FR_DOUBT_REVERSED_Y,
     "the axes were left-handed, so y was reversed; to keep it, reverse the lines of another"},
    {FR_DOUBT_REVERSED_Z,
     "the axes were left-handed, so z was reversed; to keep it, reverse the lines of another"},
    {FR_DOUBT_SCALE,
     "the known lengths disagree by over 2% about the scale, and the camera takes the best single "
     "one; check them, and that their ends lie on the plane z = 0"},
    {FR_DOUBT_PLANE,
     "the origin is on the horizon of the plane z = 0, so there is no homography; set origin to the "
     "pixel of a point of that plane"},
};

typedef struct measurements {
    double *lengths;
    size_t count;
} measurements;

static bool measure(io_field field, const fr_calibration *calibration, measurements *found) {
    fr_job *job = &field.context->job;
    if (!io_read_array(field, &found->count) ||
        !(found->lengths = io_alloc(field.context, found->count, sizeof(double))))
        return false;
    for (size_t i = 0; i < found->count; i++) {
        io_field item = io_item(&field, i);
        fr_segment segment = {0};
        if (!fr_job_check_at(job, i + 1) || !api_read_segment(item, measurement_keys, &segment))
            return false;
        if (!fr_measure(job, calibration, segment, &found->lengths[i]))
            return io_blame(item);
    }
    return true;
}

static void write_camera(io_writer *writer, const fr_camera *camera) {
    fr_intrinsics i = camera->projection.intrinsics;
    fr_mat3 k = {{{i.fx, i.skew, i.cx}, {0, i.fy, i.cy}, {0, 0, 1}}};
    io_begin_object(writer, "camera");
    io_begin_object(writer, "extrinsics");
    io_write_mat3(writer, "R", &camera->rotation);
    io_write_vec3(writer, "t", camera->translation);
    io_end_object(writer);
    io_begin_object(writer, "projection");
    io_write_string(writer, "type", "intrinsics");
    io_write_mat3(writer, "K", &k);
    io_end_object(writer);
    io_end_object(writer);
    io_write_mat3(writer, "K", &k);
    io_write_mat3(writer, "R", &camera->rotation);
    io_write_vec3(writer, "t", camera->translation);
}

static bool reply(api_call *call, const fr_calibration *calibration, measurements found) {
    io_writer writer = {.job = &call->context.job};
    io_begin_object(&writer, NULL);
    write_camera(&writer, &calibration->camera);
    io_begin_array(&writer, "vanishing_points");
    for (int axis = 0; axis < 3; axis++)
        io_write_vec2(&writer, NULL, calibration->vanishing_points[axis]);
    io_end_array(&writer);
    io_write_mat3(&writer, "homography", &calibration->homography);
    io_write_vec2(&writer, "scale", calibration->scale);
    io_begin_array(&writer, "measurements");
    for (size_t i = 0; i < found.count && !writer.failed; i++)
        io_write_number(&writer, NULL, found.lengths[i]);
    io_end_array(&writer);
    io_write_number(&writer, "rms", calibration->rms);
    io_begin_array(&writer, "warnings");
    for (size_t i = 0; i < FR_COUNT(warnings); i++)
        if (calibration->doubts & warnings[i].doubt) {
            io_write_string(&writer, NULL, warnings[i].text);
            io_warn(&call->context, "%s", warnings[i].text);
        }
    io_end_array(&writer);
    io_end_object(&writer);
    return api_reply_json(call, &writer);
}

bool api_route_calibrate(api_call *call) {
    io_field root;
    fr_photo_marks marks;
    fr_calibration calibration;
    measurements found;
    return api_parse_request(call, &root) && io_read_object(root, calibrate_request_keys) &&
           api_read_marks(&root, &marks) && fr_calibrate(&call->context.job, &marks, &calibration) &&
           measure(io_member(&root, "measure"), &calibration, &found) && reply(call, &calibration, found);
}
