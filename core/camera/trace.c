#include "camera/trace.h"

#include <assert.h>

#include "base/job.h"
#include "base/memory.h"
#include "camera/clip.h"
#include "camera/optional.h"
#include "camera/sides.h"
#include "math/mat4.h"

static fr_mat4 canonical_from_view(const fr_view *view) {
    bool exists = !fr_matrix_is_parallel(&view->clip_from_view) && isfinite(view->far);
    double scale = exists ? 1 / view->far : NAN;
    fr_sides sides = fr_matrix_sides(&view->clip_from_view);
    fr_mat4 rows = fr_mat4_from_rows(sides.x, sides.y, sides.w, (fr_vec4){0, 0, 0, 1});
    fr_mat4 scaling = fr_mat4_scaling((fr_vec3){scale, scale, -scale});
    return fr_mat4_multiply(&scaling, &rows);
}

fr_pipeline fr_pipeline_of(const fr_view *view, fr_raster raster, int frame_width, int frame_height) {
    fr_pipeline pipeline = {*view,
                            raster,
                            .frame_width = frame_width,
                            .frame_height = frame_height,
                            .image_from_ndc = fr_viewport_matrix(view->viewport, raster),
                            .canonical_from_view = canonical_from_view(view)};
    bool invertible = fr_mat4_invert(&view->view_from_world, &pipeline.world_from_view) &&
                      fr_mat4_invert(&view->clip_from_view, &pipeline.view_from_clip);
    assert(invertible);
    return pipeline;
}

static fr_vec3 divided(fr_vec4 point) {
    return (fr_vec3){point.x / point.w, point.y / point.w, point.z / point.w};
}

/* A w that is only rounding error beside its own terms is 0: the point is in the eye's plane. */
static fr_vec3 ndc_of(const fr_pipeline *pipeline, fr_vec4 world, fr_vec4 clip) {
    fr_vec4 w =
        fr_mat4_pull_plane(&pipeline->view.view_from_world, fr_mat4_row(&pipeline->view.clip_from_view, 3));
    double terms = fr_length(fr_xyz(w)) * fr_length(fr_xyz(world)) + fabs(w.w * world.w);
    return fabs(clip.w) > 1e-15 * terms ? divided(clip) : (fr_vec3){NAN, NAN, NAN};
}

static fr_vec4 clip_of(const fr_pipeline *pipeline, fr_vec4 world) {
    return fr_mat4_apply(&pipeline->view.clip_from_view, fr_mat4_apply(&pipeline->view.view_from_world, world));
}

static void find_pixel(const fr_pipeline *pipeline, fr_vec4 clip, fr_traced_point *point) {
    fr_rect viewport = pipeline->view.viewport;
    fr_pixel within = fr_viewport_pixel(viewport, pipeline->raster, clip);
    int64_t x = (int64_t)viewport.x + within.x;
    int64_t y = (int64_t)viewport.y + within.y;
    if (x < 0 || x >= pipeline->frame_width || y < 0 || y >= pipeline->frame_height)
        return;
    point->inside = true;
    point->viewport_pixel = within;
    point->pixel = (fr_pixel){(int)x, (int)y};
    point->index = y * pipeline->frame_width + x;
}

/* In clip space, where a pinhole would have to see a point to show it where the lens does. */
static fr_vec4 bent_clip(const fr_pipeline *pipeline, fr_vec3 camera) {
    return fr_mat4_apply(&pipeline->view.clip_from_view,
                         fr_extend(fr_lens_distort(&pipeline->lens->lens, camera), 1));
}

static bool is_within_depths(const fr_pipeline *pipeline, fr_vec3 camera) {
    const fr_lens *lens = &pipeline->lens->lens;
    if (!pipeline->lens->fisheye)
        return -camera.z >= pipeline->view.near && -camera.z <= pipeline->view.far;
    double depth = fr_lens_is_wide(pipeline->lens) ? fmax(fmax(fabs(camera.x), fabs(camera.y)), fabs(camera.z))
                                                   : -camera.z;
    return depth >= fr_given_or(lens->near, 0) && depth <= fr_given_or(lens->far, INFINITY);
}

static void apply_lens(const fr_pipeline *pipeline, fr_traced_point *point) {
    fr_vec4 clip = bent_clip(pipeline, point->camera);
    fr_vec3 ndc = divided(clip);
    fr_vec3 image = fr_mat4_point(&pipeline->image_from_ndc, ndc);
    point->pixel_plane = fr_pixel_plane(pipeline->view.viewport, pipeline->raster, (fr_vec2){ndc.x, ndc.y});
    point->image = (fr_vec2){image.x, image.y};
    if (fabs(ndc.x) <= 1 && fabs(ndc.y) <= 1 && fr_lens_sees(pipeline->lens, point->camera) &&
        is_within_depths(pipeline, point->camera))
        find_pixel(pipeline, clip, point);
}

static fr_traced_point stages(const fr_pipeline *pipeline, fr_vec3 world, fr_vec4 clip, bool in_frustum) {
    fr_vec3 camera = fr_mat4_point(&pipeline->view.view_from_world, world);
    fr_vec3 ndc = ndc_of(pipeline, fr_extend(world, 1), clip);
    fr_vec3 image = fr_mat4_point(&pipeline->image_from_ndc, ndc);
    fr_traced_point point = {
        .world = world,
        .camera = camera,
        .canonical = fr_mat4_point(&pipeline->canonical_from_view, camera),
        .clip = clip,
        .ndc = ndc,
        .pixel_plane = fr_pixel_plane(pipeline->view.viewport, pipeline->raster, (fr_vec2){ndc.x, ndc.y}),
        .image = {image.x, image.y},
        .pseudodepth = image.z};
    if (pipeline->lens)
        apply_lens(pipeline, &point);
    else if (in_frustum && fr_is_finite(ndc))
        find_pixel(pipeline, clip, &point);
    return point;
}

fr_traced_point fr_trace_point(const fr_pipeline *pipeline, fr_vec3 world) {
    fr_vec4 clip = clip_of(pipeline, fr_extend(world, 1));
    return stages(pipeline, world, clip, fr_clip_outcode(clip, fr_clip_volume, 6) == 0);
}

/* The clipper's crossings may lie a rounding error outside the plane that made them. */
static fr_traced_point clipped_point(const fr_pipeline *pipeline, fr_vec4 world, fr_vec4 clip) {
    double w = clip.w;
    fr_vec4 within = {fr_clamp(clip.x, -w, w), fr_clamp(clip.y, -w, w), fr_clamp(clip.z, -w, w), w};
    return stages(pipeline, fr_xyz(world), within, true);
}

fr_traced_line fr_trace_line(const fr_pipeline *pipeline, fr_vec3 from, fr_vec3 to) {
    fr_vec4 world[2] = {fr_extend(from, 1), fr_extend(to, 1)};
    fr_vec4 clip[2] = {clip_of(pipeline, world[0]), clip_of(pipeline, world[1])};
    fr_traced_line line = {0};
    line.visible = fr_clip_line(clip[0], clip[1], fr_clip_volume, 6, &line.t_in, &line.t_out);
    for (int end = 0; end < 2 && line.visible; end++) {
        double t = end ? line.t_out : line.t_in;
        line.ends[end] =
            clipped_point(pipeline, fr_clip_along(world[0], world[1], t), fr_clip_along(clip[0], clip[1], t));
    }
    return line;
}

/* Clips in the world, by the planes pulled back there: inverting the projection would lose digits toward a
 * distant far plane. Frees `polygon`, and returns its successor. */
static fr_clip_vertex *clip_to_frustum(fr_job *job, const fr_pipeline *pipeline, fr_clip_vertex *polygon,
                                       size_t *count) {
    for (int i = 0; i < 6 && polygon; i++) {
        fr_vec4 in_view = fr_mat4_pull_plane(&pipeline->view.clip_from_view, fr_clip_volume[i]);
        fr_clip_vertex *next = fr_job_check(job) ? fr_alloc(job, *count + *count / 2, sizeof *next) : NULL;
        if (next)
            *count = fr_clip_polygon(polygon, *count,
                                     fr_mat4_pull_plane(&pipeline->view.view_from_world, in_view), next);
        fr_free(polygon);
        polygon = next;
    }
    return polygon;
}

/* A corner that lies on a plane comes out of the clipper twice: as itself, and as a crossing. */
static bool repeats_neighbour(const fr_clip_vertex *polygon, size_t count, size_t i) {
    fr_vec3 here = fr_xyz(polygon[i].position);
    return fr_length(fr_sub(here, fr_xyz(polygon[(i + 1) % count].position))) == 0;
}

fr_traced_point *fr_trace_polygon(fr_job *job, const fr_pipeline *pipeline, const fr_vec3 *corners,
                                  size_t count, size_t *traced_count) {
    fr_clip_vertex *polygon = fr_alloc(job, count, sizeof *polygon);
    for (size_t i = 0; i < count && polygon; i++)
        polygon[i] = (fr_clip_vertex){.position = fr_extend(corners[i], 1)};
    polygon = clip_to_frustum(job, pipeline, polygon, &count);
    fr_traced_point *points = polygon ? fr_alloc(job, count, sizeof *points) : NULL;
    *traced_count = 0;
    for (size_t i = 0; i < count && points; i++)
        if (!repeats_neighbour(polygon, count, i))
            points[(*traced_count)++] =
                clipped_point(pipeline, polygon[i].position, clip_of(pipeline, polygon[i].position));
    fr_free(polygon);
    return points;
}

/* The looser bound on w takes in the rounding of a camera that was turned there and back. */
fr_vec2 fr_trace_direction(const fr_pipeline *pipeline, fr_vec3 direction) {
    fr_vec4 clip = pipeline->lens
                       ? bent_clip(pipeline, fr_mat4_direction(&pipeline->view.view_from_world, direction))
                       : clip_of(pipeline, fr_extend(direction, 0));
    if (!(fabs(clip.w) > 1e-12 * (fabs(clip.x) + fabs(clip.y))))
        return (fr_vec2){NAN, NAN};
    fr_vec3 image = fr_mat4_point(&pipeline->image_from_ndc, divided(clip));
    return (fr_vec2){image.x, image.y};
}

fr_sight_line fr_trace_pixel(const fr_pipeline *pipeline, fr_vec2 image) {
    const fr_mat4 *mapping = &pipeline->image_from_ndc;
    double x = (image.x - mapping->m[0][3]) / mapping->m[0][0];
    double y = (image.y - mapping->m[1][3]) / mapping->m[1][1];
    fr_vec3 origin;
    fr_vec3 direction;
    if (fr_matrix_is_parallel(&pipeline->view.clip_from_view)) {
        origin = divided(fr_mat4_apply(&pipeline->view_from_clip, (fr_vec4){x, y, -1, 1}));
        direction = fr_mat4_direction(&pipeline->view_from_clip, (fr_vec3){0, 0, 1});
    } else {
        fr_sides sides = fr_matrix_sides(&pipeline->view.clip_from_view);
        origin = fr_sides_step(&sides, (fr_vec3){-sides.x.w, -sides.y.w, -sides.w.w});
        direction =
            pipeline->lens ? fr_lens_ray(pipeline->lens, image) : fr_sides_step(&sides, (fr_vec3){x, y, 1});
    }
    direction = fr_mat4_direction(&pipeline->world_from_view, direction);
    return (fr_sight_line){fr_mat4_point(&pipeline->world_from_view, origin),
                           isnan(direction.x) ? direction : fr_unit(direction)};
}
