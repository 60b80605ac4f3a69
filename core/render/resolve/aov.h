/* The outputs other than colour. The visibility buffer only says which primitive a pixel shows; where the
 * pixel's ray meets it is worked out again in double precision, so the results are as exact as a float can
 * hold. */
#ifndef FR_RENDER_RESOLVE_AOV_H
#define FR_RENDER_RESOLVE_AOV_H

#include "render/labels.h"
#include "render/resolve/scatter.h"
#include "render/shade/hit_point.h"
#include "render/shade/pass.h"

/* Near an outline a smooth normal may lean away from the camera, and is then mirrored back. */
FR_INLINE v3 find_true_normal(const surface *s, const fr_plan *plan) {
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

static bool wants_points(const fr_target *frame) {
    return frame->arrays[FR_OUTPUT_DEPTH] || frame->arrays[FR_OUTPUT_PSEUDODEPTH] ||
           frame->arrays[FR_OUTPUT_POSITION] || frame->arrays[FR_OUTPUT_DISTANCE] ||
           frame->arrays[FR_OUTPUT_OBJECT_POSITION] || frame->arrays[FR_OUTPUT_FLOW];
}

static unsigned begin_aov(batch *b, const fr_plan *plan) {
    return (wants_points(plan->frame) ? distance_needs(b->draw) : 0) |
           (plan->frame->arrays[FR_OUTPUT_NORMAL] ? NEED_NORMAL : 0);
}

FR_INLINE vdouble window_z(const fr_plan *plan, d3 point) {
    const fr_mat4 *clip = &plan->clip_from_view;
    return (d3_on_plane(fr_mat4_row(clip, 2), point) / d3_on_plane(fr_mat4_row(clip, 3), point) + 1) / 2;
}

FR_INLINE vint find_depth(const surface *s, const fr_plan *plan) {
    return (vint)v_narrow(0 - view_point(s, plan, 0).z, 0 - view_point(s, plan, 1).z);
}

FR_INLINE vint find_pseudodepth(const surface *s, const fr_plan *plan) {
    return (vint)v_clamp(
        v_narrow(window_z(plan, view_point(s, plan, 0)), window_z(plan, view_point(s, plan, 1))), 0, 1);
}

FR_INLINE v3 find_position(const surface *s, const fr_plan *plan, const fr_mat4 *from_view) {
    return d3_narrow(d3_transform(from_view, view_point(s, plan, 0)),
                     d3_transform(from_view, view_point(s, plan, 1)));
}

/* In a parallel view every ray starts in the plane of the eye. */
FR_INLINE vint find_ray_distance(const surface *s, const fr_plan *plan) {
    vdouble lengths[2];
    fr_vec3 along = plan->ray_direction.at;
    for (int half = 0; half < 2; half++) {
        d3 point = view_point(s, plan, half);
        d3 ray = d3_sub(point, d3_splat(plan->ray_origin.at));
        lengths[half] = plan->perspective ? d3_dot(ray, ray) : 0 - point.z * (fr_length(along) / fabs(along.z));
        for (int lane = 0; plan->perspective && lane < FR_LANES / 2; lane++)
            lengths[half][lane] = sqrt(lengths[half][lane]);
    }
    return (vint)v_narrow(lengths[0], lengths[1]);
}

static void write_flow(float *flow, const destination *to, const surface *s, const fr_plan *plan,
                       const fr_draw *draw, const uint32_t *ids) {
    for (int half = 0; half < 2; half++) {
        d3 points = view_point(s, plan, half);
        for (int i = 0, lane = half * FR_LANES / 2; i < FR_LANES / 2; i++, lane++) {
            fr_vec2 moved =
                fr_flow_at(draw, ids[lane] - draw->first_id, (fr_vec3){points.x[i], points.y[i], points.z[i]});
            flow[2 * (size_t)to->indices[lane]] = (float)moved.x;
            flow[2 * (size_t)to->indices[lane] + 1] = (float)moved.y;
        }
    }
}

FR_INLINE vint find_numbers(const fr_draw *draw, const uint32_t *ids) {
    uint32_t numbers[FR_LANES];
    for (int lane = 0; lane < FR_LANES; lane++)
        numbers[lane] =
            draw->instance->first_primitive + fr_primitive_number(draw->set, ids[lane] - draw->first_id);
    return vi_load(numbers);
}

FR_INLINE vint find_parts(const fr_draw *draw, const uint32_t *ids) {
    if (!draw->instance->part_runs)
        return vi_splat((int32_t)draw->instance->part);
    vint parts = find_numbers(draw, ids);
    for (int lane = 0; lane < FR_LANES; lane++)
        parts[lane] = (int32_t)fr_part_of(draw->instance, (uint32_t)parts[lane]);
    return parts;
}

static void write_aov(tile *restrict t, batch *restrict b, void *user) {
    (void)user;
    const fr_plan *plan = t->plan;
    const fr_target *frame = plan->frame;
    if (frame->arrays[FR_OUTPUT_NORMAL])
        orient_batch(b, plan);
    if (b->needs & NEED_WEIGHTS)
        FOR_SURFACES (s, b)
            surface_locate(s, false, false);
    if (b->needs & NEED_DISTANCE)
        find_distances(b, plan);
    size_t first = frame_index(t, 0, 0);
    for (int at = 0; at < b->count; at += FR_LANES) {
        const surface *s = &b->surfaces[at / FR_LANES];
        destination to = destination_of(first, frame->width, b->place + at);
        if (frame->arrays[FR_OUTPUT_DEPTH])
            scatter(frame->arrays[FR_OUTPUT_DEPTH], &to, find_depth(s, plan));
        if (frame->arrays[FR_OUTPUT_PSEUDODEPTH])
            scatter(frame->arrays[FR_OUTPUT_PSEUDODEPTH], &to, find_pseudodepth(s, plan));
        if (frame->arrays[FR_OUTPUT_POSITION])
            scatter3(frame->arrays[FR_OUTPUT_POSITION], &to, find_position(s, plan, &plan->world_from_view));
        if (frame->arrays[FR_OUTPUT_NORMAL])
            scatter3(frame->arrays[FR_OUTPUT_NORMAL], &to, without_dust(find_true_normal(s, plan)));
        if (frame->arrays[FR_OUTPUT_ID])
            scatter(frame->arrays[FR_OUTPUT_ID], &to, vi_splat((int32_t)b->draw->object_id));
        if (frame->arrays[FR_OUTPUT_PRIMITIVE])
            scatter(frame->arrays[FR_OUTPUT_PRIMITIVE], &to, find_numbers(b->draw, b->id + at));
        if (frame->arrays[FR_OUTPUT_DISTANCE])
            scatter(frame->arrays[FR_OUTPUT_DISTANCE], &to, find_ray_distance(s, plan));
        if (frame->arrays[FR_OUTPUT_PART])
            scatter(frame->arrays[FR_OUTPUT_PART], &to, find_parts(b->draw, b->id + at));
        if (frame->arrays[FR_OUTPUT_OBJECT_POSITION])
            scatter3(frame->arrays[FR_OUTPUT_OBJECT_POSITION], &to,
                     find_position(s, plan, &b->draw->labeling->object_from_view));
        if (frame->arrays[FR_OUTPUT_FLOW])
            write_flow(frame->arrays[FR_OUTPUT_FLOW], &to, s, plan, b->draw, b->id + at);
    }
}

/* One object's mask needs no fragments. */
static void write_coverage(const tile *t, uint8_t *mask) {
    for (int y = t->busy.top; y < t->busy.bottom; y++) {
        const uint64_t *restrict keys = key_at(t, t->plan->aov_sample, 0, y);
        uint8_t *restrict row = mask + frame_index(t, 0, y);
        for (int x = t->busy.left; x < t->busy.right; x++)
            row[x] |= keys[x] != 0;
    }
}

/* The frame holds the misses already. */
static void resolve_aov(tile *t) {
    if (t->plan->frame->arrays[FR_OUTPUT_AMODAL]) {
        write_coverage(t, t->plan->frame->arrays[FR_OUTPUT_AMODAL]);
        return;
    }
    for (int top = t->busy.top; top < t->busy.bottom; top += BAND_ROWS) {
        queue_rows(t, top, FR_MIN(top + BAND_ROWS, t->busy.bottom), t->plan->aov_sample, 1);
        drain_queue(t, (pass){begin_aov, write_aov, NULL});
    }
}

#endif
