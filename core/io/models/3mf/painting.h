/* The faces that were painted with filaments in a slicer. A brush divides a triangle again and again, and the
 * file keeps that tree as hex digits. The pieces become triangles that share the number of the whole. */
#ifndef IO_MODELS_3MF_PAINTING_H
#define IO_MODELS_3MF_PAINTING_H

#include "io/models/3mf/filaments.h"
#include "io/models/mesh_builder.h"

/* For one mesh at a time. It starts zeroed but for its first two fields and the budget of its arena. */
typedef struct io_3mf_painting {
    io_mesh_builder *builder;
    const io_3mf_filaments *filaments;
    fr_buffer pieces;
    io_map midpoints; /* by the two ends of an edge */
    fr_arena arena;   /* of that map */
    size_t triangles; /* as the file has them */
} io_3mf_painting;

/* Takes the builder's next face. `code` is its tree, or NULL. What is not painted has `filament`; with 0, it
 * gets no colour of its own. */
bool io_3mf_add_painted(io_3mf_painting *painting, const io_corner corners[3], uint32_t filament,
                        const char *code);

/* Gives the builder the mesh's faces, and adds to `*extra` how many more triangles they have become. */
bool io_3mf_end_painting(io_3mf_painting *painting, uint64_t *extra);

void io_3mf_free_painting(io_3mf_painting *painting);

#endif
