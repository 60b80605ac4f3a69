/* The materials that an OBJ uses, and the search for the MTL files that define them. */
#ifndef IO_MODELS_OBJ_MATERIALS_H
#define IO_MODELS_OBJ_MATERIALS_H

#include "io/models/mesh_builder.h"

/* The text of each `mtllib`, or of each material's first `usemtl`. */
typedef struct io_obj_mentions {
    struct io_obj_mention *first, *last;
} io_obj_mentions;

/* Start with the reader set, and the rest zeroed. */
typedef struct io_obj_materials {
    io_reader *reader;
    io_map parts; /* by material name */
    io_obj_mentions used, libraries;
    io_map libraries_read;
    io_bytes missing_library; /* the first */
} io_obj_materials;

/* For a `usemtl`: the builder's part for that name, or NULL. */
io_builder_part *io_obj_use_material(io_obj_materials *materials, io_mesh_builder *builder, io_bytes name);

/* For a `mtllib`. */
bool io_obj_note_libraries(io_obj_materials *materials, io_bytes line);

/* Gives the parts their materials, once the whole OBJ has been read. */
bool io_obj_read_materials(io_obj_materials *materials);

/* An io_model_format's `references`. */
bool io_obj_references(io_reader *reader, io_reference_visitor *visit, void *user);

#endif
