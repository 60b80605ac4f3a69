/* glTF's materials. A fault in one costs a warning and that property, never the model. */
#ifndef IO_MODELS_GLTF_MATERIAL_H
#define IO_MODELS_GLTF_MATERIAL_H

#include "io/models/gltf/document.h"

typedef struct io_gltf_material {
    const fr_appearance *material; /* from io_reader_add_material */
    int uv_set_count;
    int uv_sets[FR_UV_SETS]; /* the n of the TEXCOORD_n for each UV set of a mesh; the first is 0 */
} io_gltf_material;

/* The material that a primitive's field refers to, or NULL for none. */
bool io_gltf_material_at(io_gltf *gltf, io_field reference, const io_gltf_material **material);

/* The material for a mesh that has the UV sets of `sets`, which gains those that are missing. NULL on failure.
 */
const fr_appearance *io_gltf_share_uv_sets(io_gltf *gltf, const io_gltf_material *material,
                                           io_gltf_material *sets);

/* The material to draw a mesh with: one for want of any, or else the given one less each texture whose UVs the
 * mesh lacks. */
const fr_appearance *io_gltf_fit_material(io_gltf *gltf, const io_gltf_material *material,
                                          const fr_mesh_desc *mesh);

#endif
