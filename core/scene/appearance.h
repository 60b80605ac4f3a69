/* A material as the renderer holds it. A new property is a member here and a row of fr_properties; a new
 * texture is a slot here and a row of fr_slots. Requests, the C interface and the checks of both follow those
 * tables. */
#ifndef FR_SCENE_APPEARANCE_H
#define FR_SCENE_APPEARANCE_H

#include "frusta/material.h"
#include "frusta/mesh.h"

typedef enum fr_slot {
    FR_SLOT_COLOR,
    FR_SLOT_EMISSIVE,
    FR_SLOT_NORMAL,
    FR_SLOT_METALLIC_ROUGHNESS, /* roughness in green, metal in blue */
    FR_SLOT_OCCLUSION,
    /* The plain look ignores the rest. render/material/maps.h says what each multiplies. */
    FR_SLOT_TRANSMISSION,
    FR_SLOT_SPECULAR,
    FR_SLOT_SPECULAR_COLOR,
    FR_SLOT_SPECULAR_GLOSSINESS,
    FR_SLOT_CLEARCOAT,
    FR_SLOT_CLEARCOAT_ROUGHNESS,
    FR_SLOT_CLEARCOAT_NORMAL,
    FR_SLOT_SHEEN_COLOR,
    FR_SLOT_SHEEN_ROUGHNESS,
    FR_SLOT_COUNT
} fr_slot;

/* glTF's metallic-roughness model. */
struct fr_appearance {
    fr_color color; /* multiplies the vertex colours and the colour map */
    float metallic, roughness;
    float emissive[3]; /* linear; may pass 1 */
    float emissive_strength;
    float normal_scale, occlusion_strength;
    fr_alpha_mode alpha_mode;
    float alpha_cutoff;
    bool own_color; /* a file chose `color`; else it is a default, which a texture should turn white */
    bool unlit;     /* lines, and points without normals, always are */
    bool double_sided;
    bool wireframe; /* the edges of the faces, instead of the faces */
    bool edges;     /* creases and borders over the faces, in the colour output only */
    fr_color edge_color;
    float line_width, point_size; /* pixels */

    /* glTF's extensions, which the plain look ignores. Colours are linear. */
    float transmission;
    float ior;       /* 0 stands for infinity, where the specular colour is all that is reflected head-on */
    float thickness; /* in the mesh's units; 0 for a thin wall, which neither refracts nor absorbs */
    float attenuation_color[3], attenuation_distance; /* white becomes this colour over this world distance */
    float specular, specular_color[3];
    float glossiness; /* with a map in FR_SLOT_SPECULAR_GLOSSINESS, it stands for 1 - roughness */
    float clearcoat, clearcoat_roughness, clearcoat_normal_scale;
    float sheen_color[3], sheen_roughness;

    bool needs_look; /* it is wrong without these: its file requires them, or a request set them */
    const char *ignored_extension; /* the name of one that its file uses and no look shows, or NULL */

    fr_map maps[FR_SLOT_COUNT];
};

static inline float fr_emission(const fr_appearance *material, int channel) {
    return material->emissive[channel] * material->emissive_strength;
}

/* In the studio look, where a shadow is all or nothing. */
static inline bool fr_casts_shadow(const fr_appearance *material) {
    return !material->wireframe &&
           (material->unlit || material->transmission * (1 - material->metallic) < 0.5F);
}

/* Light can pass through its faces, in the looks that show that. */
static inline bool fr_transmits(const fr_appearance *material) {
    return material->transmission > 0 && !material->unlit;
}

extern const fr_appearance fr_default_appearance;

typedef struct fr_slot_kind {
    const char *name;
    fr_texture_kind texture_kind;
} fr_slot_kind;

extern const fr_slot_kind fr_slots[FR_SLOT_COUNT];

typedef enum fr_property_type {
    FR_PROPERTY_NUMBER,   /* a float from `least` to `most` */
    FR_PROPERTY_POSITIVE, /* a float above 0, up to `most` */
    FR_PROPERTY_SWITCH,   /* a bool */
    FR_PROPERTY_RGB,      /* three floats, linear */
    FR_PROPERTY_RGBA      /* an fr_color */
} fr_property_type;

typedef struct fr_property {
    const char *name; /* in a request's `material`, and in fr_appearance_set */
    fr_property_type type;
    unsigned offset; /* in an fr_appearance */
    double least, most;
    bool only_in_c; /* a request has no such key, or has another way to say it */
} fr_property;

enum { FR_MAX_PROPERTIES = 64 };

/* The last row has no name. */
extern const fr_property fr_properties[];

size_t fr_property_size(const fr_property *property);

#endif
