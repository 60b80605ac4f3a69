#include <assimp/material.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "assimp/import.h"

static const char *base_name(const char *path) {
    for (const char *at = path; *at; at++)
        if (*at == '/' || *at == '\\')
            path = at + 1;
    return path;
}

/* A material names an embedded image as "*2", or by the path that it had. */
static const struct aiTexture *find_embedded(const struct aiScene *scene, const char *path) {
    if (path[0] == '*') {
        unsigned long index = strtoul(path + 1, NULL, 10);
        return index < scene->mNumTextures ? scene->mTextures[index] : NULL;
    }
    const struct aiTexture *namesake = NULL;
    for (unsigned i = 0; i < scene->mNumTextures; i++) {
        const char *name = scene->mTextures[i]->mFilename.data;
        if (strcmp(name, path) == 0)
            return scene->mTextures[i];
        if (strcmp(base_name(name), base_name(path)) == 0)
            namesake = scene->mTextures[i];
    }
    return namesake;
}

static int image_of(const struct aiScene *scene, json_t *images, const char *path) {
    if (!json_object_get(images, path)) {
        const struct aiTexture *embedded = find_embedded(scene, path);
        bool encoded = embedded && embedded->mHeight == 0 && embedded->mWidth > 0;
        int image = encoded ? glb_add_image(embedded->pcData, embedded->mWidth) : glb_add_side_image(path);
        json_object_set_new_nocheck(images, path, json_integer(image));
    }
    return (int)json_integer_value(json_object_get(images, path));
}

static int wrap_of(enum aiTextureMapMode mode) {
    return mode == aiTextureMapMode_Clamp    ? GLB_CLAMP
           : mode == aiTextureMapMode_Mirror ? GLB_MIRROR
                                             : GLB_REPEAT;
}

static bool read_map(const imported *import, json_t *images, const struct aiMaterial *source,
                     enum aiTextureType type, glb_map *map) {
    struct aiString path;
    unsigned uv_set = 0;
    enum aiTextureMapMode wraps[3] = {aiTextureMapMode_Wrap, aiTextureMapMode_Wrap};
    if (aiGetMaterialTexture(source, type, 0, &path, NULL, &uv_set, NULL, NULL, wraps, NULL) != AI_SUCCESS ||
        path.length == 0)
        return false;
    path.data[strcspn(path.data, "\"")] = '\0'; /* X3D lists other places after the first */
    int image = image_of(import->scene, images, path.data);
    *map = (glb_map){glb_add_texture(image, wrap_of(wraps[0]), wrap_of(wraps[1])),
                     uv_set < GLB_UV_SETS ? (int)uv_set : 0};
    return true;
}

static bool read_color(const imported *import, const struct aiMaterial *source, const char *key, unsigned type,
                       unsigned index, float rgb[3]) {
    struct aiColor4D color;
    if (aiGetMaterialColor(source, key, type, index, &color) != AI_SUCCESS)
        return false;
    const float values[] = {color.r, color.g, color.b};
    for (int i = 0; i < 3; i++)
        rgb[i] = import->linear_colors ? values[i] : glb_linear(values[i]);
    return true;
}

static void read_brdf_parameters(const struct aiMaterial *source, glb_material *material) {
    float value;
    /* Exporters disagree on which end of the scale is clear, and nobody means a model to be invisible. */
    if (aiGetMaterialFloatArray(source, AI_MATKEY_OPACITY, &value, NULL) == AI_SUCCESS && value > 0.01F)
        material->color[3] = fminf(value, 1);
    /* Phong's exponent n matches a GGX lobe whose alpha, the roughness squared, is sqrt(2 / (n + 2)). */
    if (aiGetMaterialFloatArray(source, AI_MATKEY_SHININESS, &value, NULL) == AI_SUCCESS && value > 0)
        material->roughness = fmaxf(sqrtf(sqrtf(2 / (value + 2))), 0.3F);
    aiGetMaterialFloatArray(source, AI_MATKEY_METALLIC_FACTOR, &material->metallic, NULL);
}

static bool is_made_up(const struct aiMaterial *source) {
    struct aiString name;
    return aiGetMaterialString(source, AI_MATKEY_NAME, &name) == AI_SUCCESS &&
           (strcmp(name.data, AI_DEFAULT_MATERIAL_NAME) == 0 || strcmp(name.data, "%%%DEFAULT") == 0);
}

static glb_material read_material(const imported *import, json_t *images, const struct aiMaterial *source) {
    glb_material material = glb_default_material();
    if (!read_color(import, source, AI_MATKEY_BASE_COLOR, material.color))
        read_color(import, source, AI_MATKEY_COLOR_DIFFUSE, material.color);
    read_color(import, source, AI_MATKEY_COLOR_EMISSIVE, material.emissive);
    read_brdf_parameters(source, &material);
    if (!read_map(import, images, source, aiTextureType_BASE_COLOR, &material.color_map))
        read_map(import, images, source, aiTextureType_DIFFUSE, &material.color_map);
    if (!read_map(import, images, source, aiTextureType_NORMALS, &material.normal_map))
        read_map(import, images, source, aiTextureType_NORMAL_CAMERA, &material.normal_map);
    if (read_map(import, images, source, aiTextureType_EMISSIVE, &material.emissive_map))
        material.emissive[0] = material.emissive[1] = material.emissive[2] = 1;
    const float *color = material.color;
    if (material.color_map.texture != GLB_NONE && color[0] + color[1] + color[2] == 3)
        memcpy(material.color, glb_default_material().color, sizeof(float[3])); /* it was only a multiplier */
    material.masked = import->alpha_cuts || aiGetMaterialTextureCount(source, aiTextureType_OPACITY) > 0;
    return material;
}

void add_materials(imported *import) {
    const struct aiScene *scene = import->scene;
    import->materials = converter_alloc(scene->mNumMaterials, sizeof *import->materials);
    import->textured = converter_alloc(scene->mNumMaterials, sizeof *import->textured);
    json_t *images = json_object(); /* their indices, by path */
    for (unsigned i = 0; i < scene->mNumMaterials; i++) {
        glb_material material = read_material(import, images, scene->mMaterials[i]);
        import->textured[i] = material.color_map.texture != GLB_NONE;
        bool made_up = !import->textured[i] && is_made_up(scene->mMaterials[i]);
        import->materials[i] = made_up ? GLB_NONE : glb_add_material(&material);
    }
    json_decref(images);
}
