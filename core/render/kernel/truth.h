/* The outputs other than colour. The visibility buffer only says which primitive a pixel shows; where the
 * pixel's ray meets it is worked out again in double precision, so the results are as exact as a float can
 * hold. */
#ifndef FR_KERNEL_TRUTH_H
#define FR_KERNEL_TRUTH_H

#include "render/kernel/point.h"
#include "render/kernel/queue.h"

/* Near an outline a smooth normal may lean away from the camera, and is then mirrored back. */
FR_INLINE v3 find_true_normal(surface *s, const fr_plan *plan, const fr_draw *draw) {
    surface_orient(s, plan, draw);
    v3 toward = s->toward_camera;
    v3 normal = s->normal;
    normal = v3_sub(normal, v3_scale(toward, 2 * v_min(v3_dot(normal, toward), v_splat(0))));
    normal = v3_select(v3_dot(normal, normal) > 0.5F, normal, toward);
    if (plan->options.normal_space == FR_NORMAL_OPENCV)
        return (v3){normal.x, 0 - normal.y, 0 - normal.z};
    if (plan->options.normal_space == FR_NORMAL_CAMERA)
        return normal;
    float transposed[3][3];
    for (int i = 0; i < 9; i++)
        transposed[i / 3][i % 3] = (float)plan->view_from_world.m[i % 3][i / 3];
    return v3_unit(v3_transform((const float(*)[3])transposed, normal));
}

/* A component that is only rounding error becomes 0, so that a face along an axis is even in a PNG. */
FR_INLINE v3 without_dust(v3 n) {
    return (v3){(vfloat)((vint)n.x & (v_abs(n.x) > 1e-6F)), (vfloat)((vint)n.y & (v_abs(n.y) > 1e-6F)),
                (vfloat)((vint)n.z & (v_abs(n.z) > 1e-6F))};
}

FR_INLINE void scatter(float *array, const size_t *indices, int count, vfloat values) {
    for (int lane = 0; lane < count; lane++)
        array[indices[lane]] = values[lane];
}

FR_INLINE void scatter3(float *array, const size_t *indices, int count, v3 values) {
    quad rows[FR_LANES];
    v_to_rows(rows, values.x, values.y, values.z, values.z);
    for (int lane = 0; lane < count; lane++)
        memcpy(array + 3 * indices[lane], &rows[lane], 3 * sizeof(float));
}

static bool wants_points(const fr_frame *frame) {
    return frame->depth || frame->pseudodepth || frame->position;
}

static unsigned truth_needs(const fr_plan *plan, const fr_draw *draw) {
    unsigned for_points = draw->set->corners == 3 ? NEED_CORNERS : NEED_CORNERS | NEED_WEIGHTS;
    return (wants_points(plan->frame) ? for_points : 0) | (plan->frame->normal ? NEED_NORMAL : 0);
}

FR_INLINE vdouble window_z(const fr_plan *plan, d3 point) {
    const fr_mat4 *clip = &plan->clip_from_view;
    return (D3_ON_PLANE(fr_mat4_row(clip, 2), point) / D3_ON_PLANE(fr_mat4_row(clip, 3), point) + 1) / 2;
}

FR_INLINE void write_geometry(surface *s, const fr_plan *plan, const fr_draw *draw, const size_t *indices,
                              int count) {
    const fr_frame *frame = plan->frame;

    if (frame->normal)
        scatter3(frame->normal, indices, count, without_dust(find_true_normal(s, plan, draw)));
    if (!wants_points(frame))
        return;
    if (draw->set->corners == 3)
        load_corners(s);
    else
        surface_locate(s, false, false);
    d3 points[2];
    find_view_points(s, plan, draw, points);
    if (frame->depth)
        scatter(frame->depth, indices, count, v_narrow(0 - points[0].z, 0 - points[1].z));
    if (frame->pseudodepth)
        scatter(frame->pseudodepth, indices, count,
                v_clamp(v_narrow(window_z(plan, points[0]), window_z(plan, points[1])), 0, 1));
    if (frame->position)
        scatter3(frame->position, indices, count,
                 d3_narrow(d3_transform(&plan->world_from_view, points[0]),
                           d3_transform(&plan->world_from_view, points[1])));
}

static void write_truth(tile *t, batch *b, void *user) {
    (void)user;
    const fr_frame *frame = t->plan->frame;
    const fr_draw *draw = b->draw;
    size_t indices[BATCH_FRAGMENTS];
    size_t first = frame_index(t, 0, 0);
    for (int i = 0; i < b->count; i++)
        indices[i] = first + (size_t)(place_y(b->place[i]) * frame->width + place_x(b->place[i]));
    for (int at = 0; at < b->count; at += FR_LANES)
        write_geometry(&b->surfaces[at / FR_LANES], t->plan, draw, indices + at,
                       FR_MIN(b->count - at, FR_LANES));
    uint32_t object_id = draw->object_id;
    for (int i = 0, count = frame->id ? b->count : 0; i < count; i++)
        frame->id[indices[i]] = object_id;
    for (int i = 0, count = frame->primitive ? b->count : 0; i < count; i++)
        frame->primitive[indices[i]] =
            (int32_t)(draw->first_primitive + fr_primitive_number(draw->set, b->id[i] - draw->first_id));
}

/* The frame holds the misses already. */
static void resolve_truth(tile *t) {
    for (int top = t->busy.top; top < t->busy.bottom; top += BAND_ROWS) {
        queue_rows(t, top, FR_MIN(top + BAND_ROWS, t->busy.bottom), t->plan->truth_sample, 1);
        drain_queue(t, (pass){truth_needs, write_truth, NULL});
    }
}

#endif
