#include "io/models/gltf/copies.h"

#include "math/vec.h"

enum { TRANSLATION, ROTATION, SCALE, ATTRIBUTE_COUNT, WIDTH = 4 };

bool io_gltf_count_copies(io_gltf *gltf, io_field node, io_gltf_copies *copies) {
    static const char *const names[ATTRIBUTE_COUNT] = {"TRANSLATION", "ROTATION", "SCALE"};
    io_field extensions;
    io_field instancing = io_gltf_extension(&node, "EXT_mesh_gpu_instancing", &extensions);
    io_field attributes = io_member(&instancing, "attributes");
    *copies = (io_gltf_copies){.count = 1};
    bool counted = false;
    for (int i = 0; i < ATTRIBUTE_COUNT; i++) {
        io_field reference = io_member(&attributes, names[i]);
        if (!reference.json)
            continue;
        io_gltf_shape shape = i == ROTATION ? IO_GLTF_VEC4 : IO_GLTF_VEC3;
        copies->accessors[i] = counted ? io_gltf_accessor_at(gltf, reference, shape, shape, copies->count)
                                       : io_gltf_leading_accessor_at(gltf, reference, shape);
        if (!copies->accessors[i])
            return false;
        if (!counted)
            copies->count = copies->accessors[i]->count;
        counted = true;
    }
    return true;
}

bool io_gltf_load_copies(io_gltf *gltf, io_gltf_copies *copies) {
    for (int i = 0; i < ATTRIBUTE_COUNT; i++) {
        if (!copies->accessors[i])
            continue;
        copies->values[i] =
            io_gltf_read_floats(gltf, copies->accessors[i], (io_gltf_rows){copies->count, NULL}, WIDTH, 0);
        if (!copies->values[i])
            return false;
    }
    return true;
}

fr_mat4 io_gltf_node_from_copy(const io_gltf_copies *copies, size_t index) {
    static const float defaults[ATTRIBUTE_COUNT][WIDTH] = {{0, 0, 0}, {0, 0, 0, 1}, {1, 1, 1}};
    fr_vec4 rows[ATTRIBUTE_COUNT];
    for (int i = 0; i < ATTRIBUTE_COUNT; i++) {
        const float *row = copies->values[i] ? copies->values[i] + WIDTH * index : defaults[i];
        rows[i] = (fr_vec4){row[0], row[1], row[2], row[3]};
    }
    return fr_trs_matrix(&(fr_trs){fr_xyz(rows[TRANSLATION]), rows[ROTATION], fr_xyz(rows[SCALE])});
}
