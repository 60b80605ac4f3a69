/* meshoptimizer's encoders make the streams, so what comes back must be what went in. */
#include <meshoptimizer.h>
#include <stdlib.h>

#include "draft.h"
#include "support/files.h"
#include "support/random.h"

#define COMPRESSION "bufferViews/1/extensions/EXT_meshopt_compression"

enum { COUNT = 99 };

/* An accessor whose view is the draft's next, with a fallback buffer that has no bytes. */
static int add_compressed(const char *mode, const char *filter, const void *elements, size_t count,
                          size_t stride, io_gltf_type type, const char *shape) {
    uint8_t packed[4096];
    meshopt_encodeIndexVersion(1);
    size_t size = mode[0] == 'A'   ? meshopt_encodeVertexBuffer(packed, sizeof packed, elements, count, stride)
                  : mode[0] == 'T' ? meshopt_encodeIndexBuffer(packed, sizeof packed, elements, count)
                                   : meshopt_encodeIndexSequence(packed, sizeof packed, elements, count);
    size_t offset = draft_buffer().size;
    int accessor = draft_accessor(type, shape, count, packed, size);
    draft_add("buffers", "{'byteLength': 9999, 'extensions': {'EXT_meshopt_compression': {'fallback': true}}}");
    draft_set("bufferViews/1/buffer", "1");
    draft_set("bufferViews/1/byteStride", "%zu", mode[0] == 'A' ? stride : 0);
    draft_set("accessors/1/normalized", "%s", type == IO_GLTF_INT8 || type == IO_GLTF_INT16 ? "true" : "false");
    draft_set(COMPRESSION,
              "{'buffer': 0, 'byteOffset': %zu, 'byteLength': %zu, 'byteStride': %zu, 'count': %zu,"
              "'mode': '%s', 'filter': '%s'}",
              offset, size, stride, count, mode, filter);
    draft_set("extensionsRequired", "['EXT_meshopt_compression']");
    return accessor;
}

static void random_units(float rows[COUNT][4], int length) {
    test_random random = {4};
    for (int i = 0; i < COUNT; i++) {
        fr_vec4 v = fr_extend(test_point(&random, 1), length == 4 ? test_uniform(&random, -1, 1) : 0);
        double size = sqrt(fr_dot4(v, v));
        memcpy(rows[i],
               (float[]){(float)(v.x / size), (float)(v.y / size), (float)(v.z / size), (float)(v.w / size)},
               sizeof rows[i]);
    }
}

static void expect_points(const char *filter, const void *elements, size_t stride, io_gltf_type type,
                          float expected[COUNT][4], double tolerance) {
    draft_begin_triangle();
    draft_attribute("POSITION", add_compressed("ATTRIBUTES", filter, elements, COUNT, stride, type, "VEC3"));
    const fr_placed *instance = draft_load()->instances;
    for (size_t i = 0; i < COUNT; i++)
        TEST_CLOSE(draft_position(instance, i), tolerance,
                   (fr_vec3){expected[i][0], expected[i][1], expected[i][2]});
}

Test(gltf_meshopt, decodes_attributes_through_their_filters) {
    float units[COUNT][4];
    uint32_t encoded[COUNT][4];
    random_units(units, 3);
    expect_points("NONE", units, 16, IO_GLTF_FLOAT, units, 0);
#if MESHOPTIMIZER_VERSION >= 200
    meshopt_encodeFilterExp(encoded, COUNT, 16, 20, units[0], meshopt_EncodeExpSharedVector);
#else
    meshopt_encodeFilterExp(encoded, COUNT, 16, 20, units[0]);
#endif
    expect_points("EXPONENTIAL", encoded, 16, IO_GLTF_FLOAT, units, 1e-5);
    meshopt_encodeFilterOct(encoded, COUNT, 4, 8, units[0]);
    expect_points("OCTAHEDRAL", encoded, 4, IO_GLTF_INT8, units, 0.025);
    meshopt_encodeFilterOct(encoded, COUNT, 8, 14, units[0]);
    expect_points("OCTAHEDRAL", encoded, 8, IO_GLTF_INT16, units, 4e-4);
}

Test(gltf_meshopt, decodes_quaternions) {
    float units[COUNT][4];
    int16_t encoded[COUNT][4];
    random_units(units, 4);
    meshopt_encodeFilterQuat(encoded, COUNT, 8, 14, units[0]);
    draft_begin_triangle();
    draft_set("nodes/0/extensions/EXT_mesh_gpu_instancing/attributes/ROTATION", "%d",
              add_compressed("ATTRIBUTES", "QUATERNION", encoded, COUNT, 8, IO_GLTF_INT16, "VEC4"));
    const fr_placed *instances = draft_load()->instances;
    for (size_t i = 0; i < COUNT; i++) {
        const float *q = units[i];
        TEST_CLOSE(draft_position(&instances[i], 1), 1e-3,
                   (fr_vec3){1 - 2 * (q[1] * q[1] + q[2] * q[2]), 2 * (q[0] * q[1] + q[2] * q[3]),
                             2 * (q[0] * q[2] - q[1] * q[3])});
    }
}

static void begin_indices(const char *mode, size_t stride) {
    draft_begin_triangle();
    io_gltf_type type = stride == 2 ? IO_GLTF_UINT16 : IO_GLTF_UINT32;
    draft_set("meshes/0/primitives/0/indices", "%d",
              add_compressed(mode, "NONE", (unsigned[]){0, 2, 1}, 3, stride, type, "SCALAR"));
}

Test(gltf_meshopt, decodes_both_kinds_of_indices) {
    for (int i = 0; i < 4; i++) {
        begin_indices(i < 2 ? "TRIANGLES" : "INDICES", i % 2 ? 2 : 4);
        const fr_placed *triangle = draft_load()->instances;
        EXPECT_AT(triangle, 1, 0, 1, 0);
        EXPECT_AT(triangle, 2, 1, 0, 0);
    }
}

Test(gltf_meshopt, refuses_what_the_library_would_assert_on_or_expand_in_vain) {
    static const char *const faults[][3] = {
        {COMPRESSION "/count", "4", "do not suit"},
        {COMPRESSION "/byteStride", "3", "do not suit"},
        {COMPRESSION "/byteStride", "0", "`byteStride` must be"},
        {COMPRESSION "/filter", "'OCTAHEDRAL'", "do not suit"},
        {COMPRESSION "/mode", "'ATTRIBUTES'", "do not suit"},
        {COMPRESSION "/mode", "'INDICES'", "damaged"},
        {COMPRESSION "/count", "3000000000", "cannot hold 3000000000 elements"},
        {COMPRESSION "/byteLength", "10", "damaged"},
    };
    for (size_t i = 0; i < FR_COUNT(faults); i++) {
        begin_indices("TRIANGLES", 2);
        draft_set(faults[i][0], "%s", faults[i][1]);
        draft_expect_refusal(IO_UNREADABLE, faults[i][2]);
    }
}

Test(gltf_meshopt, expands_the_same_bytes_only_a_few_times) {
    begin_indices("INDICES", 2);
    for (int i = 0; i < 30; i++) {
        int view =
            draft_add("bufferViews",
                      "{'extensions': {'EXT_meshopt_compression': {'buffer': 0,"
                      "'byteOffset': 36, 'byteLength': 8, 'byteStride': 2, 'count': 3, 'mode': 'INDICES'}}}");
        int indices = draft_add(
            "accessors", "{'bufferView': %d, 'componentType': 5123, 'type': 'SCALAR', 'count': 3}", view);
        draft_add(
            "nodes", "{'mesh': %d}",
            draft_add("meshes", "{'primitives': [{'attributes': {'POSITION': 0}, 'indices': %d}]}", indices));
    }
    draft_expect_refusal(IO_UNREADABLE, "share the same bytes");
}

/* From `gltfpack -cc -mi`: the corner of a unit cube, twice, and once turned by the quaternion (0, 0.6, 0,
 * 0.8). */
Test(gltf_meshopt, reads_what_gltfpack_writes) {
    draft_begin();
    io_bytes file = test_read_file(SOURCE_DIR "/tests/fuzz/seeds/gltf/meshopt.glb");
    const io_model *model = draft_read(file, NULL);
    free((void *)file.data);
    cr_assert(model && model->triangles == 8);
    TEST_CLOSE(model->bounds, 2e-3, (fr_box){{0, 0, -0.96}, {1, 1, 1}});
}
