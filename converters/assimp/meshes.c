#include <stdlib.h>
#include <string.h>

#include "assimp/import.h"
#include "mesh/polygon.h"

static float *flipped_uvs(const struct aiMesh *mesh, int set) {
    if (!mesh->mTextureCoords[set])
        return NULL;
    float *uvs = converter_alloc(mesh->mNumVertices, 2 * sizeof *uvs);
    for (size_t i = 0; i < mesh->mNumVertices; i++) {
        uvs[2 * i] = mesh->mTextureCoords[set][i].x;
        uvs[2 * i + 1] = 1 - mesh->mTextureCoords[set][i].y;
    }
    return uvs;
}

/* Beside a texture, vertex colours are mostly masks for a game's shader. And exporters write white ones
 * unasked, so colours that are all the same do not overrule a material. */
static bool shows_vertex_colors(const imported *import, const struct aiMesh *mesh) {
    const struct aiColor4D *colors = mesh->mColors[0];
    if (!colors || import->textured[mesh->mMaterialIndex])
        return false;
    for (size_t i = 1; i < mesh->mNumVertices; i++)
        if (colors[i].r != colors[0].r || colors[i].g != colors[0].g || colors[i].b != colors[0].b)
            return true;
    return import->materials[mesh->mMaterialIndex] == GLB_NONE;
}

static float *linear_colors(const struct aiMesh *mesh) {
    float *colors = converter_alloc(mesh->mNumVertices, 3 * sizeof *colors);
    for (size_t i = 0; i < mesh->mNumVertices; i++) {
        colors[3 * i] = glb_linear(mesh->mColors[0][i].r);
        colors[3 * i + 1] = glb_linear(mesh->mColors[0][i].g);
        colors[3 * i + 2] = glb_linear(mesh->mColors[0][i].b);
    }
    return colors;
}

/* By Frusta's own triangulation, since Assimp's loses parts of concave faces, and differently in each version.
 */
static void append_polygon(const struct aiMesh *mesh, const struct aiFace *face, converter_buffer *indices) {
    static converter_buffer corners;
    corners.size = 0;
    for (unsigned i = 0; i < face->mNumIndices; i++) {
        struct aiVector3D corner = mesh->mVertices[face->mIndices[i] % mesh->mNumVertices];
        converter_append(&corners, &(fr_vec3){corner.x, corner.y, corner.z}, sizeof(fr_vec3));
    }
    size_t count = 3 * ((size_t)face->mNumIndices - 2);
    uint32_t *triangles = converter_alloc(count, sizeof *triangles);
    static fr_job job;
    if (!fr_triangulate(&job, corners.data, face->mNumIndices, triangles))
        converter_fail_for_memory();
    for (size_t i = 0; i < count; i++)
        triangles[i] = face->mIndices[triangles[i]];
    converter_append(indices, triangles, count * sizeof *triangles);
    free(triangles);
}

/* Adds the mesh's triangles, lines and points, each as a primitive with these vertices. */
static void add_faces(int target, const struct aiMesh *mesh, glb_primitive primitive) {
    converter_buffer by_corners[4] = {{0}};
    for (unsigned i = 0; i < mesh->mNumFaces; i++) {
        const struct aiFace *face = &mesh->mFaces[i];
        if (face->mNumIndices > 3)
            append_polygon(mesh, face, &by_corners[3]);
        else if (face->mNumIndices > 0)
            converter_append(&by_corners[face->mNumIndices], face->mIndices,
                             face->mNumIndices * sizeof(uint32_t));
    }
    for (primitive.corners = 3; primitive.corners > 0; primitive.corners--) {
        primitive.indices = by_corners[primitive.corners].data;
        primitive.index_count = by_corners[primitive.corners].size / sizeof(uint32_t);
        if (primitive.indices || (primitive.corners == 1 && mesh->mNumFaces == 0))
            glb_add_primitive(target, &primitive);
        free(by_corners[primitive.corners].data);
    }
}

static void add_primitive(const imported *import, int target, const struct aiMesh *mesh, unsigned first_joint) {
    if (mesh->mNumVertices == 0 || mesh->mMaterialIndex >= import->scene->mNumMaterials)
        return;
    glb_primitive primitive = {.vertex_count = mesh->mNumVertices,
                               .positions = (const float *)mesh->mVertices,
                               .normals = import->made_up_normals ? NULL : (const float *)mesh->mNormals,
                               .uvs = {flipped_uvs(mesh, 0), flipped_uvs(mesh, 1)},
                               .material = import->materials[mesh->mMaterialIndex]};
    if (shows_vertex_colors(import, mesh)) {
        primitive.colors = linear_colors(mesh);
        primitive.material = GLB_NONE;
    }
    if (mesh->mNumBones)
        weigh_vertices(mesh, first_joint, &primitive);
    add_faces(target, mesh, primitive);
    const void *made[] = {primitive.colors,    primitive.uvs[0],     primitive.uvs[1],    primitive.joints[0],
                          primitive.joints[1], primitive.weights[0], primitive.weights[1]};
    for (size_t i = 0; i < sizeof made / sizeof *made; i++)
        free((void *)made[i]);
}

/* Nodes with the same meshes are instances of one. */
static int mesh_of(const imported *import, const struct aiNode *node) {
    if (node->mNumMeshes == 0)
        return GLB_NONE;
    const char *key = (const char *)node->mMeshes;
    size_t key_size = node->mNumMeshes * sizeof *node->mMeshes;
    json_t *known = json_object_getn(import->meshes, key, key_size);
    if (known)
        return (int)json_integer_value(known);
    int target = glb_add_mesh();
    for (unsigned i = 0, first_joint = 1; i < node->mNumMeshes; i++) {
        const struct aiMesh *mesh = import->scene->mMeshes[node->mMeshes[i]];
        add_primitive(import, target, mesh, first_joint);
        first_joint += mesh->mNumBones;
    }
    json_object_setn_new_nocheck(import->meshes, key, key_size, json_integer(target));
    return target;
}

int find_node(const imported *import, const struct aiString *name) {
    json_t *index = json_object_get(import->nodes, name->data);
    return index ? (int)json_integer_value(index) : GLB_NONE;
}

void add_nodes(imported *import, const struct aiNode *node, int parent) {
    float given[16];
    double rows[16];
    memcpy(given, &node->mTransformation, sizeof given);
    for (int i = 0; i < 16; i++)
        rows[i] = given[i];
    int index = glb_add_node(parent, node->mName.data, rows, mesh_of(import, node));
    if (find_node(import, &node->mName) == GLB_NONE)
        json_object_set_new_nocheck(import->nodes, node->mName.data, json_integer(index));
    for (unsigned i = 0; i < node->mNumChildren; i++)
        add_nodes(import, node->mChildren[i], index);
}
