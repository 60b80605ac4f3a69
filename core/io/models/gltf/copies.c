#include "io/models/gltf/copies.h"

#include "io/models/gltf/nodes.h"
#include "math/vec.h"

enum { TRANSLATION, ROTATION, SCALE, ATTRIBUTE_COUNT, WIDTH = 4 };

bool api_gltf_count_copies(api_gltf *gltf, api_field node, api_gltf_copies *copies) {
    static const char *const names[ATTRIBUTE_COUNT] = {"TRANSLATION", "ROTATION", "SCALE"};
    api_field extensions;
    api_field instancing = api_gltf_extension(&node, "EXT_mesh_gpu_instancing", &extensions);
    api_field attributes = api_member(&instancing, "attributes");
    *copies = (api_gltf_copies){.count = 1};
    bool counted = false;
    for (int i = 0; i < ATTRIBUTE_COUNT; i++) {
        api_field reference = api_member(&attributes, names[i]);
        if (!reference.json)
            continue;
        api_gltf_shape shape = i == ROTATION ? API_GLTF_VEC4 : API_GLTF_VEC3;
        copies->accessors[i] = counted ? api_gltf_accessor_at(gltf, reference, shape, shape, copies->count)
                                       : api_gltf_leading_accessor_at(gltf, reference, shape);
        if (!copies->accessors[i])
            return false;
        if (!counted)
            copies->count = copies->accessors[i]->count;
        counted = true;
    }
    return true;
}

bool api_gltf_load_copies(api_gltf *gltf, api_gltf_copies *copies) {
    for (int i = 0; i < ATTRIBUTE_COUNT; i++) {
        if (!copies->accessors[i])
            continue;
        copies->values[i] =
            api_gltf_read_floats(gltf, copies->accessors[i], (api_gltf_rows){copies->count, NULL}, WIDTH, 0);
        if (!copies->values[i])
            return false;
    }
    return true;
}

fr_mat4 api_gltf_node_from_copy(const api_gltf_copies *copies, size_t index) {
    static const float defaults[ATTRIBUTE_COUNT][WIDTH] = {{0, 0, 0}, {0, 0, 0, 1}, {1, 1, 1}};
    fr_vec4 rows[ATTRIBUTE_COUNT];
    for (int i = 0; i < ATTRIBUTE_COUNT; i++) {
        const float *row = copies->values[i] ? copies->values[i] + WIDTH * index : defaults[i];
        rows[i] = (fr_vec4){row[0], row[1], row[2], row[3]};
    }
    return api_gltf_compose(fr_xyz(rows[TRANSLATION]), rows[ROTATION], fr_xyz(rows[SCALE]));
}
