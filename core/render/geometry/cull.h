/* The geometry stage: rejects the clusters that face away or are out of view, clips those that cross a plane,
 * and finds the pixels that each of the rest may touch. */
#ifndef FR_RENDER_GEOMETRY_CULL_H
#define FR_RENDER_GEOMETRY_CULL_H

#include "base/job.h"
#include "base/memory.h"
#include "math/mat4.h"
#include "render/draws.h"
#include "render/geometry/clipper.h"
#include "render/geometry/project.h"

typedef struct culler {
    projector projector; /* for the draw */
    const fr_draw *draw;
    fr_job *job;
    const fr_plan *plan;
    fr_vec4 planes[FR_MAX_PLANES]; /* local, with unit normals: those that the draw crosses */
    fr_corner *clipped;            /* room for any one cluster */
    fr_visible_set *visible_set;
} culler;

typedef struct screen_box {
    float left, top, right, bottom, nearest;
} screen_box;

static bool faces_away(const fr_draw *draw, const fr_cluster *cluster) {
    fr_vec3 sight = fr_sub(fr_scale(fr_vec3_of(cluster->sphere), draw->eye.w), fr_xyz(draw->eye));
    double sine = cluster->cone_sine;
    double excess =
        fr_dot(sight, fr_vec3_of(cluster->cone_axis)) - (1 + sine) * cluster->sphere[3] * draw->eye.w;
    return excess * fabs(excess) > sine * sine * fr_dot(sight, sight);
}

/* False if the cluster's sphere is outside a plane. */
static bool find_crossed(const culler *s, const fr_cluster *cluster, unsigned *crossed) {
    *crossed = 0;
    for (unsigned left = s->draw->crossed_planes; left; left &= left - 1) {
        int plane = __builtin_ctz(left);
        double distance = fr_dot4(s->planes[plane], fr_extend(fr_vec3_of(cluster->sphere), 1));
        if (distance < -cluster->sphere[3])
            return false;
        *crossed |= (unsigned)!(distance >= cluster->sphere[3]) << plane;
    }
    return true;
}

static screen_box box_of_cluster(const projector *p, const fr_cluster *cluster) {
    v3 low = p->high;
    v3 high = p->low;
    for (int first = 0; first < cluster->vertex_count; first += FR_LANES) {
        v3 screen = project_vertices(p, cluster, first);
        low = v3_min(low, screen);
        high = v3_max(high, screen);
    }
    quad reach = v_greatest_of_each((vfloat[4]){-low.x, -low.y, high.x, high.y});
    float nearest =
        ((vfloat)vi_splat(vi_greatest((vint)high.z)))[0]; /* positive floats order as their bits do */
    return (screen_box){-reach[0], -reach[1], reach[2], reach[3], nearest};
}

static screen_box box_of_corners(const fr_plan *plan, const fr_draw *draw, const fr_corner *corners,
                                 size_t count) {
    screen_box box = {INFINITY, INFINITY, -INFINITY, -INFINITY, 0};
    for (const fr_corner *corner = corners; corner < corners + count; corner++) {
        float x = corner->x;
        float y = corner->y;
        if (draw->stepped) {
            x = (x + (float)(plan->viewport.x - plan->scissor.x)) * FR_SUBPIXELS;
            y = (y + (float)(plan->viewport.y - plan->scissor.y)) * FR_SUBPIXELS;
        }
        box = (screen_box){FR_MIN(box.left, x), FR_MIN(box.top, y), FR_MAX(box.right, x), FR_MAX(box.bottom, y),
                           FR_MAX(box.nearest, corner->inverse_depth)};
    }
    return box;
}

/* The first pixel whose centre is at or after a place in subpixels, within 0 to `size`. */
static int16_t pixel_from(float subpixels, int size) {
    float clamped = FR_MIN(FR_MAX(subpixels, 0), (float)(size * FR_SUBPIXELS));
    return (int16_t)(((int)clamped + FR_SUBPIXELS - 1) >> FR_SUBPIXEL_BITS);
}

/* False if the box holds no sample. A line's square end reaches out by up to the root of 2 times its pen, and
 * three subpixels cover the snapping and rounding that are still to come. */
static bool find_span(const fr_plan *plan, const fr_draw *draw, screen_box box, fr_span *span) {
    if (plan->lens) {
        float low[] = {box.left, box.top}, high[] = {box.right, box.bottom};
        fr_bend_box(plan, low, high);
        box = (screen_box){low[0], low[1], high[0], high[1], box.nearest};
    }
    float margin = 1.5F * draw->pen + (float)plan->sample_reach + 3;
    *span = (fr_span){pixel_from(box.left - margin, plan->scissor.width),
                      pixel_from(box.top - margin, plan->scissor.height),
                      pixel_from(box.right + margin, plan->scissor.width),
                      pixel_from(box.bottom + margin, plan->scissor.height)};
    return span->left < span->right && span->top < span->bottom;
}

static bool add_clipped(culler *s, const fr_cluster *cluster, unsigned crossed) {
    projected_cluster projected;
    project_cluster(&s->projector, cluster, &projected);
    size_t count = fr_clip_cluster(s->plan, s->draw, cluster, crossed, projected.corners, s->clipped);
    screen_box box = box_of_corners(s->plan, s->draw, s->clipped, count);
    fr_visible visible = {s->draw, .clipped_count = (uint16_t)(count / s->draw->set->corners),
                          .nearest = box.nearest};
    if (!find_span(s->plan, s->draw, box, &visible.span))
        return true;
    size_t slack = (size_t)3 * FR_LANES; /* for the last vector of primitives */
    visible.clipped = fr_alloc(s->job, count + slack, sizeof(fr_corner));
    if (!visible.clipped)
        return false;
    memcpy(visible.clipped, s->clipped, count * sizeof(fr_corner));
    memset(visible.clipped + count, 0, slack * sizeof(fr_corner));
    s->visible_set->visible[s->visible_set->count++] = visible;
    return true;
}

static bool is_within_guard_band(const fr_plan *plan, screen_box box) {
    const float margin = 16 * FR_SUBPIXELS; /* far more than floats and doubles disagree by */
    return box.left > plan->guard_min[0] + margin && box.top > plan->guard_min[1] + margin &&
           box.right < plan->guard_max[0] - margin && box.bottom < plan->guard_max[1] - margin;
}

/* Whether raster/tiny.h pays. It does so sooner with several samples, where the usual test drops little. */
static bool is_tiny(const fr_plan *plan, const fr_draw *draw, screen_box box) {
    int cells = plan->sample_reach ? FR_TINY_CELLS : FR_TINY_CELLS / 2;
    return draw->set->corners == 3 && !plan->lens &&
           FR_MAX(box.right - box.left, box.bottom - box.top) < (float)(cells << plan->lattice_bits);
}

static bool cull_cluster(culler *s, const fr_cluster *cluster) {
    const fr_draw *draw = s->draw;
    unsigned crossed;
    if (!find_crossed(s, cluster, &crossed))
        return true;
    if (draw->stepped || (crossed & ~(unsigned)FR_GUARD_PLANE_BITS))
        return add_clipped(s, cluster, crossed);
    screen_box box = box_of_cluster(&s->projector, cluster);
    fr_visible visible = {draw, cluster, .tiny = is_tiny(s->plan, draw, box), .nearest = box.nearest};
    if (!find_span(s->plan, draw, box, &visible.span))
        return true;
    if (crossed && !is_within_guard_band(s->plan, box))
        return add_clipped(s, cluster, crossed);
    s->visible_set->visible[s->visible_set->count++] = visible;
    return true;
}

/* Those that face away are dropped first, so that the others can be fetched ahead. */
static bool cull_clusters(culler *s, const fr_cluster *clusters, size_t count) {
    const fr_cluster *facing[FR_CULL_CHUNK];
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        facing[kept] = &clusters[i];
        kept += !s->draw->front_sign || !faces_away(s->draw, &clusters[i]);
    }
    for (size_t i = 0; i < kept; i++) {
        if (i + 2 < kept)
            prefetch(facing[i + 2]->positions, fr_cluster_ordinals(facing[i + 2]));
        if (!cull_cluster(s, facing[i]))
            return false;
    }
    return true;
}

static void begin_draw(culler *s, const fr_draw *draw) {
    s->draw = draw;
    begin_projecting(&s->projector, s->plan, draw);
    for (unsigned left = draw->crossed_planes; left; left &= left - 1) {
        fr_vec4 plane = fr_mat4_pull_plane(&draw->view_from_local, s->plan->planes[__builtin_ctz(left)]);
        s->planes[__builtin_ctz(left)] = fr_scale4(plane, 1 / fr_length(fr_xyz(plane)));
    }
}

static bool cull_chunk(fr_job *job, fr_arena *scratch, const fr_plan *plan, size_t chunk,
                       fr_visible_set *visible_set) {
    culler s = {.job = job, .plan = plan, .visible_set = visible_set};
    s.clipped = fr_arena_alloc(scratch, job, FR_MAX_CLIPPED_CORNERS, sizeof(fr_corner));
    if (!s.clipped)
        return false;
    uint32_t at = (uint32_t)chunk * FR_CULL_CHUNK;
    uint32_t end = FR_MIN(at + FR_CULL_CHUNK, plan->cluster_count);
    for (size_t i = fr_search_draws(plan, plan->first_clusters, at); at < end; i++) {
        const fr_primitive_set *set = plan->draws[i]->set;
        begin_draw(&s, plan->draws[i]);
        uint32_t count = FR_MIN(end, plan->first_clusters[i] + set->cluster_count) - at;
        if (!cull_clusters(&s, set->clusters + (at - plan->first_clusters[i]), count))
            return false;
        at += count;
    }
    return true;
}

#endif
