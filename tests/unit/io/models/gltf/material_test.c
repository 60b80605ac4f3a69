#include "draft.h"
#include "scene/texture.h"

static void begin_material(const char *json) {
    draft_begin_triangle();
    draft_attribute("TEXCOORD_0", DRAFT_FLOATS("VEC2", 3, 0, 0, 1, 0, 0, 1));
    draft_texture(255, 0, 0);
    draft_texture(0, 128, 0);
    draft_set("meshes/0/primitives/0/material", "%d", draft_add("materials", "%s", json));
}

static const fr_appearance *load_material(void) {
    return draft_load()->instances->material;
}

static double texel(const fr_map *map, int channel) {
    cr_assert(map->texture);
    return fr_texel_at(map->texture, 0, 0, 0).rgba[channel] / 65535.0;
}

#define EXPECT_COLOR(color, ...) cr_expect_arr_eq(&(color), (&(fr_color){__VA_ARGS__}), sizeof(fr_color))

Test(gltf_material, has_the_specification_s_defaults) {
    begin_material("{}");
    const fr_appearance *material = load_material();
    EXPECT_COLOR(material->color, 1, 1, 1, 1);
    cr_expect(material->metallic == 1 && material->roughness == 1 && material->emissive[0] == 0);
    cr_expect(material->alpha_mode == FR_ALPHA_OPAQUE && material->alpha_cutoff == 0.5F);
    cr_expect(!material->double_sided && !material->unlit);
    cr_expect_eq(draft_context()->warnings.count, 0);
}

Test(gltf_material, is_a_matte_grey_where_a_primitive_has_none) {
    draft_begin_triangle();
    const fr_placed *triangle = draft_load()->instances;
    cr_expect_float_eq(triangle->material->color.g, 0.6038, 1e-4);
    cr_expect(triangle->material->metallic == 0 && !triangle->material->double_sided);
    cr_expect(!triangle->material->own_color);
}

Test(gltf_material, reads_every_factor_and_map) {
    begin_material(
        "{'pbrMetallicRoughness': {'baseColorFactor': [0.25, 0.5, 1, 0.75], 'metallicFactor': 0.25,"
        "'roughnessFactor': 0.5, 'baseColorTexture': {'index': 1}, 'metallicRoughnessTexture': {'index': 1}},"
        "'normalTexture': {'index': 1, 'scale': -2}, 'occlusionTexture': {'index': 0, 'strength': 0.5},"
        "'emissiveTexture': {'index': 1}, 'emissiveFactor': [1, 0.5, 0], 'doubleSided': true,"
        "'extensions': {'KHR_materials_emissive_strength': {'emissiveStrength': 4}},"
        "'alphaMode': 'MASK', 'alphaCutoff': 0.25}");
    const fr_appearance *material = load_material();
    EXPECT_COLOR(material->color, 0.25F, 0.5F, 1, 0.75F);
    cr_expect(material->metallic == 0.25F && material->roughness == 0.5F && material->double_sided);
    cr_expect(material->normal_scale == -2 && material->occlusion_strength == 0.5F);
    cr_expect(material->alpha_mode == FR_ALPHA_MASK && material->alpha_cutoff == 0.25F);
    TEST_CLOSE(fr_vec3_of(material->emissive), 0, (fr_vec3){4, 2, 0});
    cr_expect_float_eq(texel(&material->maps[FR_SLOT_COLOR], 1), 0.2159, 1e-4, "128 decoded from sRGB");
    cr_expect_float_eq(texel(&material->maps[FR_SLOT_NORMAL], 1), 128 / 255.0, 1e-4);
    cr_expect_eq(texel(&material->maps[FR_SLOT_OCCLUSION], 0), 1);
    cr_expect_eq(material->maps[FR_SLOT_EMISSIVE].texture, material->maps[FR_SLOT_COLOR].texture);
    cr_expect_eq(material->maps[FR_SLOT_METALLIC_ROUGHNESS].texture, material->maps[FR_SLOT_NORMAL].texture);
}

Test(gltf_material, may_be_unlit_and_blended) {
    begin_material(
        "{'extensions': {'KHR_materials_unlit': {}}, 'alphaMode': 'BLEND', 'emissiveFactor': [1, 1, 1]}");
    const fr_appearance *material = load_material();
    cr_expect(material->unlit && material->alpha_mode == FR_ALPHA_BLEND && material->emissive[0] == 0);
}

Test(gltf_material, prefers_the_diffuse_part_of_specular_glossiness) {
    begin_material("{'pbrMetallicRoughness': {'baseColorFactor': [0, 0, 1, 1]}}");
    const char *extension = "materials/0/extensions/KHR_materials_pbrSpecularGlossiness";
    draft_set(extension,
              "{'diffuseFactor': [1, 0.5, 0, 1], 'diffuseTexture': {'index': 0}, 'glossinessFactor': 0.75}");
    const fr_appearance *material = load_material();
    EXPECT_COLOR(material->color, 1, 0.5F, 0, 1);
    cr_expect(material->metallic == 0 && material->roughness == 0.25F &&
              texel(&material->maps[FR_SLOT_COLOR], 0) == 1);

    draft_set(extension, "{'diffuseFactor': [0, 0, 0, 1], 'specularFactor': [1, 0.75, 0.25]}");
    material = load_material();
    EXPECT_COLOR(material->color, 1, 0.75F, 0.25F, 1);
    cr_expect_eq(material->metallic, 1);
}

Test(gltf_material, keeps_what_it_can_of_a_faulty_one) {
    begin_material("{'pbrMetallicRoughness': {'baseColorFactor': [2, null, 0, 1], 'metallicFactor': 7,"
                   "'roughnessFactor': 0.5}, 'alphaMode': 'blended'}");
    const fr_appearance *material = load_material();
    EXPECT_COLOR(material->color, 1, 1, 1, 1);
    cr_expect(material->metallic == 1 && material->roughness == 0.5F);
    draft_expect_warning("at /materials/0/pbrMetallicRoughness/baseColorFactor/1");
    draft_expect_warning("at /materials/0/alphaMode");
    draft_set("meshes/0/primitives/0/material", "5");
    cr_expect_eq(draft_load()->triangles, 1);
    draft_expect_warning("ignored a material");
}

#define TEXTURED "{'pbrMetallicRoughness': {'baseColorTexture': {'index': 0}}}"
#define COLOR_MAP "materials/0/pbrMetallicRoughness/baseColorTexture"

Test(gltf_texture, takes_wrap_and_filter_from_its_sampler) {
    begin_material(TEXTURED);
    fr_map map = load_material()->maps[FR_SLOT_COLOR];
    cr_expect(map.wrap_u == FR_WRAP_REPEAT && map.wrap_v == FR_WRAP_REPEAT && map.filter == FR_FILTER_LINEAR);
    draft_set("textures/0/sampler", "%d",
              draft_add("samplers", "{'wrapS': 33071, 'wrapT': 33648, 'magFilter': 9728}"));
    map = load_material()->maps[FR_SLOT_COLOR];
    cr_expect(map.wrap_u == FR_WRAP_CLAMP && map.wrap_v == FR_WRAP_MIRROR && map.filter == FR_FILTER_NEAREST);
}

/* The extension's own example: the lower left quarter of the image, turned a quarter clockwise. */
Test(gltf_texture, transforms_its_uvs) {
    begin_material(TEXTURED);
    draft_set(COLOR_MAP "/extensions/KHR_texture_transform",
              "{'offset': [0, 1], 'rotation': 1.57079632679, 'scale': [0.5, 0.25]}");
    fr_map map = load_material()->maps[FR_SLOT_COLOR];
    cr_assert(map.transformed);
    TEST_CLOSE(fr_vec3_of(map.transform[0]), 1e-7, (fr_vec3){0, 0.25, 0});
    TEST_CLOSE(fr_vec3_of(map.transform[1]), 1e-7, (fr_vec3){-0.5, 0, 1});
}

Test(gltf_texture, uses_any_set_of_uvs) {
    begin_material(TEXTURED);
    draft_attribute("TEXCOORD_7", DRAFT_FLOATS("VEC2", 3, 0.25F, 0.75F, 0, 0, 0, 0));
    draft_set(COLOR_MAP "/texCoord", "3");
    cr_expect_null(load_material()->maps[FR_SLOT_COLOR].texture);
    draft_expect_warning("lacks its UVs, TEXCOORD_3");

    draft_set(COLOR_MAP "/extensions/KHR_texture_transform/texCoord", "7");
    const fr_placed *triangle = draft_load()->instances;
    const float *uv =
        draft_corner(triangle, 0) + triangle->mesh->uv_at[triangle->material->maps[FR_SLOT_COLOR].uv_set];
    cr_expect(uv[0] == 0.25F && uv[1] == 0.75F);
}

Test(gltf_texture, leaves_out_a_fifth_set_of_uvs) {
    begin_material(
        "{'pbrMetallicRoughness': {'baseColorTexture': {'index': 0, 'texCoord': 1}},"
        "'normalTexture': {'index': 0, 'texCoord': 2}, 'emissiveTexture': {'index': 0, 'texCoord': 3},"
        "'occlusionTexture': {'index': 0, 'texCoord': 4}}");
    cr_expect_null(load_material()->maps[FR_SLOT_OCCLUSION].texture);
    draft_expect_warning("too many UV sets");
}

Test(gltf_texture, reads_tangents_for_a_normal_map) {
    begin_material("{'normalTexture': {'index': 0}}");
    draft_attribute("TANGENT", DRAFT_FLOATS("VEC4", 3, 0, 1, 0, -1, [11] = 0));
    cr_expect_eq(draft_load()->instances->mesh->tangent_at, 0, "they count only beside normals");
    draft_attribute("NORMAL", DRAFT_FLOATS("VEC3", 3, 0, 0, 1, 0, 0, 1, 0, 0, 1));
    const fr_placed *triangle = draft_load()->instances;
    cr_expect_arr_eq(draft_corner(triangle, 0) + triangle->mesh->tangent_at, ((float[]){0, 1, 0, -1}), 16);
}

Test(gltf_texture, prefers_webp_and_falls_back) {
    begin_material(TEXTURED);
    draft_set("extensionsRequired", "['EXT_texture_webp']");
    draft_set("textures/0/extensions/EXT_texture_webp/source", "%d",
              draft_add("images",
                        "{'uri': 'data:image/webp;base64,UklGRhwAAABXRUJQVlA4TA8AAAAvAAAAAAcQ0f/+ByKi/wEA'}"));
    cr_expect_eq(texel(&load_material()->maps[FR_SLOT_COLOR], 2), 1);
    draft_set("images/2/uri", "'absent.webp'");
    cr_expect_eq(texel(&load_material()->maps[FR_SLOT_COLOR], 0), 1);
}

Test(gltf_texture, in_ktx2_gives_way_to_its_fallback_or_a_warning) {
    begin_material(TEXTURED);
    draft_set("extensionsRequired", "['KHR_texture_basisu']");
    draft_set("textures/0/extensions/KHR_texture_basisu/source", "%d",
              draft_add("images", "{'uri': 'a.ktx2'}"));
    cr_expect_eq(texel(&load_material()->maps[FR_SLOT_COLOR], 0), 1);
    cr_expect_eq(draft_context()->warnings.count, 0);
    draft_set("textures", "[{'extensions': {'KHR_texture_basisu': {'source': 2}}}]");
    cr_expect_null(load_material()->maps[FR_SLOT_COLOR].texture);
    cr_expect_not_null(strstr(draft_context()->warnings.texts[0], "left out KTX2 textures"));
}

Test(gltf_texture, that_is_missing_or_damaged_costs_a_warning) {
    static const char *const faults[][3] = {
        {"images", "[{'uri': 'https://example.com/wood.png'}]",
         "https://example.com/wood.png\" was not uploaded"},
        {"images", "[{'uri': 'data:image/png;base64,*'}]", "at /images/0/uri"},
        {"images/0/bufferView", "0", "/images/0"},
        {"textures/0/source", "9", "`source` is 9"},
        {"textures", "[]", "`index` is 0"},
    };
    for (size_t i = 0; i < FR_COUNT(faults); i++) {
        begin_material("{'emissiveTexture': {'index': 0}, 'emissiveFactor': [1, 1, 1]}");
        draft_set(faults[i][0], "%s", faults[i][1]);
        const fr_appearance *material = load_material();
        cr_expect(!material->maps[FR_SLOT_EMISSIVE].texture && material->emissive[0] == 0,
                  "it would glow all over");
        draft_expect_warning(faults[i][2]);
    }
}

Test(gltf_material, reads_the_factors_and_maps_of_the_extensions) {
    begin_material("{'extensions': {'KHR_materials_transmission': {'transmissionFactor': 0.5, "
                   "'transmissionTexture': {'index': 1}},"
                   "'KHR_materials_volume': {'thicknessFactor': 2, 'attenuationDistance': 3, "
                   "'attenuationColor': [1, 0.5, 1]},"
                   "'KHR_materials_ior': {'ior': 1.25},"
                   "'KHR_materials_specular': {'specularFactor': 0.25, 'specularColorFactor': [1, 1, 4], "
                   "'specularColorTexture': {'index': 1}},"
                   "'KHR_materials_clearcoat': {'clearcoatFactor': 0.75, 'clearcoatRoughnessFactor': 0.125,"
                   "'clearcoatNormalTexture': {'index': 1, 'scale': 2}},"
                   "'KHR_materials_sheen': {'sheenColorFactor': [0.5, 0, 0], 'sheenRoughnessFactor': 1, "
                   "'sheenRoughnessTexture': {'index': 1}}}}");
    const fr_appearance *m = load_material();
    cr_expect(m->transmission == 0.5 && m->thickness == 2 && m->attenuation_distance == 3 &&
              m->attenuation_color[1] == 0.5);
    cr_expect(m->ior == 1.25 && m->specular == 0.25 && m->specular_color[2] == 4);
    cr_expect(m->clearcoat == 0.75 && m->clearcoat_roughness == 0.125 && m->clearcoat_normal_scale == 2);
    cr_expect(m->sheen_color[0] == 0.5 && m->sheen_roughness == 1);
    cr_expect_float_eq(texel(&m->maps[FR_SLOT_SPECULAR_COLOR], 1), 0.2159, 1e-4, "128 decoded from sRGB");
    cr_expect_float_eq(texel(&m->maps[FR_SLOT_TRANSMISSION], 1), 128 / 255.0, 1e-4);
    cr_expect(m->maps[FR_SLOT_CLEARCOAT_NORMAL].texture && m->maps[FR_SLOT_SHEEN_ROUGHNESS].texture);
}

Test(gltf_material, a_variant_s_uv_sets_join_those_of_the_mesh) {
    begin_material("{'pbrMetallicRoughness': {'baseColorTexture': {'index': 0, 'texCoord': 1}}}");
    draft_attribute("TEXCOORD_1", DRAFT_FLOATS("VEC2", 3, 1, 1, 1, 1, 1, 1));
    draft_attribute("TEXCOORD_2", DRAFT_FLOATS("VEC2", 3, 2, 2, 2, 2, 2, 2));
    int other =
        draft_add("materials", "{'pbrMetallicRoughness': {'baseColorTexture': {'index': 0, 'texCoord': 2}}}");
    draft_set("extensions", "{'KHR_materials_variants': {'variants': [{}]}}");
    draft_set("meshes/0/primitives/0/extensions",
              "{'KHR_materials_variants': {'mappings': [{'material': %d, 'variants': [0, 7]}]}}", other);
    const io_model *model = draft_load();
    draft_expect_warning("a variant's material");
    cr_expect_str_eq(model->variants[0], "variant 0");
    const fr_placed *triangle = model->instances;
    const int *at = triangle->mesh->uv_at;
    cr_assert_eq(triangle->variants->count, 1);
    cr_expect_eq(draft_corner(triangle, 0)[at[triangle->material->maps[FR_SLOT_COLOR].uv_set]], 1);
    cr_expect_eq(
        draft_corner(triangle, 0)[at[triangle->variants->items[0].material->maps[FR_SLOT_COLOR].uv_set]], 2);
}
