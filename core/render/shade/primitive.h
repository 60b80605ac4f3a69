/* What shading needs of each visible primitive, worked out once for all its fragments nearby.
 *
 * A pixel's ray is where the planes X = x W and Y = y W of raster space meet. For the point origin + u * first
 * edge + v * second edge, they are two linear equations in u and v, and Cramer's rule solves them as u = U / D
 * and v = V / D, where D, U and V are linear across the screen. This is correct in perspective, and does not
 * depend on clipping or snapping. See Olano and Greer, "Triangle scan conversion using 2D homogeneous
 * coordinates", 1997. */
#ifndef FR_RENDER_SHADE_PRIMITIVE_H
#define FR_RENDER_SHADE_PRIMITIVE_H

#include "render/geometry/project.h"
#include "render/shade/distance.h"

/* From the attribute at `at`, or zeros for 0. */
static void load_directions(setups *all, int at) {
    const float *attribute = all->draw->mesh->vertices + at;
    for (setup *s = all->vectors; s < all->end; s++)
        if (at)
            load_spans(s, attribute, s->directions);
        else
            memset(s->directions, 0, sizeof s->directions);
}

/* A row of the raster matrix at the origin and along each edge. */
FR_INLINE v3 raster_spans(const projector *p, int row, const v3 spans[3]) {
    return (v3){v3_dot(p->rows[row], spans[0]) + p->offsets[row], v3_dot(p->rows[row], spans[1]),
                v3_dot(p->rows[row], spans[2])};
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

static void find_weights(setups *all, const fr_plan *plan, const projector *p) {
    const float *vertices = all->draw->mesh->vertices;
    for (setup *s = all->vectors; s < all->end; s++)
        load_spans(s, vertices, s->positions);
    float width = (float)(plan->scissor.width * FR_SUBPIXELS);
    float height = (float)(plan->scissor.height * FR_SUBPIXELS);
    bool faces = all->draw->set->corners == 3;
    for (setup *s = all->vectors; s < all->end; s++) {
        v3 w = raster_spans(p, 3, s->positions);
        vfloat inverse = 1 / w.x;
        v3 a = raster_spans(p, 0, s->positions);
        v3 b = raster_spans(p, 1, s->positions);
        s->x = v_clamp(a.x * inverse, 0, width);
        s->y = v_clamp(b.x * inverse, 0, height);
        a = v3_sub(a, v3_scale(w, s->x));
        b = v3_sub(b, v3_scale(w, s->y));
        if (faces)
            s->weights = (field){v3_cross(b, w), v3_cross(w, a), v3_cross(a, b)};
        else
            s->weights = line_weights(a, b, w);
    }
}

FR_INLINE v3 weigh(v3 weights, const v3 spans[3]) {
    return v3_add(v3_add(v3_scale(spans[0], weights.x), v3_scale(spans[1], weights.y)),
                  v3_scale(spans[2], weights.z));
}

static void turn_directions(setups *all, const float view_from_local[3][3]) {
    float m[3][3];
    memcpy(m, view_from_local, sizeof m);
    for (setup *s = all->vectors; s < all->end; s++) {
        FR_UNROLL
        for (int i = 0; i < 3; i++)
            s->directions[i] = v3_transform((const float(*)[3])m, s->directions[i]);
    }
}

/* The field of a direction times D. That spares the division, and since D has the sign of the triangle's area
 * on the screen, it turns a back face's direction round. */
static void store_directions(setups *all, int row) {
    quad *to = all->rows + row;
    for (const setup *s = all->vectors, *end = all->end; s < end; s++)
        store_field(to, s,
                    &(field){weigh(s->weights.per_x, s->directions), weigh(s->weights.per_y, s->directions),
                             weigh(s->weights.at, s->directions)});
}

/* The face's own normal stands in where the vertices have none, and they are turned round where they plainly
 * contradict its winding. */
FR_INLINE void mend_normals(setup *s) {
    v3 *spans = s->directions;
    v3 face = v3_scale(v3_cross(s->positions[1], s->positions[2]), v_splat(0x1p20F)); /* away from underflow */
    v3 sum = v3_add(v3_scale(spans[0], v_splat(3)), v3_add(spans[1], spans[2]));
    vfloat square = v3_dot(sum, sum);
    vfloat agreement = v3_dot(sum, face);
    vint flat = square < 1e-12F;
    if (!vi_any(flat | (agreement < 0)))
        return;
    vint contrary = agreement * v_abs(agreement) < -0.1F * square * v3_dot(face, face);
    const v3 none = {v_splat(0), v_splat(0), v_splat(0)};
    spans[0] = v3_select(flat, v3_unit(face), v3_flip(contrary, spans[0]));
    spans[1] = v3_select(flat, none, v3_flip(contrary, spans[1]));
    spans[2] = v3_select(flat, none, v3_flip(contrary, spans[2]));
}

static void store_face_normals(setups *all) {
    load_directions(all, all->draw->mesh->normal_at);
    for (setup *s = all->vectors; s < all->end; s++)
        mend_normals(s);
    turn_directions(all, all->draw->normal_from_local);
    store_directions(all, ROW_NORMAL);
}

/* A line has none, and neither has a point unless it was given one. */
static void store_point_normals(setups *all) {
    const fr_mesh *mesh = all->draw->mesh;
    load_directions(all, all->draw->set->corners == 1 && mesh->normals_given ? mesh->normal_at : 0);
    turn_directions(all, all->draw->normal_from_local);
    for (const setup *s = all->vectors; s < all->end; s++)
        store_field(all->rows + ROW_NORMAL, s, &(field){.at = s->directions[0]});
}

/* The tangent runs with u. The bitangent runs against v, since a normal map's green points up the picture. */
static void store_tangents(setups *all) {
    const fr_mesh *mesh = all->draw->mesh;
    load_directions(all, mesh->tangent_at);
    for (setup *s = all->vectors; s < all->end; s++) {
        if (mesh->tangent_at) {
            s->handedness = v_gather(mesh->vertices + mesh->tangent_at + 3, vi_load(s->corners[0]));
            continue;
        }
        v3 uvs[3];
        load_spans(s, mesh->vertices + mesh->uv_at[all->draw->material->maps[FR_SLOT_NORMAL].uv_set], uvs);
        s->handedness = uvs[2].x * uvs[1].y - uvs[1].x * uvs[2].y;
        v3 along_u = v3_sub(v3_scale(s->positions[1], uvs[2].y), v3_scale(s->positions[2], uvs[1].y));
        s->directions[0] = v3_unit(v3_flip(s->handedness > 0, along_u));
    }
    turn_directions(all, all->draw->tangent_from_local);
    store_directions(all, ROW_TANGENT);
}

static void store_entries(setups *all, const fr_plan *plan, const projector *p, unsigned needs) {
    for (const setup *s = all->vectors; needs & NEED_WEIGHTS && s < all->end; s++) {
        vfloat row[1][4] = {
            {(vfloat)vi_load(s->corners[0]), (vfloat)vi_load(s->corners[1]), (vfloat)vi_load(s->corners[2])}};
        store_rows(all->rows + ROW_CORNERS, s->entries, row, 1);
    }
    if (needs & NEED_DISTANCE)
        store_distances(all, plan);
    if (!(needs & (NEED_WEIGHTS | NEED_NORMAL)))
        return;
    find_weights(all, plan, p);
    for (const setup *s = all->vectors; needs & NEED_WEIGHTS && s < all->end; s++)
        store_field(all->rows + ROW_WEIGHTS, s, &s->weights);
    if (needs & NEED_NORMAL && all->draw->set->corners == 3)
        store_face_normals(all);
    else if (needs & NEED_NORMAL)
        store_point_normals(all);
    if (needs & NEED_TANGENT)
        store_tangents(all);
}

/* Makes the wanted rows of an entry for each of the table's ids. */
static void fill_table(primitive_table *table, const fr_plan *plan, const fr_draw *draw, unsigned needs) {
    find_corners(table, draw);
    projector p;
    begin_projecting(&p, plan, draw);
    setups all;
    all.draw = draw;
    all.rows = table->rows;
    for (size_t first = 0; first < table->count;) {
        for (all.end = all.vectors; all.end < all.vectors + FR_COUNT(all.vectors) && first < table->count;
             all.end++, first += FR_LANES) {
            all.end->entries = table->entries + first;
            all.end->corners = table->corners[first / FR_LANES];
            all.end->handedness = v_splat(1);
        }
        store_entries(&all, plan, &p, needs);
    }
}

#endif
