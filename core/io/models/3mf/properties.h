/* Painting the triangles of a 3MF part with the entries of its property groups. */
#ifndef IO_MODELS_3MF_PROPERTIES_H
#define IO_MODELS_3MF_PROPERTIES_H

#include "io/models/3mf/atlas.h"

/* It starts zeroed but for `groups` and `allowance`. */
typedef struct io_3mf_properties {
    io_3mf_groups groups;
    double *allowance;     /* the texels that the package may still bake */
    io_map parts;          /* of the builder, for the current mesh */
    uintptr_t last_key[2]; /* in that map */
    io_builder_part *last_part;
    io_map sheets;       /* by their group and its plain colours */
    fr_buffer sheet_key; /* working room */
    io_3mf_atlas atlas;  /* of the current mesh */
    bool warned;
} io_3mf_properties;

void io_3mf_free_properties(io_3mf_properties *properties);

/* Takes the object's own property. */
void io_3mf_begin_mesh(io_3mf_properties *properties, uint32_t id, uint32_t entry);
/* Completes the builder's parts and forgets them, just before it is built. */
bool io_3mf_end_mesh(io_3mf_properties *properties);

/* The part for a triangle with these entries of a group, or NULL on failure. Sets the corners' colours or UVs.
 * `whole` says that the entry is the object's own. What does not exist gives the default and a warning. */
io_builder_part *io_3mf_paint(io_3mf_properties *properties, uint32_t id, const uint32_t entries[3], bool whole,
                              io_corner corners[3]);

#endif
