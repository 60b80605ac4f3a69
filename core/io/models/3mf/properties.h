/* Painting the triangles of a 3MF part with the entries of its property groups. */
#ifndef IO_MODELS_3MF_PROPERTIES_H
#define IO_MODELS_3MF_PROPERTIES_H

#include "io/models/3mf/atlas.h"

/* It starts zeroed but for `groups` and `allowance`. */
typedef struct api_3mf_properties {
    api_3mf_groups groups;
    double *allowance;     /* the texels that the package may still bake */
    api_map parts;         /* of the soup, for the current mesh */
    uintptr_t last_key[2]; /* in that map */
    api_soup_part *last_part;
    api_map sheets;      /* by their group and its plain colours */
    fr_buffer sheet_key; /* working room */
    api_3mf_atlas atlas; /* of the current mesh */
    bool warned;
} api_3mf_properties;

void api_3mf_free_properties(api_3mf_properties *properties);

/* Takes the object's own property. */
void api_3mf_begin_mesh(api_3mf_properties *properties, uint32_t id, uint32_t entry);
/* Completes the soup's parts and forgets them, just before it is built. */
bool api_3mf_end_mesh(api_3mf_properties *properties);

/* The part for a triangle with these entries of a group, or NULL on failure. Sets the corners' colours or UVs.
 * `whole` says that the entry is the object's own. What does not exist gives the default and a warning. */
api_soup_part *api_3mf_paint(api_3mf_properties *properties, uint32_t id, const uint32_t entries[3], bool whole,
                             api_corner corners[3]);

#endif
