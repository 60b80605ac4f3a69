/* A glTF file's variants and lights, and the warnings about what a look does not show. */
#include <criterion/criterion.h>

#include "support/pixels.h"

/* The triangle (0, 0, 0), (1, 0, 0), (0, 1, 0), with more keys for the file, the node and the first material.
 */
static const char *upload(const char *file, const char *node, const char *material) {
    static char id[100];
    const test_reply *reply = test_ok(test_post(
        "/v1/assets",
        "{'asset': {'version': '2.0'}, %s 'buffers': [{'byteLength': 36, 'uri': 'data:;base64,"
        "AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAAAA'}], 'bufferViews': [{'buffer': 0, 'byteLength': 36}],"
        "'accessors': [{'bufferView': 0, 'componentType': 5126, 'count': 3, 'type': 'VEC3'}],"
        "'nodes': [{'mesh': 0}, {%s}], 'scenes': [{'nodes': [0, 1]}], 'materials': [{%s},"
        "{'pbrMetallicRoughness': {'baseColorFactor': [0, 1, 0, 1]}, 'extensions': {'KHR_materials_unlit': "
        "{}}}],"
        "'meshes': [{'primitives': [{'attributes': {'POSITION': 0}, 'material': 0, 'extensions': {"
        "'KHR_materials_variants': {'mappings': [{'material': 1, 'variants': [1]}]}}}]}]}",
        file, node, material));
    snprintf(id, sizeof id, "%s", json_string_value(json_object_get(reply->json, "id")));
    return id;
}

static const test_reply *draw(const char *id, const char *request, const char *scene, const char *object) {
    return test_post("/v1/render", TEST_FRAME "%s 'scene': {%s 'objects': [{%s 'model': '%s', 'scale': 8}]}}",
                     request, scene, object, id);
}

static const test_reply *get(const char *id, const char *rest) {
    char target[200];
    snprintf(target, sizeof target, "/v1/assets/%s%s", id, rest);
    return test_request("GET", target, (io_bytes){0});
}

Test(variant, is_listed_and_chosen_by_name) {
    const char *id =
        upload("'extensions': {'KHR_materials_variants': {'variants': [{'name': 'Snow'}, {'name': 'Moss'}]}},",
               "", "'extensions': {'KHR_materials_unlit': {}}");
    json_t *names = json_object_get(get(id, "")->json, "variants");
    cr_expect(json_array_size(names) == 2 && strcmp(json_string_value(json_array_get(names, 1)), "Moss") == 0);
    test_expect_color(draw(id, "", "", ""), 1, 6, 0xffffffff);
    test_expect_color(draw(id, "", "", "'variant': 'Snow',"), 1, 6, 0xffffffff);
    test_expect_color(draw(id, "", "", "'variant': 'Moss',"), 1, 6, 0x00ff00ff);
    test_expect_color(draw(id, "", "", "'variant': 'Moss', 'material': {'color': 'red'},"), 1, 6, 0xff0000ff);
    test_expect_color(get(id, "/preview?variant=Moss&size=8&view=front&format=json"), 2, 5, 0x00ff00ff);
    test_expect_problem(draw(id, "", "", "'variant': 'Mos',"), 422, "invalid_value", "/scene/objects/0/variant",
                        "Moss");
    test_expect_problem(
        test_post("/v1/render", "{'scene': {'objects': [{'shape': 'box', 'variant': 'Moss'}]}}"), 422,
        "invalid_value", "/scene/objects/0/variant", "has none");
}

#define MATTE                                                                                                  \
    "'pbrMetallicRoughness': {'metallicFactor': 0}, 'extensions': {'KHR_materials_specular': "                 \
    "{'specularFactor': 0}}"

/* 0.2159 of white is the byte 128. That takes pi times as many lux, or the candela that give them from 800
 * away. */
Test(variant, a_file_s_lights_shine_only_on_request) {
    static const char *const lights[] = {
        "'type': 'directional', 'intensity': 0.6783", "'type': 'point', 'intensity': 434100",
        "'type': 'spot', 'intensity': 434100, 'spot': {'innerConeAngle': 0.1}"};
    static const char look[] = "'look': 'traced', 'tone_mapping': 'none',";
    for (size_t i = 0; i < FR_COUNT(lights); i++) {
        char file[200];
        snprintf(file, sizeof file,
                 "'extensions': {'KHR_lights_punctual': {'lights': [{%s, 'color': [1, 0, 1]}]}},", lights[i]);
        const char *id = upload(
            file, "'translation': [0, 0, 100], 'extensions': {'KHR_lights_punctual': {'light': 0}}", MATTE);
        test_expect_color(draw(id, look, "'lights': 'model',", ""), 1, 6, 0x800080ff);
        cr_expect_gt(test_value(draw(id, look, "", ""), "color", 1, 6, 1), 100);
        cr_expect_eq(
            test_value(get(id, "/preview?lights=model&size=8&view=front&format=json"), "color", 2, 5, 1), 0);
    }
    cr_expect(test_warns(draw(upload("", "", MATTE), "", "'lights': 'model',", ""), "no model has a light"));
    test_expect_problem(test_post("/v1/render", "{'scene': {'lights': 'file'}}"), 422, "invalid_value",
                        "/scene/lights", "\"model\"");
}

Test(variant, a_look_warns_of_what_it_does_not_show) {
    static const char glass[] =
        "'pbrMetallicRoughness': {'roughnessFactor': 0}, 'extensions': {'KHR_materials_iridescence': {},"
        "'KHR_materials_transmission': {'transmissionFactor': 1}, 'KHR_materials_volume': {'thicknessFactor': "
        "1}}";
    const char *id = upload("", "", glass);
    cr_expect_eq(draw(id, "", "", "")->warnings.count, 0);
    cr_expect(
        test_warns(draw(id, "'look': 'plain',", "", ""), "transmission, refraction in a volume; use `traced`"));
    cr_expect(test_warns(draw(id, "'look': 'studio',", "", ""), "have: refraction in a volume;"));
    const test_reply *traced = draw(id, "'look': 'traced',", "", "");
    cr_expect(traced->warnings.count == 1 && test_warns(traced, "no look shows KHR_materials_iridescence"));
    cr_expect(test_warns(draw(upload("'extensionsRequired': ['KHR_materials_volume'],", "", glass), "", "", ""),
                         "volume"));
    cr_expect(test_warns(test_scene("'objects': [{'mesh': 'square', 'material': {'clearcoat': 1}}]"),
                         "clearcoat; use `studio`"));
}
