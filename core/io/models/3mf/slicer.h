/* What a slicer's project says of the objects in its root part: PrusaSlicer's Slic3r_PE_model.config, and the
 * model_settings.config of Bambu Studio and OrcaSlicer. Both divide an object into volumes. */
#ifndef IO_MODELS_3MF_SLICER_H
#define IO_MODELS_3MF_SLICER_H

#include "io/models/reader.h"

typedef enum api_3mf_role {
    API_3MF_SOLID,
    API_3MF_NEGATIVE, /* cut out of the solid volumes when they are sliced */
    API_3MF_AID       /* a modifier of settings, or a blocker or enforcer of supports */
} api_3mf_role;

/* A run of an object's triangles, or one of its components. */
typedef struct api_3mf_volume {
    uint32_t first, last; /* triangles, or API_3MF_NONE */
    uint32_t component;   /* the id of the object that it uses, or API_3MF_NONE */
    api_3mf_role role;
} api_3mf_volume;

typedef struct api_3mf_settings {
    const api_3mf_volume *volumes; /* runs in rising order, and components in the file's */
    size_t count;
    api_map by_component; /* the first volume with each id */
} api_3mf_settings;

/* Zeroed, it says nothing. It lives in the reader's scratch arena. */
typedef struct api_3mf_project {
    api_map objects; /* api_3mf_settings, by the bytes of an id */
} api_3mf_project;

/* Reads the settings that the package has, if any. Those that cannot be read are a warning. */
bool api_3mf_read_project(api_reader *reader, api_3mf_project *project);

/* The volume of an object's triangle, or NULL. Triangles are asked for in order, with a cursor that starts at
 * 0. Here and below, `settings` may be NULL. */
const api_3mf_volume *api_3mf_triangle_volume(const api_3mf_settings *settings, uint64_t triangle,
                                              size_t *cursor);

/* The volume of the object's component at `index`, which uses the object `id`; or NULL. */
const api_3mf_volume *api_3mf_component_volume(const api_3mf_settings *settings, size_t index, uint32_t id);

/* For a role that is not solid. */
void api_3mf_warn_left_out(api_context *context, api_3mf_role role);

#endif
