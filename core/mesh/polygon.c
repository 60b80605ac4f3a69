#include "mesh/polygon.h"

#include <string.h>

#include "base/job.h"
#include "math/elementary.h"
#include "math/vec.h"
#include "mesh/polygon/contour.h"

static void fan(size_t count, uint32_t *triangles) {
    for (uint32_t i = 1; i + 1 < count; i++, triangles += 3)
        memcpy(triangles, (uint32_t[]){0, i, i + 1}, sizeof(uint32_t[3]));
}

static fr_vec3 area_vector(fr_vec3 a, fr_vec3 b, fr_vec3 c) {
    return fr_cross(fr_sub(b, a), fr_sub(c, a));
}

/* A quad has one diagonal inside it at least: the one whose two triangles both face its way. */
static void split_quad(const fr_vec3 *corners, uint32_t *triangles) {
    fr_vec3 first = area_vector(corners[0], corners[1], corners[2]);
    fr_vec3 second = area_vector(corners[0], corners[2], corners[3]);
    fr_vec3 normal = fr_add(first, second);
    if (fr_dot(first, normal) < 0 || fr_dot(second, normal) < 0)
        memcpy(triangles, (uint32_t[]){0, 1, 3, 1, 2, 3}, sizeof(uint32_t[6]));
    else
        fan(4, triangles);
}

/* Leaves out the coordinate along which the polygon faces most, so that it runs counter-clockwise. Unlike a
 * rotation, this keeps corners that lie on a line exactly on it. */
static fr_vec2 flatten(fr_vec3 p, fr_vec3 normal) {
    if (fabs(normal.z) >= fabs(normal.x) && fabs(normal.z) >= fabs(normal.y))
        return (fr_vec2){p.x, normal.z > 0 ? p.y : -p.y};
    if (fabs(normal.y) >= fabs(normal.x))
        return (fr_vec2){p.z, normal.y > 0 ? p.x : -p.x};
    return (fr_vec2){p.y, normal.x > 0 ? p.z : -p.z};
}

/* It turns left at every corner, and goes round once. */
static bool is_convex(const fr_vec3 *corners, size_t count, fr_vec3 normal) {
    fr_vec2 in = flatten(fr_sub(corners[0], corners[count - 1]), normal);
    size_t bottoms = 0;
    for (size_t i = 0; i < count; i++) {
        fr_vec2 out = flatten(fr_sub(corners[i + 1 < count ? i + 1 : 0], corners[i]), normal);
        if (in.x * out.y <= in.y * out.x)
            return false;
        bottoms += in.y < 0 && out.y >= 0;
        in = out;
    }
    return bottoms == 1;
}

static void snap(const fr_vec3 *corners, size_t count, fr_vec3 normal, fr_contour_point *points) {
    double reach = 0;
    for (size_t i = 0; i < count; i++) {
        fr_vec2 p = flatten(fr_sub(corners[i], corners[0]), normal);
        reach = FR_MAX(reach, FR_MAX(fabs(p.x), fabs(p.y)));
    }
    double scale = ldexp(1, FR_CONTOUR_BITS - fr_exponent(reach));
    for (size_t i = 0; i < count; i++) {
        fr_vec2 p = flatten(fr_sub(corners[i], corners[0]), normal);
        points[i] = (fr_contour_point){(int64_t)(p.x * scale), (int64_t)(p.y * scale)};
    }
}

static bool cut_concave(fr_job *job, const fr_vec3 *corners, size_t count, fr_vec3 normal,
                        uint32_t *triangles) {
    fr_arena scratch = {.budget = job->budget};
    fr_contour_point *points = fr_arena_alloc(&scratch, job, count, sizeof *points);
    if (!points)
        return false;
    snap(corners, count, normal, points);
    fr_contour contour = {points, (uint32_t)count};
    bool crossed = false;
    bool ok = fr_contour_sweep(job, &scratch, &contour, triangles, &crossed) &&
              (!crossed || fr_contour_clip_ears(job, &scratch, &contour, triangles));
    fr_arena_free(&scratch);
    return ok;
}

bool fr_triangulate(fr_job *job, const fr_vec3 *corners, size_t count, uint32_t *triangles) {
    if (count > FR_CONTOUR_MAX_CORNERS)
        return fr_fail(job, FR_LIMIT_EXCEEDED, NULL, "a polygon has more than %d corners; split it",
                       FR_CONTOUR_MAX_CORNERS);
    if (count == 4) {
        split_quad(corners, triangles);
        return true;
    }
    fr_vec3 normal = {0};
    for (size_t i = 2; count > 3 && i < count; i++)
        normal = fr_add(normal, area_vector(corners[0], corners[i - 1], corners[i]));
    if (isnormal(fr_dot(normal, normal)) && !is_convex(corners, count, normal))
        return cut_concave(job, corners, count, normal, triangles);
    fan(count, triangles);
    return true;
}
