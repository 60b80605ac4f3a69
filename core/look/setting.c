#include "look/setting.h"

#include "base/job.h"
#include "camera/optional.h"
#include "math/mat4.h"
#include "scene/extent.h"

static bool check_range(fr_job *job, const char *field, double value, double least, double most) {
    return (value >= least && value <= most) ||
           fr_fail(job, FR_INVALID_VALUE, field, "%s must be from %g to %g, not %g", field + 1, least, most,
                   value);
}

static bool check_options(fr_job *job, const fr_look_options *o) {
    if (o->up.given && !(fr_is_finite(o->up.value) && fr_length(fr_unit(o->up.value)) > 0))
        return fr_fail(job, FR_INVALID_VALUE, "/up", "up has no usable length; give a direction");
    return check_range(job, "/look", o->look, FR_LOOK_PLAIN, FR_LOOK_TRACED) &&
           check_range(job, "/paths", o->paths, 0, FR_MAX_PATHS) &&
           check_range(job, "/tone_mapping", o->tone_mapping, FR_TONE_MAPPING_DEFAULT, FR_TONE_MAPPING_AGX) &&
           check_range(job, "/exposure", fr_given_or(o->exposure, 1), 0, FR_MOST_RADIANCE) &&
           check_range(job, "/environment_intensity", fr_given_or(o->environment_intensity, 1), 0,
                       FR_MOST_RADIANCE) &&
           check_range(job, "/environment_rotation", o->environment_rotation, -1e9, 1e9) &&
           check_range(job, "/ground_height", fr_given_or(o->ground_height, 0), -1e300, 1e300) &&
           check_range(job, "/ground_opacity", fr_given_or(o->ground_opacity, 1), 0, 1);
}

/* Unturned, the environment's z is where an orbit about the same axis has its front. */
static void orient(const fr_look_options *o, fr_vec3 axes[3]) {
    fr_vec3 up = fr_unit(fr_given_vec3_or(o->up, (fr_vec3){0, 1, 0}));
    fr_vec3 front = fr_cross((fr_vec3){1, 0, 0}, up);
    front = fr_length(front) > 0 ? fr_unit(front) : (fr_vec3){0, 0, 1};
    fr_mat4 turn = fr_mat4_rotation(up, o->environment_rotation);
    axes[1] = up;
    axes[2] = fr_mat4_direction(&turn, front);
    axes[0] = fr_cross(up, axes[2]);
}

bool fr_setting_resolve(fr_job *job, const fr_snapshot *scene, const fr_look_options *options,
                        fr_setting *setting) {
    *setting = (fr_setting){.tone_mapping = FR_TONE_MAPPING_NONE, .exposure = 1};
    if (!options)
        return true;
    fr_look_options o = {0};
    memcpy(&o, options, FR_MIN(options->size, sizeof o));
    if (!check_options(job, &o))
        return false;
    setting->look = o.look;
    setting->exposure = (float)fr_given_or(o.exposure, 1);
    if (o.tone_mapping || o.look != FR_LOOK_PLAIN)
        setting->tone_mapping = o.tone_mapping ? o.tone_mapping : FR_TONE_MAPPING_NEUTRAL;
    if (o.look == FR_LOOK_PLAIN)
        return true;

    setting->paths = o.paths;
    orient(&o, setting->environment_axes);
    setting->environment = o.environment;
    if (!o.environment && !scene->lights &&
        !(setting->environment = fr_environment_builtin(job, FR_ENVIRONMENT_STUDIO)))
        return false;
    setting->intensity = (float)fr_given_or(o.environment_intensity, 1);
    setting->visible = o.environment_visible && setting->environment;

    setting->ground_opacity = (float)fr_given_or(o.ground_opacity, 1);
    setting->ground_fades = o.ground_fades;
    setting->ground_height = fr_given_or(o.ground_height, 0);
    if (o.ground && !o.ground_height.given)
        setting->ground_height =
            -fr_snapshot_reach(scene, fr_extend(fr_scale(setting->environment_axes[1], -1), 0));
    setting->ground = o.ground && setting->ground_opacity > 0 && isfinite(setting->ground_height);
    return true;
}
