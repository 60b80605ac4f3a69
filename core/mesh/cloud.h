/* A point cloud that is asked for a few points at a time. A large scan thus goes from its file's records
 * straight into the mesh, with no copy in between. */
#ifndef FR_MESH_CLOUD_H
#define FR_MESH_CLOUD_H

#include "mesh/mesh.h"

/* Each function fills in `count` rows, from the point `first` on. It is called from any thread, and more than
 * once. */
typedef struct fr_cloud {
    size_t count;
    void (*get_positions)(const void *user, size_t first, size_t count, fr_vec3 *positions);
    void (*get_normals)(const void *user, size_t first, size_t count, float *normals);  /* or NULL */
    void (*get_colors)(const void *user, size_t first, size_t count, fr_color *colors); /* or NULL */
    void (*get_uvs)(const void *user, size_t first, size_t count, float *uvs);          /* or NULL */
    const void *user;
    bool has_gaps; /* positions that are not finite mark missing points, which do not count as `dropped` */
    bool reused;   /* as in fr_mesh_desc */
    /* NULL, or blocks from fr_alloc that the functions read. They are freed as soon as can be, also after a
     * failure, which lowers the peak of memory. */
    void *spent[2];
} fr_cloud;

/* The mesh that fr_mesh_create would make of the same points. */
fr_mesh *fr_mesh_create_cloud(fr_job *job, const fr_cloud *cloud);

#endif
