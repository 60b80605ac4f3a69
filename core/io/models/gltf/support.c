#include "io/models/gltf/support.h"

#include <stdio.h>
#include <stdlib.h>

/* KTX2 textures are left out, with a warning. */
static const char *const supported[] = {"EXT_mesh_gpu_instancing",
                                        "EXT_meshopt_compression",
                                        "EXT_texture_webp",
                                        "KHR_draco_mesh_compression",
                                        "KHR_lights_punctual",
                                        "KHR_materials_emissive_strength",
                                        "KHR_materials_pbrSpecularGlossiness",
                                        "KHR_materials_unlit",
                                        "KHR_materials_clearcoat",
                                        "KHR_materials_ior",
                                        "KHR_materials_sheen",
                                        "KHR_materials_specular",
                                        "KHR_materials_transmission",
                                        "KHR_materials_variants",
                                        "KHR_materials_volume",
                                        "KHR_mesh_quantization",
                                        "KHR_node_visibility",
                                        "KHR_texture_basisu",
                                        "KHR_texture_transform"};

static const struct {
    const char *extension, *cure;
} cures[] = {
    {"EXT_texture_avif", "export the textures as PNG, JPEG or WebP"},
    {"KHR_meshopt_compression", "export with EXT_meshopt_compression or without compression"},
};

static bool refuse_extension(io_field field, const char *name) {
    const char *cure = "convert the file to plain glTF 2, for example by exporting it from Blender";
    for (size_t i = 0; i < FR_COUNT(cures); i++)
        if (strcmp(name, cures[i].extension) == 0)
            cure = cures[i].cure;
    return io_fail_field(field, IO_UNSUPPORTED_FORMAT,
                         "the file requires the extension %.80s, which is not supported; %s", name, cure);
}

static bool check_extension(io_field field) {
    io_bytes name = {0};
    if (!io_require(field, "an extension's name") || !io_read_string(field, &name))
        return false;
    for (size_t i = 0; i < FR_COUNT(supported); i++)
        if (io_bytes_are(name, supported[i]))
            return true;
    return refuse_extension(field, name.data);
}

/* glTF 1 may leave the version out or give it as a number, but it keeps its meshes in an object. */
static bool check_version(io_gltf *gltf) {
    io_field asset = io_member(&gltf->root, "asset");
    io_field field = io_member(&asset, "version");
    const char *version = json_string_value(field.json);
    if (!version)
        version = json_is_object(gltf->lists[IO_GLTF_MESHES].json) ? "1" : "2";
    if (version[0] == '2' && (version[1] == '.' || version[1] == '\0'))
        return true;
    return io_fail_field(field, IO_UNSUPPORTED_FORMAT,
                         "glTF %.16s is not supported; convert it to glTF 2, for example with "
                         "`gltf-pipeline -i old.gltf -o new.gltf`",
                         version);
}

/* A later 2.x is read as 2.0, unless the file says that it cannot be. */
static bool check_min_version(io_gltf *gltf) {
    io_field asset = io_member(&gltf->root, "asset");
    io_field field = io_member(&asset, "minVersion");
    char number[32];
    snprintf(number, sizeof number, "%g", json_number_value(field.json));
    const char *version = json_is_string(field.json) ? json_string_value(field.json) : number;
    char *rest;
    unsigned long major = strtoul(version, &rest, 10);
    unsigned long minor = *rest == '.' ? strtoul(rest + 1, NULL, 10) : 0;
    return major < 2 || (major == 2 && minor == 0) ||
           io_fail_field(field, IO_UNSUPPORTED_FORMAT,
                         "the file needs glTF %.16s, and only 2.0 is supported; export it as glTF 2.0",
                         version);
}

bool io_gltf_check_support(io_gltf *gltf) {
    io_field required = io_member(&gltf->root, "extensionsRequired");
    size_t count;
    if (!check_version(gltf) || !check_min_version(gltf) || !io_read_array(required, &count))
        return false;
    for (size_t i = 0; i < count; i++)
        if (!check_extension(io_item(&required, i)))
            return false;
    return true;
}
