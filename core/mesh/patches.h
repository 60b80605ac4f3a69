/* Around a point, faces that are joined by edges of a gentle bend form a patch and share its mean normal. A
 * face that is wound against its neighbours gets that normal reversed, so that it agrees with its own. */
#ifndef FR_MESH_PATCHES_H
#define FR_MESH_PATCHES_H

#include "mesh/fan.h"

typedef struct fr_patch_rules {
    const uint32_t *groups;     /* NULL, or one for each triangle */
    double cosine, half_cosine; /* of the smoothing angle, and of half of it */
} fr_patch_rules;

/* Replaces each face's `normal` by that of its patch. */
bool fr_patches_smooth(fr_job *job, const fr_patch_rules *rules, const fr_fan *fan);

#endif
