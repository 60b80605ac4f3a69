/* `plate`: which of a slicer project's plates is drawn. */
#ifndef API_SCHEMA_PLATE_H
#define API_SCHEMA_PLATE_H

#include "io/json/field.h"
#include "io/models/model.h"

/* Replaces the model by one that has only that plate's instances; its counts and bounds stay those of the
 * whole. Without the field, a preview has the first plate that holds anything, and an object has all. Any other
 * model is one plate. `*model` may be NULL, for an object that is no model. */
bool api_read_plate(io_field field, bool is_preview, const io_model **model);

#endif
