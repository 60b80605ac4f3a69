/* From a batch of fragments to colours that are ready to show. Each is tone mapped before it is weighed by its
 * samples, so a highlight far brighter than white keeps a smooth edge. */
#ifndef FR_RENDER_STUDIO_FRAGMENTS_H
#define FR_RENDER_STUDIO_FRAGMENTS_H

#include "look/tone_mapping.h"
#include "math/mat4.h"
#include "render/shade/shade.h"
#include "render/studio/lighting.h"

/* From 0 to 1, and not yet multiplied by the alpha. */
typedef struct shaded {
    v3 color, transmitted;
} shaded;

static bool uses_maps(const fr_draw *draw) {
    for (int slot = 0; slot < FR_SLOT_COUNT; slot++)
        if (draw->material->maps[slot].texture)
            return true;
    return false;
}

static bool is_coat_bumpy(const fr_draw *draw) {
    const fr_map *map = &draw->material->maps[FR_SLOT_CLEARCOAT_NORMAL];
    return map->texture && draw->set->corners == 3 && draw->mesh->uv_at[map->uv_set] &&
           draw->mesh->uv_at[draw->material->maps[FR_SLOT_NORMAL].uv_set];
}

/* Points that have no normals take no light, but they do darken in each other's shade. */
static bool is_cloud(const fr_draw *draw) {
    return !draw->lit && draw->set->corners == 1 && !draw->material->unlit;
}

static unsigned begin_studio_shading(batch *b, const fr_plan *plan) {
    const fr_draw *draw = b->draw;
    unsigned needs = begin_shading(b, plan);
    if (plan->resolver->setting->look == FR_LOOK_PLAIN || !(draw->lit || is_cloud(draw)))
        return needs;
    return needs | NEED_NORMAL | distance_needs(draw) | (uses_maps(draw) ? NEED_WEIGHTS : 0) |
           (is_coat_bumpy(draw) ? NEED_TANGENT : 0);
}

FR_INLINE v3 position_on_stage(const fr_studio *studio, const surface *s, const fr_plan *plan) {
    return d3_narrow(d3_transform(&studio->stage_from_view, view_point(s, plan, 0)),
                     d3_transform(&studio->stage_from_view, view_point(s, plan, 1)));
}

/* The square of the angle by which the normal turns across a pixel. */
FR_INLINE vfloat normal_variance(const surface *s) {
    vfloat rows[3][4];
    v3 normal = evaluate(s, ROW_NORMAL, rows);
    vfloat inverse = (float)FR_SUBPIXELS / v_sqrt(v_max(v3_dot(normal, normal), v_splat(1e-37F)));
    v3 across = v3_cross(s->normal, v3_scale((v3){rows[0][0], rows[1][0], rows[2][0]}, inverse));
    v3 down = v3_cross(s->normal, v3_scale((v3){rows[0][1], rows[1][1], rows[2][1]}, inverse));
    return v3_dot(across, across) + v3_dot(down, down);
}

/* A pixel is shaded once, so its lobe must cover all the normals in it, or thin highlights would sparkle.
 * Tokuyoshi and Kaplanyan, "Improved geometric specular antialiasing", 2019. */
FR_INLINE vfloat widen_roughness(vfloat roughness, vfloat variance) {
    vfloat alpha = roughness * roughness;
    return v_sqrt(v_sqrt(v_min(alpha * alpha + v_min(0.08F * variance, v_splat(0.02F)), v_splat(1))));
}

FR_INLINE v3 mapped_normal(const surface *s, const fr_plan *plan, float scale, const vfloat texel[4]) {
    const fr_studio *studio = plan->resolver->state;
    return v3_transform(studio->turn_from_view, bend_normal(s, plan, scale, texel));
}

static void apply_studio_maps(batch *b, const fr_plan *plan, studio_point *points) {
    const fr_appearance *material = b->draw->material;
    texels samples[BATCH_VECTORS];
    for (fr_slot slot = FR_SLOT_COLOR + 1; slot < FR_SLOT_COUNT; slot++)
        if (material_uses_map(material, slot) && sample_map(b, &material->maps[slot], samples))
            for (int i = 0; i < b->vectors; i++)
                material_apply_map(&points[i].material, material, slot, samples[i].rgba);
    if (is_bumpy(b->draw) && sample_map(b, &material->maps[FR_SLOT_NORMAL], samples))
        for (int i = 0; i < b->vectors; i++)
            points[i].material.normal =
                mapped_normal(&b->surfaces[i], plan, material->normal_scale, samples[i].rgba);
    if (is_coat_bumpy(b->draw) && sample_map(b, &material->maps[FR_SLOT_CLEARCOAT_NORMAL], samples))
        for (int i = 0; i < b->vectors; i++)
            points[i].material.coat_normal =
                mapped_normal(&b->surfaces[i], plan, material->clearcoat_normal_scale, samples[i].rgba);
    if (sample_map(b, &material->maps[FR_SLOT_OCCLUSION], samples))
        for (int i = 0; i < b->vectors; i++)
            points[i].occlusion = 1 + material->occlusion_strength * (samples[i].rgba[0] - 1);
}

static void find_points(batch *b, const fr_plan *plan, studio_point *points) {
    const fr_studio *studio = plan->resolver->state;
    if (uses_maps(b->draw) && !is_mapped(b->draw))
        FOR_SURFACES (s, b)
            surface_locate(s, true, plan->color_samples > 1);
    orient_batch(b, plan);
    find_distances(b, plan);
    for (int i = 0; i < b->vectors; i++) {
        const surface *s = &b->surfaces[i];
        studio_point *p = &points[i];
        p->position = position_on_stage(studio, s, plan);
        p->toward_eye = v3_transform(studio->turn_from_view, s->toward_camera);
        p->normal = v3_transform(studio->turn_from_view, s->normal);
        p->occlusion = v_splat(1);
        material_begin(&p->material, b->draw->material);
        p->material.base = (v3){s->base[0], s->base[1], s->base[2]};
        p->material.normal = p->material.coat_normal = p->normal;
    }
    if (b->needs & NEED_WEIGHTS)
        apply_studio_maps(b, plan, points);
    unsigned layers = material_layers(b->draw->material);
    for (int i = 0; b->draw->set->corners == 3 && i < b->vectors; i++) {
        material_point *m = &points[i].material;
        vfloat variance = normal_variance(&b->surfaces[i]);
        m->roughness = widen_roughness(m->roughness, variance);
        if (layers & BSDF_COAT)
            m->clearcoat_roughness = widen_roughness(m->clearcoat_roughness, variance);
    }
}

/* KHR_materials_volume, as if every ray crossed the material's thickness. */
static v3 absorption_of(const fr_draw *draw) {
    const fr_appearance *material = draw->material;
    if (!(material->thickness > 0 && material->attenuation_distance > 0))
        return v3_all(v_splat(1));
    double scale = fr_length(fr_xyz(fr_mat4_column(&draw->view_from_local, 0))) / draw->mesh->scale;
    vfloat crossings =
        v_splat((float)fr_clamp(material->thickness * scale / material->attenuation_distance, 0, 1e6));
    v3 color = v3_splat(material->attenuation_color);
    return (v3){v_pow(color.x, crossings), v_pow(color.y, crossings), v_pow(color.z, crossings)};
}

FR_INLINE v3 expose(const fr_setting *setting, v3 radiance) {
    return tone_map(v3_scale(radiance, v_splat(setting->exposure)), setting->tone_mapping);
}

/* What glass reflects adds to what is behind it, so it is tone mapped as if it lay on middle grey. */
FR_INLINE v3 expose_on_glass(const fr_setting *setting, v3 radiance, v3 transmitted) {
    v3 behind = v3_all(0.18F * v3_mean(transmitted));
    v3 both = tone_map(v3_add_scaled(behind, radiance, v_splat(setting->exposure)), setting->tone_mapping);
    return clamp_color(v3_sub(both, tone_map(behind, setting->tone_mapping)), 0, 1);
}

static void shade_plainly(batch *b, const fr_plan *plan, shaded *out) {
    const fr_studio *studio = plan->resolver->state;
    shade_batch(b, plan);
    bool cloud = studio->setting->look != FR_LOOK_PLAIN && is_cloud(b->draw);
    if (cloud) {
        orient_batch(b, plan);
        find_distances(b, plan);
    }
    FOR_SURFACES (s, b) {
        v3 color = {s->color[0], s->color[1], s->color[2]};
        if (cloud)
            color = v3_scale(color, point_exposure(studio, position_on_stage(studio, s, plan),
                                                   v3_transform(studio->turn_from_view, s->toward_camera)));
        *out++ = (shaded){.color = b->draw->lit ? expose(studio->setting, color) : clamp_color(color, 0, 1)};
    }
}

static void shade_in_studio(batch *b, const fr_plan *plan, shaded *out) {
    const fr_studio *studio = plan->resolver->state;
    const fr_appearance *material = b->draw->material;
    if (!b->draw->lit || studio->setting->look == FR_LOOK_PLAIN) {
        shade_plainly(b, plan, out);
        return;
    }
    if (b->needs & NEED_WEIGHTS)
        find_base_colors(b, plan->color_samples > 1);
    studio_point points[BATCH_VECTORS];
    find_points(b, plan, points);
    for (int i = 0; i < b->vectors; i++)
        out[i].color = light_point(studio, &points[i], material_layers(material), &out[i].transmitted);
    if (!fr_transmits(material)) {
        for (int i = 0; i < b->vectors; i++)
            out[i].color = expose(studio->setting, out[i].color);
        return;
    }
    v3 absorption = absorption_of(b->draw);
    for (int i = 0; i < b->vectors; i++) {
        out[i].transmitted = clamp_color(v3_mul(out[i].transmitted, absorption), 0, 1);
        out[i].color = expose_on_glass(studio->setting, out[i].color, out[i].transmitted);
    }
}

#endif
