/* Warnings about what a scene's materials have and its look cannot show. */
#ifndef API_SCHEMA_UNSHOWN_H
#define API_SCHEMA_UNSHOWN_H

#include "frusta/look.h"
#include "io/json/field.h"
#include "scene/snapshot.h"

/* A request that is plain only by default hears nothing about a file's optional extensions: their authors chose
 * a fallback, and the replies that users keep must stay as they are. */
void api_warn_of_unshown(const io_field *request, fr_look look, const fr_snapshot *scene);

#endif
