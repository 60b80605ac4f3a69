/* KHR_materials_variants: named sets of materials. A fault in one costs a warning and that part of it. */
#ifndef IO_MODELS_GLTF_VARIANTS_H
#define IO_MODELS_GLTF_VARIANTS_H

#include "io/models/gltf/material.h"

/* Sets the model's names. It comes before the meshes are read. */
bool io_gltf_name_variants(io_gltf *gltf);

/* A primitive's materials, and what its one mesh needs to serve them all. */
typedef struct io_gltf_material_choices {
    const io_gltf_material *own; /* or NULL */
    fr_variants *variants;       /* or NULL */
    io_gltf_material sets;       /* only its UV sets, of which the first are those of `own` */
    bool needs_tangents;
} io_gltf_material_choices;

bool io_gltf_read_choices(io_gltf *gltf, io_field primitive, io_gltf_material_choices *choices);

/* Gives the instance its material and its variants, each fitted to the mesh. */
bool io_gltf_assign_materials(io_gltf *gltf, const io_gltf_material_choices *choices, const fr_mesh_desc *mesh,
                              fr_placed *instance);

#endif
