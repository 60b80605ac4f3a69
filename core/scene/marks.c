#include "scene/marks.h"

#include "base/job.h"
#include "scene/texture.h"

enum { BOX_SIDES = 6 };

/* Of the box's longest edge: a vertex that is this near to a side touches it. */
static const double RIM_WIDTH = 0.01;

static const float *vertex_of(const fr_mesh *mesh, const fr_primitive_set *set, uint32_t ordinal, int corner) {
    size_t index = set->indices[(size_t)ordinal * set->corners + FR_MIN(corner, set->corners - 1)];
    return mesh->vertices + index * mesh->stride;
}

fr_corners fr_primitive_corners(const fr_mesh *mesh, const fr_primitive_set *set, uint32_t ordinal) {
    fr_corners corners;
    for (int i = 0; i < 3; i++)
        corners.at[i] = fr_vec3_of(vertex_of(mesh, set, ordinal, i));
    return corners;
}

/* Points on a line seldom stay on it when they are written in decimals and rounded to floats, so a triangle
 * must be higher than 1e-5 of its length, and than the rounding of its coordinates. */
static bool has_area(fr_corners corners) {
    fr_vec3 u = fr_sub(corners.at[1], corners.at[0]);
    fr_vec3 v = fr_sub(corners.at[2], corners.at[0]);
    fr_vec3 cross = fr_cross(u, v);
    double square = FR_MAX(fr_dot(u, u), fr_dot(v, v));
    return fr_dot(cross, cross) > square * (1e-10 * square + 0x1p-46 * fr_dot(corners.at[0], corners.at[0]));
}

static float greatest_vertex_alpha(const fr_mesh *mesh, const fr_primitive_set *set, uint32_t ordinal) {
    float alpha = mesh->info.translucent ? 0 : 1;
    for (int i = 0; alpha < 1 && i < set->corners; i++)
        alpha = FR_MAX(alpha, vertex_of(mesh, set, ordinal, i)[mesh->color_at + 3]);
    return alpha;
}

static bool shows(const fr_mesh *mesh, const fr_appearance *material, float vertex_alpha) {
    if (material->alpha_mode == FR_ALPHA_OPAQUE ||
        (material->edges && material->edge_color.a > 0 && mesh->info.triangles))
        return true;
    const fr_texture *texture =
        mesh->uv_at[material->maps[FR_SLOT_COLOR].uv_set] ? material->maps[FR_SLOT_COLOR].texture : NULL;
    float alpha = material->color.a * vertex_alpha * (texture ? texture->greatest_alpha : 1);
    return material->alpha_mode == FR_ALPHA_MASK ? alpha >= material->alpha_cutoff : alpha > 0;
}

bool fr_primitive_marks(const fr_mesh *mesh, const fr_appearance *material, const fr_primitive_set *set,
                        uint32_t ordinal) {
    return shows(mesh, material, greatest_vertex_alpha(mesh, set, ordinal)) &&
           (set->corners < 3 || material->wireframe || material->edges ||
            has_area(fr_primitive_corners(mesh, set, ordinal)));
}

fr_marking fr_instance_marking(const fr_placed *instance) {
    const fr_mesh *mesh = instance->mesh;
    if (mesh->rim_alpha > 0 && shows(mesh, instance->material, mesh->rim_alpha))
        return FR_MARKS_THROUGHOUT;
    return !fr_box_is_empty(mesh->info.bounds) && shows(mesh, instance->material, 1) ? FR_MARKS_UNKNOWN
                                                                                     : FR_MARKS_NOTHING;
}

/* A bit for each side of the box that a ball reaches. */
static unsigned sides_reached(const fr_box *box, fr_vec3 p, double radius) {
    return (p.x - radius <= box->min.x) | (p.x + radius >= box->max.x) << 1 |
           (p.y - radius <= box->min.y) << 2 | (p.y + radius >= box->max.y) << 3 |
           (p.z - radius <= box->min.z) << 4 | (p.z + radius >= box->max.z) << 5;
}

typedef struct rim {
    fr_box box; /* local */
    double width;
    unsigned untouched; /* a bit for each side */
    float alpha;
} rim;

static void touch_rim(rim *r, const fr_mesh *mesh, const fr_primitive_set *set, const fr_cluster *cluster) {
    unsigned within_reach = sides_reached(&r->box, fr_vec3_of(cluster->sphere), cluster->sphere[3]);
    for (int i = 0; within_reach & r->untouched && i < cluster->count; i++) {
        uint32_t ordinal = fr_cluster_ordinals(cluster)[i];
        fr_corners corners = fr_primitive_corners(mesh, set, ordinal);
        unsigned sides = 0;
        for (int corner = 0; corner < set->corners; corner++)
            sides |= sides_reached(&r->box, corners.at[corner], r->width);
        if (!(sides & r->untouched) || (set->corners == 3 && !has_area(corners)))
            continue;
        float alpha = greatest_vertex_alpha(mesh, set, ordinal);
        if (alpha > 0) {
            r->untouched &= ~sides;
            r->alpha = FR_MIN(r->alpha, alpha);
        }
    }
}

float fr_find_rim_alpha(const fr_mesh *mesh) {
    fr_box box = {fr_scale(fr_sub(mesh->info.bounds.min, mesh->origin), 1 / mesh->scale),
                  fr_scale(fr_sub(mesh->info.bounds.max, mesh->origin), 1 / mesh->scale)};
    fr_vec3 edges = fr_sub(box.max, box.min);
    rim r = {box, RIM_WIDTH * FR_MAX(edges.x, FR_MAX(edges.y, edges.z)), (1U << BOX_SIDES) - 1, 1};
    for (const fr_primitive_set *set = mesh->sets; set < mesh->sets + FR_PRIMITIVE_KINDS; set++)
        for (uint32_t i = 0; r.untouched && i < set->cluster_count; i++)
            touch_rim(&r, mesh, set, &set->clusters[i]);
    return r.untouched ? 0 : r.alpha;
}
