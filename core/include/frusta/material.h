/* Textures, materials and lights. */
#ifndef FRUSTA_MATERIAL_H
#define FRUSTA_MATERIAL_H

#include <frusta/base.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum fr_texture_kind {
    FR_TEXTURE_COLOR, /* sRGB: base colour and emission */
    FR_TEXTURE_DATA   /* linear: metal and roughness, normals, occlusion */
} fr_texture_kind;

typedef struct fr_texture fr_texture;

/* Copies the image and builds its mipmaps. The memory counts in job->budget, which must outlive it. */
FR_API fr_texture *fr_texture_create(fr_job *job, const fr_image *image, fr_texture_kind kind);
FR_API void fr_texture_destroy(fr_texture *texture);

typedef enum fr_wrap { FR_WRAP_REPEAT, FR_WRAP_CLAMP, FR_WRAP_MIRROR } fr_wrap;

typedef enum fr_filter {
    FR_FILTER_LINEAR, /* between texels and between mipmaps */
    FR_FILTER_NEAREST,
    /* For a map only: departures from FR_FILTER_LINEAR, which may be joined with |. */
    FR_FILTER_MAG_NEAREST = 2,    /* one texel, where texels are larger than pixels */
    FR_FILTER_MIN_NEAREST = 4,    /* one texel of each mipmap, where they are smaller */
    FR_FILTER_MIPMAP_NEAREST = 8, /* one mipmap instead of two */
    FR_FILTER_MIPMAP_NONE = 16    /* the full image at any distance */
} fr_filter;

/* A texture and the way it is laid on a surface. */
typedef struct fr_map {
    const fr_texture *texture; /* NULL for none */
    fr_wrap wrap_u, wrap_v;
    fr_filter filter;
    int uv_set;
    bool transformed;
    float transform[2][3]; /* when `transformed`: rows that take (u, v, 1) to the texture */
} fr_map;

typedef enum fr_alpha_mode { FR_ALPHA_OPAQUE, FR_ALPHA_MASK, FR_ALPHA_BLEND } fr_alpha_mode;

enum { FR_MAX_PEN_SIZE = 256 };

/* A material: glTF's metallic-roughness model, and the ways to draw edges, lines and points. Its properties and
 * textures have names, which docs/library.md lists, so that later releases can add more. Since 1.1. */
typedef struct fr_appearance fr_appearance;

/* Opaque, double-sided #cccccc; metallic 0, roughness 0.6; lines and points of one pixel. */
FR_API fr_appearance *fr_appearance_create(fr_job *job);
FR_API void fr_appearance_destroy(fr_appearance *appearance);
/* Sets a number such as "roughness", or with 0 or 1 a switch such as "wireframe". */
FR_API bool fr_appearance_set(fr_job *job, fr_appearance *appearance, const char *name, double value);
/* Sets a colour such as "color" or "emissive". */
FR_API bool fr_appearance_set_color(fr_job *job, fr_appearance *appearance, const char *name, fr_color color);
/* Sets a texture such as "texture" or "normal_texture". The map is copied, and its texture is not. */
FR_API bool fr_appearance_set_map(fr_job *job, fr_appearance *appearance, const char *name, const fr_map *map);
/* The alpha of the colours and of the texture counts only once the mode is FR_ALPHA_MASK or FR_ALPHA_BLEND. */
FR_API void fr_appearance_set_alpha_mode(fr_appearance *appearance, fr_alpha_mode mode);

typedef enum fr_light_type {
    FR_LIGHT_AMBIENT,
    FR_LIGHT_DIRECTIONAL,
    FR_LIGHT_POINT,
    FR_LIGHT_SPOT
} fr_light_type;

typedef struct fr_light {
    fr_light_type type;
    fr_color color;
    double intensity;  /* at 1, a white matte surface that faces the light at distance 1 is about white */
    fr_vec3 position;  /* point and spot, which fall off with the square of the distance */
    fr_vec3 direction; /* directional and spot: the way that the light travels; not zero */
    double inner_angle, outer_angle; /* spot: from its axis */
} fr_light;

#ifdef __cplusplus
}
#endif

#endif
