/* A source names a model or an image in a request: the file name of a part, a data: URI, or an asset id. */
#ifndef API_ASSETS_SOURCE_H
#define API_ASSETS_SOURCE_H

#include "assets/assets.h"

/* One for each request, used by one thread. Start with `api_sources sources = {assets, parts, count}`. */
typedef struct api_sources {
    api_assets_session *assets;
    const io_file *parts; /* the files of the form, but for the request itself */
    size_t part_count;
    struct api_source_table *known; /* what has been read, so that a source named twice is read once */
} api_sources;

/* Each result lives as long as the context's arena, and warnings go to the context. The caller sets the error's
 * field, and counts each use of a model toward max_triangles. Images are upright. */
const io_model *api_source_model(io_context *context, api_sources *sources, io_bytes source);
const fr_image *api_source_image(io_context *context, api_sources *sources, io_bytes source);
const fr_texture *api_source_texture(io_context *context, api_sources *sources, io_bytes source);
const fr_environment *api_source_environment(io_context *context, api_sources *sources, io_bytes source);
/* The photograph of a file is not read yet, so it may turn out to be something else. */
bool api_source_photograph(io_context *context, api_sources *sources, io_bytes source,
                           io_photograph *photograph);

#endif
