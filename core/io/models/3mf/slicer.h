/* What a slicer's project says of the objects in its root part: PrusaSlicer's Slic3r_PE_model.config, and the
 * model_settings.config of Bambu Studio and OrcaSlicer. Both divide an object into volumes. */
#ifndef IO_MODELS_3MF_SLICER_H
#define IO_MODELS_3MF_SLICER_H

#include "io/models/reader.h"

typedef enum io_3mf_role {
    IO_3MF_SOLID,
    IO_3MF_NEGATIVE, /* cut out of the solid volumes when they are sliced */
    IO_3MF_AID       /* a modifier of settings, or a blocker or enforcer of supports */
} io_3mf_role;

/* A run of an object's triangles, or one of its components. */
typedef struct io_3mf_volume {
    uint32_t first, last; /* triangles, or IO_3MF_NONE */
    uint32_t component;   /* the id of the object that it uses, or IO_3MF_NONE */
    io_3mf_role role;
    uint32_t filament; /* from 1; 0 for its object's */
    const char *name;  /* or NULL */
} io_3mf_volume;

typedef struct io_3mf_settings {
    const io_3mf_volume *volumes; /* runs in rising order, and components in the file's */
    size_t count;
    io_map by_component; /* the first volume with each id */
    uint32_t filament;   /* from 1; 0 if it names none */
    const char *name;    /* or NULL */
} io_3mf_settings;

/* Zeroed, it says nothing. It lives in the reader's scratch arena. */
typedef struct io_3mf_project {
    io_map objects; /* io_3mf_settings, by the bytes of an id */
    io_map places;  /* the number of a plate, by an object's id and which of its items in the build is meant */
    uint32_t plate_count; /* 0 if the package is no project */
} io_3mf_project;

/* Reads the settings that the package has, if any. Those that cannot be read are a warning. */
bool io_3mf_read_project(io_reader *reader, io_3mf_project *project);

/* The volume of an object's triangle, or NULL. Triangles are asked for in order, with a cursor that starts at
 * 0. Here and below, `settings` may be NULL. */
const io_3mf_volume *io_3mf_triangle_volume(const io_3mf_settings *settings, uint64_t triangle, size_t *cursor);

/* The volume of the object's component at `index`, which uses the object `id`; or NULL. */
const io_3mf_volume *io_3mf_component_volume(const io_3mf_settings *settings, size_t index, uint32_t id);

/* The plate, from 1, of an object's item in the build; 0 for one that is beside them all. `item` counts that
 * object's items from 0. */
uint32_t io_3mf_plate_of(const io_3mf_project *project, uint32_t id, uint32_t item);

/* For a role that is not solid. */
void io_3mf_warn_left_out(io_context *context, io_3mf_role role);

#endif
