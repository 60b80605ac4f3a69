/* Files that people send as models, and that no reader takes. */
#ifndef IO_MODELS_FOREIGN_H
#define IO_MODELS_FOREIGN_H

#include "io/context.h"

/* Whether it is a model or an archive in a format that is known by name. */
bool io_is_foreign_model(io_bytes content);

/* Fails, saying what the content is and what to send instead. */
bool io_refuse_foreign(io_context *context, io_bytes content);

#endif
