/* What a URDF says of how a robot looks and moves. Limits, collisions, inertia and simulators' settings are
 * left out. */
#ifndef IO_MODELS_URDF_DOCUMENT_H
#define IO_MODELS_URDF_DOCUMENT_H

#include "io/models/reader.h"

typedef struct io_urdf_material {
    const char *name; /* or NULL */
    bool has_color;
    fr_color color;
    const char *texture; /* or NULL */
} io_urdf_material;

typedef struct io_urdf_visual {
    struct io_urdf_visual *next;
    fr_mat4 origin;
    enum {
        IO_URDF_NOTHING,
        IO_URDF_MESH,
        IO_URDF_BOX,
        IO_URDF_CYLINDER,
        IO_URDF_SPHERE,
        IO_URDF_CAPSULE
    } shape;
    const char *filename;
    fr_vec3 size; /* a mesh's scale, a box's sides, or else a diameter twice and the length along z */
    io_urdf_material material;
} io_urdf_visual;

typedef struct io_urdf_link {
    struct io_urdf_link *next;
    const char *name;
    size_t index; /* in the file's order */
    io_urdf_visual *visuals, *last_visual;
} io_urdf_link;

typedef enum io_urdf_joint_type {
    IO_URDF_FIXED,
    IO_URDF_REVOLUTE,
    IO_URDF_CONTINUOUS,
    IO_URDF_PRISMATIC,
    IO_URDF_PLANAR,
    IO_URDF_FLOATING
} io_urdf_joint_type;

typedef struct io_urdf_joint {
    struct io_urdf_joint *next;
    const char *name;
    uint64_t line;
    io_urdf_joint_type type;
    const char *parent, *child; /* links, or NULL */
    fr_mat4 origin;
    fr_vec3 axis;
    const char *mimic; /* the joint that it follows, or NULL */
    double multiplier, offset;
} io_urdf_joint;

/* It lives in the reader's scratch arena. Lists are in the file's order. */
typedef struct io_urdf {
    io_urdf_link *links;
    io_urdf_joint *joints;
    size_t link_count, joint_count;
    io_map links_by_name, materials_by_name;
} io_urdf;

/* Also recognises a robot that is still in xacro, which io_urdf_parse refuses by name. */
bool io_urdf_recognise(io_bytes content, io_bytes text);

bool io_urdf_parse(io_reader *reader, io_urdf *robot);

#endif
