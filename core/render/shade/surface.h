/* From a primitive's entry and a place on the screen to the point of the surface that is seen there. */
#ifndef FR_RENDER_SHADE_SURFACE_H
#define FR_RENDER_SHADE_SURFACE_H

#include "math/simd3.h"
#include "render/tile.h"

/* What a material does with light, whichever light it comes from. */
typedef struct brdf {
    vfloat metallic, roughness;
    vfloat alpha, alpha_square; /* the width of the highlight */
    vfloat diffuse, f0;         /* the shares that are scattered, and reflected head-on without a tint */
} brdf;

/* A vector of fragments of one draw. */
typedef struct surface {
    const brdf *brdf;
    const float *table;    /* its rows */
    const uint32_t *slots; /* where each lane's entry starts, in floats */
    bool alone;            /* all lanes show one primitive, so that loading it is a broadcast */
    bool bent;             /* by a lens */
    vfloat x, y;           /* subpixels of the scissor, on the pinhole's screen */
    uint32_t corners[3][FR_LANES];
    vfloat u, v;              /* along the primitive's edges */
    vfloat slopes[2][2];      /* of u and v, by the pixel in x and in y; only if asked for */
    vfloat area;              /* D, which has the sign of the triangle's area on the screen */
    vfloat base[4];           /* the colour before lighting, and the alpha */
    v3 normal, toward_camera; /* unit, in view space */
    vfloat NoV;               /* the cosine between them */
    vdouble distance[2];      /* along the ray, in the plan's unit of t */
    v3 position;              /* only under positional lights */
    vfloat occlusion;
    vfloat color[3]; /* linear, and not yet clamped */
    /* Only if `bent`: the place of the pixel's centre, and its change by the pixel in x and in y, in pixels. */
    vfloat center[2], stretch[2][2];
} surface;

enum {
    SHORT_BATCH = 128,
    BATCH_FRAGMENTS = FR_LANES == 16 ? 256 : SHORT_BATCH,
    BATCH_VECTORS = BATCH_FRAGMENTS / FR_LANES
};

/* The four texels around each lookup in one level. */
typedef struct texel_square {
    uint32_t lefts[2][FR_LANES], rights[2][FR_LANES]; /* indices in the upper and the lower row */
    vfloat right_share, lower_share;
    /* The level's width if all lanes are in one level and clear of its border, and then only the upper lefts
     * are set. Otherwise 0. */
    int pitch;
    bool adjacent;   /* each right texel follows its left one, so that one load gets both */
    unsigned finest; /* a bit for each lane that is in the finest level */
} texel_square;

/* Two levels, and the coarser one's share. */
typedef struct stack {
    texel_square fine, coarse;
    vfloat share;
    bool between;
} stack;

/* Where a batch last looked in a texture. The maps of a material mostly look in the same places. */
typedef struct lookups {
    const fr_map *map;       /* NULL before the first */
    const fr_texture *asked; /* whose texels in those places are on their way to the cache, or NULL */
    stack stacks[BATCH_VECTORS];
} lookups;

/* Fragments of one draw. The lanes past `count` repeat the last. Each step runs over a whole batch before the
 * next begins: a step is a chain of dependent operations, and only so does the CPU find several chains to
 * overlap. */
typedef struct batch {
    const fr_draw *draw;
    unsigned needs;
    int count, vectors;
    const uint32_t *id, *place, *tag;
    surface surfaces[BATCH_VECTORS];
    brdf brdfs[BATCH_VECTORS]; /* without a map, the first serves all */
    lookups lookups;
} batch;

/* NOLINTNEXTLINE(bugprone-macro-parentheses): `s` is a name */
#define FOR_SURFACES(s, b) for (surface *s = (b)->surfaces, *end_ = s + (b)->vectors; s < end_; s++)

static __attribute__((noinline)) void bend_surface(surface *s, const pixel_rays *rays, const uint32_t *places) {
    vint place = vi_load(places);
    vint at = pixel_indices(places, RAY_PITCH);
    vfloat right = v_from_int((place & 255) - FR_SUBPIXELS / 2);
    vfloat down = v_from_int((place >> 16 & 255) - FR_SUBPIXELS / 2);
    vfloat screen[2];
    bool in_a_row = vi_consecutive(at);
    for (int axis = 0; axis < 2; axis++) {
        const float *centers = rays->screen[axis];
        s->center[axis] = (vfloat)vi_fetch(centers, at, in_a_row);
        for (int step = 0; step < 2; step++) {
            vfloat next = (vfloat)vi_fetch(centers + (step ? RAY_PITCH : 1), at, in_a_row);
            s->stretch[axis][step] = (next - s->center[axis]) * (1.0F / FR_SUBPIXELS);
        }
        screen[axis] = s->center[axis] + (s->stretch[axis][0] * right + s->stretch[axis][1] * down);
    }
    s->x = screen[0];
    s->y = screen[1];
}

FR_INLINE void surface_begin(surface *s, const tile *t, const uint32_t *slots, const uint32_t *places) {
    s->table = (const float *)t->table->rows;
    s->slots = slots;
    s->alone = vi_all_equal(vi_load(slots), vi_splat((int32_t)slots[0]));
    vint place = vi_load(places);
    s->x = v_from_int((place & 0xffff) + (t->x * FR_SUBPIXELS - FR_SUBPIXELS / 2));
    s->y = v_from_int((place >> 16) + (t->y * FR_SUBPIXELS - FR_SUBPIXELS / 2));
    s->bent = t->rays != NULL;
    if (s->bent)
        bend_surface(s, t->rays, places);
}

FR_INLINE void broadcast_row(const float *row, vfloat out[4]) {
    FR_UNROLL
    for (int i = 0; i < 4; i++) {
        int32_t bits;
        memcpy(&bits, row + i, sizeof bits);
        out[i] = (vfloat)vi_splat(bits);
    }
}

FR_INLINE void load_entry(const surface *s, int first, int count, vfloat rows[][4]) {
    if (s->alone) {
        FR_UNROLL
        for (int i = 0; i < count; i++)
            broadcast_row(s->table + s->slots[0] + 4 * (first + i), rows[i]);
    } else {
        FR_UNROLL
        for (int i = 0; i < count; i++)
            v_load_rows(rows[i], s->table + 4 * (first + i), s->slots, 1, 1);
    }
}

/* The values of a field, whose rows are left in `rows`. */
FR_INLINE v3 evaluate(const surface *s, int row, vfloat rows[3][4]) {
    load_entry(s, row, 3, rows);
    vfloat x = s->x - rows[0][3];
    vfloat y = s->y - rows[1][3];
    return (v3){rows[0][0] * x + rows[0][1] * y + rows[0][2], rows[1][0] * x + rows[1][1] * y + rows[1][2],
                rows[2][0] * x + rows[2][1] * y + rows[2][2]};
}

FR_INLINE void load_corners(surface *s) {
    vfloat row[1][4];
    load_entry(s, ROW_CORNERS, 1, row);
    FR_UNROLL
    for (int corner = 0; corner < 3; corner++)
        vi_store(s->corners[corner], (vint)row[0][corner]);
}

/* Four floats of each corner's vertex, from the attribute at `at`. */
FR_INLINE void load_attribute(const surface *s, const fr_draw *draw, int at, vfloat out[3][4]) {
    const float *attribute = draw->mesh->vertices + at;
    if (s->alone) {
        FR_UNROLL
        for (int corner = 0; corner < 3; corner++)
            broadcast_row(attribute + s->corners[corner][0], out[corner]);
    } else {
        FR_UNROLL
        for (int corner = 0; corner < 3; corner++)
            v_load_rows(out[corner], attribute, s->corners[corner], 1, 1);
    }
}

FR_INLINE void interpolate(const surface *s, const fr_draw *draw, int at, vfloat out[4]) {
    vfloat rows[3][4];
    load_attribute(s, draw, at, rows);
    FR_UNROLL
    for (int i = 0; i < 4; i++)
        out[i] = rows[0][i] + ((rows[1][i] - rows[0][i]) * s->u + (rows[2][i] - rows[0][i]) * s->v);
}

/* The weights at the pixel's centre, where that is on the triangle or its border. */
FR_INLINE v3 prefer_center(const surface *s, v3 weights, const vfloat rows[3][4]) {
    vfloat x =
        (s->bent ? s->center[0] : v_from_int(vi_round(s->x * (1.0F / FR_SUBPIXELS)) * FR_SUBPIXELS)) - s->x;
    vfloat y =
        (s->bent ? s->center[1] : v_from_int(vi_round(s->y * (1.0F / FR_SUBPIXELS)) * FR_SUBPIXELS)) - s->y;
    v3 center = v3_add(weights, (v3){rows[0][0] * x + rows[0][1] * y, rows[1][0] * x + rows[1][1] * y,
                                     rows[2][0] * x + rows[2][1] * y});
    v3 positive = v3_flip(center.x < 0, center);
    vfloat least = v_min(v_min(positive.y, positive.z), positive.x - positive.y - positive.z);
    return v3_select(least >= -1e-5F * positive.x, center, weights);
}

/* Snapping may leave the sample just outside the triangle, and it is then drawn in. For a texture it is kept
 * off the border too, where the texture would wrap to its other side. With `centered`, the pixel's centre is
 * taken if it can be, so that a quad's diagonal does not show in a sharp texture. */
FR_INLINE void surface_locate(surface *s, bool for_texture, bool centered) {
    load_corners(s);
    vfloat rows[3][4];
    v3 weights = evaluate(s, ROW_WEIGHTS, rows);
    if (centered)
        weights = prefer_center(s, weights, rows);
    vfloat inverse = 1 / weights.x;
    float border = for_texture ? 1e-6F : 0;
    vfloat u = v_clamp(weights.y * inverse, 2 * border, 1 - 2 * border);
    vfloat v = v_clamp(weights.z * inverse, 2 * border, 1 - 2 * border);
    vfloat excess = v_max(u + v - (1 - border), v_splat(0)) * 0.5F;
    s->u = u - excess;
    s->v = v - excess;
    s->area = weights.x;
    if (!for_texture)
        return;
    vfloat step = inverse * (float)FR_SUBPIXELS;
    FR_UNROLL
    for (int axis = 0; axis < 2; axis++) {
        s->slopes[0][axis] = (rows[1][axis] - u * rows[0][axis]) * step;
        s->slopes[1][axis] = (rows[2][axis] - v * rows[0][axis]) * step;
    }
    for (int i = 0; s->bent && i < 2; i++) {
        vfloat by_x = s->slopes[i][0], by_y = s->slopes[i][1];
        s->slopes[i][0] = by_x * s->stretch[0][0] + by_y * s->stretch[1][0];
        s->slopes[i][1] = by_x * s->stretch[0][1] + by_y * s->stretch[1][1];
    }
}

/* Finds the normal and the way to the camera. A line, or a point without a normal, faces the camera. */
static void orient_batch(batch *restrict b, const fr_plan *restrict plan) {
    const float(*m)[3] = plan->camera_from_pixel;
    FOR_SURFACES (s, b) {
        vfloat rows[3][4];
        v3 toward = {m[0][0] * s->x + m[0][1] * s->y + m[0][2], m[1][0] * s->x + m[1][1] * s->y + m[1][2],
                     m[2][0] * s->x + m[2][1] * s->y + m[2][2]};
        s->toward_camera = v3_unit(toward);
        s->normal = evaluate(s, ROW_NORMAL, rows);
    }
    FOR_SURFACES (s, b)
        s->normal = v3_unit(s->normal);
    if (b->draw->set->corners == 3)
        return;
    FOR_SURFACES (s, b)
        s->normal = v3_select(v3_dot(s->normal, s->normal) > 0.5F,
                              v3_flip(v3_dot(s->normal, s->toward_camera) < 0, s->normal), s->toward_camera);
}

#endif
