#include <criterion/criterion.h>
#include <stdlib.h>

#include "base/job.h"
#include "math/mat4.h"
#include "mesh/polygon.h"
#include "support/random.h"

static double cross(fr_vec3 a, fr_vec3 b, fr_vec3 c) {
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

static int winding_number(const fr_vec3 *corners, size_t count, fr_vec3 p) {
    int winding = 0;
    for (size_t i = 0; i < count; i++) {
        fr_vec3 a = corners[i];
        fr_vec3 b = corners[(i + 1) % count];
        winding += a.y <= p.y && b.y > p.y && cross(a, b, p) > 0;
        winding -= a.y > p.y && b.y <= p.y && cross(a, b, p) < 0;
    }
    return winding;
}

static uint32_t *triangulate(const fr_vec3 *corners, size_t count) {
    uint32_t *triangles = malloc((FR_MAX(count, 3) - 2) * sizeof(uint32_t[3]));
    cr_assert(fr_triangulate(&(fr_job){0}, corners, count, triangles));
    size_t strays = 0;
    for (size_t i = 0; i < 3 * (count - 2); i++)
        strays += triangles[i] >= count;
    cr_assert_eq(strays, 0);
    return triangles;
}

/* Cuts a counter-clockwise polygon in z = 0 after moving it into space. No triangle may be turned over, the
 * areas must add up, and random points must be covered as often as the polygon winds around them. */
static void check_placed(const fr_vec3 *flat, size_t count, fr_mat4 placement) {
    fr_vec3 *placed = malloc(count * sizeof *placed);
    fr_box box = fr_box_empty();
    double area = 0;
    for (size_t i = 0; i < count; i++) {
        placed[i] = fr_mat4_point(&placement, flat[i]);
        box = fr_box_including(box, flat[i]);
        area += cross(flat[0], flat[i], flat[(i + 1) % count]);
    }
    uint32_t *triangles = triangulate(placed, count);
    double covered = 0;
    for (const uint32_t *t = triangles; t < triangles + 3 * (count - 2); t += 3)
        covered += fabs(cross(flat[t[0]], flat[t[1]], flat[t[2]]));
    cr_assert_float_eq(covered, area, 1e-9 * area, "%zu corners of area %g cover %g", count, area / 2,
                       covered / 2);
    test_random random = {count};
    int wrong = 0;
    for (int sample = 0; sample < 40; sample++) {
        fr_vec3 p = {test_uniform(&random, box.min.x, box.max.x), test_uniform(&random, box.min.y, box.max.y),
                     0};
        int cover = 0;
        for (const uint32_t *t = triangles; t < triangles + 3 * (count - 2); t += 3)
            cover += winding_number((fr_vec3[]){flat[t[0]], flat[t[1]], flat[t[2]]}, 3, p);
        wrong += cover != winding_number(flat, count, p);
    }
    cr_assert_eq(wrong, 0);
    free(triangles);
    free(placed);
}

static void check(const fr_vec3 *flat, size_t count) {
    check_placed(flat, count, fr_mat4_identity());
    check_placed(flat, count, fr_mat4_rotation((fr_vec3){1, 0, 0}, 180));
    check_placed(flat, count, fr_mat4_rotation((fr_vec3){0, 1, 0}, 90));
    check_placed(flat, count, fr_mat4_rotation((fr_vec3){1, 2, 3}, 77));
}

/* Each corner is two digits, x and y. It is tried from every first corner. */
static void check_digits(const char *digits) {
    size_t count = (strlen(digits) + 1) / 3;
    fr_vec3 corners[32];
    for (size_t first = 0; first < count; first++) {
        for (size_t i = 0; i < count; i++)
            corners[(first + i) % count] = (fr_vec3){digits[3 * i] - '0', digits[3 * i + 1] - '0', 0};
        check(corners, count);
    }
}

Test(polygon, a_convex_one_is_a_fan) {
    fr_vec3 corners[] = {{0, 0, 0}, {2, 0, 0}, {3, 1, 0.1}, {2, 2, 0}, {0, 2, 0}};
    for (size_t count = 3; count <= 5; count++) {
        uint32_t *triangles = triangulate(corners, count);
        cr_assert_arr_eq(triangles, ((uint32_t[]){0, 1, 2, 0, 2, 3, 0, 3, 4}),
                         (count - 2) * sizeof(uint32_t[3]));
        free(triangles);
    }
}

Test(polygon, covers_awkward_shapes) {
    check_digits("00 42 04 12");                                     /* a dart */
    check_digits("00 20 40 42 22 22 24 04 02 00");                   /* an L with repeats and corners in line */
    check_digits("00 60 66 06 00 22 24 44 42 22");                   /* a cut to a hole */
    check_digits("00 20 22 42 44 24 22 02");                         /* squares that share a corner */
    check_digits("00 40 42 82 42 44 04");                            /* a spike */
    check_digits("00 40 42 22 42 44 04");                            /* a slit */
    check_digits("00 80 84 40 04");                                  /* a corner on an edge */
    check_digits("00 20 21 51 50 70 72 52 51 21 22 02");             /* a bridge of no width */
    check_digits("00 90 99 09 00 11 13 33 55 57 77 75 55 33 31 11"); /* two holes */
}

static fr_vec3 polar(double radius, double angle) {
    return (fr_vec3){radius * cos(angle), radius * sin(angle), 0};
}

/* These are far too large for ear clipping's effort, so the sweep has to get them right. */
Test(polygon, covers_large_combs_spirals_and_stars) {
    enum { COUNT = 20000 };
    static fr_vec3 corners[COUNT];
    test_random random = {4};
    for (int i = 0; i < COUNT; i++)
        corners[i] = polar(test_uniform(&random, 0.01, 1), i * 2 * M_PI / COUNT);
    check(corners, COUNT);
    for (int i = 0; i < COUNT / 2; i++) {
        corners[i] = polar(2 + i * 0.03, i * 0.1);
        corners[COUNT - 1 - i] = polar(1 + i * 0.03, i * 0.1);
    }
    check(corners, COUNT);
    for (int i = 0; i < COUNT - 2; i++)
        corners[i] = (fr_vec3){-((i + 1) >> 1), i & 2 ? 1 : 1000, 0};
    corners[COUNT - 2] = (fr_vec3){corners[COUNT - 3].x, 0, 0};
    corners[COUNT - 1] = (fr_vec3){0, 0, 0};
    check(corners, COUNT);
}

/* Grows a tree of grid cells by pushing edges outward, which leaves it touching itself all over. */
Test(polygon, covers_mazes_that_touch_themselves) {
    enum { SIDE = 60 };
    static fr_vec3 corners[2 * SIDE * SIDE + 4];
    for (uint64_t seed = 0; seed < 20; seed++) {
        test_random random = {seed};
        bool taken[SIDE][SIDE] = {{true}};
        memcpy(corners, (fr_vec3[]){{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}}, sizeof(fr_vec3[4]));
        int count = 4;
        for (uint64_t step = 0; step < 10 + seed * seed * 100; step++) {
            int at = test_below(&random, count);
            fr_vec3 a = corners[at];
            fr_vec3 b = corners[(at + 1) % count];
            fr_vec3 out = {b.y - a.y, a.x - b.x, 0};
            int x = (int)floor((a.x + b.x + out.x) / 2);
            int y = (int)floor((a.y + b.y + out.y) / 2);
            if (x < 0 || y < 0 || x >= SIDE || y >= SIDE || taken[y][x])
                continue;
            taken[y][x] = true;
            memmove(corners + at + 3, corners + at + 1, (count - at - 1) * sizeof *corners);
            corners[at + 1] = fr_add(a, out);
            corners[at + 2] = fr_add(b, out);
            count += 2;
        }
        check(corners, count);
    }
}

Test(polygon, a_small_crossing_spoils_little) {
    fr_vec3 corners[] = {{0, 0, 0}, {9, 0, 0}, {9, 9.01, 0}, {9.01, 9, 0}, {6, 9, 0},
                         {6, 3, 0}, {3, 3, 0}, {3, 9, 0},    {0, 9, 0}};
    uint32_t *triangles = triangulate(corners, FR_COUNT(corners));
    double covered = 0;
    for (const uint32_t *t = triangles; t < triangles + 3 * (FR_COUNT(corners) - 2); t += 3)
        covered += fabs(cross(corners[t[0]], corners[t[1]], corners[t[2]])) / 2;
    cr_assert_float_eq(covered, 81 - 18, 0.2);
    free(triangles);
}

Test(polygon, scribbles_get_their_count_of_triangles) {
    static const double oddities[] = {NAN, INFINITY, 1e300, 1e-300};
    test_random random = {9};
    for (int round = 0; round < 5000; round++) {
        fr_vec3 corners[40];
        int count = 3 + test_below(&random, round % 2 ? 6 : 37);
        int side = 1 + round % 7;
        for (int i = 0; i < count; i++)
            corners[i] = (fr_vec3){test_below(&random, side), test_below(&random, side), 0};
        if (round % 10 == 0)
            corners[test_below(&random, count)].z = oddities[round / 10 % 4];
        free(triangulate(corners, count));
    }
}
