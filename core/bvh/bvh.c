/* The top level: ray space, and a hierarchy over the instances. */
#include "bvh/bvh.h"

#include <stdlib.h>

#include "base/job.h"
#include "math/elementary.h"
#include "math/mat4.h"
#include "pool/kernels.h"
#include "pool/pool.h"
#include "scene/extent.h"
#include "scene/lookup.h"

static bool has_faces(const fr_placed *instance) {
    return instance->mesh->sets[FR_TRIANGLES].count && !instance->material->wireframe;
}

static int by_address(const void *a, const void *b) {
    uintptr_t first = (uintptr_t) * (const fr_mesh *const *)a;
    uintptr_t second = (uintptr_t) * (const fr_mesh *const *)b;
    return (first > second) - (first < second);
}

static bool build_mesh(fr_job *job, fr_arena *scratch, void *meshes, size_t index) {
    (void)scratch;
    return fr_mesh_get_bvh(job, ((const fr_mesh **)meshes)[index]) != NULL;
}

/* Those that are missing, each once and in parallel. */
static bool build_meshes(fr_job *job, const fr_snapshot *scene) {
    const fr_mesh **meshes = fr_alloc(job, scene->instance_count, sizeof(const fr_mesh *));
    if (!meshes)
        return false;
    size_t count = 0;
    for (const fr_placed *p = scene->instances; p < scene->instances + scene->instance_count; p++)
        if (has_faces(p) && !p->mesh->bvh && !(count && meshes[count - 1] == p->mesh))
            meshes[count++] = p->mesh;
    qsort((void *)meshes, count, sizeof(const fr_mesh *), by_address);
    size_t distinct = 0;
    for (size_t i = 0; i < count; i++)
        if (!distinct || meshes[distinct - 1] != meshes[i])
            meshes[distinct++] = meshes[i];
    bool ok = fr_parallel_for(job, distinct, build_mesh, (void *)meshes);
    fr_free((void *)meshes);
    return ok;
}

static void choose_ray_space(fr_bvh *bvh, fr_vec3 focus) {
    double origin[3] = {focus.x, focus.y, focus.z};
    double reach = 0;
    for (int axis = 0; axis < 3; axis++) {
        fr_vec4 along = {axis == 0, axis == 1, axis == 2, 0};
        double high = fr_snapshot_reach_bound(bvh->scene, along);
        double low = -fr_snapshot_reach_bound(bvh->scene, fr_scale4(along, -1));
        if (!isfinite(high - low))
            continue;
        origin[axis] = fr_clamp(origin[axis], low, high);
        reach = FR_MAX(reach, FR_MAX(high - origin[axis], origin[axis] - low));
    }
    bvh->origin = (fr_vec3){origin[0], origin[1], origin[2]};
    bvh->scale = ldexp(1, FR_MAX(-1000, FR_MIN(fr_exponent(reach), 1000)));
}

static double norm3(const fr_mat4 *matrix) {
    double sum = 0;
    for (int i = 0; i < 9; i++)
        sum += matrix->m[i / 3][i % 3] * matrix->m[i / 3][i % 3];
    return sqrt(sum);
}

/* A matrix that flattens a mesh has no inverse, so it gets a thickness that no picture can show. Its cofactors
 * then point along the missing axis alone. */
static void thicken(fr_mat4 *matrix) {
    fr_mat4 cofactors = fr_mat4_cofactors3(matrix);
    double area = norm3(&cofactors);
    double thickness = 1e-7 * norm3(matrix);
    double determinant = fr_mat4_determinant3(matrix);
    if (!(fabs(determinant) < thickness * area))
        return;
    for (int i = 0; i < 9; i++)
        matrix->m[i / 3][i % 3] +=
            cofactors.m[i / 3][i % 3] / area * (determinant < 0 ? -thickness : thickness);
}

static void store_columns(quad columns[4], const fr_mat4 *matrix) {
    for (int i = 0; i < 4; i++)
        columns[i] = (quad){(float)matrix->m[0][i], (float)matrix->m[1][i], (float)matrix->m[2][i], 0};
}

/* False for an instance that rays cannot hit. What shading needs is set all the same. */
static bool place(const fr_bvh *bvh, const fr_placed *placed, fr_bvh_instance *instance) {
    fr_mat4 ray_from_local = fr_world_from_instance_local(placed);
    const double origin[3] = {bvh->origin.x, bvh->origin.y, bvh->origin.z};
    for (int i = 0; i < 12; i++) {
        double *entry = &ray_from_local.m[i / 4][i % 4];
        *entry = (*entry - (i % 4 == 3 ? origin[i / 4] : 0)) / bvh->scale;
    }
    thicken(&ray_from_local);
    *instance =
        (fr_bvh_instance){.cut_out = fr_alpha_mode_on(placed->material, placed->mesh) != FR_ALPHA_OPAQUE,
                          .transmits = fr_transmits(placed->material)};
    store_columns(instance->ray_from_local, &ray_from_local);
    instance->mirrored = fr_mat4_determinant3(&ray_from_local) < 0;
    fr_mat4 cofactors = fr_mat4_cofactors3(&ray_from_local);
    double shrink = (instance->mirrored ? -1 : 1) / FR_MAX(norm3(&cofactors), 1e-300);
    for (int i = 0; i < 9; i++)
        instance->normal_from_local[i % 3][i / 3] = (float)(cofactors.m[i / 3][i % 3] * shrink);
    fr_mat4 local_from_ray;
    if (!has_faces(placed) || !(norm3(&ray_from_local) < 1e9) ||
        !(fr_length(fr_xyz(fr_mat4_column(&ray_from_local, 3))) < 1e9) ||
        !fr_mat4_invert(&ray_from_local, &local_from_ray) || !(norm3(&local_from_ray) < 1e17))
        return false;
    store_columns(instance->local_from_ray, &local_from_ray);
    instance->mesh = *placed->mesh->bvh;
    return true;
}

/* Around the boxes of the root's children, which fits a turned mesh better than one around the root's own. */
static fr_bvh_item box_instance(const fr_bvh_instance *instance, uint32_t index) {
    const fr_bvh_node *root = instance->mesh.nodes;
    const quad *m = instance->ray_from_local;
    quad low = quad_splat(INFINITY);
    quad high = -low;
    for (int child = 0; child < FR_BVH_WIDTH && root->planes[0][0][child] < INFINITY; child++) {
        quad least = m[3];
        quad most = m[3];
        for (int axis = 0; axis < 3; axis++) {
            quad a = m[axis] * root->planes[axis][0][child];
            quad b = m[axis] * root->planes[axis][1][child];
            least += quad_min(a, b);
            most += quad_max(a, b);
        }
        low = quad_min(low, least);
        high = quad_max(high, most);
    }
    quad rounding = FR_BVH_MARGIN * quad_abs(m[3]);
    return fr_bvh_item_of(low - rounding, high + rounding, index);
}

static void bound_root(fr_bvh *bvh) {
    bvh->low = quad_splat(INFINITY);
    bvh->high = -bvh->low;
    for (int child = 0; child < FR_BVH_WIDTH; child++)
        for (int axis = 0; axis < 3; axis++) {
            bvh->low[axis] = FR_MIN(bvh->low[axis], bvh->nodes->planes[axis][0][child]);
            bvh->high[axis] = FR_MAX(bvh->high[axis], bvh->nodes->planes[axis][1][child]);
        }
}

static bool build_top_level(fr_job *job, fr_arena *arena, fr_bvh *bvh, fr_bvh_item *items, uint32_t count) {
    fr_buffer tree = {0};
    fr_bvh_node *nodes =
        fr_bvh_build_tree(job, items, count, 1, &tree) ? fr_arena_alloc(arena, job, tree.size, 1) : NULL;
    for (size_t n = 0; nodes && n < tree.size / sizeof *nodes; n++) {
        nodes[n] = ((const fr_bvh_node *)tree.data)[n];
        for (int child = 0; child < FR_BVH_WIDTH; child++)
            if (nodes[n].counts[child])
                nodes[n].children[child] =
                    FR_BVH_LEAF | fr_bvh_item_number(&items[nodes[n].children[child] & ~FR_BVH_LEAF]);
    }
    fr_free(tree.data);
    bvh->nodes = nodes;
    if (nodes)
        bound_root(bvh);
    return nodes != NULL;
}

static void place_clip_planes(fr_bvh *bvh) {
    for (size_t i = 0; i < bvh->scene->clip_plane_count; i++) {
        fr_vec4 plane = bvh->scene->clip_planes[i];
        double length = FR_MAX(fr_length(fr_xyz(plane)), 1e-300);
        double offset = fr_clamp(fr_dot4(plane, fr_extend(bvh->origin, 1)) / length / bvh->scale, -1e9, 1e9);
        bvh->clip_planes[i] = (quad){(float)(plane.x / length), (float)(plane.y / length),
                                     (float)(plane.z / length), (float)offset};
    }
}

/* A node has eight children, so AVX-512 has nothing to add to AVX2. */
const fr_bvh *fr_bvh_create(fr_job *job, fr_arena *arena, const fr_snapshot *scene, fr_vec3 focus) {
    fr_bvh *bvh = fr_arena_alloc(arena, job, 1, sizeof *bvh);
    fr_bvh_instance *instances =
        bvh ? fr_arena_alloc(arena, job, scene->instance_count, sizeof *instances) : NULL;
    if (!instances || !build_meshes(job, scene))
        return NULL;
    *bvh = (fr_bvh){
        .scene = scene,
        .instances = instances,
        .kernel = FR_KERNEL_FOR(job->simd, &fr_bvh_kernel_baseline, &fr_bvh_kernel_avx2, &fr_bvh_kernel_avx2)};
    choose_ray_space(bvh, focus);
    place_clip_planes(bvh);
    fr_bvh_item *items = fr_alloc(job, scene->instance_count, sizeof *items);
    bool ok = items != NULL;
    uint32_t count = 0;
    for (uint32_t i = 0; ok && i < scene->instance_count; i++) {
        if (place(bvh, &scene->instances[i], &instances[i]))
            items[count++] = box_instance(&instances[i], i);
        ok = fr_job_check_at(job, i);
    }
    ok = ok && build_top_level(job, arena, bvh, items, count);
    fr_free(items);
    return ok ? bvh : NULL;
}
