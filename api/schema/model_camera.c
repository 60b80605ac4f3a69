#include "schema/model_camera.h"

#include "camera/pose.h"
#include "math/mat4.h"

static fr_projection projection_of(const io_model_camera *source, double scale) {
    double x = scale * source->half_width;
    double y = scale * source->half_height;
    return (fr_projection){.type =
                               source->orthographic ? FR_PROJECTION_ORTHOGRAPHIC : FR_PROJECTION_PERSPECTIVE,
                           .near = {true, scale * source->near},
                           .far = {source->far != 0, scale * source->far},
                           .fov_y = {true, source->fov_y},
                           .aspect = {source->aspect != 0, source->aspect},
                           .bounds = {true, -x, x, -y, y}};
}

bool api_camera_from_model(io_context *context, const io_model_camera *source, const fr_mat4 *world_from_model,
                           fr_camera *camera) {
    fr_vec3 back_in_model = fr_unit(fr_xyz(fr_mat4_column(&source->model_from_camera, 2)));
    fr_mat4 world_from_camera = fr_mat4_multiply(world_from_model, &source->model_from_camera);
    fr_vec3 eye = fr_xyz(fr_mat4_column(&world_from_camera, 3));
    fr_vec3 n = fr_unit(fr_xyz(fr_mat4_column(&world_from_camera, 2)));
    fr_vec3 u = fr_unit(fr_cross(fr_xyz(fr_mat4_column(&world_from_camera, 1)), n));
    if (!(fr_length(u) > 0.5))
        return io_fail(
            context, FR_INVALID_VALUE,
            "the model's camera has no direction, because its node or its placement has a scale of 0; "
            "mend that, or give a pose");
    camera->pose = FR_POSE_MATRIX;
    camera->view_matrix = fr_view_from_axes(eye, u, n);
    camera->projection = projection_of(source, fr_length(fr_mat4_direction(world_from_model, back_in_model)));
    return true;
}
