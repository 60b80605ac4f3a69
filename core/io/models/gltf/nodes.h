/* The node tree of a glTF file, and where it places things. */
#ifndef IO_MODELS_GLTF_NODES_H
#define IO_MODELS_GLTF_NODES_H

#include "io/models/gltf/document.h"

/* The nodes of the scene to show, depth first. */
typedef struct io_gltf_scene {
    size_t *nodes;
    size_t count;
} io_gltf_scene;

/* Refuses a cycle and a node with two parents, which keeps the scene no larger than the file. A file with
 * animations gets a rig, which each node joins when it is placed. */
bool io_gltf_read_tree(io_gltf *gltf, io_gltf_scene *scene);

/* The affine model_from_node of an item of `nodes`, which need not be in the scene. */
const fr_mat4 *io_gltf_place(io_gltf *gltf, io_field node);

/* Whether KHR_node_visibility hides a node that has been placed, or an ancestor. Cameras and joints still work.
 */
bool io_gltf_is_hidden(const io_gltf *gltf, io_field node);

/* The index in the rig of a node that has been placed, and else FR_NO_PARENT. */
uint32_t io_gltf_rig_index(const io_gltf *gltf, io_field node);

/* The model_from_node of the nodes that have been placed, by that index. */
const fr_mat4 *io_gltf_placed_matrices(const io_gltf *gltf);

/* Takes the last row to be 0, 0, 0, 1. */
fr_mat4 io_gltf_from_columns(const double columns[16]);

#endif
