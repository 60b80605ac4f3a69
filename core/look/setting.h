/* The options of a look, checked and with nothing left open: what both `studio` and `traced` draw by. */
#ifndef FR_LOOK_SETTING_H
#define FR_LOOK_SETTING_H

#include "look/environment.h"
#include "scene/snapshot.h"

typedef struct fr_setting {
    fr_look look;
    int paths;                    /* 0 for the tracer's own choice */
    fr_tone_mapping tone_mapping; /* never the default */
    float exposure;

    const fr_environment *environment; /* NULL for none */
    float intensity;
    bool visible;
    fr_vec3 environment_axes[3]; /* its x, y and z in the world; y is up */

    bool ground, ground_fades;
    double ground_height; /* along up */
    float ground_opacity;
} fr_setting;

/* `options` may be NULL. An error's field is the member's name. */
bool fr_setting_resolve(fr_job *job, const fr_snapshot *scene, const fr_look_options *options,
                        fr_setting *setting);

/* Whether the colours are those of release 1.0. */
static inline bool fr_setting_is_plain(const fr_setting *setting) {
    return setting->look == FR_LOOK_PLAIN && setting->tone_mapping == FR_TONE_MAPPING_NONE &&
           setting->exposure == 1;
}

FR_INLINE vfloat inside_edges(vfloat x, vfloat y, float width) {
    vfloat across = v_clamp((0.985F - v_abs(x)) * (1 / width), 0, 1);
    vfloat down = v_clamp((0.985F - v_abs(y)) * (1 / width), 0, 1);
    return across * across * (3 - 2 * across) * (down * down * (3 - 2 * down));
}

/* A fading ground's shadow at a place in the viewport, where x and y run from -1 to 1. Its faint parts go
 * first, so that what is left has the outline of the shadow, and not that of the picture. */
FR_INLINE vfloat fade_shadow(vfloat shadow, vfloat x, vfloat y) {
    vfloat faint = 0.1F + 0.2F * (x * x + y * y) + 0.22F * (1 - inside_edges(x, y, 0.4F));
    vfloat corners = v_clamp((1.75F - x * x - y * y) * 0.8F, 0, 1);
    return 0.9F * inside_edges(x, y, 0.2F) * corners * shadow * shadow * shadow /
           (shadow * shadow + faint * faint * (1 - shadow));
}

#endif
