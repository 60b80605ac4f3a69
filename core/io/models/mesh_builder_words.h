/* How a batch keeps its primitives: each is this header and then its corners, as 32-bit words. A corner has
 * only the attributes that its primitive uses. Plain triangles come by the million, so a run of them shares one
 * header, which has no `attributes`. */
#ifndef IO_MODELS_MESH_BUILDER_WORDS_H
#define IO_MODELS_MESH_BUILDER_WORDS_H

#include "io/models/mesh_builder.h"

enum { IO_BUILDER_MAX_CORNERS = (1 << 28) - 1 };

typedef struct io_builder_header {
    unsigned corners : 28;
    unsigned attributes : IO_ATTRIBUTES;
    uint32_t number;
    uint32_t smoothing_group;
} io_builder_header;

#endif
