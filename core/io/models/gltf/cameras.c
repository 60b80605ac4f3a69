#include "io/models/gltf/cameras.h"

#include "math/elementary.h"
#include "math/mat4.h"

static double number_or_zero(const io_field *object, const char *key) {
    return json_number_value(io_member(object, key).json);
}

/* Its matrix is all zeros until it has a pose. */
static io_model_camera read_camera(io_field item) {
    const char *type = json_string_value(io_member(&item, "type").json);
    bool orthographic = type ? strcmp(type, "orthographic") == 0 : io_has(&item, "orthographic");
    io_field lens = io_member(&item, orthographic ? "orthographic" : "perspective");
    return (io_model_camera){.orthographic = orthographic,
                             .fov_y = number_or_zero(&lens, "yfov") * 180 / FR_PI,
                             .aspect = number_or_zero(&lens, "aspectRatio"),
                             .half_width = number_or_zero(&lens, "xmag"),
                             .half_height = number_or_zero(&lens, "ymag"),
                             .near = number_or_zero(&lens, "znear"),
                             .far = number_or_zero(&lens, "zfar")};
}

static bool has_pose(const io_model_camera *camera) {
    return camera->model_from_camera.m[3][3] != 0;
}

static bool pose_camera(io_gltf *gltf, io_field node, io_model_camera *cameras) {
    if (!io_has(&node, "camera"))
        return true;
    io_field item;
    if (!io_gltf_follow(gltf, io_member(&node, "camera"), IO_GLTF_CAMERAS, &item))
        return io_gltf_tolerate(gltf, "a camera");
    if (has_pose(&cameras[item.index]))
        return true;
    const fr_mat4 *model_from_node = io_gltf_place(gltf, node);
    if (!model_from_node)
        return io_gltf_tolerate(gltf, "a camera's pose");
    cameras[item.index].model_from_camera = *model_from_node;
    return true;
}

bool io_gltf_add_cameras(io_gltf *gltf, const io_gltf_scene *scene) {
    size_t count = io_gltf_count(gltf, IO_GLTF_CAMERAS);
    if (count == 0)
        return true;
    io_model_camera *cameras = io_alloc(gltf->reader->context, count, sizeof *cameras);
    if (!cameras)
        return false;
    for (size_t i = 0; i < count; i++)
        cameras[i] = read_camera(io_gltf_item(gltf, IO_GLTF_CAMERAS, i));
    for (size_t i = 0; i < scene->count + io_gltf_count(gltf, IO_GLTF_NODES); i++) {
        size_t node = i < scene->count ? scene->nodes[i] : i - scene->count;
        if (!fr_job_check_at(gltf->job, i) ||
            !pose_camera(gltf, io_gltf_item(gltf, IO_GLTF_NODES, node), cameras))
            return false;
    }
    for (size_t i = 0; i < count; i++)
        if (!has_pose(&cameras[i]))
            cameras[i].model_from_camera = fr_mat4_identity();
    gltf->reader->model->cameras = cameras;
    gltf->reader->model->camera_count = count;
    return true;
}
