/* The ground-truth outputs beside a plain ray caster in double precision, which shares no code with the
 * renderer's camera or rasteriser. */
#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>

#include "math/mat4.h"
#include "support/picture.h"
#include "support/random.h"

enum { WIDTH = 160, HEIGHT = 120, PIXELS = WIDTH * HEIGHT, OBJECTS = 3, TRIANGLES = 150, SCENES = 6 };

typedef struct world {
    fr_vec3 corners[OBJECTS][TRIANGLES][3];
    fr_intrinsics k;
    fr_mat4 turn; /* from OpenCV's camera axes to the world's */
    fr_vec3 eye;
    double near, far;
    bool orthographic;
} world;

typedef struct hit {
    uint32_t id;
    int32_t primitive;
    double depth;
    fr_vec3 normal;
} hit;

typedef struct ray {
    fr_vec3 origin, direction; /* the direction is one unit deep */
} ray;

static ray ray_through(const world *w, int x, int y) {
    double down = (y - w->k.cy) / w->k.fy;
    double right = (x - w->k.cx - w->k.skew * down) / w->k.fx;
    if (w->orthographic)
        return (ray){
            fr_add(w->eye, fr_mat4_direction(&w->turn, (fr_vec3){(x - 79.5) / 40, (y - 59.5) / 40, 0})),
            fr_mat4_direction(&w->turn, (fr_vec3){0, 0, 1})};
    return (ray){w->eye, fr_mat4_direction(&w->turn, (fr_vec3){right, down, 1})};
}

/* Moeller and Trumbore, "Fast, minimum storage ray-triangle intersection", 1997. */
static hit cast(const world *w, ray r) {
    hit best = {.primitive = -1, .depth = w->far};
    for (int i = 0; i < OBJECTS * TRIANGLES; i++) {
        const fr_vec3 *c = w->corners[i / TRIANGLES][i % TRIANGLES];
        fr_vec3 first = fr_sub(c[1], c[0]);
        fr_vec3 second = fr_sub(c[2], c[0]);
        fr_vec3 offset = fr_sub(r.origin, c[0]);
        fr_vec3 p = fr_cross(r.direction, second);
        fr_vec3 q = fr_cross(offset, first);
        double determinant = fr_dot(first, p);
        double u = fr_dot(offset, p) / determinant;
        double v = fr_dot(r.direction, q) / determinant;
        double depth = fr_dot(second, q) / determinant;
        if (u >= 0 && v >= 0 && u + v <= 1 && depth >= w->near && depth < best.depth)
            best = (hit){(uint32_t)(1 + i / TRIANGLES), i % TRIANGLES, depth,
                         fr_scale(fr_unit(fr_cross(first, second)), determinant > 0 ? 1 : -1)};
    }
    return best;
}

static test_picture *build(world *w, test_random *random, fr_vec3 center) {
    test_picture *p = test_picture_begin(WIDTH, HEIGHT);
    fr_vec3 axis = test_point(random, 1);
    w->turn = fr_mat4_rotation(axis, test_uniform(random, 0, 360));
    w->eye = fr_add(center, fr_mat4_direction(&w->turn, (fr_vec3){0, 0, -4}));
    fr_vec3 shake = test_point(random, 20);
    w->k = (fr_intrinsics){150 + shake.x, 140 + shake.y, 70 + shake.z, 66 - shake.x, shake.y};
    for (int object = 0; object < OBJECTS; object++) {
        for (int i = 0; i < TRIANGLES; i++) {
            fr_vec3 middle = fr_add(center, test_point(random, 3));
            for (int corner = 0; corner < 3; corner++)
                w->corners[object][i][corner] = fr_add(middle, test_point(random, i % 8 ? 0.4 : 1.5));
        }
        test_add_mesh(p, (fr_mesh_desc){(size_t)3 * TRIANGLES,
                                        .precise_positions = (const double *)w->corners[object],
                                        .triangles.count = TRIANGLES});
    }
    p->camera =
        (fr_camera){.pose = FR_POSE_EXTRINSICS,
                    .projection = {w->orthographic ? FR_PROJECTION_ORTHOGRAPHIC : FR_PROJECTION_INTRINSICS,
                                   {true, w->near},
                                   {true, w->far},
                                   .height = {true, 3},
                                   .intrinsics = w->k}};
    double t[3];
    for (int row = 0; row < 3; row++) {
        for (int column = 0; column < 3; column++)
            p->camera.rotation.m[row][column] = w->turn.m[column][row];
        t[row] = -fr_dot(fr_xyz(fr_mat4_column(&w->turn, row)), w->eye);
    }
    p->camera.translation = (fr_vec3){t[0], t[1], t[2]};
    return p;
}

/* The relative error of the depth, after checking the other outputs. */
static double check_hit(const world *w, const fr_frame *frame, size_t i, ray r, hit wanted) {
    double depth = frame->depth[i];
    fr_vec3 back_through_k = fr_add(r.origin, fr_scale(r.direction, depth));
    double window = (depth - w->near) / (w->far - w->near) * (w->orthographic ? 1 : w->far / depth);
    if (fr_length(fr_sub(fr_vec3_of(frame->position + 3 * i), back_through_k)) >
            3e-7 * (10 + fr_length(w->eye)) ||
        fr_length(fr_sub(fr_vec3_of(frame->normal + 3 * i), wanted.normal)) > 1e-3 ||
        fabs(frame->pseudodepth[i] - window) > 1e-6)
        cr_assert_fail("the position, normal or pseudodepth of pixel %zu is wrong", i);
    return fabs(depth / wanted.depth - 1);
}

static int compare_doubles(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void compare_scenes(const char *name, double near, double far, bool orthographic, fr_vec3 center) {
    static world w;
    static double errors[SCENES * PIXELS];
    w = (world){.near = near, .far = far, .orthographic = orthographic};
    test_random random = {(uint64_t)far};
    size_t hits = 0;
    size_t other_ids = 0;
    size_t other_primitives = 0;
    for (int scene = 0; scene < SCENES; scene++) {
        test_picture *p = build(&w, &random, center);
        test_draw(p);
        for (size_t i = 0; i < PIXELS; i++) {
            ray r = ray_through(&w, (int)i % WIDTH, (int)i / WIDTH);
            hit wanted = cast(&w, r);
            other_ids += p->frame.id[i] != wanted.id;
            other_primitives += p->frame.primitive[i] != wanted.primitive;
            if (!p->frame.id[i] &&
                (p->frame.depth[i] != 0 || p->frame.pseudodepth[i] != 1 || !isnan(p->frame.position[3 * i])))
                cr_assert_fail("pixel %zu is not a clean miss", i);
            if (wanted.id && p->frame.id[i] == wanted.id && p->frame.primitive[i] == wanted.primitive)
                errors[hits++] = check_hit(&w, &p->frame, i, r, wanted);
        }
        test_picture_end(p);
    }
    qsort(errors, hits, sizeof *errors, compare_doubles);
    double percent = 100.0 / (SCENES * PIXELS);
    printf(
        "%s: ids differ on %.4f%% of the pixels and primitives on %.4f%%; median relative depth error %.1e\n",
        name, (double)other_ids * percent, (double)other_primitives * percent, errors[hits / 2]);
    cr_assert_gt(hits, SCENES * PIXELS / 2);
    cr_assert_lt((double)other_ids * percent, 0.05);
    cr_assert_lt((double)other_primitives * percent, 0.05);
    cr_assert_lt(errors[hits / 2], 1e-6);
}

Test(raycast, agrees_between_close_planes) {
    compare_scenes("near 1.5, far 6", 1.5, 6, false, (fr_vec3){0});
}

Test(raycast, agrees_between_distant_planes) {
    compare_scenes("near 1e-4, far 1e6", 1e-4, 1e6, false, (fr_vec3){0});
}

Test(raycast, agrees_at_survey_coordinates) {
    compare_scenes("1e6 from the origin", 0.1, 100, false, (fr_vec3){5e5, -1e6, 300});
}

Test(raycast, agrees_in_a_parallel_projection) {
    compare_scenes("orthographic", 1, 7, true, (fr_vec3){0});
}
