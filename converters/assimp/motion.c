/* Skins and animations. */
#include <assimp/cimport.h>
#include <stdlib.h>
#include <string.h>

#include "assimp/import.h"

enum { INFLUENCES = 4 * GLB_JOINT_SETS };

static const double USUAL_TICKS_PER_SECOND = 25; /* Assimp's own guess, for a file that does not say */

void weigh_vertices(const struct aiMesh *mesh, unsigned first_joint, glb_primitive *primitive) {
    uint16_t *joints[GLB_JOINT_SETS];
    float *weights[GLB_JOINT_SETS];
    for (int set = 0; set < GLB_JOINT_SETS; set++) {
        primitive->joints[set] = joints[set] = converter_alloc(mesh->mNumVertices, 4 * sizeof(uint16_t));
        primitive->weights[set] = weights[set] = converter_alloc(mesh->mNumVertices, 4 * sizeof(float));
    }
    for (unsigned b = 0; b < mesh->mNumBones; b++)
        for (unsigned w = 0; w < mesh->mBones[b]->mNumWeights; w++) {
            struct aiVertexWeight given = mesh->mBones[b]->mWeights[w];
            if (given.mVertexId >= mesh->mNumVertices)
                continue;
            size_t row = 4 * (size_t)given.mVertexId;
            int least = 0; /* the heaviest influences are kept */
            for (int i = 1; i < INFLUENCES; i++)
                if (weights[i / 4][row + i % 4] < weights[least / 4][row + least % 4])
                    least = i;
            if (given.mWeight > weights[least / 4][row + least % 4]) {
                weights[least / 4][row + least % 4] = given.mWeight;
                joints[least / 4][row + least % 4] = (uint16_t)(first_joint + b);
            }
        }
    for (size_t i = 0; i < mesh->mNumVertices; i++)
        if (weights[0][4 * i] == 0)
            weights[0][4 * i] = 1; /* a vertex that no bone holds stays with its node */
}

static struct aiMatrix4x4 scene_from_node(const struct aiNode *node) {
    struct aiMatrix4x4 product = node->mTransformation;
    while ((node = node->mParent)) {
        struct aiMatrix4x4 outer = node->mTransformation;
        aiMultiplyMatrix4(&outer, &product);
        product = outer;
    }
    return product;
}

static void add_skin(const imported *import, const struct aiNode *node, int index) {
    size_t count = 1;
    for (unsigned i = 0; i < node->mNumMeshes; i++)
        count += import->scene->mMeshes[node->mMeshes[i]]->mNumBones;
    if (count == 1)
        return;
    struct aiMatrix4x4 *binds = converter_alloc(count, sizeof *binds);
    json_t *joints = json_pack("[i]", index);
    aiIdentityMatrix4(&binds[0]);
    struct aiMatrix4x4 scene_from_mesh = scene_from_node(node);
    for (unsigned i = 0; i < node->mNumMeshes; i++) {
        const struct aiMesh *mesh = import->scene->mMeshes[node->mMeshes[i]];
        for (unsigned b = 0; b < mesh->mNumBones; b++) {
            int joint = find_node(import, &mesh->mBones[b]->mName);
            struct aiMatrix4x4 *bind = &binds[json_array_size(joints)];
            *bind = joint == GLB_NONE ? binds[0] : mesh->mBones[b]->mOffsetMatrix;
            if (joint != GLB_NONE && import->binds_lack_mesh)
                aiMultiplyMatrix4(bind, &scene_from_mesh);
            aiTransposeMatrix4(bind);
            json_array_append_new(joints, json_integer(joint == GLB_NONE ? index : joint));
        }
    }
    int skin = glb_append("skins", json_pack("{sosi}", "joints", joints, "inverseBindMatrices",
                                             glb_add_accessor(binds, count, 16, GLB_FLOAT)));
    json_object_set_new(glb_item("nodes", index), "skin", json_integer(skin));
    free(binds);
}

/* glTF animates only a node that has a translation, a rotation and a scale in place of a matrix. */
static void decompose(const struct aiNode *node, json_t *item) {
    struct aiVector3D scale, position;
    struct aiQuaternion turn;
    aiDecomposeMatrix(&node->mTransformation, &scale, &turn, &position);
    json_object_del(item, "matrix");
    json_object_set_new(item, "translation", glb_numbers((float[]){position.x, position.y, position.z}, 3));
    json_object_set_new(item, "rotation", glb_numbers((float[]){turn.x, turn.y, turn.z, turn.w}, 4));
    json_object_set_new(item, "scale", glb_numbers((float[]){scale.x, scale.y, scale.z}, 3));
}

/* Visits the nodes in the order that add_nodes numbered them, and returns the next number. */
static int rig(const imported *import, const bool *animated, const struct aiNode *node, int index) {
    add_skin(import, node, index);
    if (animated[index])
        decompose(node, glb_item("nodes", index));
    index++;
    for (unsigned i = 0; i < node->mNumChildren; i++)
        index = rig(import, animated, node->mChildren[i], index);
    return index;
}

typedef struct track {
    json_t *animation;
    int node;
    double ticks_per_second;
} track;

/* Takes keys of one kind or the other. A key that is no later than the one before it is left out. */
static void add_channel(track to, const char *path, const struct aiVectorKey *vectors,
                        const struct aiQuatKey *turns, unsigned count) {
    if (count == 0 || (!vectors && !turns))
        return;
    size_t components = turns ? 4 : 3, kept = 0;
    float *times = converter_alloc(count, sizeof *times);
    float *values = converter_alloc(count, components * sizeof *values);
    for (unsigned i = 0; i < count; i++) {
        float time = (float)((turns ? turns[i].mTime : vectors[i].mTime) / to.ticks_per_second);
        if (kept > 0 && !(time > times[kept - 1]))
            continue;
        if (turns)
            memcpy(values + 4 * kept,
                   (float[]){turns[i].mValue.x, turns[i].mValue.y, turns[i].mValue.z, turns[i].mValue.w},
                   4 * sizeof *values);
        else
            memcpy(values + 3 * kept, &vectors[i].mValue, 3 * sizeof *values);
        times[kept++] = time > 0 ? time : 0;
    }
    json_t *samplers = json_object_get(to.animation, "samplers");
    json_array_append_new(json_object_get(to.animation, "channels"),
                          json_pack("{sis{siss}}", "sampler", (int)json_array_size(samplers), "target", "node",
                                    to.node, "path", path));
    int input = glb_add_accessor(times, kept, 1, GLB_FLOAT);
    int output = glb_add_accessor(values, kept, (int)components, GLB_FLOAT);
    json_array_append_new(samplers, json_pack("{sisi}", "input", input, "output", output));
    free(times);
    free(values);
}

static void add_animation(const imported *import, const struct aiAnimation *source, bool *animated) {
    track to = {
        .animation = json_pack("{sos[]s[]}", "name", glb_text(source->mName.data), "samplers", "channels"),
        .ticks_per_second = source->mTicksPerSecond > 0 ? source->mTicksPerSecond : USUAL_TICKS_PER_SECOND};
    for (unsigned i = 0; i < source->mNumChannels; i++) {
        const struct aiNodeAnim *channel = source->mChannels[i];
        to.node = find_node(import, &channel->mNodeName);
        if (to.node == GLB_NONE)
            continue;
        animated[to.node] = true;
        add_channel(to, "translation", channel->mPositionKeys, NULL, channel->mNumPositionKeys);
        add_channel(to, "rotation", NULL, channel->mRotationKeys, channel->mNumRotationKeys);
        add_channel(to, "scale", channel->mScalingKeys, NULL, channel->mNumScalingKeys);
    }
    if (json_array_size(json_object_get(to.animation, "channels")))
        glb_append("animations", to.animation);
}

static size_t count_nodes(const struct aiNode *node) {
    size_t count = 1;
    for (unsigned i = 0; i < node->mNumChildren; i++)
        count += count_nodes(node->mChildren[i]);
    return count;
}

void add_motion(const imported *import) {
    const struct aiScene *scene = import->scene;
    bool *animated = converter_alloc(count_nodes(scene->mRootNode), sizeof *animated);
    for (unsigned i = 0; i < scene->mNumAnimations; i++)
        add_animation(import, scene->mAnimations[i], animated);
    rig(import, animated, scene->mRootNode, 0);
    free(animated);
}
