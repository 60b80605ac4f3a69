/* A scene that Assimp has read, on its way into the GLB. */
#ifndef CONVERTERS_ASSIMP_IMPORT_H
#define CONVERTERS_ASSIMP_IMPORT_H

#include <assimp/scene.h>

#include "common/glb.h"

typedef struct imported {
    const struct aiScene *scene;
    bool linear_colors; /* else its materials' colours are sRGB */
    bool alpha_cuts;    /* in any texture; else a game may have put gloss there, unless the material says so */
    bool made_up_normals; /* Frusta's own smoothing is then the better guess */
    bool binds_lack_mesh; /* a bone's offset starts from the scene's space, and not from its mesh's */
    int *materials;       /* the GLB's index for each of the scene's; GLB_NONE for one that Assimp made up */
    bool *textured;       /* whether each has a colour texture */
    json_t *nodes;        /* the GLB's indices, by name */
    json_t *meshes;       /* likewise, by a node's list of the scene's meshes */
} imported;

void add_materials(imported *import);

/* Adds the node and all below it. */
void add_nodes(imported *import, const struct aiNode *node, int parent);

/* The GLB's node of that name, or GLB_NONE. */
int find_node(const imported *import, const struct aiString *name);

/* A node's skin has the node itself as joint 0, and then the bones of its meshes in turn. This gives a
 * primitive the joints and weights of a mesh whose first bone is `first_joint`. The caller frees them. */
void weigh_vertices(const struct aiMesh *mesh, unsigned first_joint, glb_primitive *primitive);

/* Gives the nodes their skins and animations, once they have all been added. */
void add_motion(const imported *import);

#endif
