/* Plans a warp, and spreads its tiles over the pool. */
#include "vision/warp.h"

#include <string.h>

#include "base/job.h"
#include "base/memory.h"
#include "frusta/draw.h"
#include "frusta/photo.h"
#include "math/mat3.h"
#include "pool/kernels.h"
#include "pool/pool.h"

typedef struct warping {
    fr_warp_plan plan;
    const fr_warp_kernel *kernel;
    const fr_image *target; /* the level or the result that is being filled */
} warping;

static int tiles_across(const fr_image *image) {
    return (image->width + FR_WARP_TILE_WIDTH - 1) / FR_WARP_TILE_WIDTH;
}

static bool fill_tile(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    (void)job, (void)scratch;
    const warping *w = user;
    const fr_image *image = w->target;
    int x = (int)index % tiles_across(image) * FR_WARP_TILE_WIDTH;
    int y = (int)index / tiles_across(image) * FR_WARP_TILE_HEIGHT;
    fr_rect tile = {x, y, FR_MIN(FR_WARP_TILE_WIDTH, image->width - x),
                    FR_MIN(FR_WARP_TILE_HEIGHT, image->height - y)};
    if (image == &w->plan.result)
        w->kernel->warp(&w->plan, tile);
    else
        w->kernel->halve(image - 1, image, tile);
    return true;
}

static bool fill(fr_job *job, warping *w, const fr_image *target) {
    int rows = (target->height + FR_WARP_TILE_HEIGHT - 1) / FR_WARP_TILE_HEIGHT;
    w->target = target;
    return fr_parallel_for(job, (size_t)tiles_across(target) * (size_t)rows, fill_tile, w);
}

static fr_vec3 corner_of(const fr_image *image, int corner) {
    return (fr_vec3){corner % 2 * (image->width - 1), corner >= 2 ? image->height - 1 : 0, 1};
}

/* The sign that w has all over an image, or 0 if the horizon crosses it. */
static int side_of(const fr_mat3 *matrix, const fr_image *image) {
    int sum = 0;
    for (int corner = 0; corner < 4; corner++) {
        double w = fr_dot(fr_mat3_row(matrix, 2), corner_of(image, corner));
        sum += (w > 0) - (w < 0);
    }
    return sum / 4;
}

/* A matrix and its negative are the same map, so its own sign cannot say which side of the horizon is real. A
 * point's w under the map and its partner's under the inverse have the same sign. */
static double drawn_sign(const fr_mat3 *forward, const fr_mat3 *inverse, const fr_image *source,
                         const fr_image *result, fr_optional_vec2 front) {
    double sign = side_of(forward, source);
    if (sign == 0 && front.given)
        sign = fr_dot(fr_mat3_row(forward, 2), (fr_vec3){front.value.x, front.value.y, 1});
    if (sign == 0)
        sign = side_of(inverse, result);
    return copysign(1, sign != 0 ? sign : fr_mat3_determinant(forward));
}

/* Brings w within the range of floats, and makes it exactly 1 for an affine map. */
static void normalize(fr_mat3 *inverse, const fr_image *result, double sign) {
    double greatest = 0;
    for (int corner = 0; corner < 4; corner++)
        greatest = fmax(greatest, fabs(fr_dot(fr_mat3_row(inverse, 2), corner_of(result, corner))));
    for (int i = 0; i < 9; i++)
        inverse->m[i / 3][i % 3] /= sign * (greatest > 0 ? greatest : 1);
}

static void find_edges(fr_warp_plan *plan) {
    const fr_image *source = &plan->levels[0];
    fr_vec3 in_source[4] = {
        {1, 0, 0.5}, {-1, 0, source->width - 0.5}, {0, 1, 0.5}, {0, -1, source->height - 0.5}};
    fr_mat3 pull = fr_mat3_transposed(&plan->source_from_result);
    for (int i = 0; i < 4; i++) {
        fr_vec3 line = fr_mat3_apply(&pull, in_source[i]);
        plan->edges[i] = fr_scale(line, 1 / fmax(sqrt(line.x * line.x + line.y * line.y), 1e-9 * fabs(line.z)));
    }
}

/* At least the most source pixels that a step of one result pixel along x or y can span. The step is a vector
 * that is linear in the position, over the square of w; so each has its extreme at a corner. */
static double longest_step(const fr_warp_plan *plan, int axis) {
    fr_vec3 step = fr_mat3_column(&plan->source_from_result, axis);
    double longest = 0;
    double least_w = INFINITY;
    for (int corner = 0; corner < 4; corner++) {
        fr_vec3 at = fr_mat3_apply(&plan->source_from_result, corner_of(&plan->result, corner));
        longest = fmax(longest, fr_length(fr_sub(fr_scale(step, at.z), fr_scale(at, step.z))));
        least_w = fmin(least_w, at.z);
    }
    return least_w > 0 ? longest / (least_w * least_w) : INFINITY;
}

static bool add_levels(fr_job *job, warping *w) {
    fr_warp_plan *plan = &w->plan;
    double across = longest_step(plan, 0);
    double down = longest_step(plan, 1);
    double needed = fmax(fmin(across, down) / FR_WARP_LEVEL_SPAN, fmax(across, down) / FR_WARP_MAX_TAPS);
    for (fr_image *last = plan->levels; needed > 1 << (plan->level_count - 1) && last->width * last->height > 1;
         last++) {
        fr_image *half = &plan->levels[plan->level_count++];
        *half = (fr_image){.width = (last->width + 1) / 2, .height = (last->height + 1) / 2};
        half->pixels = fr_alloc(job, (size_t)half->width * (size_t)half->height, 4);
        if (!half->pixels || !fill(job, w, half))
            return false;
    }
    return true;
}

static bool check_size(fr_job *job, const fr_image *image) {
    if (image->width >= 1 && image->height >= 1 && image->width <= FR_MAX_SIDE && image->height <= FR_MAX_SIDE)
        return true;
    return fr_fail(job, FR_LIMIT_EXCEEDED, NULL, "an image is %dx%d; resize it to 1 to %d pixels a side",
                   image->width, image->height, FR_MAX_SIDE);
}

bool fr_warp(fr_job *job, const fr_image *source, const fr_mat3 *result_from_source,
             const fr_warp_options *options, const fr_image *result) {
    fr_warp_options chosen = options ? *options : (fr_warp_options){0};
    warping w = {{.levels = {*source}, .level_count = 1, .filter = chosen.filter, .result = *result},
                 .kernel = FR_KERNEL_FOR(job->simd, &fr_warp_baseline, &fr_warp_avx2, &fr_warp_avx512)};
    fr_mat3 *inverse = &w.plan.source_from_result;
    if (!check_size(job, source) || !check_size(job, result))
        return false;
    if (!fr_mat3_invert(result_from_source, inverse))
        return fr_fail(
            job, FR_INVALID_VALUE, NULL,
            "the matrix is singular, so it flattens the picture to a line or a point; give an invertible one");
    normalize(inverse, result, drawn_sign(result_from_source, inverse, source, result, chosen.front));
    find_edges(&w.plan);
    memcpy(w.plan.background, chosen.background, sizeof chosen.background);
    bool ok = (chosen.filter == FR_FILTER_NEAREST || add_levels(job, &w)) && fill(job, &w, &w.plan.result);
    for (int level = 1; level < w.plan.level_count; level++)
        fr_free(w.plan.levels[level].pixels);
    return ok;
}
