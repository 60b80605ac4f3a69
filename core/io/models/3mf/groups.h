/* The property groups of a 3MF part: base materials, and those of the Materials Extension. */
#ifndef IO_MODELS_3MF_GROUPS_H
#define IO_MODELS_3MF_GROUPS_H

#include "io/models/3mf/layers.h"
#include "io/models/mesh_builder.h"

typedef enum io_3mf_group_kind {
    IO_3MF_BASES,
    IO_3MF_COMPOSITES,
    IO_3MF_COLORS,
    IO_3MF_COORDINATES,
    IO_3MF_LAYERS,
    IO_3MF_TEXTURE
} io_3mf_group_kind;

/* Its entries are a run of rows in the builder: UVs for COORDINATES, and else colours. Those of LAYERS are the
 * blends, and exist only if no layer is a texture. */
typedef struct io_3mf_group {
    io_3mf_group_kind kind;
    uint32_t first, count;
    size_t first_word; /* of COLORS, an alpha for each entry; of LAYERS, an index for each layer of each */
    io_3mf_texture *texture;       /* of TEXTURE and COORDINATES, or NULL */
    io_3mf_stack stack;            /* of LAYERS and COORDINATES: room for one triangle's */
    struct io_3mf_member *members; /* the layers or the constituents */
    size_t member_count;
    bool textured; /* one of the layers is a texture */
} io_3mf_group;

/* Zeroed but for its first two fields, it has none. Its owner frees `words`. */
typedef struct io_3mf_groups {
    io_mesh_builder *builder;
    const io_file *file;
    io_map by_id;
    io_3mf_group *open; /* whose entries are being read */
    fr_buffer words;
    fr_color bare; /* for io_3mf_stack */
} io_3mf_groups;

/* For a child of <resources>. `is_group` says whether it was one of properties. */
bool io_3mf_begin_group(io_3mf_groups *groups, const char *name, const char **attributes, bool *is_group);
/* For a child of that group. */
bool io_3mf_add_entry(io_3mf_groups *groups, const char *name, const char **attributes);

/* NULL if there is none. */
io_3mf_group *io_3mf_find_group(const io_3mf_groups *groups, uint32_t id);

/* Of an entry that exists and is a colour. */
static inline fr_color io_3mf_entry_color(const io_3mf_groups *groups, const io_3mf_group *group,
                                          uint32_t entry) {
    return ((const fr_color *)groups->builder->pools[IO_COLOR].data)[group->first + entry];
}

/* The layers of a triangle with these entries of LAYERS or COORDINATES. They last until the next call. */
const io_3mf_stack *io_3mf_stack_at(const io_3mf_groups *groups, io_3mf_group *group,
                                    const uint32_t entries[3]);

/* The group of one layer of LAYERS. `entries` become that group's. */
io_3mf_group *io_3mf_layer_group(const io_3mf_groups *groups, const io_3mf_group *group, size_t layer,
                                 uint32_t entries[3]);

/* Whether these entries of LAYERS lie on the same material, or on none. */
bool io_3mf_has_one_material(const io_3mf_groups *groups, const io_3mf_group *group, const uint32_t entries[3]);

#endif
