/* What the reader of a format works with. A format is its own files and one row in formats.c.
 *
 * A reader checks each count against the bytes present, gives api_count every triangle, line, point and node,
 * instances included, before it builds them, and starts each error message with its format ("PLY: ..."). */
#ifndef IO_MODELS_READER_H
#define IO_MODELS_READER_H

#include "io/models/files.h"
#include "io/models/model.h"

/* Degrees, for a format that leaves normals open: a 12-sided cylinder is round, and a chamfer stays sharp. */
#define API_MODEL_SMOOTH_ANGLE 35.0f

typedef struct api_reader {
    api_context *context;
    api_file file;
    bool labels;           /* as in api_model_options */
    bool reused;           /* for fr_mesh_desc */
    bool describe_only;    /* as in api_model_options */
    fr_arena scratch;      /* goes when the reading ends */
    api_model *model;      /* a reader sets only the cameras, in the context's arena */
    const char *why_empty; /* a cause and a cure, where a reader knows why there is nothing to draw */
    api_file_index files;
    fr_buffer instances;
    api_map textures;
} api_reader;

typedef struct api_model_format {
    const char *name;
    bool z_up;
    /* `text` is api_text_peek of the content. Truncated and damaged files should still be recognised. */
    bool (*recognise)(api_bytes content, api_bytes text);
    bool (*read)(api_reader *reader);
    /* As api_model_references, leaving out data URIs. NULL for a format without side files. */
    bool (*references)(api_reader *reader, api_reference_visitor *visit, void *user);
} api_model_format;

/* Zeroed room in the scratch arena. */
static inline void *api_reader_alloc(api_reader *reader, size_t count, size_t size) {
    return fr_arena_zeroed(&reader->scratch, &reader->context->job, count, size);
}

/* A lasting copy, for instances to use. */
const fr_material *api_reader_add_material(api_reader *reader, const fr_material *material, bool own_color);

/* A lasting mesh. `spent` is NULL, or the block from fr_alloc that holds the positions, which is then freed. */
const fr_mesh *api_reader_add_mesh(api_reader *reader, fr_mesh_desc desc, void *spent);

/* Takes a mesh and a material from the functions above. It does not call api_count. */
bool api_reader_add_instance(api_reader *reader, const fr_instance *instance);

/* Gives an instance that has its mesh a material and the identity matrix, for a format that says little about
 * its materials. A colour that is not the file's own gives way to vertex colours or a texture, and any alpha is
 * blended. */
bool api_reader_paint(api_reader *reader, fr_material material, bool own_color, fr_instance *instance);

/* The side file that the file named `referrer` means by `name`, or NULL. See api_file_index_find. */
static inline const api_file *api_reader_find(const api_reader *reader, api_bytes referrer, api_bytes name) {
    return api_file_index_find(&reader->files, referrer, name);
}

/* The same, with a warning if there is none. */
const api_file *api_reader_find_texture(const api_reader *reader, api_bytes referrer, api_bytes name);

/* As api_image_read, but an image that cannot be read has NULL pixels and a warning with `name`. */
bool api_reader_image(api_reader *reader, api_bytes file, api_bytes name, fr_image *image);

/* The texture of an encoded image, made once for each address and kind: `image` must last until the reading
 * ends. An image that cannot be read gives a NULL texture and a warning with `name`; only a limit, memory or
 * the deadline fails. */
bool api_reader_texture(api_reader *reader, api_bytes image, api_bytes name, fr_texture_kind kind,
                        const fr_texture **texture);

/* The same for a side file, which may also be missing. */
bool api_reader_side_texture(api_reader *reader, api_bytes referrer, api_bytes name, fr_texture_kind kind,
                             const fr_texture **texture);

#endif
