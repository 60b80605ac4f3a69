/* What the readers of point clouds share. */
#ifndef IO_MODELS_CLOUDS_CLOUD_H
#define IO_MODELS_CLOUDS_CLOUD_H

#include "io/models/reader.h"
#include "mesh/cloud.h"

/* Gives the points to io_count, and adds them to the model with the material, as io_reader_paint takes it. The
 * `spent` blocks are freed in any case. */
bool io_add_cloud(io_reader *reader, fr_cloud cloud, const fr_appearance *material, bool own_color);

/* Some programs write normals whether or not they have any. Warns if they are spoilt, rather than all zero. */
bool io_has_real_normal(io_context *context, const fr_cloud *cloud);

#endif
