#include "io/models/gltf/attributes.h"

#include <stdio.h>

#include "math/vec.h"

/* Targets with a weight of 0 are free. The others each cost a pass over the vertices. */
enum { MOST_ACTIVE_TARGETS = 256 };

typedef struct layout {
    const char *name;
    api_gltf_shape shape, short_shape; /* the second leaves out alpha or, in a morph target, handedness */
    bool numbered, morphed;
    const char *dispensable; /* what a warning calls it; NULL if it shapes the mesh */
} layout;

static const layout layouts[] = {
    [API_GLTF_POSITION] = {"POSITION", API_GLTF_VEC3, API_GLTF_VEC3, false, true, NULL},
    [API_GLTF_NORMAL] = {"NORMAL", API_GLTF_VEC3, API_GLTF_VEC3, false, true, "normals"},
    [API_GLTF_TANGENT] = {"TANGENT", API_GLTF_VEC4, API_GLTF_VEC3, false, true, "tangents"},
    [API_GLTF_COLOR] = {"COLOR", API_GLTF_VEC4, API_GLTF_VEC3, true, true, "vertex colours"},
    [API_GLTF_TEXCOORD] = {"TEXCOORD", API_GLTF_VEC2, API_GLTF_VEC2, true, true, "UVs"},
    [API_GLTF_JOINTS] = {"JOINTS", API_GLTF_VEC4, API_GLTF_VEC4, true, false, NULL},
    [API_GLTF_WEIGHTS] = {"WEIGHTS", API_GLTF_VEC4, API_GLTF_VEC4, true, false, NULL},
};

static float *read_rows(api_gltf *gltf, const api_gltf_vertices *vertices, api_gltf_semantic semantic,
                        api_field reference, float fill) {
    const layout *kind = &layouts[semantic];
    const api_gltf_accessor *found =
        api_gltf_accessor_at(gltf, reference, kind->shape, kind->short_shape, vertices->count);
    if (!found)
        return NULL;
    api_gltf_accessor accessor = *found;
    accessor.normalized |= semantic == API_GLTF_COLOR; /* some exporters forget to say so */
    return api_gltf_read_floats(gltf, &accessor, vertices->rows, kind->shape, fill);
}

static bool add_target(api_gltf *gltf, const api_gltf_vertices *vertices, api_gltf_semantic semantic,
                       api_field reference, float weight, float *values) {
    fr_arena kept = gltf->work;
    gltf->work = (fr_arena){.budget = kept.budget};
    const float *deltas = read_rows(gltf, vertices, semantic, reference, 0);
    bool ok = deltas != NULL;
    for (size_t i = 0; ok && i < vertices->rows.count * layouts[semantic].shape; i++)
        values[i] += weight * deltas[i];
    fr_arena_free(&gltf->work);
    gltf->work = kept;
    return ok;
}

static bool morph(api_gltf *gltf, const api_gltf_vertices *vertices, api_gltf_semantic semantic,
                  const char *name, float *values) {
    api_field targets = api_member(&vertices->primitive, "targets");
    size_t count = FR_MIN(json_array_size(targets.json), json_array_size(vertices->weights.json));
    size_t active = 0;
    for (size_t i = 0; i < count; i++) {
        api_field target = api_item(&targets, i);
        double weight = 0;
        if (!api_read_number(api_item(&vertices->weights, i), &weight))
            return false;
        if (weight == 0 || !api_has(&target, name))
            continue;
        if (++active > MOST_ACTIVE_TARGETS)
            return api_fail_field(vertices->weights, FR_LIMIT_EXCEEDED,
                                  "more than %d morph targets have a weight; apply them before exporting",
                                  MOST_ACTIVE_TARGETS);
        if (!add_target(gltf, vertices, semantic, api_member(&target, name), (float)weight, values))
            return false;
    }
    if (semantic == API_GLTF_COLOR && active > 0)
        for (size_t i = 0; i < vertices->rows.count * API_GLTF_VEC4; i++)
            values[i] = (float)fr_clamp(values[i], 0, 1);
    return true;
}

bool api_gltf_read_attribute(api_gltf *gltf, const api_gltf_vertices *vertices, api_gltf_semantic semantic,
                             int set, float **values) {
    const layout *kind = &layouts[semantic];
    char name[32];
    snprintf(name, sizeof name, "%s_%d", kind->name, set);
    const char *key = kind->numbered ? name : kind->name;
    api_field attributes = api_member(&vertices->primitive, "attributes");
    *values = NULL;
    if (!api_has(&attributes, key))
        return true;
    float *read = read_rows(gltf, vertices, semantic, api_member(&attributes, key), 1);
    if (!read || (kind->morphed && !morph(gltf, vertices, semantic, key, read)))
        return kind->dispensable && api_gltf_tolerate(gltf, kind->dispensable);
    *values = read;
    return true;
}
