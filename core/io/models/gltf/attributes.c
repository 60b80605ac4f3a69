#include "io/models/gltf/attributes.h"

#include <stdio.h>

#include "math/vec.h"

/* Targets with a weight of 0 are free. The others each cost a pass over the vertices. */
enum { MOST_ACTIVE_TARGETS = 256 };

typedef struct layout {
    const char *name;
    io_gltf_shape shape, short_shape; /* the second leaves out alpha or, in a morph target, handedness */
    bool numbered, morphed;
    const char *dispensable; /* what a warning calls it; NULL if it shapes the mesh */
} layout;

static const layout layouts[] = {
    [IO_GLTF_POSITION] = {"POSITION", IO_GLTF_VEC3, IO_GLTF_VEC3, false, true, NULL},
    [IO_GLTF_NORMAL] = {"NORMAL", IO_GLTF_VEC3, IO_GLTF_VEC3, false, true, "normals"},
    [IO_GLTF_TANGENT] = {"TANGENT", IO_GLTF_VEC4, IO_GLTF_VEC3, false, true, "tangents"},
    [IO_GLTF_COLOR] = {"COLOR", IO_GLTF_VEC4, IO_GLTF_VEC3, true, true, "vertex colours"},
    [IO_GLTF_TEXCOORD] = {"TEXCOORD", IO_GLTF_VEC2, IO_GLTF_VEC2, true, true, "UVs"},
    [IO_GLTF_JOINTS] = {"JOINTS", IO_GLTF_VEC4, IO_GLTF_VEC4, true, false, NULL},
    [IO_GLTF_WEIGHTS] = {"WEIGHTS", IO_GLTF_VEC4, IO_GLTF_VEC4, true, false, NULL},
};

static float *read_rows(io_gltf *gltf, const io_gltf_vertices *vertices, io_gltf_semantic semantic,
                        io_field reference, float fill) {
    const layout *kind = &layouts[semantic];
    const io_gltf_accessor *found =
        io_gltf_accessor_at(gltf, reference, kind->shape, kind->short_shape, vertices->count);
    if (!found)
        return NULL;
    io_gltf_accessor accessor = *found;
    accessor.normalized |= semantic == IO_GLTF_COLOR; /* some exporters forget to say so */
    return io_gltf_read_floats(gltf, &accessor, vertices->rows, kind->shape, fill);
}

static bool add_target(io_gltf *gltf, const io_gltf_vertices *vertices, io_gltf_semantic semantic,
                       io_field reference, float weight, float *values) {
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

static bool morph(io_gltf *gltf, const io_gltf_vertices *vertices, io_gltf_semantic semantic, const char *name,
                  float *values) {
    io_field targets = io_member(&vertices->primitive, "targets");
    size_t count = FR_MIN(json_array_size(targets.json), json_array_size(vertices->weights.json));
    size_t active = 0;
    for (size_t i = 0; i < count; i++) {
        io_field target = io_item(&targets, i);
        double weight = 0;
        if (!io_read_number(io_item(&vertices->weights, i), &weight))
            return false;
        if (weight == 0 || !io_has(&target, name))
            continue;
        if (++active > MOST_ACTIVE_TARGETS)
            return io_fail_field(vertices->weights, FR_LIMIT_EXCEEDED,
                                 "more than %d morph targets have a weight; apply them before exporting",
                                 MOST_ACTIVE_TARGETS);
        if (!add_target(gltf, vertices, semantic, io_member(&target, name), (float)weight, values))
            return false;
    }
    if (semantic == IO_GLTF_COLOR && active > 0)
        for (size_t i = 0; i < vertices->rows.count * IO_GLTF_VEC4; i++)
            values[i] = (float)fr_clamp(values[i], 0, 1);
    return true;
}

bool io_gltf_read_attribute(io_gltf *gltf, const io_gltf_vertices *vertices, io_gltf_semantic semantic, int set,
                            float **values) {
    const layout *kind = &layouts[semantic];
    char name[32];
    snprintf(name, sizeof name, "%s_%d", kind->name, set);
    const char *key = kind->numbered ? name : kind->name;
    io_field attributes = io_member(&vertices->primitive, "attributes");
    *values = NULL;
    if (!io_has(&attributes, key))
        return true;
    float *read = read_rows(gltf, vertices, semantic, io_member(&attributes, key), 1);
    if (!read || (kind->morphed && !morph(gltf, vertices, semantic, key, read)))
        return kind->dispensable && io_gltf_tolerate(gltf, kind->dispensable);
    *values = read;
    return true;
}
