/* POST /v1/calibrate: the camera of a photograph, and lengths in it. */
#include <math.h>

#include "api.h"
#include "io/images/image.h"
#include "photo/calibration.h"
#include "routes/routes.h"
#include "routes/upload.h"
#include "schema/body.h"
#include "schema/marks.h"
#include "schema/parameters.h"

static const char *const calibrate_request_keys[] = {API_MARKS_KEYS, "image",   "measure",
                                                     "format",       "$schema", NULL};
static const char *const measurement_keys[] = {"from", "to", "vertical", NULL};
static const char *const calibrate_format_names[] = {"json", "fspy", NULL};

/* What may go beside a photograph that is the whole body. */
static const char *const QUERY[] = {"focal_length", "format", NULL};

typedef struct measurement {
    double length;
    fr_interval interval;
} measurement;

typedef struct measurements {
    measurement *items;
    size_t count;
} measurements;

static bool measure(io_field field, const fr_photo_solution *solution, measurements *found) {
    fr_job *job = &field.context->job;
    if (!io_read_array(field, &found->count) ||
        !(found->items = io_alloc(field.context, found->count, sizeof(measurement))))
        return false;
    for (size_t i = 0; i < found->count; i++) {
        io_field item = io_item(&field, i);
        fr_segment segment = {0};
        bool vertical;
        if (!fr_job_check_at(job, i + 1) || !api_read_segment(item, measurement_keys, &segment, &vertical))
            return false;
        if (!fr_photo_measure(job, solution, segment, vertical, &found->items[i].length,
                              &found->items[i].interval))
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

/* An end that has no bound is null. */
static void write_interval(io_writer *writer, const char *key, fr_interval interval) {
    io_begin_array(writer, key);
    io_write_number(writer, NULL, interval.low);
    io_write_number(writer, NULL, interval.high);
    io_end_array(writer);
}

static void write_measurements(io_writer *writer, measurements found) {
    io_begin_array(writer, "measurements");
    for (size_t i = 0; i < found.count && !writer->failed; i++)
        io_write_number(writer, NULL, found.items[i].length);
    io_end_array(writer);
    io_begin_array(writer, "measurement_intervals");
    for (size_t i = 0; i < found.count && !writer->failed; i++)
        write_interval(writer, NULL, found.items[i].interval);
    io_end_array(writer);
}

static bool reply_json(api_call *call, const api_calibration *c, measurements found) {
    const fr_calibration *calibration = fr_photo_calibration(c->solution);
    io_writer writer = {.job = &call->context.job};
    io_begin_object(&writer, NULL);
    api_write_axes(&writer, c->solution); /* first, or its many lines would scroll the rest off a terminal */
    io_write_integer(&writer, "width", c->marks.width);
    io_write_integer(&writer, "height", c->marks.height);
    io_write_vec2(&writer, "origin", fr_photo_origin(c->solution));
    write_camera(&writer, &calibration->camera);
    write_interval(&writer, "focal_interval", fr_photo_focal_interval(c->solution));
    io_write_number(&writer, "k1", c->options.edges ? fr_photo_distortion(c->solution) : NAN);
    io_begin_array(&writer, "vanishing_points");
    for (int axis = 0; axis < 3; axis++)
        io_write_vec2(&writer, NULL, calibration->vanishing_points[axis]);
    io_end_array(&writer);
    io_write_mat3(&writer, "homography", &calibration->homography);
    io_write_vec2(&writer, "scale", calibration->scale);
    write_measurements(&writer, found);
    io_write_number(&writer, "rms", calibration->rms);
    api_calibration_write_warnings(&writer, c);
    io_write_string(&writer, "advice", c->advice);
    io_end_object(&writer);
    return api_reply_json(call, &writer);
}

static bool reply_project(api_call *call, const io_field *root, const api_calibration *c) {
    io_context *context = &call->context;
    io_buffer_list picture = {0};
    if (!c->pictured)
        return io_invalid(io_member(root, "image"),
                          "an fSpy project holds its photograph; give that as `image`");
    call->response.content_type = IO_FSPY_MEDIA_TYPE;
    /* A project's camera belongs to its picture as fSpy saw it. */
    return (c->options.camera
                ? io_buffer_list_add(context, &picture, c->project.picture.data, c->project.picture.size)
                : io_photograph_write_upright(context, &c->photograph, &picture)) &&
           io_fspy_write(context, c->solution, c->marks.width, c->marks.height, c->project.unit, &picture,
                         &call->response.body);
}

/* Whether the request says anything of the lens or the rotation, which a project's own camera would ignore. */
static bool asks_afresh(const io_field *root) {
    return io_has(root, "axes") || io_has(root, "focal_length") || io_has(root, "principal_point");
}

static bool is_photograph(io_bytes file) {
    return io_image_format(file) || io_fspy_recognise(file);
}

static bool is_upload(const api_call *call) {
    const api_request *request = &call->request;
    for (size_t i = 0; i < request->part_count; i++)
        if (is_photograph(request->parts[i].bytes))
            return !api_find_part(call, "request");
    return is_photograph(request->body);
}

static bool open_upload(api_call *call, io_field *root, api_calibration *calibration) {
    io_context *context = &call->context;
    size_t count = 0;
    const io_file *files = api_uploaded_files(call, "a photograph", &count);
    if (!files || !api_parse_parameters(context, call->request.query, call->request.query_count, "the query",
                                        QUERY, root))
        return false;
    if (count > 1 && files[1].content.size)
        return io_fail(context, FR_INVALID_VALUE, "the form has %zu files; send one photograph at a time",
                       count);
    return api_calibration_open(context, io_photograph_of_file(files->content), asks_afresh(root),
                                calibration) ||
           api_blame_upload(call);
}

static bool open_request(api_call *call, io_field *root, api_calibration *calibration) {
    api_warn_of_query(call);
    if (!api_parse_request(call, root) || !io_read_object(*root, calibrate_request_keys))
        return false;
    io_field field = io_member(root, "image");
    io_bytes source = {0};
    io_photograph photograph;
    if (!field.json || !io_read_string(field, &source))
        return !field.json;
    return (api_source_photograph(&call->context, &call->sources, source, &photograph) &&
            api_calibration_open(&call->context, photograph, asks_afresh(root), calibration)) ||
           io_blame(field);
}

static bool check_project_size(const io_field *root, const api_calibration *c) {
    const fr_photo_marks *own = &c->project.marks;
    return !c->options.camera || (c->marks.width == own->width && c->marks.height == own->height) ||
           io_invalid(io_member(root, c->marks.width != own->width ? "width" : "height"),
                      "the project's photograph is %d by %d pixels; leave the size out", own->width,
                      own->height);
}

bool api_route_calibrate(api_call *call) {
    io_field root;
    api_calibration c = {0};
    measurements found;
    int as_project = false;
    if (!(is_upload(call) ? open_upload(call, &root, &c) : open_request(call, &root, &c)) ||
        !io_read_enum(io_member(&root, "format"), calibrate_format_names, &as_project) ||
        !api_read_marks(&root, &c.marks, &c.options) || !check_project_size(&root, &c))
        return false;
    if (!api_calibration_solve(&call->context, &c))
        return api_blame_marks(&root, &c.marks);
    return measure(io_member(&root, "measure"), c.solution, &found) &&
           (as_project ? reply_project(call, &root, &c) : reply_json(call, &c, found));
}
