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

#endif
