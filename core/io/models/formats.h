/* Telling model formats apart by their content. */
#ifndef IO_MODELS_FORMATS_H
#define IO_MODELS_FORMATS_H

#include "io/models/reader.h"

extern const io_model_format io_glb_format, io_gltf_format, io_obj_format, io_stl_format, io_text_stl_format,
    io_inexact_stl_format;
extern const io_model_format io_ply_format, io_3mf_format;

/* The format that can read the content, or NULL. */
const io_model_format *io_model_format_of(io_bytes content);

/* The likeliest model or archive among files, with a warning if there are several. If there is none, it is a
 * model that cannot be read, or else NULL. */
const io_file *io_model_choose(io_context *context, const io_file *files, size_t count);

#endif
