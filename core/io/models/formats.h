/* Telling model formats apart by their content. */
#ifndef IO_MODELS_FORMATS_H
#define IO_MODELS_FORMATS_H

#include "io/models/reader.h"

extern const api_model_format api_glb_format, api_gltf_format, api_obj_format, api_stl_format,
    api_text_stl_format, api_inexact_stl_format;
extern const api_model_format api_ply_format, api_3mf_format;

/* The format that can read the content, or NULL. */
const api_model_format *api_model_format_of(api_bytes content);

/* The likeliest model or archive among files, with a warning if there are several. If there is none, it is a
 * model that cannot be read, or else NULL. */
const api_file *api_model_choose(api_context *context, const api_file *files, size_t count);

#endif
