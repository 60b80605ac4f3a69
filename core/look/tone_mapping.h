/* From linear light of any brightness to linear values from 0 to 1, for kernels. */
#ifndef FR_LOOK_TONE_MAPPING_H
#define FR_LOOK_TONE_MAPPING_H

#include "frusta/look.h"
#include "math/simd3.h"
#include "math/simd_elementary.h"

FR_INLINE v3 clamp_color(v3 color, float low, float high) {
    return (v3){v_clamp(color.x, low, high), v_clamp(color.y, low, high), v_clamp(color.z, low, high)};
}

/* Khronos PBR Neutral. It takes away the 4% that every surface reflects, so that a colour under even white
 * light comes out as it was given, and from 0.76 up it compresses the brightest channel and fades
 * toward white. */
FR_INLINE v3 tone_map_neutral(v3 color) {
    vfloat least = v_min(v_min(color.x, color.y), color.z);
    vfloat offset = v_select(least < 0.08F, least - 6.25F * least * least, v_splat(0.04F));
    color = v3_sub(color, (v3){offset, offset, offset});
    vfloat peak = v_max(v_max(color.x, color.y), color.z);
    vint bright = peak > 0.76F;
    if (!vi_any(bright))
        return color;
    vfloat new_peak = 1 - 0.24F * 0.24F / (peak - 0.52F);
    vfloat kept = 1 / (0.15F * (peak - new_peak) + 1);
    vfloat white = new_peak * (1 - kept);
    return v3_select(bright, v3_add(v3_scale(color, kept * new_peak / peak), (v3){white, white, white}), color);
}

FR_INLINE vfloat aces_curve(vfloat x) {
    return (x * (x + 0.0245786F) - 0.000090537F) / (x * (0.983729F * x + 0.4329510F) + 0.238081F);
}

/* Stephen Hill's fit of the ACES reference and output transforms, with the gain of 1 / 0.6 that web viewers
 * give it. */
FR_INLINE v3 tone_map_aces(v3 color) {
    static const float into[3][3] = {
        {0.59719F, 0.35458F, 0.04823F}, {0.07600F, 0.90834F, 0.01566F}, {0.02840F, 0.13383F, 0.83777F}};
    static const float back[3][3] = {
        {1.60475F, -0.53108F, -0.07367F}, {-0.10208F, 1.10813F, -0.00605F}, {-0.00327F, -0.07276F, 1.07602F}};
    color = v3_transform(into, v3_scale(color, v_splat(1 / 0.6F)));
    return v3_transform(back, (v3){aces_curve(color.x), aces_curve(color.y), aces_curve(color.z)});
}

/* 16.5 stops about middle grey, through Benjamin Wrensch's polynomial for the sigmoid. */
FR_INLINE vfloat agx_curve(vfloat linear) {
    vfloat x = v_clamp((v_log2(linear) + 12.47393F) * (1 / 16.5F), 0, 1);
    return (((((15.5F * x - 40.14F) * x + 31.96F) * x - 6.868F) * x + 0.4298F) * x + 0.1191F) * x - 0.00232F;
}

FR_INLINE vfloat agx_decode(vfloat encoded) {
    return v_pow(v_max(encoded, v_splat(0)), v_splat(2.2F));
}

/* Troy Sobotka's AgX, in the primaries of Rec. 2020 as Blender has it. */
FR_INLINE v3 tone_map_agx(v3 color) {
    static const float widen[3][3] = {
        {0.6274F, 0.3293F, 0.0433F}, {0.0691F, 0.9195F, 0.0113F}, {0.0164F, 0.0880F, 0.8956F}};
    static const float inset[3][3] = {{0.85662715F, 0.09512124F, 0.04825161F},
                                      {0.13731897F, 0.76124199F, 0.10143904F},
                                      {0.11189821F, 0.07679942F, 0.81130237F}};
    static const float outset[3][3] = {{1.12710058F, -0.11060664F, -0.01649394F},
                                       {-0.14132976F, 1.15782370F, -0.01649394F},
                                       {-0.14132976F, -0.11060664F, 1.25193641F}};
    static const float narrow[3][3] = {
        {1.6605F, -0.5876F, -0.0728F}, {-0.1246F, 1.1329F, -0.0083F}, {-0.0182F, -0.1006F, 1.1187F}};
    color = v3_transform(inset, v3_transform(widen, color));
    color = v3_transform(outset, (v3){agx_curve(color.x), agx_curve(color.y), agx_curve(color.z)});
    return v3_transform(narrow, (v3){agx_decode(color.x), agx_decode(color.y), agx_decode(color.z)});
}

/* NaN comes out as 0. */
static inline v3 tone_map(v3 color, fr_tone_mapping kind) {
    color = clamp_color(color, 0, FR_MOST_RADIANCE);
    if (kind == FR_TONE_MAPPING_NEUTRAL)
        color = tone_map_neutral(color);
    else if (kind == FR_TONE_MAPPING_ACES)
        color = tone_map_aces(color);
    else if (kind == FR_TONE_MAPPING_AGX)
        color = tone_map_agx(color);
    return clamp_color(color, 0, 1);
}

#endif
