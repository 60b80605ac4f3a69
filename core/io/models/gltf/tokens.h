/* The two jobs that need a glTF file's JSON as text, since a parsed tree keeps neither places nor NaN. */
#ifndef IO_MODELS_GLTF_TOKENS_H
#define IO_MODELS_GLTF_TOKENS_H

#include "io/context.h"

/* Where the value at a JSON pointer starts, or else its nearest ancestor. */
const char *io_gltf_locate(io_bytes text, const char *pointer);

/* A copy in the arena, line for line, without what jansson refuses and a model can do without. \u0000 and half
 * a surrogate pair become U+FFFD. A number beyond a double becomes null, and so do NaN and Infinity, which are
 * no JSON, but which Python writes, as into the bounds of an accessor. It warns of the numbers, except of valid
 * ones in `extras`. */
bool io_gltf_repair(io_context *context, fr_arena *arena, io_bytes text, io_bytes *repaired);

#endif
