/* The studio look. Light from the environment comes out of its blurred maps. To find how much of it arrives,
 * the environment is taken as a few dozen distant lights, and the scene is drawn once from each into a small
 * shadow map. Those maps stand still in the world, so nothing flickers as the camera moves, and they stay with
 * a stored mesh for the next frame. */
#ifndef FR_RENDER_STUDIO_STUDIO_H
#define FR_RENDER_STUDIO_STUDIO_H

#include "render/plan.h"

enum {
    FR_MAX_SHADOWED_PUNCTUAL_LIGHTS = 16, /* the strongest; the others cast no shadow */
    FR_CUBE_FACES = 6,
    FR_MAP_APRON = 16,
    FR_GROUND_SIDE = 128 /* texels */
};

/* A map holds FR_DEPTH_MIDDLE + FR_DEPTH_SCALE z, where z runs toward the light from -1 to 1. Where the
 * light sees nothing, it holds 0. */
#define FR_DEPTH_MIDDLE 131.0F
#define FR_DEPTH_SCALE 123.0F

/* What a light sees of a stage. It has no padding, as it is part of a memo's key. */
typedef struct fr_shadow_map {
    float axes[3][3]; /* x and y of the map, and the way toward the light */
    float eye[3];     /* a punctual light's place along those axes */
    float near;       /* what is nearer to a punctual light casts no shadow; 0 for a distant light */
    float scale;      /* texels for each unit; for a punctual light, at a distance of 1 */
    float origin[2];  /* the texel on the light's axis */
    float softness;   /* the angular radius of a sharp light; 0 for a fill light */
    int32_t width, height;
    float last[2]; /* the last texel's x and y */
    /* Its first word. A sharp light has one for each texel: its depth and that of the one below, in 8.8 bits. A
     * fill light has two: the whole depths of a square of four, and the mean and the greatest depth around. */
    uint32_t first;
} fr_shadow_map;

/* A ball of the world with its shadow maps. Its own space has the environment's axes, and the ball's radius for
 * a unit. */
typedef struct fr_stage {
    fr_vec3 center;
    double radius;
    float scale, offset[3]; /* from the first stage's space to this one's */
    fr_shadow_map *maps;    /* of the environment's lights in order, and then of the punctual lights */
    int map_count;
    /* The index of each punctual light's first map. It has one, or a cube's six. */
    int punctual_maps[FR_MAX_SHADOWED_PUNCTUAL_LIGHTS + 1];
    const uint32_t *words;
    float ground_height;
    const float *ground; /* the share of the fill lights that is blocked, FR_GROUND_SIDE squared; or NULL */
} fr_stage;

/* A light of the scene, or a glowing object, in the first stage's space. */
typedef struct fr_punctual_light {
    fr_view_light light;
    float size; /* the radius of a glowing object */
} fr_punctual_light;

typedef struct fr_studio {
    const fr_setting *setting;
    const struct fr_studio_kernel *kernel;

    /* The first may be a close-up of where the camera looks. The last holds the whole scene. */
    fr_stage stages[2];
    int stage_count;
    fr_mat4 stage_from_view;    /* the first stage */
    float turn_from_view[3][3]; /* the same for directions */
    float detail;               /* scales the maps, for large pictures */
    size_t point_count;         /* in the whole scene */

    /* The setting's. With ambient light alone it is a built-in at an intensity of 0, which lends its
     * directions. */
    const fr_environment *environment;
    float intensity, ambient[3];
    fr_distant_light lights[FR_MAX_KEY_LIGHTS + FR_FILL_LIGHTS]; /* with the intensity and the ambient light */
    int light_count, key_count;
    float mean[3];             /* radiance over all directions */
    float fill_mean[3];        /* the same without the key lights */
    float albedo[3], matte[3]; /* of the scene as a whole; the second leaves out metal */
    float brightness[FR_MAX_KEY_LIGHTS + FR_FILL_LIGHTS];
    /* Each light's coverage, times how bright what blocks it may be: the light on a surface that faces away,
     * over the mean. */
    float backlight[FR_MAX_KEY_LIGHTS + FR_FILL_LIGHTS];

    fr_punctual_light *punctual_lights; /* the strongest first */
    size_t punctual_count;
} fr_studio;

/* A shadow map while it is drawn. */
typedef struct fr_shadow_pass {
    const fr_shadow_map *map;
    /* Zeroed planes of `plane` texels, whose rows lie `pitch` apart. FR_MAP_APRON empty texels surround the
     * map. */
    uint16_t *depths; /* at the map's first texel */
    float *planes;    /* three, for a fill light; likewise */
    int pitch, plane;
} fr_shadow_pass;

typedef struct fr_studio_kernel {
    bool (*resolve_color)(struct tile *t, fr_rect rect);  /* its state is an fr_studio */
    bool (*resolve_depths)(struct tile *t, fr_rect rect); /* and its an fr_shadow_pass */
    void (*pack_depths)(const fr_shadow_pass *pass, uint32_t *words);
    /* `underside` is the scene from below. `ground` and `spare` each have room for it. */
    void (*bake_ground)(const fr_studio *studio, const fr_stage *stage, const fr_shadow_map *underside,
                        float *ground, float *spare[2]);
} fr_studio_kernel;

extern const fr_studio_kernel fr_studio_baseline, fr_studio_avx2, fr_studio_avx512;

static inline bool fr_is_perspective(const fr_shadow_map *map) {
    return map->near > 0;
}

static inline float fr_brightness(const float color[3]) {
    return fr_luminance((quad){color[0], color[1], color[2], 0});
}

/* A direction of the world in the environment's axes. */
static inline fr_vec3 fr_stage_direction(const fr_setting *setting, fr_vec3 world) {
    const fr_vec3 *axes = setting->environment_axes;
    return (fr_vec3){fr_dot(axes[0], world), fr_dot(axes[1], world), fr_dot(axes[2], world)};
}

static inline fr_vec3 fr_stage_point(const fr_setting *setting, const fr_stage *stage, fr_vec3 world) {
    return fr_scale(fr_stage_direction(setting, fr_sub(world, stage->center)), 1 / stage->radius);
}

/* As fr_snapshot_draw. It also serves the plain look when that is tone mapped. */
bool fr_draw_studio(fr_job *job, const fr_snapshot *scene, const fr_view *view, const fr_draw_options *options,
                    const fr_setting *setting, const fr_target *frame, bool *drawn);

/* Sets the studio's lights and punctual lights. Its stages have their places. */
bool fr_gather_studio_lights(fr_job *job, fr_arena *arena, const fr_snapshot *scene, fr_studio *studio);

/* Lays out a stage's maps, and after them the scene's underside if there is a ground. Returns their words. */
size_t fr_lay_out_stage(const fr_studio *studio, fr_box bounds, fr_stage *stage);

/* Draws a stage's maps and its ground, or finds them kept. They last as long as the arena. */
bool fr_fill_stage(fr_job *job, fr_arena *arena, const fr_snapshot *scene, fr_box bounds,
                   const fr_studio *studio, fr_stage *stage);

#endif
