/* Meshes: triangles, lines and points, prepared once for drawing. */
#ifndef FRUSTA_MESH_H
#define FRUSTA_MESH_H

#include <frusta/base.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { FR_UV_SETS = 4 };

typedef struct fr_primitives {
    size_t count;
    const uint32_t *indices; /* 3, 2 or 1 vertices for each; NULL takes the vertices in order */
    /* What the `primitive` output reports for each. Triangles with the same number are one polygon, whose
     * diagonals a wireframe leaves out. NULL counts through the triangles, then the lines, then the points. */
    const uint32_t *numbers;
} fr_primitives;

/* The arrays are copied. Each attribute is optional and has one row a vertex. */
typedef struct fr_mesh_desc {
    size_t vertex_count;
    const float *positions;          /* x, y, z */
    const double *precise_positions; /* instead of `positions`, for a model far from its origin */
    const float *normals;            /* x, y, z of any length; a face whose normals are zero is flat */
    const float *tangents;           /* x, y, z and handedness, as in glTF; else derived from the UVs */
    const fr_color *colors;
    const float *uvs[FR_UV_SETS]; /* u, v; (0, 0) is the top-left corner of a texture */
    fr_primitives triangles;      /* front faces run counter-clockwise */
    fr_primitives lines;
    fr_primitives points;
    /* Without `normals`: faces that meet at less than this angle are shaded as one smooth surface, whatever
     * their winding and whether or not they share indices. 0 keeps every face flat. */
    float smooth_angle;
    /* Optional, one a triangle: only faces of the same group are smoothed, and group 0 is flat. */
    const uint32_t *smooth_groups;
    /* The mesh will be drawn many times, so a slower, better preparation pays. The pixels are the same. */
    bool reused;
} fr_mesh_desc;

typedef struct fr_mesh_info {
    size_t triangles, lines, points; /* as drawn */
    size_t dropped;                  /* primitives left out for a position that is not finite */
    size_t repaired;                 /* vertices whose normal, colour or UV was not finite and was replaced */
    bool has_colors, has_uvs;
    bool translucent; /* a vertex colour has an alpha under 1 */
    fr_box bounds;    /* of what is drawn */
} fr_mesh_info;

typedef enum fr_shape {
    FR_SHAPE_BOX,
    FR_SHAPE_SPHERE,
    FR_SHAPE_CYLINDER,
    FR_SHAPE_CONE,
    FR_SHAPE_TORUS,
    FR_SHAPE_PLANE,
    FR_SHAPE_GRID,
    FR_SHAPE_AXES
} fr_shape;

typedef struct fr_mesh fr_mesh;

/* The mesh's memory counts in job->budget, which must outlive it. */
FR_API fr_mesh *fr_mesh_create(fr_job *job, const fr_mesh_desc *desc);
/* A shape within +-1, with normals and UVs. Round ones turn about y; the plane and the grid lie in y = 0; the
 * axes are red, green and blue lines from the origin. */
FR_API fr_mesh *fr_mesh_create_shape(fr_job *job, fr_shape shape);
FR_API void fr_mesh_destroy(fr_mesh *mesh);
FR_API const fr_mesh_info *fr_mesh_describe(const fr_mesh *mesh);

#ifdef __cplusplus
}
#endif

#endif
