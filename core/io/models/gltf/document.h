/* A glTF file's JSON, and the references between its objects.
 *
 * Only what is drawn is read, so a fault anywhere else does no harm. Inside the reader a fault of the file is
 * FR_INVALID_VALUE at a field of this JSON, until io_gltf_explain words it for the client. */
#ifndef IO_MODELS_GLTF_DOCUMENT_H
#define IO_MODELS_GLTF_DOCUMENT_H

#include "io/json/field.h"
#include "io/models/gltf/container.h"
#include "io/models/reader.h"

/* The arrays at the top of the file. */
typedef enum io_gltf_list {
    IO_GLTF_ACCESSORS,
    IO_GLTF_ANIMATIONS,
    IO_GLTF_BUFFERS,
    IO_GLTF_VIEWS,
    IO_GLTF_CAMERAS,
    IO_GLTF_IMAGES,
    IO_GLTF_MATERIALS,
    IO_GLTF_MESHES,
    IO_GLTF_NODES,
    IO_GLTF_SAMPLERS,
    IO_GLTF_SCENES,
    IO_GLTF_SKINS,
    IO_GLTF_TEXTURES,
    IO_GLTF_LIST_COUNT
} io_gltf_list;

/* It must not move, since fields point into it. */
typedef struct io_gltf {
    io_reader *reader;
    fr_job *job;
    io_glb_chunks chunks; /* for plain glTF too, with the whole file as the JSON */
    io_field root, lists[IO_GLTF_LIST_COUNT];
    struct io_gltf_entry *entries[IO_GLTF_LIST_COUNT];
    struct io_gltf_tree *tree; /* once io_gltf_read_tree has run */
    fr_rig *rig;               /* only in a file with animations */
    fr_arena work;             /* for one mesh primitive or one node at a time */
    uint32_t *marks;           /* zeros, one a vertex, that a primitive borrows and puts back */
    size_t mark_count;
    io_map decoded; /* see draco.h */
} io_gltf;

/* Parses the reader's file, glTF or GLB. */
bool io_gltf_open(io_gltf *gltf, io_reader *reader);

/* Turns the error that is set into one that names the format and the line or byte. Returns false. */
bool io_gltf_explain(const io_gltf *gltf);

/* For what a model can be drawn without: if the error that is set is a fault of the file, it becomes a warning
 * that `what` was ignored, and the result is true. */
bool io_gltf_tolerate(io_gltf *gltf, const char *what);

/* Empties the work arena, and keeps up to a megabyte for the next use. */
static inline void io_gltf_end_work(io_gltf *gltf) {
    fr_arena_reset(&gltf->work, 1 << 20);
}

static inline size_t io_gltf_count(const io_gltf *gltf, io_gltf_list list) {
    return json_array_size(gltf->lists[list].json);
}

static inline io_field io_gltf_item(const io_gltf *gltf, io_gltf_list list, size_t index) {
    return io_item(&gltf->lists[list], index);
}

/* Keeps all that the work arena holds for as long as the model, and leaves it empty. */
bool io_gltf_keep_work(io_gltf *gltf);

/* Zeroed room that lasts as long as the model if that has a rig, and else until the reading ends. */
static inline void *io_gltf_rig_alloc(io_gltf *gltf, size_t count, size_t size) {
    return gltf->rig ? io_zeroed(gltf->reader->context, count, size)
                     : io_reader_alloc(gltf->reader, count, size);
}

/* The object that a field refers to by its index, which is then item->index. An absent field is an error. */
bool io_gltf_follow(const io_gltf *gltf, io_field reference, io_gltf_list list, io_field *item);

/* Fills the zeroed `made` from an object. */
typedef bool io_gltf_maker(io_gltf *gltf, io_field item, void *made);

/* What `make` gives for an item of a list, in `size` bytes of scratch memory. It runs once for each item, even
 * if it fails, so that many references to one object cost no more than one. */
void *io_gltf_once(io_gltf *gltf, io_field item, size_t size, io_gltf_maker *make);

/* The same for the object that a field refers to. */
static inline void *io_gltf_resolve(io_gltf *gltf, io_field reference, io_gltf_list list, size_t size,
                                    io_gltf_maker *make) {
    io_field item;
    return io_gltf_follow(gltf, reference, list, &item) ? io_gltf_once(gltf, item, size, make) : NULL;
}

/* An extension's object. `extensions` receives its parent, and must outlive it. */
static inline io_field io_gltf_extension(const io_field *object, const char *name, io_field *extensions) {
    *extensions = io_member(object, "extensions");
    return io_member(extensions, name);
}

/* A count, length or offset, small enough that sums and products with a stride cannot overflow. */
bool io_gltf_read_size(io_field field, size_t *size);

#endif
