/* The colours and textures of a 3MF part: base materials, and the groups of the materials extension. */
#ifndef API_MODELS_3MF_PROPERTIES_H
#define API_MODELS_3MF_PROPERTIES_H

#include "models/soup.h"

/* Zeroed but for its first two fields, it has none. */
typedef struct api_3mf_properties {
    api_soup *soup;
    const api_file *file;
    api_map groups;             /* by the bytes of an id */
    struct api_3mf_group *open; /* whose entries are being read */
    api_map parts;              /* of the soup, for the current mesh */
    uintptr_t last_key[2];      /* in that map */
    api_soup_part *last_part;
    bool warned;
} api_3mf_properties;

/* For a child of <resources>. `is_group` says whether it was one of properties. */
bool api_3mf_begin_group(api_3mf_properties *properties, const char *name, const char **attributes,
                         bool *is_group);
/* For a child of that group. */
bool api_3mf_add_entry(api_3mf_properties *properties, const char **attributes);

/* Forgets the soup's parts, once it has been built. */
void api_3mf_end_mesh(api_3mf_properties *properties);

/* The part for a triangle with these entries of a group, or NULL on failure. Sets the corners' colours or UVs.
 * `whole` says that the entry is the object's own. What does not exist gives the default and a warning. */
api_soup_part *api_3mf_paint(api_3mf_properties *properties, uint32_t id, const uint32_t entries[3], bool whole,
                             api_corner corners[3]);

#endif
