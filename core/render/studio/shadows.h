/* How much of a light reaches a point, by its shadow map. Points and normals are in the stage's space. */
#ifndef FR_RENDER_STUDIO_SHADOWS_H
#define FR_RENDER_STUDIO_SHADOWS_H

#include "render/studio/studio.h"

enum { SEARCH_TAPS = 6, FILTER_TAPS = 16, NARROW_TAPS = 4, WIDEST_FILTER = 8 };

/* Vogel's spiral in the unit disc: point i lies at the radius sqrt((i + 1/2) / 16), a golden angle past the
 * last. */
static const float SPIRAL[FILTER_TAPS][2] = {
    {0.177F, 0.000F},   {-0.226F, 0.207F}, {0.035F, -0.394F}, {0.285F, 0.371F},
    {-0.522F, -0.092F}, {0.495F, -0.315F}, {-0.165F, 0.616F}, {-0.316F, -0.608F},
    {0.685F, 0.250F},   {-0.712F, 0.294F}, {0.343F, -0.734F}, {0.254F, 0.809F},
    {-0.765F, -0.443F}, {0.897F, -0.197F}, {-0.548F, 0.779F}, {-0.126F, -0.976F}};

/* The square of texels around a place on the map. */
typedef struct footprint {
    uint32_t indices[FR_LANES]; /* of its first texel */
    vfloat x, y;
} footprint;

FR_INLINE void footprint_at(vfloat x, vfloat y, int width, footprint *f) {
    vint left = vi_truncate(x);
    vint top = vi_truncate(y);
    vi_store(f->indices, top * width + left);
    f->x = x - v_from_int(left);
    f->y = y - v_from_int(top);
}

FR_INLINE void find_footprint(const fr_shadow_map *map, vfloat x, vfloat y, footprint *f) {
    footprint_at(v_clamp(x, 0, map->last[0]), v_clamp(y, 0, map->last[1]), map->width, f);
}

FR_INLINE vfloat depth_of(vfloat z) {
    return v_max(z * FR_DEPTH_SCALE + FR_DEPTH_MIDDLE, v_splat(0));
}

/* The share of four texels that lie behind `depth`. The test is a ramp, so that a shadow has no contour where
 * it sets in. `sharpness` is 1 over the ramp's length, and applies to both sides. */
FR_INLINE vfloat lit_share(const footprint *f, const vint texels[4], vfloat depth, float sharpness) {
    vfloat lit[4];
    FR_UNROLL
    for (int i = 0; i < 4; i++)
        lit[i] = v_clamp(depth - v_from_int(texels[i]) * sharpness, 0, 1);
    return v_mix(v_mix(lit[0], lit[1], f->x), v_mix(lit[2], lit[3], f->x), f->y);
}

/* Four neighbouring words for each lane, which is quicker than one gather. */
FR_INLINE void load_words(const uint32_t *words, const footprint *f, int per_texel, vuint out[4]) {
    vfloat columns[4];
    v_load_rows(columns, (const float *)words, f->indices, 1, per_texel);
    FR_UNROLL
    for (int i = 0; i < 4; i++)
        out[i] = (vuint)columns[i];
}

FR_INLINE vfloat mean_depth(vuint surroundings, vfloat down) {
    return v_mix(v_from_int((vint)(surroundings & 0xfff)), v_from_int((vint)(surroundings >> 12 & 0xfff)),
                 down);
}

/* Where a point lies in a fill light's map. */
typedef struct fill_probe {
    footprint square;
    vfloat depth;
} fill_probe;

/* The caller has moved the point off its surface by a texel. */
FR_INLINE void place_probe(const fr_shadow_map *map, v3 point, fill_probe *probe) {
    find_footprint(map, v3_along(map->axes[0], point) * map->scale + map->origin[0],
                   v3_along(map->axes[1], point) * map->scale + map->origin[1], &probe->square);
    probe->depth = depth_of(v3_along(map->axes[2], point));
}

/* `facing` is the cosine between the surface's normal and the light; with 0, no shadow is blurred.
 *
 * A far blocker would cast a sharp shadow from each light, and the eye would count them. But where the texels
 * around hold the receiver and one blocker, their mean lies between the two by the blocker's share. */
FR_INLINE vfloat read_probe(const fr_stage *stage, const fr_shadow_map *map, const fill_probe *probe,
                            vfloat facing) {
    const float sharpness = 0.4F;
    const footprint *f = &probe->square;
    vfloat depth = probe->depth;
    vuint words[4];
    load_words(stage->words + map->first, f, 2, words);
    vfloat gap = v_from_int((vint)(words[1] >> 24)) - depth;
    const vint texels[4] = {(vint)(words[0] & 255), (vint)(words[0] >> 8 & 255), (vint)(words[0] >> 16 & 255),
                            (vint)(words[0] >> 24)};
    vfloat lit = lit_share(f, texels, depth * sharpness + 1, sharpness);
    vfloat trust = gap * facing - 9; /* a surface that the light grazes is its own far blocker */
    if (vi_any(trust > 0)) {
        vfloat inverse = 1 / v_max(gap, v_splat(1));
        vfloat mean = v_mix(mean_depth(words[1], f->y), mean_depth(words[3], f->y), f->x) * (1 / 16.0F);
        vfloat blocked = v_clamp((mean - depth) * inverse, 0, 1);
        /* A third surface, between the two, keeps its sharp shadow. */
        vfloat own = v_from_int(vi_max(vi_max(texels[0], texels[1]), vi_max(texels[2], texels[3]))) - depth;
        trust = v_clamp(trust * 0.125F, 0, 1) * (1 - (1 - lit) * v_clamp(1.3F - 1.6F * own * inverse, 0, 1));
        lit = v_mix(lit, 1 - blocked, trust);
    }
    return v_select(gap > 0, lit, v_splat(1));
}

FR_INLINE vfloat fill_visibility(const fr_stage *stage, const fr_shadow_map *map, v3 point) {
    fill_probe probe;
    place_probe(map, point, &probe);
    return read_probe(stage, map, &probe, v_splat(0));
}

/* A surface as a sharp light's map sees it: a plane, so that a wide filter does not find it in its
 * own shadow. */
typedef struct receiver {
    const fr_shadow_map *map;
    const uint32_t *words;
    vfloat x, y, z;
    vfloat texel;            /* its size there */
    vfloat slope_x, slope_y; /* of z, by the texel */
} receiver;

FR_INLINE receiver receiver_of(const fr_stage *stage, const fr_shadow_map *map, v3 point, v3 normal) {
    receiver r = {.map = map, .words = stage->words + map->first};
    point = v3_sub(v3_transform(map->axes, point), v3_splat(map->eye));
    normal = v3_transform(map->axes, normal);
    bool perspective = fr_is_perspective(map);
    r.texel = (perspective ? v_max(-point.z, v_splat(map->near)) : v_splat(1)) / map->scale;
    point = v3_add_scaled(point, normal, 1.25F * r.texel);
    vfloat inverse = perspective ? 1 / v_max(-point.z, v_splat(map->near)) : v_splat(1);
    r.x = point.x * inverse * map->scale + map->origin[0];
    r.y = point.y * inverse * map->scale + map->origin[1];
    r.z = point.z + map->eye[2];
    vfloat facing = perspective ? -v3_dot(normal, point) * inverse : normal.z;
    vfloat step = -r.texel / v_max(facing, v_splat(0.1F));
    r.slope_x = normal.x * step;
    r.slope_y = normal.y * step;
    return r;
}

/* The first taps of the spiral, and the receiver's depth at each in the texels' units. */
FR_INLINE void place_taps(const receiver *r, int count, vfloat radius, footprint *squares, vfloat *depths) {
    for (int i = 0; i < count; i++) {
        vfloat x = SPIRAL[i][0] * radius;
        vfloat y = SPIRAL[i][1] * radius;
        find_footprint(r->map, r->x + x, r->y + y, &squares[i]);
        depths[i] = 256 * depth_of(r->z + r->slope_x * x + r->slope_y * y);
    }
}

FR_INLINE void read_tap(const receiver *r, const footprint *f, vint texels[4]) {
    vuint columns[4];
    load_words(r->words, f, 1, columns);
    FR_UNROLL
    for (int corner = 0; corner < 4; corner++)
        texels[corner] = (vint)(corner & 2 ? columns[corner & 1] >> 16 : columns[corner & 1] & 0xffff);
}

/* The radius in texels of the penumbra that the blockers within `reach` cast; and their share of the taps.
 * Fernando, "Percentage-closer soft shadows", 2005. */
static vfloat find_penumbra(const receiver *r, vfloat reach, vfloat *blocked) {
    footprint squares[SEARCH_TAPS];
    vfloat depths[SEARCH_TAPS];
    place_taps(r, SEARCH_TAPS, 1.63F * reach, squares, depths);
    vfloat count = {0};
    vfloat sum = {0};
    for (int i = 0; i < SEARCH_TAPS; i++) {
        const footprint *f = &squares[i];
        vint texels[4];
        read_tap(r, f, texels);
        vfloat depth = depths[i];
        FR_UNROLL
        for (int corner = 0; corner < 4; corner++) {
            vfloat gap = v_from_int(texels[corner]) - depth;
            vfloat weight = v_clamp(gap * (1 / 256.0F), 0, 1) * (corner & 1 ? f->x : 1 - f->x) *
                            (corner & 2 ? f->y : 1 - f->y);
            count += weight;
            sum += weight * gap;
        }
    }
    *blocked = count * (1.0F / SEARCH_TAPS);
    vfloat gap = sum / v_max(count, v_splat(1e-6F)) * (1 / (256 * FR_DEPTH_SCALE));
    gap = v_select(r->z < -1, gap - 1 - r->z, gap); /* the ground goes on behind the stage */
    return v_min(v_max(gap * r->map->softness / r->texel, v_splat(1.6F)), reach);
}

/* Lanes outside `wanted` come out lit. */
static vfloat sharp_visibility(const fr_stage *stage, const fr_shadow_map *map, v3 point, v3 normal,
                               vint wanted) {
    const float sharpness = 1 / 128.0F;
    receiver r = receiver_of(stage, map, point, normal);
    wanted &= (r.x > -WIDEST_FILTER) & (r.x < (float)(map->width + WIDEST_FILTER)) & (r.y > -WIDEST_FILTER) &
              (r.y < (float)(map->height + WIDEST_FILTER));
    if (!vi_any(wanted))
        return v_splat(1);
    bool narrow = !fr_is_perspective(map) && map->softness * map->scale < 3;
    vfloat radius = v_splat(1.6F);
    vfloat outside = v_splat(1); /* of the penumbra */
    if (!narrow) {
        vfloat blocked;
        radius = find_penumbra(&r, v_clamp((1 - r.z) * map->softness / r.texel, 1.6F, WIDEST_FILTER), &blocked);
        outside = v_select(wanted & (blocked > 0.999F), v_splat(0), outside);
        wanted &= (blocked > 0) & (blocked <= 0.999F);
        if (!vi_any(wanted))
            return outside;
    }
    int taps = narrow ? NARROW_TAPS : FILTER_TAPS;
    footprint squares[FILTER_TAPS];
    vfloat depths[FILTER_TAPS];
    place_taps(&r, taps, radius, squares, depths);
    vfloat lit = {0};
    for (int i = 0; i < taps; i++) {
        vint texels[4];
        read_tap(&r, &squares[i], texels);
        lit += lit_share(&squares[i], texels, depths[i] * sharpness + 1, sharpness);
    }
    return v_select(wanted, lit / (float)taps, outside);
}

/* Of the maps from `first` to `end`: one, or the faces of a cube. */
static vfloat stage_visibility(const fr_stage *stage, int first, int end, v3 point, v3 normal, vint wanted) {
    const fr_shadow_map *maps = stage->maps + first;
    if (end - first == 1)
        return sharp_visibility(stage, maps, point, normal, wanted);
    vint faces = {0};
    vfloat deepest = v_splat(-INFINITY);
    for (int face = 0; face < FR_CUBE_FACES; face++) {
        vfloat depth = maps[face].eye[2] - v3_along(maps[face].axes[2], point);
        faces = vi_select(depth > deepest, vi_splat(face), faces);
        deepest = v_max(depth, deepest);
    }
    vfloat lit = v_splat(1);
    for (int face = 0; face < FR_CUBE_FACES; face++)
        if (vi_any(wanted & (faces == face)))
            lit *= sharp_visibility(stage, &maps[face], point, normal, wanted & (faces == face));
    return lit;
}

/* From the first stage's space. */
FR_INLINE v3 point_on_stage(const fr_stage *stage, v3 point) {
    return v3_add_scaled(v3_splat(stage->offset), point, v_splat(stage->scale));
}

/* How much a stage counts at a point of the first one's space: a close-up gives way toward its rim. */
FR_INLINE vfloat stage_weight(const fr_studio *studio, int stage, v3 point) {
    if (studio->stage_count == 1)
        return v_splat(1);
    vfloat close = v_clamp((0.92F - v3_dot(point, point)) * 4, 0, 1);
    return stage ? 1 - close : close;
}

/* Of a key light, or of a punctual light, at a point of the first stage's space. */
static vfloat light_visibility(const fr_studio *studio, bool punctual, int index, v3 point, v3 normal,
                               vint wanted) {
    vfloat lit = {0};
    for (int i = 0; i < studio->stage_count; i++) {
        const fr_stage *stage = &studio->stages[i];
        vfloat weight = stage_weight(studio, i, point);
        lit += weight * stage_visibility(stage, punctual ? stage->punctual_maps[index] : index,
                                         punctual ? stage->punctual_maps[index + 1] : index + 1,
                                         point_on_stage(stage, point), normal, wanted & (weight > 0));
    }
    return lit;
}

/* The way to a punctual light, and the share of its colour that would arrive but for shadows. */
FR_INLINE vfloat punctual_strength(const fr_punctual_light *punctual, v3 point, v3 *toward) {
    const fr_view_light *light = &punctual->light;
    if (light->type == FR_LIGHT_DIRECTIONAL) {
        *toward = v3_splat(light->backward);
        return v_splat(1);
    }
    v3 offset = v3_sub(v3_splat(light->position), point);
    *toward = v3_unit(offset);
    vfloat strength =
        1 / v_max(v3_dot(offset, offset), v_splat(FR_MAX(0.5F * punctual->size * punctual->size, 1e-30F)));
    if (light->type != FR_LIGHT_SPOT)
        return strength;
    vfloat within = v_clamp(v3_along(light->backward, *toward) * light->cone_scale + light->cone_offset, 0, 1);
    return strength * within * within;
}

FR_INLINE vfloat punctual_visibility(const fr_studio *studio, size_t index, v3 point, v3 normal, vint wanted) {
    return index < FR_MAX_SHADOWED_PUNCTUAL_LIGHTS
               ? light_visibility(studio, true, (int)index, point, normal, wanted)
               : v_splat(1);
}

#endif
