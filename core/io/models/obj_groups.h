/* The objects and groups of an OBJ, as the model's parts. The later of `o` and `g` names what follows. */
#ifndef IO_MODELS_OBJ_GROUPS_H
#define IO_MODELS_OBJ_GROUPS_H

#include "io/models/mesh_builder.h"

/* It starts zeroed. */
typedef struct io_obj_groups {
    io_bytes object, group; /* the latest names, or empty */
    bool settled;           /* they have been given a part */
    io_map parts;           /* by the group's name, within the latest object */
    struct io_obj_mark *first, *last;
} io_obj_groups;

void io_obj_name_object(io_obj_groups *groups, io_bytes name);
void io_obj_name_group(io_obj_groups *groups, io_bytes name);

/* Before each primitive. A name that no primitive follows makes no part. */
bool io_obj_settle_group(io_obj_groups *groups, const io_mesh_builder *builder);

/* Once the builder has made the reader's instances. */
bool io_obj_apply_groups(const io_obj_groups *groups, const io_mesh_builder *builder);

#endif
