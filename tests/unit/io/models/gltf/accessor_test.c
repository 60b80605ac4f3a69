#include "draft.h"

static void expect_position(int accessor, bool normalized, double x, double y, double z) {
    draft_set("accessors/1/normalized", "%s", normalized ? "true" : "false");
    draft_attribute("POSITION", accessor);
    draft_set("meshes/0/primitives/0/mode", "0");
    draft_set("extensionsRequired", "['KHR_mesh_quantization']");
    EXPECT_AT(draft_load()->instances, 0, x, y, z);
}

Test(gltf_accessor, converts_each_integer_type_as_the_specification_says) {
    draft_begin_triangle();
    DRAFT_ARRAY(int8_t, IO_GLTF_INT8, "VEC3", 1, -128, 127, -64);
    expect_position(1, false, -128, 127, -64);
    expect_position(1, true, -1, 1, -64 / 127.0);
    draft_begin_triangle();
    DRAFT_ARRAY(uint8_t, IO_GLTF_UINT8, "VEC3", 1, 0, 255, 51);
    expect_position(1, false, 0, 255, 51);
    expect_position(1, true, 0, 1, 0.2);
    draft_begin_triangle();
    DRAFT_ARRAY(int16_t, IO_GLTF_INT16, "VEC3", 1, -32768, 32767, -3);
    expect_position(1, false, -32768, 32767, -3);
    expect_position(1, true, -1, 1, -3 / 32767.0);
    draft_begin_triangle();
    DRAFT_ARRAY(uint16_t, IO_GLTF_UINT16, "VEC3", 1, 0, 65535, 13107);
    expect_position(1, false, 0, 65535, 13107);
    expect_position(1, true, 0, 1, 0.2);
}

Test(gltf_accessor, follows_a_stride_and_needs_no_padding_after_the_last_element) {
    draft_begin_triangle();
    draft_attribute("POSITION", DRAFT_FLOATS("VEC3", 3, -1, 1, 2, 3, -1, 4, 5, 6, -1, 7, 8, 9));
    draft_set("bufferViews/1/byteStride", "16");
    draft_set("accessors/1/byteOffset", "4.0");
    const fr_placed *triangle = draft_load()->instances;
    EXPECT_AT(triangle, 0, 1, 2, 3);
    EXPECT_AT(triangle, 2, 7, 8, 9);

    draft_set("accessors/1/byteOffset", "8");
    draft_expect_refusal(IO_UNREADABLE, "at /accessors/1: 3 elements end at byte 52, but their view has 48");
    draft_set("bufferViews/1/byteStride", "8");
    draft_expect_refusal(IO_UNREADABLE, "overlap");
}

static void make_sparse(uint8_t first, uint8_t second) {
    draft_begin_triangle();
    int indices = draft_view((uint8_t[]){first, second}, 2);
    int values = draft_view((float[]){1, 2, 3, 4, 5, 6}, 24);
    draft_set(
        "accessors/0/sparse",
        "{'count': 2, 'indices': {'bufferView': %d, 'componentType': 5121}, 'values': {'bufferView': %d}}",
        indices, values);
}

Test(gltf_accessor, replaces_sparse_elements_of_a_view_or_of_zeros) {
    make_sparse(0, 2);
    const fr_placed *triangle = draft_load()->instances;
    EXPECT_AT(triangle, 0, 1, 2, 3);
    EXPECT_AT(triangle, 1, 1, 0, 0);
    EXPECT_AT(triangle, 2, 4, 5, 6);
    draft_set("accessors/0/bufferView", "null");
    triangle = draft_load()->instances;
    EXPECT_AT(triangle, 1, 0, 0, 0);
    EXPECT_AT(triangle, 2, 4, 5, 6);
}

Test(gltf_accessor, refuses_sparse_indices_that_fall_repeat_or_overshoot) {
    static const uint8_t pairs[][2] = {{2, 0}, {1, 1}, {1, 3}};
    for (size_t i = 0; i < FR_COUNT(pairs); i++) {
        make_sparse(pairs[i][0], pairs[i][1]);
        draft_expect_refusal(IO_UNREADABLE, "at /accessors/0/sparse/indices: sparse indices must rise");
    }
    make_sparse(0, 1);
    draft_set("accessors/0/sparse/count", "3");
    draft_expect_refusal(IO_UNREADABLE, "3 elements end at byte 3, but their view has 2");
}

Test(gltf_accessor, checks_counts_against_the_bytes_present) {
    static const char *const faults[][3] = {
        {"accessors/0/count", "4000000000", "but their view has 36"},
        {"accessors/0/count", "-3", "`count` must be"},
        {"accessors/0/count", "null", "`count` is missing"},
        {"accessors/0/byteOffset", "1e18", "`byteOffset` must be"},
        {"accessors/0/componentType", "5124", "no signed 32-bit"},
        {"accessors/0/type", "'VEC2'", "`POSITION` needs an accessor of VEC3, not VEC2"},
        {"accessors/0/bufferView", "1", "`bufferView` is 1, but `bufferViews` has 1 items"},
        {"bufferViews/0/byteOffset", "4", "the view ends at byte 40, but its buffer has 36"},
        {"buffers/0/byteLength", "37", "cut short, with 36 of its 37 bytes"},
        {"accessors", "[7]", "must be an object"},
    };
    for (size_t i = 0; i < FR_COUNT(faults); i++) {
        draft_begin_triangle();
        draft_set(faults[i][0], "%s", faults[i][1]);
        draft_expect_refusal(IO_UNREADABLE, faults[i][2]);
    }
}

Test(gltf_accessor, builds_no_great_mesh_out_of_nothing) {
    draft_begin_triangle();
    draft_set("accessors/0/bufferView", "null");
    draft_set("accessors/0/count", "90000000");
    draft_expect_refusal(IO_UNREADABLE, "`POSITION` has 90000000 elements, but the file stores only 0");
}
