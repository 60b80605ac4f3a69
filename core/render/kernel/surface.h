/* From a primitive's id and a pixel back to the point of the surface that is seen there.
 *
 * A pixel's ray is where the planes X = x W and Y = y W of raster space meet. Taken into the mesh's own space,
 * they give two linear equations for the point's coordinates along the primitive's edges. Those are correct in
 * perspective, do not depend on clipping or snapping, and need no vertex to be transformed. */
#ifndef FR_KERNEL_SURFACE_H
#define FR_KERNEL_SURFACE_H

#include "render/kernel/tile.h"
#include "render/kernel/vec3.h"

/* A vector of fragments of one draw. */
typedef struct surface {
    uint32_t corners[3][FR_LANES]; /* where each vertex starts, in floats; a line or point repeats its last */
    vfloat x, y;                   /* subpixels of the scissor */
    v3 origin, edges[2];           /* local */
    vfloat u, v;                   /* the point is origin + u * edges[0] + v * edges[1] */
    vfloat slopes[2][2];           /* of u and v, by the pixel in x and in y; only if asked for */
    vint reversed;                 /* edges[0] x edges[1] points away from the camera */
    vfloat color[4];
    v3 normal; /* in view space */
} surface;

FR_INLINE void surface_begin(surface *s, const tile *t, const fr_draw *draw, const uint32_t *ids,
                             const uint32_t *places) {
    int corners = draw->set->corners;
    uint32_t ordinals[FR_LANES];
    vi_store(ordinals, (vi_load(ids) - (int32_t)draw->first_id) * corners);
    vfloat indices[4];
    v_load_rows(indices, (const float *)draw->set->indices, ordinals, 1, 1);
    uint32_t stride = (uint32_t)draw->mesh->stride;
    vi_store(s->corners[0], (vint)((vuint)indices[0] * stride));
    vi_store(s->corners[1], (vint)((vuint)(corners > 1 ? indices[1] : indices[0]) * stride));
    vi_store(s->corners[2], corners > 2 ? (vint)((vuint)indices[2] * stride) : vi_load(s->corners[1]));
    vuint place = (vuint)vi_load(places);
    s->x = v_from_int((((vint)(place & 255) + t->x) << FR_SUBPIXEL_BITS) + ((vint)(place << 8) >> 24));
    s->y = v_from_int((((vint)(place >> 8 & 255) + t->y) << FR_SUBPIXEL_BITS) + ((vint)place >> 24));
}

/* Four floats of one corner's vertices, from the attribute at `at`. */
FR_INLINE void load_attribute(const surface *s, const fr_draw *draw, int corner, int at, vfloat out[4]) {
    v_load_rows(out, draw->mesh->vertices + at, s->corners[corner], 1, 1);
}

FR_INLINE v3 load_position(const surface *s, const fr_draw *draw, int corner) {
    vfloat xyz[4];
    load_attribute(s, draw, corner, 0, xyz);
    return (v3){xyz[0], xyz[1], xyz[2]};
}

FR_INLINE void load_corners(surface *s, const fr_draw *draw) {
    s->origin = load_position(s, draw, 0);
    s->edges[0] = v3_sub(load_position(s, draw, 1), s->origin);
    s->edges[1] = v3_sub(load_position(s, draw, 2), s->origin);
}

FR_INLINE void interpolate(const surface *s, const fr_draw *draw, int at, vfloat out[4]) {
    vfloat second[4];
    vfloat third[4];
    load_attribute(s, draw, 0, at, out);
    load_attribute(s, draw, 1, at, second);
    load_attribute(s, draw, 2, at, third);
    FR_UNROLL
    for (int i = 0; i < 4; i++)
        out[i] += (second[i] - out[i]) * s->u + (third[i] - out[i]) * s->v;
}

FR_INLINE v3 surface_point(const surface *s) {
    return v3_add(s->origin, v3_add(v3_scale(s->edges[0], s->u), v3_scale(s->edges[1], s->v)));
}

/* One of the pixel's two planes, at the origin and along each edge. */
typedef struct plane_values {
    vfloat origin, first, second;
} plane_values;

FR_INLINE plane_values pixel_plane(const surface *s, const float row[4], const float w[4], vfloat at) {
    v3 normal = {row[0] - at * w[0], row[1] - at * w[1], row[2] - at * w[2]};
    return (plane_values){v3_dot(normal, s->origin) + (row[3] - at * w[3]), v3_dot(normal, s->edges[0]),
                          v3_dot(normal, s->edges[1])};
}

/* Snapping may leave the sample just outside the triangle, and it is then drawn in to the border. */
FR_INLINE void locate_on_triangle(surface *s, const fr_plan *plan, const fr_draw *draw, bool with_slopes) {
    const float(*m)[4] = draw->raster_from_local;
    plane_values a = pixel_plane(s, m[0], m[3], s->x);
    plane_values b = pixel_plane(s, m[1], m[3], s->y);
    vfloat area = a.first * b.second - a.second * b.first;
    vfloat inverse = 1 / area;
    vfloat u = v_clamp((a.second * b.origin - a.origin * b.second) * inverse, 0, 1);
    vfloat v = v_clamp((a.origin * b.first - a.first * b.origin) * inverse, 0, 1);
    vfloat excess = v_max(u + v - 1, v_splat(0)) * 0.5F;
    s->u = u - excess;
    s->v = v - excess;
    s->reversed = area * (float)plan->front_sign < 0;
    if (with_slopes) {
        s->u = s->u * (1 - 3e-6F) + 1e-6F; /* off the border, where a texture would wrap to its other side */
        s->v = s->v * (1 - 3e-6F) + 1e-6F;
        vfloat step = (v3_along(m[3], surface_point(s)) + m[3][3]) * inverse * (float)FR_SUBPIXELS;
        s->slopes[0][0] = step * b.second;
        s->slopes[0][1] = -step * a.second;
        s->slopes[1][0] = -step * b.first;
        s->slopes[1][1] = step * a.first;
    }
}

/* The point of the line whose picture is nearest to the pixel's centre. A point gets u = 0. */
static inline void locate_on_line(surface *s, const fr_draw *draw) {
    const float(*m)[4] = draw->raster_from_local;
    plane_values a = pixel_plane(s, m[0], m[3], s->x);
    plane_values b = pixel_plane(s, m[1], m[3], s->y);
    vfloat w = v3_along(m[3], s->origin) + m[3][3];
    vfloat w_change = v3_along(m[3], s->edges[0]);
    vfloat heading_x = a.first * w - a.origin * w_change;
    vfloat heading_y = b.first * w - b.origin * w_change;
    s->u = v_clamp(-(a.origin * heading_x + b.origin * heading_y) / (a.first * heading_x + b.first * heading_y),
                   0, 1);
    s->v = v_splat(0);
    s->reversed = vi_splat(0);
    memset(s->slopes, 0, sizeof s->slopes);
}

FR_INLINE void surface_locate(surface *s, const fr_plan *plan, const fr_draw *draw, bool with_slopes) {
    load_corners(s, draw);
    if (draw->set->corners == 3)
        locate_on_triangle(s, plan, draw, with_slopes);
    else
        locate_on_line(s, draw);
}

/* The unit vector from the surface to the camera, in view space. */
FR_INLINE v3 toward_camera(const surface *s, const fr_plan *plan) {
    const float(*m)[3] = plan->camera_from_pixel;
    return v3_unit((v3){m[0][0] * s->x + m[0][1] * s->y + m[0][2], m[1][0] * s->x + m[1][1] * s->y + m[1][2],
                        m[2][0] * s->x + m[2][1] * s->y + m[2][2]});
}

/* The local normal, of any length, on the side to which the winding points. Where the vertices' normals are
 * zero it is the face's own, and where they plainly contradict the winding they are turned round. */
FR_INLINE v3 local_normal(const surface *s, const fr_draw *draw) {
    v3 face = v3_scale(v3_cross(s->edges[0], s->edges[1]), v_splat(0x1p20F)); /* away from underflow */
    if (!draw->mesh->normal_at)
        return face;
    vfloat xyz[4];
    interpolate(s, draw, draw->mesh->normal_at, xyz);
    v3 smooth = {xyz[0], xyz[1], xyz[2]};
    vfloat square = v3_dot(smooth, smooth);
    vfloat agreement = v3_dot(smooth, face);
    vint contrary = agreement * v_abs(agreement) < -0.1F * square * v3_dot(face, face);
    return v3_select(square > 1e-12F, v3_flip(contrary, smooth), face);
}

/* The unit normal in view space, on the camera's side. A line, or a point without one, faces the camera. */
FR_INLINE v3 view_normal(const surface *s, const fr_plan *plan, const fr_draw *draw, v3 local) {
    v3 normal = v3_unit(v3_transform(draw->view_normal_from_local, local));
    if (draw->set->corners == 3)
        return v3_flip(s->reversed, normal);
    v3 toward = toward_camera(s, plan);
    if (draw->set->corners == 2)
        return toward;
    return v3_select(v3_dot(normal, normal) > 0.5F, v3_flip(v3_dot(normal, toward) < 0, normal), toward);
}

#endif
