#include "schema/placement.h"

#include "math/mat3.h"
#include "schema/pose.h"

static const char *const rotation_keys[] = {"axis", "angle", "quaternion", NULL};
static const char *const step_keys[] = {"scale", "rotate", "translate", "reflect", "matrix", "invert", NULL};

/* Each is given a field that is present. */
typedef bool step_reader(io_field field, fr_mat4 *step);

static bool read_scale(io_field field, fr_mat4 *step) {
    double factor = json_number_value(field.json);
    fr_vec3 factors = {factor, factor, factor};
    if (!json_is_number(field.json) && !json_is_array(field.json))
        return io_expected(field, "a number, or an array of 3");
    if (json_is_array(field.json) && !io_read_vec3(field, &factors))
        return false;
    *step = fr_mat4_scaling(factors);
    return true;
}

static bool read_fixed_axis_angles(io_field field, fr_mat4 *step) {
    fr_vec3 angles = {0};
    if (!io_read_vec3(field, &angles))
        return false;
    fr_mat4 x = fr_mat4_rotation((fr_vec3){1, 0, 0}, angles.x);
    fr_mat4 y = fr_mat4_rotation((fr_vec3){0, 1, 0}, angles.y);
    fr_mat4 z = fr_mat4_rotation((fr_vec3){0, 0, 1}, angles.z);
    fr_mat4 yx = fr_mat4_multiply(&y, &x);
    *step = fr_mat4_multiply(&z, &yx);
    return true;
}

static bool read_quaternion(io_field field, fr_mat4 *step) {
    fr_vec4 quaternion = {0};
    if (!io_read_vec4(field, &quaternion))
        return false;
    if (!isnormal(fr_dot4(quaternion, quaternion)))
        return io_invalid(field, "the quaternion has no usable length; give a unit [x, y, z, w], where "
                                 "[0, 0, 0, 1] is no rotation");
    *step = fr_mat4_from_quaternion(quaternion);
    return true;
}

static bool read_axis_angle(const io_field *rotation, fr_mat4 *step) {
    io_field axis_field = io_member(rotation, "axis");
    io_field angle_field = io_member(rotation, "angle");
    fr_vec3 axis = {0};
    double angle = 0;
    if (!io_require(axis_field, "the direction to turn about, or a `quaternion`") ||
        !io_require(angle_field, "it in degrees") || !io_read_vec3(axis_field, &axis) ||
        !io_read_number(angle_field, &angle))
        return false;
    if (!isnormal(fr_length(axis)))
        return io_invalid(axis_field, "the axis has no usable length; give a direction such as [0, 1, 0]");
    *step = fr_mat4_rotation(axis, angle);
    return true;
}

static bool read_rotate(io_field field, fr_mat4 *step) {
    if (json_is_array(field.json))
        return read_fixed_axis_angles(field, step);
    if (!json_is_object(field.json))
        return io_expected(field, "[x, y, z] in degrees, {axis, angle} or {quaternion}");
    if (!io_read_object(field, rotation_keys))
        return false;
    if (!io_has(&field, "quaternion"))
        return read_axis_angle(&field, step);
    if (io_has(&field, "axis") || io_has(&field, "angle"))
        return io_invalid(io_member(&field, "quaternion"),
                          "the rotation has both a quaternion and an axis or angle; keep one of them");
    return read_quaternion(io_member(&field, "quaternion"), step);
}

static bool read_translate(io_field field, fr_mat4 *step) {
    fr_vec3 offset = {0};
    if (!api_read_opencv_vector(field, &offset))
        return false;
    *step = fr_mat4_translation(offset);
    return true;
}

/* Householder's reflection, which takes a point back by twice its height over the plane. */
static bool read_reflect(io_field field, fr_mat4 *step) {
    double plane[4] = {0};
    if (!io_read_numbers(field, 4, plane))
        return false;
    double square = plane[0] * plane[0] + plane[1] * plane[1] + plane[2] * plane[2];
    if (!isnormal(square))
        return io_invalid(field, "the plane has no usable normal; give [a, b, c, d] of ax + by + cz + d = 0, "
                                 "such as [1, 0, 0, 0] to mirror x");
    *step = fr_mat4_identity();
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            step->m[row][column] -= 2 * plane[row] * plane[column] / square;
    return true;
}

static bool read_rotation_matrix(io_field field, fr_mat4 *step) {
    fr_mat3 rotation = {0};
    bool ok = api_read_rotation_matrix(field, &rotation);
    *step = fr_mat4_from_mat3(&rotation, (fr_vec3){0});
    return ok;
}

static bool read_rotation_vector(io_field field, fr_mat4 *step) {
    fr_mat3 rotation = {0};
    bool ok = api_read_rotation_vector(field, &rotation);
    *step = fr_mat4_from_mat3(&rotation, (fr_vec3){0});
    return ok;
}

static bool read_transform(io_field field, fr_mat4 *transform);

/* The depth of the recursion is within that of the JSON. */
static bool read_invert(io_field field, fr_mat4 *step) {
    fr_mat4 forward;
    if (!read_transform(field, &forward))
        return false;
    return (fr_mat4_invert(&forward, step) && fr_mat4_make_affine(step)) ||
           io_invalid(field, "these steps are singular, so nothing undoes them; take out any scale of 0");
}

/* In the order of step_keys. */
static step_reader *const step_readers[] = {read_scale,   read_rotate,     read_translate,
                                            read_reflect, api_read_affine, read_invert};

static bool append_step(io_field field, step_reader *read, fr_mat4 *transform) {
    fr_mat4 step;
    if (!field.json)
        return true;
    if (!read(field, &step))
        return false;
    *transform = fr_mat4_multiply(&step, transform);
    return fr_mat4_is_finite(transform) ||
           io_invalid(field, "the placement is too large to compute with; use smaller numbers");
}

static bool read_step(io_field field, fr_mat4 *transform) {
    int kind;
    if (!io_read_object(field, step_keys) || !io_read_choice(field, step_keys, &kind))
        return false;
    if (kind < 0)
        return io_invalid(field,
                          "the step is empty; give one of scale, rotate, translate, reflect, matrix, invert");
    return append_step(io_member(&field, step_keys[kind]), step_readers[kind], transform);
}

static bool read_transform(io_field field, fr_mat4 *transform) {
    json_t *first = json_array_get(field.json, 0);
    *transform = fr_mat4_identity();
    if (!json_is_array(field.json))
        return io_expected(field, "a matrix of 3 or 4 rows, or a list of steps");
    if (json_is_array(first) || json_is_number(first))
        return api_read_affine(field, transform);
    for (size_t i = 0; i < json_array_size(field.json); i++)
        if (!fr_job_check_at(&field.context->job, i + 1) || !read_step(io_item(&field, i), transform))
            return false;
    return true;
}

bool api_read_placement(const io_field *object, fr_mat4 *parent_from_object) {
    /* In the order in which they apply. */
    static const struct {
        const char *key;
        step_reader *read;
    } parts[] = {{"scale", read_scale},          {"rotate", read_rotate},       {"R", read_rotation_matrix},
                 {"rvec", read_rotation_vector}, {"translate", read_translate}, {"t", read_translate}};
    io_field transform = io_member(object, "transform");
    int chosen;
    *parent_from_object = fr_mat4_identity();
    if (!io_read_choice(*object, (const char *const[]){"rotate", "R", "rvec", NULL}, &chosen) ||
        !io_read_choice(*object, (const char *const[]){"translate", "t", NULL}, &chosen))
        return false;
    for (size_t i = 0; i < FR_COUNT(parts); i++) {
        io_field field = io_member(object, parts[i].key);
        if (field.json && transform.json)
            return io_invalid(transform,
                              "there is both `transform` and `%s`; make the second a step of the first",
                              parts[i].key);
        if (!append_step(field, parts[i].read, parent_from_object))
            return false;
    }
    return !transform.json || read_transform(transform, parent_from_object);
}
