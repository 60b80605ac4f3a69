#include "schema/unshown.h"

#include <stdio.h>

#include "schema/look.h"

enum { TRANSMISSION, VOLUME, FROSTING, IOR, SPECULAR, CLEARCOAT, SHEEN, GLOSSINESS, FEATURES };

static const struct {
    const char *name;
    fr_look least_look;
} features[FEATURES] = {
    [TRANSMISSION] = {"transmission", FR_LOOK_STUDIO},
    [VOLUME] = {"refraction in a volume", FR_LOOK_TRACED},
    [FROSTING] = {"the blur of rough glass", FR_LOOK_TRACED},
    [IOR] = {"ior", FR_LOOK_STUDIO},
    [SPECULAR] = {"specular", FR_LOOK_STUDIO},
    [CLEARCOAT] = {"clearcoat", FR_LOOK_STUDIO},
    [SHEEN] = {"sheen", FR_LOOK_STUDIO},
    [GLOSSINESS] = {"specular-glossiness", FR_LOOK_STUDIO},
};

static bool all_are(const float rgb[3], float value) {
    return rgb[0] == value && rgb[1] == value && rgb[2] == value;
}

static unsigned features_of(const fr_appearance *m) {
    bool specular = m->specular != 1 || !all_are(m->specular_color, 1) || m->maps[FR_SLOT_SPECULAR].texture ||
                    m->maps[FR_SLOT_SPECULAR_COLOR].texture;
    bool glass = fr_transmits(m);
    const bool has[FEATURES] = {[TRANSMISSION] = glass,
                                [VOLUME] = glass && m->thickness > 0,
                                [FROSTING] = glass && m->roughness > 0.1F,
                                [IOR] = m->ior != fr_default_appearance.ior && m->ior != 0,
                                [SPECULAR] = specular && m->ior != 0,
                                [CLEARCOAT] = m->clearcoat > 0,
                                [SHEEN] = !all_are(m->sheen_color, 0),
                                [GLOSSINESS] = m->ior == 0};
    unsigned bits = 0;
    for (int i = 0; i < FEATURES; i++)
        bits |= (unsigned)has[i] << i;
    return bits;
}

void api_warn_of_unshown(const io_field *request, fr_look look, const fr_snapshot *scene) {
    bool chosen = look != FR_LOOK_PLAIN || io_has(request, "look");
    unsigned used = 0;
    const char *ignored = NULL;
    for (size_t i = 0; i < scene->instance_count; i++) {
        const fr_appearance *material = scene->instances[i].material;
        if (material->unlit || !(chosen || material->needs_look))
            continue;
        used |= features_of(material);
        if (material->ignored_extension && material->ignored_extension != ignored)
            io_warn(request->context, "no look shows %s, so its materials are drawn without it",
                    ignored = material->ignored_extension);
    }
    char names[160];
    int length = 0;
    fr_look needed = look;
    for (int i = 0; i < FEATURES; i++)
        if (used >> i & 1 && features[i].least_look > look) {
            length += snprintf(names + length, sizeof names - (size_t)length, "%s%s", length ? ", " : "",
                               features[i].name);
            needed = FR_MAX(needed, features[i].least_look);
        }
    if (length)
        io_warn(request->context, "the look `%s` does not show all that the materials have: %s; use `%s`",
                api_look_names[look], names, api_look_names[needed]);
}
