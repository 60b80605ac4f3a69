#include "io/models/gltf/attributes.h"

#include <assert.h>
#include <stdio.h>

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

bool io_gltf_read_weights(io_gltf *gltf, io_field weights, io_gltf_vertices *vertices) {
    io_field targets = io_member(&vertices->primitive, "targets");
    size_t count = vertices->target_count = json_array_size(targets.json);
    if (count == 0)
        return true;
    float *read = fr_arena_zeroed(&gltf->work, gltf->job, count, sizeof *read);
    vertices->weights = read;
    if (!read ||
        !(vertices->targets = fr_arena_zeroed(&gltf->work, gltf->job, count, sizeof *vertices->targets)))
        return false;
    for (size_t i = 0; i < FR_MIN(count, json_array_size(weights.json)); i++) {
        double weight = 0;
        if (!io_read_number(io_item(&weights, i), &weight))
            return false;
        read[i] = (float)weight;
    }
    return true;
}

/* A target without weight is read only if an animation could give it one. */
static bool read_deltas(io_gltf *gltf, const io_gltf_vertices *vertices, io_gltf_semantic semantic,
                        const char *name) {
    static_assert((int)IO_GLTF_TEXCOORD == FR_ATTRIBUTE_UV, "the morphed attributes are in the same order");
    int attribute = (int)semantic + (semantic == IO_GLTF_TEXCOORD ? vertices->uv_set : 0);
    io_field targets = io_member(&vertices->primitive, "targets");
    size_t active = 0;
    for (size_t i = 0; i < vertices->target_count; i++) {
        io_field target = io_item(&targets, i);
        bool weighs = vertices->weights[i] != 0;
        if (!io_has(&target, name) || (!weighs && !gltf->rig))
            continue;
        if (weighs && ++active > MOST_ACTIVE_TARGETS)
            return io_fail_field(targets, FR_LIMIT_EXCEEDED,
                                 "more than %d morph targets have a weight; apply them before exporting",
                                 MOST_ACTIVE_TARGETS);
        const float *deltas = read_rows(gltf, vertices, semantic, io_member(&target, name), 0);
        if (!deltas && (weighs || !io_gltf_tolerate(gltf, "a morph target")))
            return false;
        vertices->targets[i].deltas[attribute] = deltas;
    }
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
    if (!read || (kind->morphed && !read_deltas(gltf, vertices, semantic, key)))
        return kind->dispensable && io_gltf_tolerate(gltf, kind->dispensable);
    *values = read;
    return true;
}
