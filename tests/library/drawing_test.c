/* Appearances, environments, turntables and pools, as a C program sees them. */
#include <frusta.h>
#include <math.h>

#include "checks.h"

enum { SIDE = 16, CENTRE = SIDE * SIDE / 2 + SIDE / 2 };

static const fr_rect WHOLE = {0, 0, SIDE, SIDE};

static fr_job job;
static fr_mesh *plane;
static fr_appearance *appearance;
static fr_world *world;
static uint8_t pixels[SIDE * SIDE][4];

static void begin(void) {
    OK(plane = fr_mesh_create_shape(&job, FR_SHAPE_PLANE));
    OK(appearance = fr_appearance_create(&job));
    OK(world = fr_world_create(&job));
    OK(fr_world_add_mesh(&job, world, FR_ROOT, plane, appearance) && fr_world_commit(&job, world));
}

static void end(void) {
    fr_world_destroy(world);
    fr_appearance_destroy(appearance);
    fr_mesh_destroy(plane);
}

TestSuite(drawing, .init = begin, .fini = end);

static const uint8_t *centre_of(fr_camera camera, const fr_look_options *look) {
    fr_view view;
    OK(fr_world_view(&job, world, &camera, WHOLE, &view));
    OK(fr_world_draw(&job, world, &view, &(fr_draw_options){sizeof(fr_draw_options), .look = look},
                     &(fr_target){SIDE, SIDE, {pixels}}));
    return pixels[CENTRE];
}

Test(drawing, alpha_counts_as_its_mode_says) {
    fr_camera top = {.orbit.view = FR_VIEW_TOP};
    OK(fr_appearance_set_color(&job, appearance, "color", (fr_color){1, 0, 0, 0.2F}));
    cr_expect_eq(centre_of(top, NULL)[3], 255);
    fr_appearance_set_alpha_mode(appearance, FR_ALPHA_BLEND);
    cr_expect_eq(centre_of(top, NULL)[3], 51);
    fr_appearance_set_alpha_mode(appearance, FR_ALPHA_MASK);
    cr_expect_eq(centre_of(top, NULL)[3], 0);
    OK(fr_appearance_set(&job, appearance, "alpha_cutoff", 0.1));
    cr_expect_eq(centre_of(top, NULL)[3], 255);
}

Test(drawing, a_property_takes_the_range_that_its_error_names) {
    FAILS(fr_appearance_set(&job, appearance, "line_width", 0), FR_INVALID_VALUE, "above 0 and at most 256");
    FAILS(fr_appearance_set(&job, appearance, "thickness", -1), FR_INVALID_VALUE, "between 0 and 1e+30");
    OK(fr_appearance_set(&job, appearance, "thickness", 0));
    OK(fr_appearance_set(&job, appearance, "thickness", 1e30));
}

/* From above the plane, away from it. */
static const uint8_t *sky_of(const fr_environment *environment) {
    OK(environment);
    fr_look_options look = {sizeof look, FR_LOOK_STUDIO, .tone_mapping = FR_TONE_MAPPING_NONE,
                            .environment = environment, .environment_visible = true};
    return centre_of((fr_camera){FR_POSE_ANGLES, .eye = {0, 1, 0}, .pitch = 60}, &look);
}

Test(drawing, an_environment_of_floats_has_its_top_row_overhead) {
    float rgb[8][16][3] = {0};
    for (int i = 0; i < 8 * 16; i++)
        rgb[i / 16][i % 16][i < 4 * 16 ? 0 : 2] = 0.5F;
    fr_environment *environment = fr_environment_create(&job, 16, 8, &rgb[0][0][0]);
    const uint8_t *sky = sky_of(environment);
    cr_expect(sky[0] == 188 && sky[1] == 0 && sky[2] == 0, "%d %d %d", sky[0], sky[1],
              sky[2]); /* sRGB of 1/2 */
    fr_environment_destroy(environment);
}

Test(drawing, daylight_has_a_blue_sky_and_is_made_once) {
    const fr_environment *daylight = fr_environment_builtin(&job, FR_ENVIRONMENT_DAYLIGHT);
    const uint8_t *sky = sky_of(daylight);
    cr_expect(sky[2] > sky[1] && sky[1] > sky[0], "%d %d %d", sky[0], sky[1], sky[2]);
    cr_expect_eq(fr_environment_builtin(&job, FR_ENVIRONMENT_DAYLIGHT), daylight);
    FAILS(fr_environment_builtin(&job, FR_ENVIRONMENT_ROOM + 1), FR_INVALID_VALUE, "no built-in");
}

Test(drawing, a_turntable_circles_in_equal_steps) {
    fr_camera camera = {.orbit = {.azimuth = {true, 10}, .elevation = {true, 30}}};
    fr_view views[3];
    OK(fr_world_turntable(&job, world, &camera, WHOLE, 3, views));
    for (int i = 0; i < 3; i++) {
        const double *backward = views[i].view_from_world.m[2];
        double azimuth = (10 + 120 * i) * M_PI / 180;
        cr_expect_float_eq(backward[0], sin(azimuth) * sqrt(0.75), 1e-9);
        cr_expect_float_eq(backward[1], 0.5, 1e-9);
        cr_expect_float_eq(backward[2], cos(azimuth) * sqrt(0.75), 1e-9);
        cr_expect_float_eq(views[i].target_distance, views[0].target_distance, 1e-9);
    }
}

Test(drawing, a_pool_has_its_threads_and_the_best_set_is_the_widest) {
    fr_pool *pool = fr_pool_create(&(fr_pool_options){.threads = 3});
    cr_expect_eq(fr_pool_threads(pool), 3);
    fr_pool_destroy(pool);
    fr_simd widest = FR_SIMD_AVX512;
    while (!fr_simd_supported(widest))
        widest--;
    cr_expect_eq(fr_simd_best(), widest);
    cr_expect_neq(widest, FR_SIMD_BEST);
}
