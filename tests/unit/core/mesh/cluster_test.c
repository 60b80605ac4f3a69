#include <criterion/criterion.h>
#include <stdlib.h>

#include "base/job.h"
#include "mesh/cluster.h"
#include "mesh/clustering.h"
#include "support/random.h"

typedef enum layout { SCATTERED, IN_ONE_PLACE, ON_A_LINE, EVER_CLOSER, LAYOUTS } layout;

static float *make_vertices(layout kind, size_t count, test_random *random) {
    float *vertices = calloc(3 * count * sizeof(float) + FR_VECTOR_SLACK, 1);
    for (size_t i = 0; i < count; i++) {
        fr_vec3 places[LAYOUTS] = {[SCATTERED] = test_point(random, 1),
                                   [IN_ONE_PLACE] = {0.5, 0.5, 0.5},
                                   [ON_A_LINE] = {0, (double)i / (double)count, 0},
                                   [EVER_CLOSER] = {ldexp(1, -(int)(140 * i / count)), 0, 0}};
        fr_vec3_store(vertices + 3 * i, places[kind]);
    }
    return vertices;
}

static bool holds_its_primitive(const fr_primitive_set *set, const float *vertices, const fr_cluster *cluster,
                                int at) {
    bool ok = true;
    for (int corner = 0; corner < set->corners; corner++) {
        int vertex = fr_cluster_corners(cluster)[at * set->corners + corner] / FR_CORNER_STEP;
        size_t index = set->indices[fr_cluster_ordinals(cluster)[at] * set->corners + corner];
        fr_vec3 position = fr_vec3_of(vertices + 3 * index);
        ok = ok && vertex < cluster->vertex_count &&
             fr_length(fr_sub(fr_cluster_position(cluster, vertex), position)) == 0 &&
             fr_length(fr_sub(fr_vec3_of(cluster->sphere), position)) <= cluster->sphere[3];
    }
    return ok;
}

/* With a `step` of 1 neighbours share vertices, as in a strip. */
static void check_clusters(layout kind, int corners, uint32_t count, int step, bool tight) {
    fr_job job = {0};
    float *vertices = make_vertices(kind, (size_t)count * step + corners, &(test_random){count});
    fr_primitive_set set = {corners, count, .indices = fr_indices_alloc(&job, (size_t)count * corners)};
    for (uint32_t i = 0; i < count * corners; i++)
        set.indices[i] = i / corners * step + i % corners;
    cr_assert(fr_clusters_build(&job, &set, vertices, 3, tight));
    bool *seen = calloc(count, sizeof *seen);
    uint32_t right = 0;
    uint32_t all = 0;
    for (const fr_cluster *cluster = set.clusters; cluster < set.clusters + set.cluster_count; cluster++)
        for (int i = 0; i < cluster->count; i++, all++) {
            uint32_t ordinal = fr_cluster_ordinals(cluster)[i];
            right += !seen[ordinal] && holds_its_primitive(&set, vertices, cluster, i);
            seen[ordinal] = true;
        }
    cr_assert(right == count && all == count, "layout %d, %d corners: %u of %u", kind, corners, right, count);
    cr_assert_leq(set.cluster_count, 1 + count / 4, "layout %d, %d corners, %u", kind, corners, count);
    free(seen);
    free(vertices);
    fr_primitive_set_free(&set);
}

Test(cluster, each_primitive_is_in_one_cluster_and_its_sphere_however_they_lie) {
    const uint32_t counts[] = {1, FR_CLUSTER_PRIMITIVES, FR_CLUSTER_PRIMITIVES + 1, 20000};
    for (layout kind = 0; kind < LAYOUTS; kind++)
        for (int corners = 1; corners <= 3; corners++)
            for (size_t i = 0; i < FR_COUNT(counts); i++)
                for (int tight = 0; tight < 2; tight++) {
                    check_clusters(kind, corners, counts[i], 1, tight);
                    check_clusters(kind, corners, counts[i], corners, tight);
                }
}

Test(cluster, of_a_large_set_hold_each_primitive_once) {
    check_clusters(ON_A_LINE, 3, (1 << 19) + 7, 1, true);
}

/* Each row of the grid ends inside a run of points, which so jumps across the whole cloud. */
Test(cluster, of_a_scan_are_small_though_its_rows_jump_back) {
    enum { SIDE = 301, COUNT = SIDE * SIDE };
    fr_job job = {0};
    float *vertices = calloc(COUNT * sizeof(float[3]) + FR_VECTOR_SLACK, 1);
    fr_primitive_set set = {1, COUNT, .indices = fr_indices_alloc(&job, COUNT)};
    for (uint32_t i = 0; i < COUNT; i++) {
        div_t place = div((int)i, SIDE);
        fr_vec3_store(vertices + 3 * i, (fr_vec3){place.rem, place.quot, 0});
        set.indices[i] = i;
    }
    cr_assert(fr_clusters_build(&job, &set, vertices, 3, false));
    for (const fr_cluster *cluster = set.clusters; cluster < set.clusters + set.cluster_count; cluster++)
        cr_assert_lt(cluster->sphere[3], SIDE / 8.0);
    free(vertices);
    fr_primitive_set_free(&set);
}
