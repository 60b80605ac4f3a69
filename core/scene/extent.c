#include "scene/extent.h"

#include "base/job.h"
#include "math/mat4.h"
#include "scene/mesh.h"

static fr_vec4 plane_in_model(const fr_instance *instance, fr_vec4 plane) {
    fr_mat4 world_from_model = fr_world_from_model(instance);
    return fr_mat4_pull_plane(&world_from_model, plane);
}

double fr_box_reach(fr_box box, fr_vec4 plane) {
    if (fr_box_is_empty(box))
        return -INFINITY;
    fr_vec4 corner = {plane.x > 0 ? box.max.x : box.min.x, plane.y > 0 ? box.max.y : box.min.y,
                      plane.z > 0 ? box.max.z : box.min.z, 1};
    return fr_dot4(plane, corner);
}

static double cluster_reach(const fr_cluster *cluster, fr_vec4 plane, double best) {
    for (int vertex = 0; vertex < cluster->vertex_count; vertex++) {
        double value = fr_dot4(plane, fr_extend(fr_cluster_position(cluster, vertex), 1));
        best = FR_MAX(best, value);
    }
    return best;
}

static double sphere_reach(const fr_cluster *cluster, fr_vec4 plane, double length) {
    return fr_dot4(plane, fr_extend(fr_vec3_of(cluster->center), 1)) + cluster->radius * length;
}

/* The most promising cluster is opened first, after which few others can beat the best. */
static double set_reach(const fr_primitive_set *set, fr_vec4 plane, double best) {
    double length = fr_length(fr_xyz(plane));
    const fr_cluster *promising = NULL;
    double promise = best;
    for (uint32_t i = 0; i < set->cluster_count; i++) {
        double value = sphere_reach(&set->clusters[i], plane, length);
        if (value > promise) {
            promise = value;
            promising = &set->clusters[i];
        }
    }
    if (!promising)
        return best;
    best = cluster_reach(promising, plane, best);
    for (uint32_t i = 0; i < set->cluster_count; i++)
        if (sphere_reach(&set->clusters[i], plane, length) > best)
            best = cluster_reach(&set->clusters[i], plane, best);
    return best;
}

static double instance_reach(const fr_instance *instance, fr_vec4 world_plane, double best) {
    fr_vec4 plane = plane_in_model(instance, world_plane);
    double bound = fr_box_reach(instance->mesh->info.bounds, plane);
    if (!(bound > best))
        return best;
    if ((plane.x != 0) + (plane.y != 0) + (plane.z != 0) <= 1)
        return bound; /* a vertex touches each face of the box */
    fr_mat4 model_from_local = fr_model_from_local(instance->mesh);
    for (int kind = 0; kind < FR_PRIMITIVE_KINDS; kind++)
        best = set_reach(&instance->mesh->sets[kind], fr_mat4_pull_plane(&model_from_local, plane), best);
    return best;
}

/* The instance whose box reaches farthest, or NULL if nothing is drawn. */
static const fr_instance *farthest_box(const fr_scene *scene, fr_vec4 plane, double *reach) {
    const fr_instance *farthest = NULL;
    *reach = -INFINITY;
    for (size_t i = 0; i < scene->instance_count; i++) {
        const fr_instance *instance = &scene->instances[i];
        double value = fr_box_reach(instance->mesh->info.bounds, plane_in_model(instance, plane));
        if (value > *reach) {
            *reach = value;
            farthest = instance;
        }
    }
    return farthest;
}

double fr_scene_reach_bound(const fr_scene *scene, fr_vec4 plane) {
    double reach;
    farthest_box(scene, plane, &reach);
    return reach;
}

double fr_scene_reach(const fr_scene *scene, fr_vec4 plane) {
    double best;
    const fr_instance *first = farthest_box(scene, plane, &best);
    if (!first)
        return best;
    best = instance_reach(first, plane, -INFINITY);
    for (size_t i = 0; i < scene->instance_count; i++)
        if (&scene->instances[i] != first)
            best = instance_reach(&scene->instances[i], plane, best);
    return best;
}

static fr_vec3 reach_along_axes(const fr_scene *scene, double sign) {
    return (fr_vec3){sign * fr_scene_reach(scene, (fr_vec4){sign, 0, 0, 0}) + 0,
                     sign * fr_scene_reach(scene, (fr_vec4){0, sign, 0, 0}) + 0,
                     sign * fr_scene_reach(scene, (fr_vec4){0, 0, sign, 0}) + 0};
}

fr_box fr_scene_bounds(const fr_scene *scene) {
    return (fr_box){reach_along_axes(scene, -1), reach_along_axes(scene, 1)};
}
