/* Where an object stands: `scale`, `rotate` (or `R` or `rvec`) and `translate` (or `t`), or else `transform`.
 */
#ifndef API_SCHEMA_PLACEMENT_H
#define API_SCHEMA_PLACEMENT_H

#include "io/json/field.h"

#define API_PLACEMENT_KEYS "scale", "rotate", "translate", "R", "rvec", "t", "transform"

/* Reads those keys of an object. The matrix is affine and finite, and the identity if there are none. */
bool api_read_placement(const io_field *object, fr_mat4 *parent_from_object);

#endif
