#include <criterion/criterion.h>
#include <string.h>

#include "base/job.h"
#include "math/elementary.h"
#include "math/mat4.h"
#include "mesh/outline.h"
#include "scene/extent.h"
#include "support/picture.h"
#include "support/random.h"

Test(mesh, an_index_out_of_range_names_its_primitive) {
    fr_job job = {0};
    fr_mesh_desc desc = {3, (const float[9]){0}, .lines = {.count = 2, (const uint32_t[]){0, 1, 2, 3}}};
    cr_assert_null(fr_mesh_create(&job, &desc));
    cr_assert_eq(job.error.code, FR_INVALID_VALUE);
    cr_assert_str_eq(job.error.field, "/lines/1");
}

Test(mesh, what_is_not_finite_is_dropped_or_repaired_and_the_rest_keeps_its_number) {
    test_picture *p = test_picture_begin(4, 4);
    const float positions[] = {-9, 9, -1, -9, -30, -1, 30, 9, -1, NAN, 0, 0, 1e30F, 0, 0};
    const fr_color colors[] = {{NAN, 0, 0, 1}, {1, 1, 1, 1}, {1, 1, 1, 1}, {1, 1, 1, 1}, {1, 1, 1, 1}};
    test_add_mesh(p, (fr_mesh_desc){5, positions, .colors = colors,
                                    .triangles = {.count = 2, (const uint32_t[]){0, 4, 3, 0, 1, 2}}});
    const fr_mesh_info *info = fr_mesh_describe(p->instances[0].mesh);
    cr_assert(info->triangles == 1 && info->dropped == 1 && info->repaired == 1 && info->bounds.max.x == 30);
    test_draw(p);
    cr_assert(p->frame.primitive[5] == 1 && test_color_at(p, 1, 1) == 0xffffffff);
    test_picture_end(p);
}

enum { SIDES = 24 };

/* The wall and the top of a prism about y, as a soup in which every third triangle is wound the other way. */
static void add_prism_soup(test_picture *p, const uint32_t *groups) {
    float positions[SIDES][3][3][3];
    for (int side = 0; side < SIDES; side++) {
        fr_vec3 a = {fr_sin(15 * side), 1, fr_cos(15 * side)};
        fr_vec3 b = {fr_sin(15 * (side + 1)), 1, fr_cos(15 * (side + 1))};
        const fr_vec3 corners[3][3] = {
            {a, {a.x, -1, a.z}, {b.x, -1, b.z}}, {a, {b.x, -1, b.z}, b}, {a, b, {0, 1, 0}}};
        for (int i = 0; i < 9; i++)
            fr_vec3_store(positions[side][i / 3][(side + i / 3) % 3 ? i % 3 : 2 - i % 3],
                          corners[i / 3][i % 3]);
    }
    test_add_mesh(p, (fr_mesh_desc){(size_t)9 * SIDES, (const float *)positions,
                                    .triangles.count = (size_t)3 * SIDES, .smooth_angle = 30,
                                    .smooth_groups = groups});
}

/* The largest gap between the normals in the picture and those of a true cylinder. */
static double normal_error(test_picture *p) {
    p->camera = (fr_camera){0};
    test_draw(p);
    double worst = 0;
    for (size_t i = 0; i < (size_t)p->frame.width * p->frame.height; i++) {
        fr_vec3 at = fr_vec3_of(p->frame.position + 3 * i);
        fr_vec3 wanted =
            p->frame.primitive[i] % 3 == 2 ? (fr_vec3){0, 1, 0} : fr_unit((fr_vec3){at.x, 0, at.z});
        if (p->frame.id[i] && fr_dot(wanted, fr_unit(fr_xyz(fr_mat4_row(&p->view.view_from_world, 2)))) > 0.33)
            worst = fmax(worst, fr_length(fr_sub(fr_vec3_of(p->frame.normal + 3 * i), wanted)));
    }
    return worst;
}

Test(mesh, smoothing_rounds_a_soup_of_mixed_winding_and_keeps_its_crease) {
    test_picture *p = test_picture_begin(100, 100);
    add_prism_soup(p, NULL);
    cr_assert_lt(normal_error(p), 1e-3);
    cr_assert_eq(fr_mesh_outline(&p->job, p->instances[0].mesh, FR_OUTLINE_CREASES)->count, 2 * SIDES);
    test_picture_end(p);
}

Test(mesh, smoothing_group_zero_is_flat) {
    test_picture *p = test_picture_begin(100, 100);
    add_prism_soup(p, (const uint32_t[3 * SIDES]){0});
    cr_assert_float_eq(normal_error(p), 2 * fr_sin(7.5 / 2), 0.01);
    test_picture_end(p);
}

Test(mesh, a_wireframe_has_each_edge_once_and_no_diagonals) {
    test_picture *p = test_picture_begin(1, 1);
    test_add_shape(p, FR_SHAPE_BOX, fr_mat4_identity());
    test_add_shape(p, FR_SHAPE_TORUS, fr_mat4_identity());
    cr_assert_eq(fr_mesh_outline(&p->job, p->instances[0].mesh, FR_OUTLINE_WIREFRAME)->count, 12);
    const fr_mesh *torus = p->instances[1].mesh; /* Euler: a torus of quads has as many edges as triangles */
    cr_assert_eq(fr_mesh_outline(&p->job, torus, FR_OUTLINE_WIREFRAME)->count, torus->info.triangles);
    cr_assert_eq(fr_mesh_outline(&p->job, torus, FR_OUTLINE_CREASES)->count, 0);
    test_picture_end(p);
}

/* The divergence theorem gives the volume only if the surface is closed and wound outward. */
Test(mesh, shapes_have_their_volumes) {
    const double volumes[] = {8, 4 * M_PI / 3, 2 * M_PI, 2 * M_PI / 3, 2 * M_PI * M_PI * 0.75 / 16};
    for (fr_shape shape = FR_SHAPE_BOX; shape <= FR_SHAPE_TORUS; shape++) {
        fr_mesh *mesh = fr_mesh_create_shape(&(fr_job){0}, shape);
        double volume = 0;
        for (size_t i = 0; i < mesh->info.triangles; i++) {
            fr_vec3 corners[3];
            for (int k = 0; k < 3; k++)
                corners[k] = fr_scale(
                    fr_vec3_of(mesh->vertices + mesh->stride * mesh->sets[FR_TRIANGLES].indices[3 * i + k]),
                    mesh->scale);
            volume += fr_dot(corners[0], fr_cross(corners[1], corners[2])) / 6;
        }
        cr_assert_float_eq(volume / volumes[shape], 1, 0.01, "shape %d", shape);
        cr_assert(mesh->info.bounds.min.x == -1 && mesh->info.bounds.max.z == 1);
        fr_mesh_destroy(mesh);
    }
}

Test(extent, equals_the_greatest_over_all_vertices) {
    enum { COUNT = 3000 };
    static float positions[COUNT][3];
    test_random random = {1};
    test_picture *p = test_picture_begin(1, 1);
    cr_assert(fr_box_is_empty(fr_scene_bounds(&p->scene)));
    for (int i = 0; i < COUNT; i++)
        fr_vec3_store(positions[i], test_point(&random, 5));
    fr_placed placed[3];
    fr_snapshot scene = {.instances = placed, .instance_count = 3};
    for (int i = 0; i < 3; i++) {
        test_add_mesh(p, (fr_mesh_desc){COUNT, (const float *)positions, .points.count = COUNT});
        p->instances[i].world_from_model = fr_mat4_rotation(test_point(&random, 1), 50 * i);
        placed[i] =
            (fr_placed){.mesh = p->instances[i].mesh, .world_from_model = p->instances[i].world_from_model};
    }
    for (int run = 0; run < 100; run++) {
        fr_vec4 plane = fr_extend(test_point(&random, 2), run);
        double greatest = -INFINITY;
        for (int i = 0; i < 3 * COUNT; i++) {
            fr_vec3 at = fr_mat4_point(&p->instances[i % 3].world_from_model, fr_vec3_of(positions[i / 3]));
            greatest = fmax(greatest, fr_dot4(plane, fr_extend(at, 1)));
        }
        cr_assert_float_eq(fr_snapshot_reach(&scene, plane), greatest, 1e-5);
        cr_assert_geq(fr_snapshot_reach_bound(&scene, plane), greatest - 1e-9);
    }
    test_picture_end(p);
}
