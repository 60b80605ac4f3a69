/* The file as a whole: its containers, encodings, versions and side files, and the places of its faults. */
#include <stdio.h>
#include <stdlib.h>

#include "draft.h"
#include "support/files.h"
#include "support/work.h"

static io_bytes replaced(io_bytes text, const char *old, const char *new) {
    static char result[4096];
    const char *at = strstr(text.data, old);
    cr_assert(at);
    char copy[sizeof result];
    snprintf(copy, sizeof copy, "%.*s%s%s", (int)(at - text.data), text.data, new, at + strlen(old));
    return io_bytes_of(memcpy(result, copy, sizeof copy));
}

static void expect_triangle(const io_model *model, const char *format) {
    cr_assert(model, "%s", draft_context()->job.error.message);
    cr_expect_str_eq(model->format, format);
    cr_expect(!model->z_up);
    EXPECT_AT(model->instances, 2, 0, 1, 0);
}

Test(gltf, takes_a_buffer_from_a_chunk_a_data_uri_or_a_side_file) {
    draft_begin_triangle();
    expect_triangle(draft_load(), "glb");
    expect_triangle(draft_read(draft_text(NULL), NULL), "gltf");
    const io_file side = {io_bytes_of("Data/My Model.bin"), draft_buffer()};
    expect_triangle(draft_read(draft_text("data/my%20model.bin"), &side), "gltf");

    cr_expect_null(draft_read(draft_text("lost.bin"), &side));
    draft_expect_error(IO_UNREADABLE, "glTF: at /buffers/0/uri: the side file \"lost.bin\" was not uploaded");
    const io_file cut = {side.name, {side.content.data, 30}};
    cr_expect_null(draft_read(draft_text("My Model.bin"), &cut));
    draft_expect_error(IO_UNREADABLE, "cut short, with 30 of its 36 bytes");
}

Test(gltf, reads_the_same_in_any_encoding) {
    draft_begin_triangle();
    draft_set("nodes/0/name", "'cafe'");
    io_bytes latin = replaced(draft_text(NULL), "cafe", "caf\xE9");
    expect_triangle(draft_read(latin, NULL), "gltf");
    uint16_t wide[4096] = {0xFEFF};
    for (size_t i = 0; i < latin.size; i++)
        wide[1 + i] = latin.data[i] == '\n' ? '\r' : (uint8_t)latin.data[i];
    expect_triangle(draft_read((io_bytes){(const char *)wide, 2 + 2 * latin.size}, NULL), "gltf");
    expect_triangle(draft_read(replaced(latin, "{", "\xEF\xBB\xBF\r\n{"), NULL), "gltf");
}

Test(gltf, passes_over_numbers_that_json_does_not_have) {
    draft_begin_triangle();
    draft_set("accessors/0/min", "['here', 'NaN']");
    io_bytes text = draft_text(NULL);
    expect_triangle(draft_read(replaced(text, "\"here\"", "NaN,NaN,-Infinity,1e999,-2.5E+400,1e-999"), NULL),
                    "gltf");
    draft_expect_warning("not finite");
    cr_expect_null(draft_read(replaced(text, "\"mesh\": 0", "\"mesh\": 0, \"scale\": [1, NaN, 1]"), NULL));
    draft_expect_error(IO_UNREADABLE, "at /nodes/0/scale/1");
}

Test(gltf, reads_any_valid_json_in_extras_and_names) {
    char digits[401] = "";
    memset(digits, '9', sizeof digits - 1);
    const char *values[] = {"\"a\\u0000b\"",
                            "{\"\\u0000\": 1}",
                            "\"\\ud800\"",
                            "\"\\uDC00\\uD83D\\uDE00\\uD83D\"",
                            "\"\\\\u0000\\u0000\\\\\"",
                            "{\"a\": 1, \"a\": 2}",
                            "18446744073709551616",
                            "[9e308, -1e999]",
                            digits};
    draft_begin_triangle();
    draft_set("nodes/0/extras", "'here'");
    draft_set("nodes/0/name", "'there'");
    for (size_t i = 0; i < FR_COUNT(values); i++) {
        io_bytes text = replaced(draft_text(NULL), "\"here\"", values[i]);
        expect_triangle(draft_read(text, NULL), "gltf");
        cr_expect_eq(draft_context()->warnings.count, 0, "%s", values[i]);
        expect_triangle(draft_read(replaced(text, "there", "\\udead\\u0000"), NULL), "gltf");
    }
    cr_expect_null(draft_read(replaced(draft_text(NULL), "there", "\\u00"), NULL));
    draft_expect_error(IO_UNREADABLE, "not valid JSON");
}

Test(gltf, reads_a_later_version_unless_the_file_needs_it) {
    draft_begin_triangle();
    draft_set("asset", "{'version': '2.10', 'minVersion': '2.0'}");
    expect_triangle(draft_load(), "glb");
    draft_set("asset/minVersion", "'2.10'");
    draft_expect_refusal(IO_UNSUPPORTED_FORMAT, "needs glTF 2.10");
    draft_set("asset/minVersion", "2.1");
    draft_expect_refusal(IO_UNSUPPORTED_FORMAT, "needs glTF 2.1,");
}

Test(gltf, names_the_line_or_the_byte_of_a_fault) {
    draft_begin_triangle();
    draft_set("nodes", "[{'name': 'a \\'[mesh', 'extras': {'mesh': [[], {}]}}, {'mesh': 77}]");
    io_bytes text = draft_text(NULL);
    uint64_t line = 1;
    for (const char *at = strstr(text.data, "77"); at > text.data; at--)
        line += *at == '\n';
    cr_assert_null(draft_read(text, NULL));
    draft_expect_error(IO_UNREADABLE, "glTF: at /nodes/1/mesh: `mesh` is 77, but `meshes` has 1 items");
    cr_expect(draft_context()->place.unit == IO_AT_LINE && draft_context()->place.at == line);

    io_bytes glb = draft_glb();
    cr_assert_null(draft_read(glb, NULL));
    draft_expect_error(IO_UNREADABLE, "GLB: at /nodes/1/mesh");
    cr_assert_eq(draft_context()->place.unit, IO_AT_BYTE);
    cr_expect_arr_eq(glb.data + draft_context()->place.at, "77", 2);
}

Test(gltf, refuses_by_name_what_it_does_not_support) {
    static const char *const cases[][3] = {
        {"asset/version", "'1.0'", "glTF 1.0 is not supported; convert it to glTF 2"},
        {"asset/version", "'3.0'", "glTF 3.0 is not supported"},
        {"extensionsRequired", "['EXT_texture_avif']", "as PNG, JPEG or WebP"},
        {"extensionsRequired", "['ACME_splines']", "ACME_splines, which is not supported; convert"},
    };
    for (size_t i = 0; i < FR_COUNT(cases); i++) {
        draft_begin_triangle();
        draft_set(cases[i][0], "%s", cases[i][1]);
        draft_expect_refusal(IO_UNSUPPORTED_FORMAT, cases[i][2]);
    }
    cr_expect_null(draft_read(io_bytes_of("{\"accessors\": {}, \"meshes\": {\"box\": {}}}"), NULL));
    draft_expect_error(IO_UNSUPPORTED_FORMAT, "glTF 1 is not supported");
    cr_expect_null(draft_read((io_bytes){"glTF\1\0\0\0\14\0\0\0", 12}, NULL));
    draft_expect_error(IO_UNSUPPORTED_FORMAT, "binary glTF 1");
}

Test(gltf, draws_the_fallback_of_an_optional_extension) {
    draft_begin_triangle();
    draft_set("extensionsUsed", "['KHR_draco_mesh_compression', 'KHR_lights_punctual']");
    draft_set("extensionsRequired", "['KHR_lights_punctual']");
    draft_set("meshes/0/primitives/0/extensions/KHR_draco_mesh_compression/bufferView", "0");
    expect_triangle(draft_load(), "glb");
    draft_set("accessors/0/bufferView", "null");
    setenv("FRUSTA_CONVERTER_DIR", "/nonexistent", true);
    draft_expect_refusal(IO_UNSUPPORTED_FORMAT, "install the package frusta-draco");
}

Test(gltf_container, allows_zero_padding_unknown_chunks_and_trailing_bytes) {
    draft_begin_triangle();
    io_bytes glb = draft_glb();
    size_t binary_at = glb.size - 8 - draft_buffer().size;
    uint32_t file[256] = {0};
    cr_assert_leq(glb.size + 32, sizeof file);
    memcpy(file, glb.data, binary_at);
    memcpy(file + binary_at / 4, (uint32_t[]){0, 4, 0x58585858, 7}, 16);
    memcpy(file + binary_at / 4 + 4, glb.data + binary_at, glb.size - binary_at);
    file[2] += 16;
    file[3] += 4;
    const io_bytes content = {(const char *)file, glb.size + 32};
    expect_triangle(draft_read(content, NULL), "glb");

    file[binary_at / 4 + 4]++;
    cr_expect_null(draft_read(content, NULL));
    draft_expect_error(IO_UNREADABLE, "GLB: a chunk of 37 bytes");
    cr_expect_eq(draft_context()->place.at, binary_at + 16);
    file[2] = 12;
    cr_expect_null(draft_read(content, NULL));
    draft_expect_error(IO_UNREADABLE, "no JSON chunk");
}

static bool note_name(void *user, io_bytes name) {
    char *end = strchr(user, '\0');
    snprintf(end, 40, "%.*s;", (int)name.size, name.data);
    return true;
}

Test(gltf, lists_its_side_files) {
    draft_begin_triangle();
    draft_set("images", "[{'uri': 'a%%20b.png'}, {'uri': 'data:,'}, {'bufferView': 0}]");
    char names[128] = "";
    cr_assert(
        io_model_references(draft_context(), &(io_file){.content = draft_text("mesh.bin")}, note_name, names));
    cr_assert(
        io_model_references(draft_context(), &(io_file){.content = {draft_glb().data, 40}}, note_name, names));
    cr_expect_str_eq(names, "mesh.bin;a%20b.png;");
}

/* ---- Every way to fail -------------------------------------------------------------------------------- */

static const char *const samples[] = {
    SOURCE_DIR "/tests/fuzz/seeds/gltf/modes.gltf", SOURCE_DIR "/tests/fuzz/seeds/gltf/posed.glb",
    SOURCE_DIR "/tests/fuzz/seeds/gltf/materials.glb", SOURCE_DIR "/tests/fuzz/seeds/gltf/meshopt.glb"};

Test(gltf, refuses_every_truncation_and_says_where) {
    draft_begin();
    for (size_t i = 0; i < 2; i++) {
        io_bytes whole = test_read_file(samples[i]);
        cr_assert(draft_read(whole, NULL));
        for (size_t size = 1; size < whole.size; size++) {
            char *start = memcpy(malloc(size), whole.data, size);
            cr_assert_null(draft_read((io_bytes){start, size}, NULL), "%zu bytes of %s", size, samples[i]);
            if (size > 32) /* it is known for glTF by then */
                cr_assert(draft_context()->job.error.code == IO_UNREADABLE && draft_context()->place.unit);
            free(start);
        }
        free((void *)whole.data);
    }
}

static bool read_sample(io_context *context, void *file) {
    return io_model_read(context, file, NULL);
}

Test(gltf, survives_each_failed_allocation_and_cancellation) {
    for (size_t i = 0; i < FR_COUNT(samples); i++) {
        io_file file = {io_bytes_of(""), test_read_file(samples[i])};
        test_every_fault(read_sample, &file);
        free((void *)file.content.data);
    }
}
