/* What shading needs of each visible primitive, worked out once for all its fragments nearby.
 *
 * A pixel's ray is where the planes X = x W and Y = y W of raster space meet. For the point origin + u * first
 * edge + v * second edge, they are two linear equations in u and v, and Cramer's rule solves them as u = U / D
 * and v = V / D, where D, U and V are linear across the screen. This is correct in perspective, and does not
 * depend on clipping or snapping. See Olano and Greer, "Triangle scan conversion using 2D homogeneous
 * coordinates", 1997. */
#ifndef FR_KERNEL_PRIMITIVE_H
#define FR_KERNEL_PRIMITIVE_H

#include "math/simd3.h"
#include "render/kernel/table.h"
#include "render/plan.h"

/* Which rows are wanted. */
enum { NEED_CORNERS = 1, NEED_WEIGHTS = 2, NEED_NORMAL = 4, NEED_TANGENT = 8 };

/* Three values that are linear across the screen. */
typedef struct field {
    v3 per_x, per_y, at;
} field;

/* A vector of primitives while their entries are made. */
typedef struct setup {
    const fr_draw *draw;
    float *rows; /* of the table */
    const uint32_t *entries;
    uint32_t (*corners)[FR_LANES];
    v3 edges[2];
    vfloat x,
        y; /* the anchor, in subpixels: near the primitive, so that the fields keep their precision there */
    field weights;
} setup;

FR_INLINE void store_row(const setup *s, int row, vfloat a, vfloat b, vfloat c, vfloat d) {
    quad rows[FR_LANES];
    v_to_rows(rows, a, b, c, d);
    FR_UNROLL
    for (int lane = 0; lane < FR_LANES; lane++)
        *((quad *)(s->rows + s->entries[lane]) + row) = rows[lane];
}

FR_INLINE void store_field(const setup *s, int row, const field *f, vfloat last) {
    store_row(s, row, f->per_x.x, f->per_y.x, f->at.x, s->x);
    store_row(s, row + 1, f->per_x.y, f->per_y.y, f->at.y, s->y);
    store_row(s, row + 2, f->per_x.z, f->per_y.z, f->at.z, last);
}

FR_INLINE void find_corners(const fr_draw *draw, const uint32_t *ids, uint32_t out[3][FR_LANES]) {
    int corners = draw->set->corners;
    uint32_t starts[FR_LANES];
    vi_store(starts, (vi_load(ids) - (int32_t)draw->first_id) * corners);
    vfloat indices[4];
    v_load_rows(indices, (const float *)draw->set->indices, starts, 1, 1);
    uint32_t stride = (uint32_t)draw->mesh->stride;
    vi_store(out[0], (vint)((vuint)indices[0] * stride));
    vi_store(out[1], (vint)((vuint)(corners > 1 ? indices[1] : indices[0]) * stride));
    vi_store(out[2], corners > 2 ? (vint)((vuint)indices[2] * stride) : vi_load(out[1]));
}

/* An attribute at the first corner, and its change along each edge. */
FR_INLINE void load_spans(const setup *s, int at, v3 spans[3]) {
    FR_UNROLL
    for (int corner = 0; corner < 3; corner++) {
        vfloat row[4];
        v_load_rows(row, s->draw->mesh->vertices + at, s->corners[corner], 1, 1);
        spans[corner] = corner ? v3_sub((v3){row[0], row[1], row[2]}, spans[0]) : (v3){row[0], row[1], row[2]};
    }
}

/* A row of the raster matrix at the origin and along each edge. */
FR_INLINE v3 raster_spans(const float row[4], const v3 spans[3]) {
    return (v3){v3_along(row, spans[0]) + row[3], v3_along(row, spans[1]), v3_along(row, spans[2])};
}

/* On a line, u is the point whose picture is nearest to the pixel. A point has D = 0, which reads as u = 0. */
FR_INLINE field line_weights(v3 a, v3 b, v3 w) {
    vfloat heading_x = a.y * w.x - a.x * w.y;
    vfloat heading_y = b.y * w.x - b.x * w.y;
    v3 w_terms = {-w.y, w.x, v_splat(0)};
    return (field){v3_scale(w_terms, heading_x),
                   v3_scale(w_terms, heading_y),
                   {a.y * heading_x + b.y * heading_y, -(a.x * heading_x + b.x * heading_y), v_splat(0)}};
}

FR_INLINE void find_weights(setup *s, const fr_plan *plan) {
    v3 spans[3];
    load_spans(s, 0, spans);
    s->edges[0] = spans[1];
    s->edges[1] = spans[2];
    const float(*m)[4] = s->draw->raster_from_local;
    v3 a = raster_spans(m[0], spans);
    v3 b = raster_spans(m[1], spans);
    v3 w = raster_spans(m[3], spans);
    vfloat inverse = 1 / w.x;
    s->x = v_clamp(a.x * inverse, 0, (float)(plan->scissor.width * FR_SUBPIXELS));
    s->y = v_clamp(b.x * inverse, 0, (float)(plan->scissor.height * FR_SUBPIXELS));
    a = v3_sub(a, v3_scale(w, s->x));
    b = v3_sub(b, v3_scale(w, s->y));
    if (s->draw->set->corners == 3)
        s->weights = (field){v3_cross(b, w), v3_cross(w, a), v3_cross(a, b)};
    else
        s->weights = line_weights(a, b, w);
}

FR_INLINE v3 weigh(v3 weights, const v3 spans[3]) {
    return v3_add(v3_add(v3_scale(spans[0], weights.x), v3_scale(spans[1], weights.y)),
                  v3_scale(spans[2], weights.z));
}

/* The field of a direction times D. That spares the division, and since D has the sign of the triangle's area
 * on the screen, it turns a back face's direction round. */
FR_INLINE void store_direction(const setup *s, int row, const v3 local[3], vfloat last) {
    const float(*m)[3] = s->draw->facing_from_local;
    v3 spans[3] = {v3_transform(m, local[0]), v3_transform(m, local[1]), v3_transform(m, local[2])};
    field f = {weigh(s->weights.per_x, spans), weigh(s->weights.per_y, spans), weigh(s->weights.at, spans)};
    store_field(s, row, &f, last);
}

/* The face's own normal stands in where the vertices have none, and they are turned round where they plainly
 * contradict its winding. */
FR_INLINE void store_face_normal(const setup *s) {
    v3 face = v3_scale(v3_cross(s->edges[0], s->edges[1]), v_splat(0x1p20F)); /* away from underflow */
    v3 spans[3] = {{v_splat(0), v_splat(0), v_splat(0)}};
    if (s->draw->mesh->normal_at)
        load_spans(s, s->draw->mesh->normal_at, spans);
    v3 sum = v3_add(v3_scale(spans[0], v_splat(3)), v3_add(spans[1], spans[2]));
    vfloat square = v3_dot(sum, sum);
    vfloat agreement = v3_dot(sum, face);
    vint flat = square < 1e-12F;
    if (vi_any(flat | (agreement < 0))) {
        vint contrary = agreement * v_abs(agreement) < -0.1F * square * v3_dot(face, face);
        const v3 none = {v_splat(0), v_splat(0), v_splat(0)};
        spans[0] = v3_select(flat, v3_unit(face), v3_flip(contrary, spans[0]));
        spans[1] = v3_select(flat, none, v3_flip(contrary, spans[1]));
        spans[2] = v3_select(flat, none, v3_flip(contrary, spans[2]));
    }
    store_direction(s, ROW_NORMAL, spans, s->x);
}

/* A line has none, and neither has a point unless it was given one. */
static void store_point_normal(const setup *s) {
    v3 spans[3] = {{v_splat(0), v_splat(0), v_splat(0)}};
    field f = {spans[0], spans[0], spans[0]};
    if (s->draw->set->corners == 1 && s->draw->mesh->normals_given)
        load_spans(s, s->draw->mesh->normal_at, spans);
    f.at = v3_transform(s->draw->facing_from_local, spans[0]);
    store_field(s, ROW_NORMAL, &f, s->x);
}

/* The tangent runs with u. The bitangent runs against v, since a normal map's green points up the picture. */
static void store_tangent(const setup *s) {
    const fr_mesh *mesh = s->draw->mesh;
    v3 spans[3] = {{v_splat(0), v_splat(0), v_splat(0)}};
    vfloat handedness;
    if (mesh->tangent_at) {
        load_spans(s, mesh->tangent_at, spans);
        handedness = v_gather(mesh->vertices + mesh->tangent_at + 3, vi_load(s->corners[0]));
    } else {
        v3 uvs[3];
        load_spans(s, mesh->uv_at[s->draw->material->normal_map.uv_set], uvs);
        handedness = uvs[2].x * uvs[1].y - uvs[1].x * uvs[2].y;
        spans[0] = v3_unit(
            v3_flip(handedness > 0, v3_sub(v3_scale(s->edges[0], uvs[2].y), v3_scale(s->edges[1], uvs[1].y))));
    }
    store_direction(s, ROW_TANGENT, spans, handedness);
}

/* Makes the wanted rows of an entry for each of the table's ids. */
static void fill_table(primitive_table *restrict table, const fr_plan *restrict plan,
                       const fr_draw *restrict draw, unsigned needs) {

    /* The indices and the vertices are seldom in the cache. Asking for them all ahead overlaps the waits. */

    for (size_t first = 0; first < table->count; first += FR_LANES) {
        uint32_t(*corners)[FR_LANES] = table->corners[first / FR_LANES];
        find_corners(draw, table->ids + first, corners);
        FR_UNROLL
        for (int lane = 0; lane < FR_LANES; lane++)
            __builtin_prefetch(draw->mesh->vertices + corners[0][lane]);
    }
    for (size_t first = 0; first < table->count; first += FR_LANES) {
        setup s;
        s.draw = draw;
        s.rows = (float *)table->rows;
        s.entries = table->entries + first;
        s.corners = table->corners[first / FR_LANES];
        if (needs & NEED_CORNERS)
            store_row(&s, ROW_CORNERS, (vfloat)vi_load(s.corners[0]), (vfloat)vi_load(s.corners[1]),
                      (vfloat)vi_load(s.corners[2]), v_splat(0));
        if (needs == NEED_CORNERS)
            continue;
        find_weights(&s, plan);
        if (needs & NEED_WEIGHTS)
            store_field(&s, ROW_WEIGHTS, &s.weights, s.x);
        if (needs & NEED_NORMAL && draw->set->corners == 3)
            store_face_normal(&s);
        else if (needs & NEED_NORMAL)
            store_point_normal(&s);
        if (needs & NEED_TANGENT)
            store_tangent(&s);
    }
}

#endif
