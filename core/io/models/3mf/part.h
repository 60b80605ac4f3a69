/* One model part of a 3MF package: an XML file of resources, and of the items to build. */
#ifndef IO_MODELS_3MF_PART_H
#define IO_MODELS_3MF_PART_H

#include "io/models/3mf/slicer.h"
#include "io/models/soup.h"

/* A component of an object, or an item of the build. */
typedef struct api_3mf_use {
    struct api_3mf_use *next;
    uint32_t id;
    api_bytes path; /* of the part that holds the object; empty for the same one */
    fr_mat4 transform;
    uint64_t line;
    struct api_3mf_object *object; /* once it is found */
    api_3mf_role role;             /* likewise */
} api_3mf_use;

typedef struct api_3mf_object {
    struct api_3mf_part *part;
    size_t first_mesh, mesh_count; /* in the package's meshes */
    uint64_t triangles;
    api_3mf_use *uses, *last_use;
    const api_3mf_settings *settings; /* or NULL */
    bool printed;                     /* not a slicer's modifier or other aid */
    enum { API_3MF_UNSEEN, API_3MF_OPEN, API_3MF_MEASURED } state;
    uint64_t cost; /* once measured: triangles and nodes, at every depth */
    int height;
} api_3mf_object;

typedef struct api_3mf_part {
    const api_file *file;
    api_3mf_project project; /* empty but for the root */
    api_map objects;         /* by the bytes of an id */
    api_3mf_object build;
} api_3mf_part;

typedef struct api_3mf_package {
    api_reader *reader;
    api_soup *soup;
    fr_buffer meshes; /* fr_instance, in their objects' own space */
    api_map parts;    /* by file name */
    double allowance; /* the texels that may still be baked */
} api_3mf_package;

/* Reads the part, whose file and project are set, and makes the meshes of its objects. */
bool api_3mf_read_part(api_3mf_package *package, api_3mf_part *part);

#endif
