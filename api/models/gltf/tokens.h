/* The two jobs that need a glTF file's JSON as text, since a parsed tree keeps neither places nor NaN. */
#ifndef API_MODELS_GLTF_TOKENS_H
#define API_MODELS_GLTF_TOKENS_H

#include "context.h"

/* Where the value at a JSON pointer starts, or else its nearest ancestor. */
const char *api_gltf_locate(api_bytes text, const char *pointer);

/* A copy in the arena with null for each NaN, Infinity and 1e999. They are no JSON, but Python writes them, as
 * into the bounds of an accessor. */
bool api_gltf_null_non_finite(fr_job *job, fr_arena *arena, api_bytes text, api_bytes *repaired);

#endif
