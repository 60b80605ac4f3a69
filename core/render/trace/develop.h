/* From the filtered film to pixels: the ground's shadow over the background, and the scene over both. */
#ifndef FR_RENDER_TRACE_DEVELOP_H
#define FR_RENDER_TRACE_DEVELOP_H

#include "look/ground_fade.h"
#include "look/tone_mapping.h"
#include "math/srgb_vectors.h"
#include "render/trace/filter.h"
#include "render/trace/tracer.h"

FR_INLINE v3 signal_light(const fr_film *film, fr_signal signal, int x, int y) {
    int planes = fr_signal_plane(signal);
    return v3_mul(load_planes(film, planes + FR_RATIO, x, y), load_planes(film, planes + FR_ALBEDO, x, y));
}

FR_INLINE vfloat shadow_alpha(const fr_tracer *tracer, int x, int y) {
    const fr_setting *setting = tracer->setting;
    if (!setting->ground)
        return v_splat(0);
    int planes = fr_signal_plane(FR_SIGNAL_SHADOW);
    v3 lost = v3_sub(load_planes(&tracer->film, planes + FR_RATIO, x, y),
                     load_planes(&tracer->film, fr_signal_plane(FR_SIGNAL_BOUNCE) + FR_RATIO, x, y));
    vfloat alpha = v_clamp(v3_mean(lost), 0, 1);
    fr_rect viewport = tracer->viewport;
    if (setting->ground_fades)
        alpha = fade_shadow(alpha,
                            (v_from_int(vi_lanes() + x - viewport.x) + 0.5F) * (2 / (float)viewport.width) - 1,
                            v_splat(((float)(y - viewport.y) + 0.5F) * (2 / (float)viewport.height) - 1));
    return v_select(load_plane(&tracer->film, planes + FR_WEIGHT, x, y) > 0, alpha * setting->ground_opacity,
                    v_splat(0));
}

FR_INLINE vfloat linear_from_srgb(vfloat encoded) {
    return v_select(encoded < 0.04045F, encoded * (1 / 12.92F),
                    v_pow((encoded + 0.055F) * (1 / 1.055F), v_splat(2.4F)));
}

/* Linear and premultiplied. */
typedef struct paint {
    v3 color;
    vfloat alpha;
} paint;

/* The shadow is laid on in sRGB values, as a browser would lay the same picture with no background on
 * a page. */
FR_INLINE paint shaded_background(vint bytes, vfloat shadow) {
    vfloat shown = v_from_int(bytes >> 24 & 255) * (1 / 255.0F) * (1 - shadow);
    vfloat alpha = shown + shadow;
    vfloat scale = shown / v_max(alpha, v_splat(1e-9F)) * (1 / 255.0F);
    v3 color = {linear_from_srgb(v_from_int(bytes & 255) * scale),
                linear_from_srgb(v_from_int(bytes >> 8 & 255) * scale),
                linear_from_srgb(v_from_int(bytes >> 16 & 255) * scale)};
    return (paint){v3_scale(color, alpha), alpha};
}

/* One alpha cannot tint what lies behind the picture, so tinted glass gets the colour that is right
 * on white. */
FR_INLINE paint lay_over(v3 color, v3 through, paint behind) {
    vfloat least = v_min(v_min(through.x, through.y), through.z);
    color = v3_add_scaled(v3_add(color, v3_mul(through, behind.color)), v3_sub(through, v3_all(least)),
                          1 - behind.alpha);
    return (paint){color, v_clamp(v_max(1 - least * (1 - behind.alpha), v3_greatest(color)), 0, 1)};
}

FR_INLINE vint develop_vector(const fr_tracer *tracer, int x, int y, vint background) {
    const fr_film *film = &tracer->film;
    v3 light =
        v3_add(load_planes(film, FR_PLANE_EMITTED, x, y), v3_add(signal_light(film, FR_SIGNAL_DIFFUSE, x, y),
                                                                 signal_light(film, FR_SIGNAL_SPECULAR, x, y)));
    vfloat coverage = load_plane(film, FR_PLANE_COVERAGE, x, y);
    v3 through = signal_light(film, FR_SIGNAL_BACKDROP, x, y);
    vfloat shadow = shadow_alpha(tracer, x, y);
    if (tracer->setting->visible) {
        light = v3_add_scaled(light, through, linear_from_srgb(1 - shadow));
        coverage = v_min(coverage + load_plane(film, fr_signal_plane(FR_SIGNAL_BACKDROP) + FR_WEIGHT, x, y),
                         v_splat(1));
        through = v3_all(v_splat(0));
    }
    v3 mapped = tone_map(v3_scale(light, 1 / v_max(coverage, v_splat(1e-9F))), tracer->setting->tone_mapping);
    v3 color = v3_add_scaled(load_planes(film, FR_PLANE_UNLIT, x, y), mapped, coverage);
    paint all = lay_over(color, clamp_color(through, 0, 1), shaded_background(background, shadow));
    v3 straight = v3_scale(all.color, 1 / v_max(all.alpha, v_splat(1e-9F)));
    vint alpha = vi_truncate(all.alpha * 255 + 0.5F);
    vint bytes = vi_round(v_srgb_from_linear(straight.x)) | vi_round(v_srgb_from_linear(straight.y)) << 8 |
                 vi_round(v_srgb_from_linear(straight.z)) << 16 | (vint)((vuint)alpha << 24);
    return vi_select((load_plane(film, FR_PLANE_TRACED, x, y) > 0) & (alpha > 0), bytes, background);
}

static void develop_row(const fr_tracer *tracer, int y, uint8_t *pixels) {
    for (int x = 0; x < tracer->film.width; x += FR_LANES) {
        if (!vi_any(load_plane(&tracer->film, FR_PLANE_TRACED, x, y) > 0))
            continue;
        size_t size = 4 * (size_t)FR_MIN(tracer->film.width - x, FR_LANES);
        vint bytes = {0};
        memcpy(&bytes, pixels + 4 * (size_t)x, size);
        bytes = develop_vector(tracer, x, y, bytes);
        memcpy(pixels + 4 * (size_t)x, &bytes, size);
    }
}

#endif
