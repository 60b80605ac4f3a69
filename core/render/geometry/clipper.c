/* Clipping is done before the division by w. View space is a linear image of clip space, so the same planes cut
 * the same points there, and the scene's own planes need no inverse of the projection. */
#include "render/geometry/clipper.h"

#include "base/job.h"
#include "camera/clip.h"
#include "camera/viewport.h"
#include "math/mat4.h"

enum { MAX_POLYGON = 3 + FR_MAX_PLANES };

typedef struct clipper {
    const fr_plan *plan;
    const fr_draw *draw;
    const fr_corner *projected;
    fr_vec4 planes[FR_MAX_PLANES];
    size_t plane_count;
    fr_vec4 view_pos[FR_CLUSTER_VERTICES];
    unsigned outcodes[FR_CLUSTER_VERTICES];
    fr_corner *out;
    uint32_t id;
} clipper;

static fr_corner project(const clipper *c, fr_vec4 view_pos) {
    const fr_plan *plan = c->plan;
    fr_vec4 p = fr_mat4_apply(&plan->raster_from_view, view_pos);
    double inverse_depth = p.z / p.w * c->draw->inverse_depth_gain + c->draw->inverse_depth_offset;
    return (fr_corner){(float)fr_clamp(p.x / p.w, plan->guard_min[0], plan->guard_max[0]),
                       (float)fr_clamp(p.y / p.w, plan->guard_min[1], plan->guard_max[1]),
                       (float)fr_clamp(inverse_depth, FR_LEAST_INVERSE_DEPTH, FR_MOST_INVERSE_DEPTH), c->id};
}

static void emit(clipper *c, fr_clip_vertex vertex) {
    *c->out = vertex.source < 0 ? project(c, vertex.position) : c->projected[vertex.source];
    c->out++->id = c->id;
}

static fr_clip_vertex original(const clipper *c, int vertex) {
    return (fr_clip_vertex){c->view_pos[vertex], vertex};
}

static void clip_triangle(clipper *c, const uint8_t corners[3]) {
    const unsigned *codes = c->outcodes;
    if (codes[corners[0]] & codes[corners[1]] & codes[corners[2]])
        return;
    unsigned crossed = codes[corners[0]] | codes[corners[1]] | codes[corners[2]];
    fr_clip_vertex polygons[2][2 * MAX_POLYGON];
    fr_clip_vertex *polygon = polygons[0];
    size_t count = 0;
    for (; count < 3; count++)
        polygon[count] = original(c, corners[count]);
    for (; crossed; crossed &= crossed - 1) {
        fr_clip_vertex *next = polygons[polygon == polygons[0]];
        count = fr_clip_polygon(polygon, count, c->planes[__builtin_ctz(crossed)], next);
        count = FR_MIN(count, MAX_POLYGON); /* rounding can dent a sliver, which then gains more corners */
        polygon = next;
    }
    for (size_t i = 2; i < count; i++) {
        emit(c, polygon[0]);
        emit(c, polygon[i - 1]);
        emit(c, polygon[i]);
    }
}

static void emit_classic_line(clipper *c, fr_vec4 a, fr_vec4 b) {
    const fr_mat4 *clip_from_view = &c->plan->clip_from_view;
    fr_classic_line line;
    if (!fr_classic_line_setup(c->plan->viewport, fr_mat4_apply(clip_from_view, a),
                               fr_mat4_apply(clip_from_view, b), &line))
        return;
    for (int end = 0; end < c->draw->set->corners; end++) {
        float inverse_depth = project(c, fr_clip_along(a, b, end ? line.t_out : line.t_in)).inverse_depth;
        *c->out++ = (fr_corner){(float)line.ends[end].x, (float)line.ends[end].y, inverse_depth, c->id};
    }
}

/* A point is a line from a vertex to itself. */
static void clip_line(clipper *c, int from, int to) {
    fr_clip_vertex ends[2] = {original(c, from), original(c, to)};
    double t_in;
    double t_out;
    if (!fr_clip_line(c->view_pos[from], c->view_pos[to], c->planes, c->plane_count, &t_in, &t_out))
        return;
    if (c->outcodes[from])
        ends[0] = (fr_clip_vertex){fr_clip_along(c->view_pos[from], c->view_pos[to], t_in), -1};
    if (c->outcodes[to])
        ends[1] = (fr_clip_vertex){fr_clip_along(c->view_pos[from], c->view_pos[to], t_out), -1};
    if (c->draw->stepped) {
        emit_classic_line(c, ends[0].position, ends[1].position);
        return;
    }
    emit(c, ends[0]);
    if (c->draw->set->corners == 2)
        emit(c, ends[1]);
}

size_t fr_clip_cluster(const fr_plan *plan, const fr_draw *draw, const fr_cluster *cluster, unsigned plane_bits,
                       const fr_corner *projected, fr_corner *out) {
    clipper c = {.plan = plan, .draw = draw, .projected = projected, .out = out};
    if (draw->stepped) /* a classic line is rounded where it leaves the view volume, not the guard band */
        plane_bits &= ~0U << FR_FIRST_SCENE_PLANE;
    for (; plane_bits; plane_bits &= plane_bits - 1)
        c.planes[c.plane_count++] = plan->planes[__builtin_ctz(plane_bits)];
    for (int i = 0; i < cluster->vertex_count; i++) {
        c.view_pos[i] = fr_mat4_apply(&draw->view_from_local, fr_extend(fr_cluster_position(cluster, i), 1));
        c.outcodes[i] = fr_clip_outcode(c.view_pos[i], c.planes, c.plane_count);
    }
    int per_primitive = draw->set->corners;
    for (int i = 0; i < cluster->count; i++) {
        uint8_t corners[3] = {0};
        for (int corner = 0; corner < per_primitive; corner++)
            corners[corner] = fr_cluster_corners(cluster)[i * per_primitive + corner] / FR_CORNER_STEP;
        c.id = draw->first_id + fr_cluster_ordinals(cluster)[i];
        if (per_primitive == 3)
            clip_triangle(&c, corners);
        else
            clip_line(&c, corners[0], corners[per_primitive - 1]);
    }
    return (size_t)(c.out - out);
}
