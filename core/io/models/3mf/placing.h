/* From the items of a 3MF's build to the model's instances, parts and plates. */
#ifndef IO_MODELS_3MF_PLACING_H
#define IO_MODELS_3MF_PLACING_H

#include "io/models/3mf/part.h"

/* Every use in the root part's build must have found its object. */
bool io_3mf_place_build(io_3mf_package *package, const io_3mf_part *root);

#endif
