/* The formats that converters read. */
#ifndef IO_MODELS_CONVERT_FORMATS_H
#define IO_MODELS_CONVERT_FORMATS_H

#include "io/models/reader.h"

extern const io_model_format io_drc_format, io_step_format, io_iges_format, io_vrml_format;
extern const io_model_format io_fbx_format, io_dae_format, io_3ds_format, io_amf_format, io_x3d_format,
    io_dxf_format, io_directx_format, io_lwo_format, io_ac3d_format, io_ms3d_format, io_ase_format;

/* How far CAD's triangles may be from its surfaces, as a share of the model's diagonal, is the number in a side
 * file of this name. So it is a part of the upload, which an asset's id covers and its store keeps. */
#define IO_TESSELLATION_FILE ".tessellation"

/* FR_INVALID_VALUE unless the text is such a number. */
bool io_read_tessellation(io_context *context, io_bytes text, double *share);

bool io_has_draco(void);
bool io_has_assimp(void);
bool io_has_cad(void);
bool io_has_vrml(void);

#endif
