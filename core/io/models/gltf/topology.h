/* How a mesh primitive's vertices make triangles, lines or points. */
#ifndef IO_MODELS_GLTF_TOPOLOGY_H
#define IO_MODELS_GLTF_TOPOLOGY_H

#include "io/models/gltf/accessor.h"

typedef struct api_gltf_topology {
    int mode;
    const api_gltf_accessor *indices; /* NULL takes the vertices in order */
    size_t vertex_count;              /* of each attribute */
    size_t count;                     /* of triangles, lines or points; 0 for a primitive without positions */
} api_gltf_topology;

/* Checks the primitive's counts against the file, and builds nothing. */
bool api_gltf_read_topology(api_gltf *gltf, api_field primitive, api_gltf_topology *topology);

/* The topology's `count` as the JSON alone tells it, for numbering past primitives that are not drawn. */
size_t api_gltf_stated_count(const api_gltf *gltf, api_field primitive);

/* Sets the triangles, lines or points of `desc`, in the work arena. They index `rows`, the elements to read
 * from each attribute, which are never more than their corners. */
bool api_gltf_assemble(api_gltf *gltf, api_field primitive, const api_gltf_topology *topology,
                       fr_mesh_desc *desc, api_gltf_rows *rows);

#endif
