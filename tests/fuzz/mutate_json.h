/* Mutations that keep JSON valid. Those of bytes rarely get past the parser. */
#ifndef FUZZ_MUTATE_JSON_H
#define FUZZ_MUTATE_JSON_H

#include "io/context.h"

/* The changed text, which the caller frees; or NULL if `text` is no JSON object. It remembers the members that
 * it has seen, and grafts them into later inputs. */
char *fuzz_mutate_json(io_bytes text, unsigned seed);

#endif
