/* One model part of a 3MF package: an XML file of resources, and of the items to build. */
#ifndef IO_MODELS_3MF_PART_H
#define IO_MODELS_3MF_PART_H

#include "io/models/3mf/filaments.h"
#include "io/models/3mf/slicer.h"
#include "io/models/mesh_builder.h"

/* A component of an object, or an item of the build. */
typedef struct io_3mf_use {
    struct io_3mf_use *next;
    uint32_t id;
    io_bytes path; /* of the part that holds the object; empty for the same one */
    fr_mat4 transform;
    uint64_t line;
    struct io_3mf_object *object; /* once it is found */
    io_3mf_role role;             /* likewise */
    const io_3mf_volume *volume;  /* likewise, or NULL */
} io_3mf_use;

typedef struct io_3mf_object {
    struct io_3mf_part *part;
    size_t first_mesh, mesh_count;   /* in the package's meshes */
    const char *name;                /* or NULL */
    uint32_t first_face, face_count; /* by their numbers, solid or not */
    uint64_t triangles;
    uint64_t pieces; /* the further triangles that paint has cut those into */
    uint32_t items;  /* of the build that use it, so far */
    io_3mf_use *uses, *last_use;
    const io_3mf_settings *settings; /* or NULL */
    bool printed;                    /* not a slicer's modifier or other aid */
    enum { IO_3MF_UNSEEN, IO_3MF_OPEN, IO_3MF_MEASURED } state;
    uint64_t cost; /* once measured: triangles and nodes, at every depth */
    int height;
} io_3mf_object;

typedef struct io_3mf_part {
    const io_file *file;
    const char *units;
    io_3mf_project project; /* empty but for the root */
    io_map objects;         /* by the bytes of an id */
    io_3mf_object build;
} io_3mf_part;

typedef struct io_3mf_package {
    io_reader *reader;
    io_mesh_builder *builder;
    fr_buffer meshes; /* fr_placed, in their objects' own space */
    io_map parts;     /* by file name */
    double allowance; /* the texels that may still be baked */
    io_3mf_filaments filaments;
    const fr_appearance *filament_materials[1 + IO_3MF_MAX_FILAMENTS]; /* made when first used */
} io_3mf_package;

/* Reads the part, whose file and project are set, and makes the meshes of its objects. */
bool io_3mf_read_part(io_3mf_package *package, io_3mf_part *part);

#endif
