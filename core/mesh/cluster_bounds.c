#include "mesh/cluster_bounds.h"

#include "mesh/cluster_vectors.h"

static v3 middle_of_box(const fr_cluster *cluster) {
    v3 low = fr_cluster_positions(cluster, 0);
    v3 high = low;
    for (int first = FR_LANES; first < cluster->vertex_count; first += FR_LANES) {
        v3 p = fr_cluster_positions(cluster, first);
        low = v3_min(low, p);
        high = v3_max(high, p);
    }
    v3 sum = v3_splat((float[3]){v_greatest(high.x) + v_least(low.x), v_greatest(high.y) + v_least(low.y),
                                 v_greatest(high.z) + v_least(low.z)});
    return v3_scale(sum, v_splat(0.5F));
}

static void find_sphere(fr_cluster *cluster) {
    v3 center = middle_of_box(cluster);
    vfloat farthest = v_splat(0);
    for (int first = 0; first < cluster->vertex_count; first += FR_LANES) {
        v3 offset = v3_sub(fr_cluster_positions(cluster, first), center);
        farthest = v_max(farthest, v3_dot(offset, offset));
    }
    float radius = sqrtf(v_greatest(farthest)) + 2e-6F; /* past any rounding in a test against it */
    memcpy(cluster->sphere, (float[4]){center.x[0], center.y[0], center.z[0], radius}, sizeof cluster->sphere);
}

/* A triangle without area, and a lane past the last triangle, has a normal of zero and no say. */
static void find_cone(fr_cluster *cluster, const quad *rows) {
    v3 normals[FR_CLUSTER_PRIMITIVES / FR_LANES];
    v3 sum = v3_splat((float[3]){0});
    int count = (cluster->count + FR_LANES - 1) / FR_LANES;
    for (int i = 0; i < count; i++) {
        v3 corners[3];
        FR_UNROLL
        for (int corner = 0; corner < 3; corner++) {
            vfloat xyz[4];
            v_load_rows(xyz, (const float *)rows, fr_cluster_corners(cluster) + 3 * FR_LANES * i + corner, 3,
                        FR_FLOATS_PER_STEP);
            corners[corner] = (v3){xyz[0], xyz[1], xyz[2]};
        }
        v3 normal = v3_cross(v3_sub(corners[1], corners[0]), v3_sub(corners[2], corners[0]));
        normals[i] = v3_unit(v3_scale(normal, v_splat(0x1p40F))); /* away from underflow */
        sum = v3_add(sum, normals[i]);
    }
    fr_vec3 total = {0};
    for (int lane = 0; lane < FR_LANES; lane++)
        total = fr_add(total, (fr_vec3){sum.x[lane], sum.y[lane], sum.z[lane]});
    fr_vec3_store(cluster->cone_axis, fr_unit(total));
    vfloat least = v_splat(1);
    for (int i = 0; i < count; i++)
        least = v_min(least, v_select(v3_dot(normals[i], normals[i]) > 0,
                                      v3_along(cluster->cone_axis, normals[i]), least));
    float cosine = v_least(least);
    if (cosine > 0)
        cluster->cone_sine = sqrtf(1 - cosine * cosine) + 2e-3F;
}

void fr_cluster_bound(fr_cluster *cluster, const quad *rows, int corners) {
    find_sphere(cluster);
    cluster->cone_sine = 2; /* no direction passes */
    if (corners == 3)
        find_cone(cluster, rows);
}
