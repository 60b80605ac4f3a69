/* Automatic framing and depth ranges, judged by projecting every vertex. */
#include "base/job.h"
#include "frusta/v1.h"
#include "math/mat4.h"
#include "support/close.h"
#include "support/random.h"

enum { POINTS = 200 };

static const fr_rect VIEWPORT = {0, 0, 400, 300};

static const fr_projection PROJECTIONS[] = {
    {.type = FR_PROJECTION_PERSPECTIVE},
    {FR_PROJECTION_PERSPECTIVE, .fov_y = {true, 100}},
    {FR_PROJECTION_FRUSTUM, .near = {true, 1e-7}, .bounds = {true, 1e-8, 9e-8, -2e-8, 4e-8}},
    {.type = FR_PROJECTION_ORTHOGRAPHIC},
    {FR_PROJECTION_OBLIQUE, .angle = {true, 30}, .ratio = {true, 0.5}},
    {FR_PROJECTION_INTRINSICS, .intrinsics = {500, 450, 120, 200, 30}},
    {FR_PROJECTION_WINDOW, .bounds = {true, 0, 4, -1, 1}, .focal_length = 5},
    {FR_PROJECTION_MATRIX, .matrix = {{{4, 0, 1, 0}, {0, 6, 0, 0}, {0, 0, -2, -4e-7}, {0, 0, -2, 0}}}},
};

typedef struct cloud {
    fr_vec3 points[POINTS];
    fr_mesh *mesh;
    fr_instance instance;
    fr_scene scene;
} cloud;

/* Lopsided, so that the middle of its picture is not that of its box. */
static void make_cloud(cloud *c, test_random *random, fr_vec3 size, double offset) {
    for (int i = 0; i < POINTS; i++) {
        fr_vec3 p = test_point(random, 1);
        c->points[i] = (fr_vec3){offset + size.x * p.x * (p.y + 1) / 2, size.y * p.y - offset,
                                 offset + size.z * p.z * p.z};
    }
    c->mesh = fr_mesh_create(
        &(fr_job){0}, &(fr_mesh_desc){POINTS, .precise_positions = &c->points[0].x, .points.count = POINTS});
    cr_assert_not_null(c->mesh);
    c->instance = (fr_instance){.mesh = c->mesh};
    c->scene = (fr_scene){.instances = &c->instance, .instance_count = 1};
}

static fr_view resolved(fr_camera camera, const fr_scene *scene) {
    fr_job job = {0};
    fr_view view;
    cr_assert(fr_camera_resolve(&job, &camera, scene, VIEWPORT, &view), "%s", job.error.message);
    return view;
}

static fr_vec3 ndc_of(const fr_view *view, fr_vec3 world) {
    fr_vec4 clip =
        fr_mat4_apply(&view->clip_from_view, fr_mat4_apply(&view->view_from_world, fr_extend(world, 1)));
    return clip.w > 0 ? fr_scale(fr_xyz(clip), 1 / clip.w) : (fr_vec3){INFINITY, INFINITY, INFINITY};
}

static fr_box picture_of(const cloud *c, const fr_view *views, size_t count) {
    fr_box box = fr_box_empty();
    for (size_t i = 0; i < count * POINTS; i++)
        box = fr_box_including(box, ndc_of(&views[i / POINTS], c->points[i % POINTS]));
    return box;
}

static double reach_of(fr_box box) {
    return fmax(fmax(-box.min.x, box.max.x), fmax(-box.min.y, box.max.y));
}

static void expect_whole_and_centred(fr_box box) {
    TEST_CLOSE(((fr_vec2){box.min.x + box.max.x, box.min.y + box.max.y}), 1e-3, (fr_vec2){0, 0});
    cr_assert(reach_of(box) < 1 && box.min.z > -1 && box.max.z < 1);
}

static fr_camera random_orbit(test_random *random, fr_projection projection) {
    fr_vec3 angles = test_point(random, 90);
    return (fr_camera){FR_POSE_ORBIT,
                       {.azimuth = {true, 2 * angles.x}, .elevation = {true, angles.y}},
                       .projection = projection};
}

Test(framing, is_tight_centred_and_whole_for_every_projection_at_any_scale) {
    static const struct {
        double size, offset;
    } scales[] = {{1, 0}, {1e-4, 0}, {1e6, 0}, {1, 1e6}, {1e-4, 1e6}};
    test_random random = {8};
    for (size_t i = 0; i < 10 * FR_COUNT(scales); i++) {
        cloud c;
        double size = scales[i / 10].size;
        make_cloud(&c, &random, fr_scale((fr_vec3){1, i % 2 ? 1 : 0.4, i % 3 ? 1 : 0}, size),
                   scales[i / 10].offset);
        for (size_t p = 0; p < FR_COUNT(PROJECTIONS); p++) {
            fr_view view = resolved(random_orbit(&random, PROJECTIONS[p]), &c.scene);
            fr_box box = picture_of(&c, &view, 1);
            expect_whole_and_centred(box);
            /* A wide lens could only fill the frame by touching the nearest point, and stops short of it. */
            if (p != 1 || view.near > 0.03 * size)
                TEST_CLOSE(reach_of(box), 1e-3, 0.9);
        }
        fr_mesh_destroy(c.mesh);
    }
}

Test(framing, keeps_a_given_target_distance_margin_or_height) {
    test_random random = {9};
    cloud c;
    make_cloud(&c, &random, (fr_vec3){1, 2, 3}, 10);
    fr_vec3 target = {10.5, -10, 11};
    for (fr_projection_type type = FR_PROJECTION_PERSPECTIVE; type <= FR_PROJECTION_ORTHOGRAPHIC; type += 2) {
        fr_view view = resolved(
            (fr_camera){.orbit = {.target = {true, target}, .margin = {true, 0.2}}, .projection.type = type},
            &c.scene);
        TEST_CLOSE(reach_of(picture_of(&c, &view, 1)), 1e-6, 0.6);
        TEST_CLOSE(fr_mat4_point(&view.view_from_world, target), 1e-12, (fr_vec3){0, 0, -view.target_distance});
    }
    fr_view far_off = resolved((fr_camera){.orbit.distance = {true, 30}}, &c.scene);
    expect_whole_and_centred(picture_of(&c, &far_off, 1));
    TEST_CLOSE(fr_mat4_point(&far_off.view_from_world, fr_box_center(fr_scene_bounds(&c.scene))).z, 1e-12, -30);
    fr_view tall = resolved((fr_camera){.orbit.view = FR_VIEW_TOP, .projection.height = {true, 20}}, &c.scene);
    expect_whole_and_centred(picture_of(&c, &tall, 1));
    TEST_CLOSE(tall.clip_from_view.m[1][1], 0, 0.1);
    fr_mesh_destroy(c.mesh);
}

Test(framing, puts_the_scene_between_planes_that_are_given) {
    static const fr_projection fixed[] = {
        {FR_PROJECTION_PERSPECTIVE, .near = {true, 50}},
        {FR_PROJECTION_ORTHOGRAPHIC, .near = {true, 50}},
        {FR_PROJECTION_ORTHOGRAPHIC, .near = {true, -2}, .far = {true, 2}},
        {FR_PROJECTION_MATRIX, .matrix = {{{0.3, 0, 0, 2}, {0, 0.3, 0, 0}, {0, 0, -0.5, -9}, {0, 0, 0, 1}}}}};
    test_random random = {10};
    cloud c;
    make_cloud(&c, &random, (fr_vec3){1, 1, 1}, 7);
    for (size_t i = 0; i < FR_COUNT(fixed); i++) {
        fr_view view = resolved(random_orbit(&random, fixed[i]), &c.scene);
        expect_whole_and_centred(picture_of(&c, &view, 1));
    }
    fr_mesh_destroy(c.mesh);
}

Test(framing, copes_with_points_lines_and_planes_from_every_side) {
    static const fr_vec3 sizes[] = {{0, 0, 0}, {0, 0, 1}, {0, 1e-4, 0}, {1e6, 0, 0}, {1, 0, 1}};
    test_random random = {11};
    for (size_t i = 0; i < 2 * FR_COUNT(sizes); i++) {
        cloud c;
        make_cloud(&c, &random, sizes[i / 2], i % 2 ? 1e6 : 0);
        for (fr_named_view name = FR_VIEW_NONE; name <= FR_VIEW_DIMETRIC; name++)
            for (size_t p = 0; p < FR_COUNT(PROJECTIONS); p += 3) {
                fr_view view = resolved(
                    (fr_camera){FR_POSE_ORBIT, .orbit.view = name, .projection = PROJECTIONS[p]}, &c.scene);
                expect_whole_and_centred(picture_of(&c, &view, 1));
            }
        fr_mesh_destroy(c.mesh);
    }
}

Test(framing, has_defaults_with_nothing_to_frame) {
    fr_view none = resolved((fr_camera){0}, NULL);
    fr_view empty = resolved((fr_camera){0}, &(fr_scene){0});
    cr_assert(none.near == 0.1 && none.far == 1000);
    TEST_CLOSE(empty.view_from_world, 0, none.view_from_world);
    TEST_CLOSE(empty.clip_from_view, 0, none.clip_from_view);
    cr_assert_gt(resolved((fr_camera){.projection.near = {true, 5000}}, NULL).far, 5000);
    cr_assert_lt(resolved((fr_camera){.projection.far = {true, 0.01}}, NULL).near, 0.01);
}

Test(framing, shares_one_view_round_a_turntable) {
    enum { FRAMES = 12 };
    test_random random = {12};
    cloud c;
    make_cloud(&c, &random, (fr_vec3){3, 1, 0.5}, 100);
    for (size_t p = 0; p < FR_COUNT(PROJECTIONS); p++) {
        fr_camera camera = {FR_POSE_ORBIT, .projection = PROJECTIONS[p]};
        fr_view views[FRAMES];
        cr_assert(fr_camera_turntable(&(fr_job){0}, &camera, &c.scene, VIEWPORT, FRAMES, views));
        expect_whole_and_centred(picture_of(&c, views, FRAMES));
        TEST_CLOSE(reach_of(picture_of(&c, views, FRAMES)), 1e-3, 0.9);
        TEST_CLOSE(views[5].clip_from_view, 0, views[0].clip_from_view);
        /* Two steps of 30 degrees lead from the default azimuth to +x. */
        TEST_CLOSE(fr_xyz(fr_mat4_row(&views[2].view_from_world, 0)), 1e-12, (fr_vec3){0, 0, -1});
    }
    fr_mesh_destroy(c.mesh);
}

Test(framing, turns_a_look_at_camera_about_its_target) {
    fr_camera camera = {FR_POSE_LOOK_AT, .eye = {1, 3, 5}, .target = {true, {1, 2, 1}}};
    fr_view views[4];
    cr_assert(fr_camera_turntable(&(fr_job){0}, &camera, NULL, VIEWPORT, 4, views));
    camera.eye = (fr_vec3){5, 3, 1};
    TEST_CLOSE(views[1].view_from_world, 1e-14, resolved(camera, NULL).view_from_world);
}

Test(framing, stops_at_the_deadline) {
    test_random random = {13};
    cloud c;
    make_cloud(&c, &random, (fr_vec3){1, 1, 1}, 0);
    fr_job job = {.deadline = 1e-9};
    cr_assert_not(fr_camera_resolve(&job, &(fr_camera){0}, &c.scene, VIEWPORT, &(fr_view){0}));
    cr_assert_eq(job.error.code, FR_DEADLINE_EXCEEDED);
    fr_mesh_destroy(c.mesh);
}

Test(depth_range, leaves_pseudodepth_its_contrast) {
    test_random random = {14};
    cloud c;
    make_cloud(&c, &random, (fr_vec3){1, 1, 1}, 0);
    for (size_t p = 0; p <= 3; p += 3) {
        fr_view view = resolved((fr_camera){.projection = PROJECTIONS[p]}, &c.scene);
        fr_box box = picture_of(&c, &view, 1);
        cr_assert_gt(box.max.z - box.min.z, 1);
    }
    fr_mesh_destroy(c.mesh);
}

Test(depth_range, cuts_nothing_in_view_from_inside_the_scene) {
    test_random random = {15};
    int seen = 0;
    for (int i = 0; i < 60; i++) {
        double size = i % 3 == 0 ? 1e-4 : i % 3 == 1 ? 1 : 1e6;
        cloud c;
        make_cloud(&c, &random, (fr_vec3){size, size, size}, 0);
        fr_camera camera = {FR_POSE_LOOK_AT, .eye = test_point(&random, size), .target = {true, c.points[0]},
                            .projection = PROJECTIONS[i % 2 ? 1 : 3]};
        fr_view view = resolved(camera, &c.scene);
        for (int k = 0; k < POINTS; k++) {
            fr_vec3 ndc = ndc_of(&view, c.points[k]);
            if (fabs(ndc.x) <= 1 && fabs(ndc.y) <= 1 &&
                fr_mat4_point(&view.view_from_world, c.points[k]).z < 0) {
                cr_assert_lt(fabs(ndc.z), 1);
                seen++;
            }
        }
        fr_mesh_destroy(c.mesh);
    }
    cr_assert_gt(seen, 3000);
}

Test(depth_range, follows_the_height_above_a_vast_floor) {
    fr_mesh *plane = fr_mesh_create_shape(&(fr_job){0}, FR_SHAPE_PLANE);
    fr_instance ground = {plane, .world_from_model = fr_mat4_scaling((fr_vec3){1e6, 1, 1e6})};
    fr_view view = resolved((fr_camera){FR_POSE_ANGLES, .eye = {0, 0.02, 0}, .pitch = -45},
                            &(fr_scene){.instances = &ground, .instance_count = 1});
    cr_assert(view.near < 0.02 && view.near > 0.002 && view.far > 7e5);
    fr_mesh_destroy(plane);
}

Test(stereo, agrees_at_the_convergence_without_turning_in) {
    for (size_t p = 0; p <= 3; p += 3) {
        fr_view view = resolved(
            (fr_camera){FR_POSE_LOOK_AT, .eye = {0, 0, 4}, .target.given = true, .projection = PROJECTIONS[p]},
            NULL);
        fr_view eyes[2];
        cr_assert(fr_view_stereo(&(fr_job){0}, &view, &(fr_stereo){.separation = {true, 0.5}}, eyes));
        TEST_CLOSE(eyes[0].view_from_world, 0, fr_mat4_translation((fr_vec3){0.25, 0, -4}));
        TEST_CLOSE(eyes[1].view_from_world, 0, fr_mat4_translation((fr_vec3){-0.25, 0, -4}));
        TEST_CLOSE(ndc_of(&eyes[0], (fr_vec3){1, 0.5, 0}), 1e-15, ndc_of(&view, (fr_vec3){1, 0.5, 0}));
        TEST_CLOSE(ndc_of(&eyes[1], (fr_vec3){1, 0.5, 0}), 1e-15, ndc_of(&view, (fr_vec3){1, 0.5, 0}));
        fr_vec3 left = ndc_of(&eyes[0], (fr_vec3){1, 0.5, 2});
        fr_vec3 right = ndc_of(&eyes[1], (fr_vec3){1, 0.5, 2});
        cr_assert(left.x > right.x && left.y == right.y);
    }
}

Test(stereo, names_the_field_at_fault) {
    fr_view view = resolved((fr_camera){0}, NULL);
    fr_view eyes[2];
    fr_job job = {0};
    cr_assert_not(fr_view_stereo(&job, &view, &(fr_stereo){.convergence = {true, 0}}, eyes));
    cr_assert_str_eq(job.error.field, "/convergence");
    cr_assert_not(fr_view_stereo(&job, &view, &(fr_stereo){.separation = {true, -1}}, eyes));
    cr_assert_str_eq(job.error.field, "/separation");
}
