#include "render/plan.h"

#include "pool/pool.h"
#include <assert.h>

#include "base/job.h"
#include "camera/clip.h"
#include "camera/viewport.h"
#include "math/elementary.h"
#include "math/mat4.h"
#include "scene/extent.h"

/* Each sample has a row and a column of its own, so that edges near either axis get every level. These are the
 * standard locations of Vulkan and Direct3D, in sixteenths of a pixel, moved to be centred. */
static const fr_sample FOUR_SAMPLES[] = {{-2, -6}, {6, -2}, {-6, 2}, {2, 6}};
static const fr_sample SIXTEEN_SAMPLES[] = {{1, 1},  {-1, -3}, {-3, 2}, {4, -1}, {-5, -2}, {2, 5},
                                            {5, 3},  {3, -5},  {-2, 6}, {0, -7}, {-4, -6}, {-6, 4},
                                            {-8, 0}, {7, -4},  {6, 7},  {-7, -8}};

static bool wants_aov(const fr_target *frame) {
    for (int output = FR_OUTPUT_COLOR + 1; output < FR_OUTPUT_COUNT; output++)
        if (frame->arrays[output])
            return true;
    return false;
}

/* Notes the widest edges, and says whether they or a blended surface set the colours apart from the AOVs. */
static bool scan_materials(fr_plan *plan, const fr_snapshot *scene) {
    bool blended = false;
    for (size_t i = 0; i < scene->instance_count; i++) {
        const fr_appearance *material = scene->instances[i].material;
        blended |= material->alpha_mode == FR_ALPHA_BLEND || fr_shows_glass(plan, material);
        if (material->edges)
            plan->slope_bias = FR_MAX(plan->slope_bias, (material->line_width / 2 + 0.5F) * FR_SUBPIXELS);
    }
    return blended || plan->slope_bias > 0;
}

static void plan_samples(fr_plan *plan, const fr_snapshot *scene) {
    int count = plan->options.raster == FR_RASTER_CLASSIC ? 1
                : plan->options.antialias                 ? plan->options.antialias
                                                          : 4;
    assert(count == 1 || count == 4 || count == 16);
    plan->sample_count = plan->color_samples = plan->frame->arrays[FR_OUTPUT_COLOR] ? count : 0;
    for (int i = 0; plan->color_samples > 1 && i < count; i++) {
        fr_sample sample = count == 4 ? FOUR_SAMPLES[i] : SIXTEEN_SAMPLES[i];
        int centering = count == 16 ? FR_SUBPIXELS / 32 : 0;
        plan->samples[i] =
            (fr_sample){sample.x * FR_SUBPIXELS / 16 + centering, sample.y * FR_SUBPIXELS / 16 + centering};
    }
    plan->sample_reach = plan->color_samples > 1 ? FR_SUBPIXELS / 2 : 0;
    bool apart = scan_materials(plan, scene);
    plan->aov_sample = -1;
    if (wants_aov(plan->frame))
        plan->aov_sample = plan->color_samples == 1 && !apart ? 0 : plan->sample_count++;
    plan->lattice_offset = plan->samples[0].x;
    unsigned steps = FR_SUBPIXELS;
    for (const fr_sample *s = plan->samples; s < plan->samples + plan->sample_count; s++)
        steps |= (unsigned)(s->x - plan->lattice_offset) | (unsigned)(s->y - plan->lattice_offset);
    plan->lattice_bits = __builtin_ctz(steps);
}

static int64_t end_within(int start, int size, int limit) {
    return FR_MIN((int64_t)start + size, limit);
}

fr_rect fr_scissor_of(fr_rect viewport, const fr_target *frame) {
    fr_rect scissor = {.x = FR_MAX(viewport.x, 0), .y = FR_MAX(viewport.y, 0)};
    scissor.width = (int)FR_MAX(end_within(viewport.x, viewport.width, frame->width) - scissor.x, 0);
    scissor.height = (int)FR_MAX(end_within(viewport.y, viewport.height, frame->height) - scissor.y, 0);
    return scissor;
}

/* A frame of one tile has one thread. Two halves cost more, as the clusters between them are drawn twice, so
 * they pay only for many clusters and a worker that has nothing else to do. */
static bool repays_halving(const fr_job *job, const fr_plan *plan, const fr_snapshot *scene) {
    enum { LEAST_CLUSTERS = 128 };
    if (plan->color_samples || plan->scissor.width > plan->tile_width ||
        plan->scissor.height > plan->tile_height || !fr_pool_has_help(job->pool))
        return false;
    size_t clusters = 0;
    for (size_t i = 0; i < scene->instance_count && clusters < LEAST_CLUSTERS; i++)
        clusters += scene->instances[i].mesh->sets[FR_TRIANGLES].cluster_count;
    return clusters >= LEAST_CLUSTERS;
}

static void count_tiles(fr_plan *plan) {
    plan->tiles_across = (plan->scissor.width + plan->tile_width - 1) / plan->tile_width;
    plan->tile_count =
        plan->tiles_across * ((plan->scissor.height + plan->tile_height - 1) / plan->tile_height);
}

/* A lens has its rays in blocks, for tiles of the usual size. */
void fr_plan_for_blending(fr_plan *plan, uint64_t covered) {
    enum { LEAST_HEIGHT = 4 };
    if (plan->lens)
        return;
    uint64_t per_pixel = covered / ((uint64_t)plan->scissor.width * plan->scissor.height) * plan->color_samples;
    while (per_pixel * plan->tile_width * plan->tile_height > FR_BLENDED_SAMPLES_PER_TILE &&
           plan->tile_height > LEAST_HEIGHT) {
        plan->tile_height /= 2;
        plan->tile_width = plan->tile_height <= 2 * LEAST_HEIGHT ? FR_MAX_TILE_WIDTH / 2 : plan->tile_width;
    }
    count_tiles(plan);
}

/* A tile's layers should stay in the second-level cache. */
static void plan_tiles(const fr_job *job, fr_plan *plan, const fr_snapshot *scene) {
    plan->scissor = fr_scissor_of(plan->viewport, plan->frame);
    int shrink = plan->color_samples == 16 ? 2 : 1;
    plan->tile_width = FR_MAX_TILE_WIDTH / shrink;
    plan->tile_height = FR_MAX_TILE_HEIGHT / shrink;
    if (repays_halving(job, plan, scene))
        plan->tile_height /= 2;
    count_tiles(plan);
}

static double scene_reach(const fr_plan *plan, const fr_snapshot *scene, fr_vec4 view_plane) {
    double reach = fr_snapshot_reach_bound(scene, fr_mat4_pull_plane(&plan->view_from_world, view_plane));
    return isfinite(reach) ? reach : 0;
}

/* About 1 at the back of the scene. A power of two leaves the order of any two inverse depths as it is. */
static fr_vec4 perspective_inverse_depth(const fr_plan *plan, const fr_snapshot *scene, fr_vec4 w) {
    return (fr_vec4){0, 0, 0, ldexp(1, fr_exponent(scene_reach(plan, scene, w)))};
}

/* From a little above 0 at the back of the scene to at most about 1 at its front. */
static fr_vec4 parallel_inverse_depth(const fr_plan *plan, const fr_snapshot *scene, double view_size) {
    fr_vec3 toward = fr_unit(fr_xyz(fr_mat4_row(&plan->clip_from_view, 2)));
    toward = fr_scale(toward, toward.z > 0 ? 1 : -1);
    double back = -scene_reach(plan, scene, fr_extend(fr_scale(toward, -1), 0));
    double range = FR_MAX(scene_reach(plan, scene, fr_extend(toward, 0)) - back, view_size);
    return fr_scale4(fr_extend(toward, range / 64 - back), 1 / range);
}

static bool plan_raster_space(fr_plan *plan, const fr_snapshot *scene) {
    fr_mat4 viewport = fr_viewport_matrix(plan->viewport, plan->options.raster);
    viewport.m[0][3] -= plan->scissor.x;
    viewport.m[1][3] -= plan->scissor.y;
    fr_mat4 pixels = fr_mat4_multiply(&viewport, &plan->clip_from_view);
    if (plan->lens)
        pixels = fr_mat4_multiply(&pixels, &plan->lens->face_from_view);
    fr_vec4 w = fr_mat4_row(&pixels, 3);
    plan->perspective = w.x != 0 || w.y != 0 || w.z != 0;
    plan->least_tie_window = plan->perspective ? 0 : FR_TIE_WINDOW;
    double shrink = 1 / (plan->perspective ? fr_length(fr_xyz(w)) : fabs(w.w));
    fr_vec4 x = fr_scale4(fr_mat4_row(&pixels, 0), shrink * FR_SUBPIXELS);
    fr_vec4 y = fr_scale4(fr_mat4_row(&pixels, 1), shrink * FR_SUBPIXELS);
    w = fr_scale4(w, shrink);
    double view_size = (double)plan->viewport.width * FR_SUBPIXELS / fr_length(fr_xyz(x));
    fr_vec4 k = plan->perspective ? perspective_inverse_depth(plan, scene, w)
                                  : parallel_inverse_depth(plan, scene, view_size);
    plan->raster_from_view = fr_mat4_from_rows(x, y, k, w);
    plan->front_sign = fr_dot4(k, fr_center_of_projection(&plan->raster_from_view)) > 0 ? 1 : -1;

    fr_mat4 inverse;
    if (!fr_mat4_invert(&plan->raster_from_view, &inverse))
        return false;
    fr_plane_equation across = {fr_xyz(fr_mat4_column(&inverse, 3)), fr_xyz(fr_mat4_column(&inverse, 0)),
                                fr_xyz(fr_mat4_column(&inverse, 1))};
    fr_plane_equation eye = {.at = fr_scale(fr_xyz(fr_mat4_column(&inverse, 2)), plan->perspective ? k.w : -1)};
    plan->ray_origin = plan->perspective ? eye : across;
    plan->ray_direction = plan->perspective ? across : eye;
    plan->unit_of_t = plan->perspective ? k.w : 1;
    plan->t_of_point = plan->perspective ? fr_scale4(w, 1 / k.w) : fr_scale4(k, -1);
    const fr_plane_equation *ray = &plan->ray_direction;
    const fr_vec3 columns[3] = {ray->per_x, ray->per_y, ray->at};
    for (int i = 0; i < 3; i++) {
        fr_vec3 back = fr_scale(columns[i], -1 / fr_length(ray->at));
        plan->camera_from_pixel[0][i] = (float)back.x;
        plan->camera_from_pixel[1][i] = (float)back.y;
        plan->camera_from_pixel[2][i] = (float)back.z;
    }
    return true;
}

static void plan_planes(fr_plan *plan, const fr_snapshot *scene) {
    assert(scene->clip_plane_count <= FR_MAX_CLIP_PLANES);
    fr_vec4 *plane = plan->planes;
    *plane++ = fr_mat4_pull_plane(&plan->clip_from_view, fr_clip_volume[4]);
    *plane++ = fr_mat4_pull_plane(&plan->clip_from_view, fr_clip_volume[5]);
    fr_vec4 w = fr_mat4_row(&plan->raster_from_view, 3);
    for (int axis = 0; axis < 2; axis++) {
        int size = axis ? plan->scissor.height : plan->scissor.width;
        plan->guard_min[axis] = -FR_GUARD_BAND * FR_SUBPIXELS;
        plan->guard_max[axis] = (float)((size + FR_GUARD_BAND) * FR_SUBPIXELS);
        fr_vec4 row = fr_mat4_row(&plan->raster_from_view, axis);
        *plane++ = fr_add_scaled4(row, w, -plan->guard_min[axis]);
        *plane++ = fr_add_scaled4(fr_scale4(row, -1), w, plan->guard_max[axis]);
    }
    for (size_t i = 0; i < scene->clip_plane_count; i++)
        *plane++ = fr_mat4_pull_plane(&plan->world_from_view, scene->clip_planes[i]);
    plan->plane_count = (size_t)(plane - plan->planes);
}

bool fr_plan_view(fr_job *job, fr_plan *plan, const fr_snapshot *scene, const fr_view *view,
                  const fr_draw_options *options, const fr_resolver *resolver, fr_lens_pass *lens,
                  const fr_target *frame) {
    *plan = (fr_plan){.frame = frame,
                      .options = *options,
                      .resolver = resolver,
                      .lens = lens,
                      .viewport = view->viewport,
                      .view_from_world = view->view_from_world,
                      .clip_from_view = view->clip_from_view};
    plan_samples(plan, scene);
    plan_tiles(job, plan, scene);
    if (!plan->tile_count)
        return true;
    if (!fr_mat4_invert(&plan->view_from_world, &plan->world_from_view) || !plan_raster_space(plan, scene))
        return fr_fail(
            job, FR_INVALID_VALUE, NULL,
            "the camera's matrices are singular, or its numbers and the scene's are too far apart in size");
    plan_planes(plan, scene);
    if (lens)
        fr_plan_lens(plan, lens, plan->unit_of_t);
    return true;
}

fr_vec4 fr_center_of_projection(const fr_mat4 *raster) {
    fr_vec4 x = fr_mat4_row(raster, 0);
    fr_vec4 y = fr_mat4_row(raster, 1);
    fr_vec4 w = fr_mat4_row(raster, 3);
    fr_vec3 yw = fr_cross(fr_xyz(y), fr_xyz(w));
    fr_vec3 wx = fr_cross(fr_xyz(w), fr_xyz(x));
    fr_vec3 xy = fr_cross(fr_xyz(x), fr_xyz(y));
    return fr_extend(fr_add(fr_add(fr_scale(yw, x.w), fr_scale(wx, y.w)), fr_scale(xy, w.w)),
                     -fr_dot(fr_xyz(x), yw));
}
