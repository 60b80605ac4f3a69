/* What the reader of a format works with. A format is its own files and one row in formats.c.
 *
 * A reader checks each count against the bytes present, gives io_count every triangle, line, point and node,
 * instances included, before it builds them, and starts each error message with its format ("PLY: ..."). */
#ifndef IO_MODELS_READER_H
#define IO_MODELS_READER_H

#include "io/models/files.h"
#include "io/models/model.h"

/* Degrees, for a format that leaves normals open: a 12-sided cylinder is round, and a chamfer stays sharp. */
#define IO_MODEL_SMOOTH_ANGLE 35.0f

typedef struct io_reader {
    io_context *context;
    io_file file;
    bool labels;                 /* as in io_model_options */
    bool plain_only;             /* likewise */
    bool reused;                 /* for fr_mesh_desc */
    bool describe_only;          /* as in io_model_options */
    io_conversions *conversions; /* likewise */
    bool converted;              /* the file is now a converter's GLB */
    fr_arena scratch;            /* goes when the reading ends */
    io_model *model;             /* a reader sets only the cameras, lights, variants, rig, `up` and `units` */
    const char *why_empty;       /* a cause and a cure, where a reader knows why there is nothing to draw */
    io_file_index files;
    fr_buffer instances, parts;
    io_map textures;
    uint64_t pieces; /* triangles that were added by cutting up the file's own, and so are not reported */
} io_reader;

typedef struct io_model_format {
    const char *name;
    bool z_up;
    /* `text` is io_text_peek of the content. Truncated and damaged files should still be recognised. */
    bool (*recognise)(io_bytes content, io_bytes text);
    bool (*read)(io_reader *reader);
    /* As io_model_references, leaving out data URIs. NULL for a format without side files. */
    bool (*references)(io_reader *reader, io_reference_visitor *visit, void *user);
} io_model_format;

/* Zeroed room in the scratch arena. */
static inline void *io_reader_alloc(io_reader *reader, size_t count, size_t size) {
    return fr_arena_zeroed(&reader->scratch, &reader->context->job, count, size);
}

/* A lasting copy, for instances to use. */
const fr_appearance *io_reader_add_material(io_reader *reader, const fr_appearance *material, bool own_color);

/* A lasting mesh. `spent` is NULL, or the block from fr_alloc that holds the positions, which is then freed. */
const fr_mesh *io_reader_add_mesh(io_reader *reader, fr_mesh_desc desc, void *spent);

/* Takes a mesh and a material from the functions above. It does not call io_count. */
bool io_reader_add_instance(io_reader *reader, const fr_placed *instance);

/* Names the next of the model's parts, and gives its index for instances to use. The name is copied. A reader
 * that names none has one part. */
bool io_reader_add_part(io_reader *reader, io_bytes name, uint32_t *index);

/* Gives an instance that has its mesh a material and the identity matrix, for a format that says little about
 * its materials. A colour that is not the file's own gives way to vertex colours or a texture, and any alpha is
 * blended. */
bool io_reader_paint(io_reader *reader, fr_appearance material, bool own_color, fr_placed *instance);

/* Of so many vertex colours that the default grey stands in for, if any. */
void io_reader_warn_of_grey(const io_reader *reader, size_t missing);

/* Reads one of the side files as a model of its own, which may be empty. It lasts as long as this one. */
const io_model *io_reader_include(const io_reader *outer, const io_file *file);

/* The side file that the file named `referrer` means by `name`, or NULL. See io_file_index_find. */
static inline const io_file *io_reader_find(const io_reader *reader, io_bytes referrer, io_bytes name) {
    return io_file_index_find(&reader->files, referrer, name);
}

/* The same, with a warning if there is none. */
const io_file *io_reader_find_texture(const io_reader *reader, io_bytes referrer, io_bytes name);

/* As io_image_read, but an image that cannot be read has NULL pixels and a warning with `name`. */
bool io_reader_image(io_reader *reader, io_bytes file, io_bytes name, fr_image *image);

/* Where the texture for a key is kept until the reading ends, so that it is made only once. */
const fr_texture **io_reader_texture_place(io_reader *reader, io_bytes key, bool *is_new);

/* The texture of an encoded image, made once for each address and kind: `image` must last until the reading
 * ends. An image that cannot be read gives a NULL texture and a warning with `name`; only a limit, memory or
 * the deadline fails. */
bool io_reader_texture(io_reader *reader, io_bytes image, io_bytes name, fr_texture_kind kind,
                       const fr_texture **texture);

/* The same for a side file, which may also be missing. */
bool io_reader_side_texture(io_reader *reader, io_bytes referrer, io_bytes name, fr_texture_kind kind,
                            const fr_texture **texture);

#endif
