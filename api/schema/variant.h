/* `variant`: which of a model's sets of materials is drawn. */
#ifndef API_SCHEMA_VARIANT_H
#define API_SCHEMA_VARIANT_H

#include "io/json/field.h"
#include "io/models/model.h"

/* Replaces the model by one whose instances have that variant's materials. `*model` may be NULL, for an object
 * that is no model. */
bool api_read_variant(io_field field, const io_model **model);

#endif
