#include "render/lens_pass.h"

#include "base/macros.h"
#include "camera/viewport.h"
#include "math/elementary.h"
#include "math/mat4.h"
#include "render/plan.h"

enum { FRONT, RIGHT, LEFT, TOP, BOTTOM, BACK, FACE_COUNT };

/* In radians, to the corners of the cube's back face. */
#define LEAST_BACK_ANGLE 2.18

int fr_lens_pass_count(const fr_lens_map *map) {
    return !fr_lens_is_wide(map) ? 1 : map->most_spread < LEAST_BACK_ANGLE ? BACK : FACE_COUNT;
}

fr_lens_pass fr_lens_pass_of(const fr_lens_map *map, int face) {
    static const double turns[FACE_COUNT] = {0, 90, -90, -90, 90, 180};
    fr_vec3 axis = face == TOP || face == BOTTOM ? (fr_vec3){1, 0, 0} : (fr_vec3){0, 1, 0};
    fr_lens_pass pass = {map, face, fr_lens_pass_count(map) == 1,
                         .face_from_view = fr_mat4_rotation(axis, turns[face])};
    pass.reach = !pass.alone ? 1 : map->fisheye ? fr_tan(map->most_spread * (180 / FR_PI)) : map->most_spread;
    return pass;
}

static fr_vec3 ray_at(const fr_plan *plan, double x, double y) {
    const fr_plane_equation *ray = &plan->ray_direction;
    return fr_add(ray->at, fr_add(fr_scale(ray->per_x, x), fr_scale(ray->per_y, y)));
}

static fr_vec2 picture_at(const fr_plan *plan, double x, double y) {
    const fr_lens_pass *pass = plan->lens;
    fr_vec4 point = fr_mat4_apply(&pass->picture_from_view,
                                  fr_extend(fr_lens_distort(&pass->map->lens, ray_at(plan, x, y)), 1));
    return (fr_vec2){point.x / point.w, point.y / point.w};
}

static double longest(fr_vec2 a, fr_vec2 b) {
    return sqrt(FR_MAX(fr_dot2(a, a), fr_dot2(b, b)));
}

/* Around the face's square of that reach. */
static void find_screen_box(const fr_plan *plan, double reach, float low[2], float high[2]) {
    fr_mat4 view_from_face;
    fr_mat4_invert(&plan->lens->face_from_view, &view_from_face);
    low[0] = low[1] = INFINITY;
    high[0] = high[1] = -INFINITY;
    for (int corner = 0; corner < 4; corner++) {
        fr_vec4 ray = {corner % 2 ? reach : -reach, corner / 2 ? reach : -reach, -1, 0};
        fr_vec4 point = fr_mat4_apply(&plan->raster_from_view, fr_mat4_apply(&view_from_face, ray));
        for (int axis = 0; axis < 2; axis++) {
            float place = (float)fr_clamp((axis ? point.y : point.x) / point.w, -1e9, 1e9);
            low[axis] = FR_MIN(low[axis], place);
            high[axis] = FR_MAX(high[axis], place);
        }
    }
}

/* Samples the derivatives along spokes, each as far as the lens sees or the face goes, and doubles what it
 * finds. */
static void bound_derivatives(const fr_plan *plan, fr_lens_pass *pass) {
    enum { RINGS = 8 };
    float low[2], high[2];
    find_screen_box(plan, pass->reach, low, high);
    double h = (high[0] - low[0]) / 1024;
    fr_vec2 least = {INFINITY, INFINITY}, most = {-INFINITY, -INFINITY};
    for (int i = 0; i < 8 * RINGS; i++) {
        int ring = 1 + i / 8;
        double out = ring / (2.0 * RINGS) * (pass->alone || i % 2 == 0 ? 1 : sqrt(2));
        double x = (low[0] + high[0]) / 2 + (high[0] - low[0]) * out * fr_cos(45 * (i % 8));
        double y = (low[1] + high[1]) / 2 + (high[1] - low[1]) * out * fr_sin(45 * (i % 8));
        fr_vec2 at = picture_at(plan, x, y);
        fr_vec2 across = fr_sub2(picture_at(plan, x + h, y), at);
        fr_vec2 down = fr_sub2(picture_at(plan, x, y + h), at);
        pass->stretch = FR_MAX(pass->stretch, 2 * longest(across, down) / h);
        pass->curvature =
            FR_MAX(pass->curvature, 2 *
                                        longest(fr_sub2(across, fr_sub2(at, picture_at(plan, x - h, y))),
                                                fr_sub2(down, fr_sub2(at, picture_at(plan, x, y - h)))) /
                                        (h * h));
        least = (fr_vec2){FR_MIN(least.x, at.x), FR_MIN(least.y, at.y)};
        most = (fr_vec2){FR_MAX(most.x, at.x), FR_MAX(most.y, at.y)};
    }
    /* Past a fold the samples say nothing of where the face lies. Between them its border bulges. */
    bool bounded = !pass->alone && (!pass->map->ends || pass->face == FRONT);
    double bulge = bounded ? 0.1 * FR_MAX(most.x - least.x, most.y - least.y) + 2 * FR_SUBPIXELS : INFINITY;
    pass->low[0] = (float)(least.x - bulge);
    pass->low[1] = (float)(least.y - bulge);
    pass->high[0] = (float)(most.x + bulge);
    pass->high[1] = (float)(most.y + bulge);
}

static void plan_matrices(const fr_plan *plan, fr_lens_pass *pass) {
    fr_mat4 viewport = fr_viewport_matrix(plan->viewport, FR_RASTER_STANDARD);
    viewport.m[0][3] -= plan->scissor.x;
    viewport.m[1][3] -= plan->scissor.y;
    fr_mat4 *picture = &pass->picture_from_view;
    *picture = fr_mat4_multiply(&viewport, &plan->clip_from_view);
    for (int i = 0; i < 8; i++)
        picture->m[i / 4][i % 4] *= FR_SUBPIXELS;
    for (int column = 0; column < 3; column++) {
        for (int row = 0; row < 2; row++)
            pass->picture_from_plane[row][column] =
                (float)(picture->m[row][column] / picture->m[3][2] * (column ? 1 : -1));
        for (int row = 0; row < 3; row++)
            pass->screen_from_ray[row][column] = (float)plan->raster_from_view.m[row == 2 ? 3 : row][column];
    }
}

static void plan_planes(fr_plan *plan, double scene_reach) {
    const fr_lens_pass *pass = plan->lens;
    const fr_lens *lens = &pass->map->lens;
    fr_vec4 w = fr_mat4_row(&plan->raster_from_view, 3);
    if (pass->map->fisheye) {
        plan->planes[0] = fr_extend(fr_xyz(w), lens->near.given ? -lens->near.value : -1e-7 * scene_reach);
        plan->planes[1] =
            lens->far.given ? fr_extend(fr_scale(fr_xyz(w), -1), lens->far.value) : (fr_vec4){0, 0, 0, 1};
    }
    find_screen_box(plan, 1.25 * pass->reach, plan->guard_min, plan->guard_max);
    for (int axis = 0; axis < 2; axis++) {
        plan->guard_min[axis] -= 32 * FR_SUBPIXELS;
        plan->guard_max[axis] += 32 * FR_SUBPIXELS;
        fr_vec4 row = fr_mat4_row(&plan->raster_from_view, axis);
        plan->planes[2 + 2 * axis] = fr_add_scaled4(row, w, -plan->guard_min[axis]);
        plan->planes[3 + 2 * axis] = fr_add_scaled4(fr_scale4(row, -1), w, plan->guard_max[axis]);
    }
}

void fr_plan_lens(fr_plan *plan, fr_lens_pass *pass, double scene_reach) {
    plan_matrices(plan, pass);
    plan_planes(plan, scene_reach);
    if (pass->face != BACK) {
        bound_derivatives(plan, pass);
    } else { /* the point straight behind is a whole circle of the picture */
        pass->stretch = pass->curvature = INFINITY;
        pass->low[0] = pass->low[1] = -INFINITY;
        pass->high[0] = pass->high[1] = INFINITY;
    }
    /* A curve of length L leaves its chord by at most curvature * L^2 / 8. */
    pass->straight_length = (float)sqrt(8 * FR_MOST_BEND / FR_MAX(pass->curvature, 1e-9));
    pass->short_length =
        (float)FR_MIN(sqrt(8 * 3 / FR_MAX(pass->curvature, 1e-9)), 2048 / FR_MAX(pass->stretch / 2, 1));
}

/* Whether a box might hold a ray that the lens sees, by the angle between its middle and its corners. */
static bool may_be_seen(const fr_plan *plan, const float low[2], const float high[2]) {
    const fr_lens_map *map = plan->lens->map;
    fr_vec3 middle = fr_unit(ray_at(plan, ((double)low[0] + high[0]) / 2, ((double)low[1] + high[1]) / 2));
    double cosine = 1;
    for (int corner = 0; corner < 4; corner++)
        cosine = FR_MIN(cosine, fr_dot(middle, fr_unit(ray_at(plan, corner % 2 ? high[0] : low[0],
                                                              corner / 2 ? high[1] : low[1]))));
    double most = map->fisheye ? map->most_spread * (180 / FR_PI) : fr_atan2(map->most_spread, 1);
    double off_axis = fr_atan2(sqrt(middle.x * middle.x + middle.y * middle.y), -middle.z);
    return cosine <= 0 || off_axis - fr_atan2(sqrt(FR_MAX(1 - cosine * cosine, 0)), cosine) <= most + 0.01;
}

void fr_bend_box(const fr_plan *plan, float low[2], float high[2]) {
    const fr_lens_pass *pass = plan->lens;
    fr_vec2 size = {(double)high[0] - low[0], (double)high[1] - low[1]};
    if (!(size.x >= 0))
        return;
    fr_vec2 least = {INFINITY, INFINITY}, most = {-INFINITY, -INFINITY};
    int seen = 0;
    for (int corner = 0; corner < 4; corner++) {
        double x = corner % 2 ? high[0] : low[0];
        double y = corner / 2 ? high[1] : low[1];
        if (!fr_lens_sees(pass->map, ray_at(plan, x, y)))
            continue;
        fr_vec2 at = picture_at(plan, x, y);
        least = (fr_vec2){FR_MIN(least.x, at.x), FR_MIN(least.y, at.y)};
        most = (fr_vec2){FR_MAX(most.x, at.x), FR_MAX(most.y, at.y)};
        seen++;
    }
    double square = fr_dot2(size, size) + 1;
    double margin = seen == 4 ? pass->curvature * square / 8 : seen ? pass->stretch * sqrt(square) : 0;
    if (!seen && may_be_seen(plan, low, high)) {
        least = (fr_vec2){-INFINITY, -INFINITY};
        most = (fr_vec2){INFINITY, INFINITY};
    }
    low[0] = FR_MAX((float)(least.x - margin), pass->low[0]);
    low[1] = FR_MAX((float)(least.y - margin), pass->low[1]);
    high[0] = FR_MIN((float)(most.x + margin), pass->high[0]);
    high[1] = FR_MIN((float)(most.y + margin), pass->high[1]);
}
