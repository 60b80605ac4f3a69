/* frusta-assimp: FBX, COLLADA, 3DS, AMF, X3D and some rarer formats. The format's name is its usual extension.
 */
#include <assimp/cimport.h>
#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <assimp/version.h>
#include <string.h>

#include "assimp/amf.h"
#include "assimp/fbx6.h"
#include "assimp/image.h"
#include "assimp/import.h"
#include "assimp/x3d.h"

static bool is(const converter_input *input, const char *format) {
    return strcmp(input->format, format) == 0;
}

static const struct aiScene *read_scene(const converter_input *input) {
    struct aiPropertyStore *settings = aiCreatePropertyStore();
    aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_NO_SKELETON_MESHES, 1);
    aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_COLLADA_IGNORE_UP_DIRECTION, 1);
    aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_COLLADA_USE_COLLADA_NAMES, 1);
    aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_FBX_READ_CAMERAS, 0);
    aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_FBX_READ_LIGHTS, 0);
    unsigned steps = aiProcess_GenUVCoords | aiProcess_TransformUVCoords;
    const struct aiScene *scene = aiImportFileFromMemoryWithProperties(input->data, (unsigned)input->size,
                                                                       steps, input->format, settings);
    if (scene && scene->mRootNode)
        return scene;
    const char *reason = aiGetErrorString();
    if (strstr(reason, "bad_alloc"))
        converter_fail_for_memory();
    converter_fail(IO_EXIT_UNREADABLE, "Assimp cannot read the file: %.240s; export it again, or as GLB",
                   reason);
}

static const struct aiMetadataEntry *find_metadata(const struct aiScene *scene, const char *key) {
    for (unsigned i = 0; scene->mMetaData && i < scene->mMetaData->mNumProperties; i++)
        if (strcmp(scene->mMetaData->mKeys[i].data, key) == 0)
            return &scene->mMetaData->mValues[i];
    return NULL;
}

static double metadata_number(const struct aiScene *scene, const char *key, double otherwise) {
    const struct aiMetadataEntry *entry = find_metadata(scene, key);
    if (entry && entry->mType == AI_INT32)
        return *(const int32_t *)entry->mData;
    if (entry && entry->mType == AI_FLOAT)
        return *(const float *)entry->mData;
    return entry && entry->mType == AI_DOUBLE ? *(const double *)entry->mData : otherwise;
}

static bool is_from_blender(const struct aiScene *scene) {
    const struct aiMetadataEntry *entry = find_metadata(scene, "SourceAsset_Generator");
    return entry && entry->mType == AI_AISTRING &&
           strstr(((const struct aiString *)entry->mData)->data, "Blender");
}

/* The first `up_axis` is that of the document's own `asset`. */
static const char *collada_up(const converter_input *input) {
    const char *tag = memmem(input->data, input->size, "<up_axis>", strlen("<up_axis>"));
    const char *word =
        tag ? memmem(tag, input->size - (size_t)(tag - input->data), "_UP", strlen("_UP")) : NULL;
    return !word ? "y" : word[-1] == 'Z' ? "z" : word[-1] == 'X' ? "x" : "y";
}

/* Assimp turns some formats so that y is up, at their root. That is undone. */
static void restore_axes(const converter_input *input, const struct aiScene *scene) {
    struct aiMatrix4x4 *root = &scene->mRootNode->mTransformation;
    if (is(input, "fbx")) {
        aiIdentityMatrix4(root);
        double axis = metadata_number(scene, "UpAxis", 1);
        glb_set_up(axis == 0 ? "x" : axis == 2 ? "z" : "y");
        glb_set_units(metadata_number(scene, "UnitScaleFactor", 1) / 100);
    } else if (is(input, "dae")) {
        glb_set_up(collada_up(input));
        glb_set_units(1);
    } else if (is(input, "3ds") || is(input, "ase") || is(input, "dxf")) {
        struct aiMatrix4x4 back = {.a1 = 1, .b3 = -1, .c2 = 1, .d4 = 1};
        aiMultiplyMatrix4(&back, root);
        *root = back;
        glb_set_up("z");
    } else {
        glb_set_up("y");
        if (is(input, "x3d"))
            glb_set_units(1);
    }
}

/* Whether any face of a 3DS file is in a smoothing group. With none, Assimp would round off even a cube. */
static bool has_smoothing_groups(const char *at, const char *end) {
    enum { MAIN = 0x4D4D, EDITOR = 0x3D3D, OBJECT = 0x4000, MESH = 0x4100, FACES = 0x4120, GROUPS = 0x4150 };
    enum { HEADER = 6, FACE = 8 };
    while (end - at >= HEADER + 2) {
        uint16_t id, faces;
        uint32_t size;
        memcpy(&id, at, sizeof id);
        memcpy(&size, at + sizeof id, sizeof size);
        at += HEADER;
        size_t left = (size_t)(end - at), body = size < HEADER          ? 0
                                                 : size - HEADER < left ? size - HEADER
                                                                        : left;
        memcpy(&faces, at, sizeof faces);
        for (size_t i = 0; id == GROUPS && i < body; i++)
            if (at[i])
                return true;
        /* A chunk that holds others is entered by passing only its own data. */
        size_t own = id == MAIN || id == EDITOR || id == MESH ? 0
                     : id == OBJECT                           ? strnlen(at, body) + 1
                     : id == FACES                            ? sizeof faces + (size_t)FACE * faces
                                                              : body;
        at += own < body ? own : body;
    }
    return false;
}

static void add_scene(const converter_input *input) {
    imported import = {.scene = read_scene(input), .nodes = json_object(), .meshes = json_object()};
    import.linear_colors = is_from_blender(import.scene);
    /* Assimp's issue 5642, which version 5.4 alone has. */
    import.binds_lack_mesh = is(input, "fbx") && aiGetVersionMajor() == 5 && aiGetVersionMinor() == 4;
    import.alpha_cuts = is(input, "dae") || is(input, "x3d") || is(input, "ac");
    import.made_up_normals = is(input, "3ds") && !has_smoothing_groups(input->data, input->data + input->size);
    restore_axes(input, import.scene);
    add_materials(&import);
    add_nodes(&import, import.scene->mRootNode, GLB_NONE);
    add_motion(&import);
}

void convert(const converter_input *input) {
    if (is(input, "image")) {
        convert_image(input);
        return;
    }
    if (is(input, "amf")) {
        add_amf(input);
    } else if (is(input, "fbx") && is_fbx6(input)) {
        converter_input upgraded = upgrade_fbx6(input);
        add_scene(&upgraded);
    } else if (is(input, "x3d")) {
        converter_input simplified = simplify_x3d(input);
        add_scene(&simplified);
    } else {
        add_scene(input);
    }
    glb_finish();
}
