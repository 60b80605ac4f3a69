#include "scene/extent.h"

#include "base/job.h"
#include "math/mat4.h"
#include "mesh/cluster_vectors.h"
#include "mesh/mesh.h"

static fr_vec4 plane_in_model(const fr_placed *instance, fr_vec4 plane) {
    return fr_mat4_pull_plane(&instance->world_from_model, plane);
}

fr_mat4 fr_world_from_instance_local(const fr_placed *instance) {
    fr_mat4 model_from_local = fr_model_from_local(instance->mesh);
    return fr_mat4_multiply(&instance->world_from_model, &model_from_local);
}

double fr_box_reach(fr_box box, fr_vec4 plane) {
    if (fr_box_is_empty(box))
        return -INFINITY;
    fr_vec4 corner = {plane.x > 0 ? box.max.x : box.min.x, plane.y > 0 ? box.max.y : box.min.y,
                      plane.z > 0 ? box.max.z : box.min.z, 1};
    return fr_dot4(plane, corner);
}

static float cluster_reach(const fr_cluster *cluster, const float normal[3], float best) {
    vfloat greatest = v_splat(best);
    for (int first = 0; first < cluster->vertex_count; first += FR_LANES)
        greatest = v_max(v3_along(normal, fr_cluster_positions(cluster, first)), greatest);
    return v_greatest(greatest);
}

/* How far the spheres of a vector of clusters reach. The lanes past the last cluster repeat it. */
FR_INLINE vfloat spheres_reach(const fr_primitive_set *set, uint32_t first, const float normal[3]) {
    quad spheres[FR_LANES];
    FR_UNROLL
    for (uint32_t lane = 0; lane < FR_LANES; lane++)
        spheres[lane] = quad_load(set->clusters[FR_MIN(first + lane, set->cluster_count - 1)].sphere);
    vfloat columns[4];
    v_from_rows(columns, spheres);
    return v3_along(normal, (v3){columns[0], columns[1], columns[2]}) + columns[3];
}

/* Along a unit normal in local space. A sparse first round finds a good vertex, which few clusters can beat. */
static float set_reach(const fr_primitive_set *set, const float normal[3], float best) {
    for (uint32_t step = 8 * FR_LANES; step >= FR_LANES; step /= 8)
        for (uint32_t first = 0; first < set->cluster_count; first += step) {
            vfloat reach = spheres_reach(set, first, normal);
            for (uint32_t lane = 0; vi_any(reach > best) && lane < FR_MIN(FR_LANES, set->cluster_count - first);
                 lane++)
                if (reach[lane] > best)
                    best = cluster_reach(&set->clusters[first + lane], normal, best);
        }
    return best;
}

static fr_vec3 clusters_corner(const fr_mesh *mesh, float sign) {
    float reach[3] = {-INFINITY, -INFINITY, -INFINITY};
    for (int axis = 0; axis < 3; axis++) {
        float normal[3] = {0};
        normal[axis] = sign;
        for (int kind = 0; kind < FR_PRIMITIVE_KINDS; kind++)
            reach[axis] = set_reach(&mesh->sets[kind], normal, reach[axis]);
    }
    return fr_add(mesh->origin, fr_scale(fr_vec3_of(reach), sign * mesh->scale));
}

fr_box fr_clusters_bounds(const fr_mesh *mesh) {
    return (fr_box){clusters_corner(mesh, -1), clusters_corner(mesh, 1)};
}

static double instance_reach(const fr_placed *instance, fr_vec4 world_plane, double best) {
    fr_vec4 plane = plane_in_model(instance, world_plane);
    double bound = fr_box_reach(instance->mesh->info.bounds, plane);
    if (!(bound > best))
        return best;
    if ((plane.x != 0) + (plane.y != 0) + (plane.z != 0) <= 1)
        return bound; /* a vertex touches each face of the box */
    fr_mat4 model_from_local = fr_model_from_local(instance->mesh);
    plane = fr_mat4_pull_plane(&model_from_local, plane);
    double length = fr_length(fr_xyz(plane));
    float normal[3];
    fr_vec3_store(normal, fr_unit(fr_xyz(plane)));
    float reach =
        (float)fr_clamp((best - plane.w) / length, -2, 2) - 1e-6F; /* local positions are within +-1 */
    for (int kind = 0; kind < FR_PRIMITIVE_KINDS; kind++)
        reach = set_reach(&instance->mesh->sets[kind], normal, reach);
    return FR_MAX(best, reach * length + plane.w);
}

/* The instance whose box reaches farthest, or NULL if nothing is drawn. */
static const fr_placed *farthest_box(const fr_snapshot *scene, fr_vec4 plane, double *reach) {
    const fr_placed *farthest = NULL;
    *reach = -INFINITY;
    for (size_t i = 0; i < scene->instance_count; i++) {
        const fr_placed *instance = &scene->instances[i];
        double value = fr_box_reach(instance->mesh->info.bounds, plane_in_model(instance, plane));
        if (value > *reach) {
            *reach = value;
            farthest = instance;
        }
    }
    return farthest;
}

double fr_snapshot_reach_bound(const fr_snapshot *scene, fr_vec4 plane) {
    double reach;
    farthest_box(scene, plane, &reach);
    return reach;
}

double fr_snapshot_reach(const fr_snapshot *scene, fr_vec4 plane) {
    double best;
    const fr_placed *first = farthest_box(scene, plane, &best);
    if (!first)
        return best;
    best = instance_reach(first, plane, -INFINITY);
    for (size_t i = 0; i < scene->instance_count; i++)
        if (&scene->instances[i] != first)
            best = instance_reach(&scene->instances[i], plane, best);
    return best;
}

static fr_vec3 reach_along_axes(const fr_snapshot *scene, double sign) {
    return (fr_vec3){sign * fr_snapshot_reach(scene, (fr_vec4){sign, 0, 0, 0}) + 0,
                     sign * fr_snapshot_reach(scene, (fr_vec4){0, sign, 0, 0}) + 0,
                     sign * fr_snapshot_reach(scene, (fr_vec4){0, 0, sign, 0}) + 0};
}

fr_box fr_snapshot_bounds(const fr_snapshot *scene) {
    return (fr_box){reach_along_axes(scene, -1), reach_along_axes(scene, 1)};
}
