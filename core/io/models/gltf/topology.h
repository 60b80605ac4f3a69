/* How a mesh primitive's vertices make triangles, lines or points. */
#ifndef IO_MODELS_GLTF_TOPOLOGY_H
#define IO_MODELS_GLTF_TOPOLOGY_H

#include "io/models/gltf/accessor.h"

typedef struct io_gltf_topology {
    int mode;
    const io_gltf_accessor *indices; /* NULL takes the vertices in order */
    size_t vertex_count;             /* of each attribute */
    size_t count;                    /* of triangles, lines or points; 0 for a primitive without positions */
} io_gltf_topology;

/* Checks the primitive's counts against the file, and builds nothing. */
bool io_gltf_read_topology(io_gltf *gltf, io_field primitive, io_gltf_topology *topology);

/* The topology's `count` as the JSON alone tells it, for numbering past primitives that are not drawn. */
size_t io_gltf_stated_count(const io_gltf *gltf, io_field primitive);

/* Sets the triangles, lines or points of `desc`, in the work arena. They index `rows`, the elements to read
 * from each attribute, which are never more than their corners. */
bool io_gltf_assemble(io_gltf *gltf, io_field primitive, const io_gltf_topology *topology, fr_mesh_desc *desc,
                      io_gltf_rows *rows);

#endif
