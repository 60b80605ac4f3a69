/* Where layers do not lie on one another alike from triangle to triangle, each triangle is baked into a patch
 * of its own. The patches of a mesh share one texture. */
#ifndef IO_MODELS_3MF_ATLAS_H
#define IO_MODELS_3MF_ATLAS_H

#include "io/models/3mf/groups.h"

/* Zeroed, it is empty. Its owner frees `patches`. */
typedef struct io_3mf_atlas {
    fr_buffer patches;
    io_builder_part *part;
} io_3mf_atlas;

/* Gives the corners UVs, whose values are settled by baking. Returns the triangle's part, or NULL. */
io_builder_part *io_3mf_add_patch(io_3mf_atlas *atlas, const io_3mf_groups *groups, io_3mf_group *group,
                                  const uint32_t entries[3], io_corner corners[3]);

/* Before the builder is built. Takes its texels from `allowance`, and leaves the atlas empty. */
bool io_3mf_bake_atlas(io_3mf_atlas *atlas, const io_3mf_groups *groups, double *allowance);

#endif
