/* A glTF file's JSON, and the references between its objects.
 *
 * Only what is drawn is read, so a fault anywhere else does no harm. Inside the reader a fault of the file is
 * FR_INVALID_VALUE at a field of this JSON, until api_gltf_explain words it for the client. */
#ifndef IO_MODELS_GLTF_DOCUMENT_H
#define IO_MODELS_GLTF_DOCUMENT_H

#include "io/json/field.h"
#include "io/models/gltf/container.h"
#include "io/models/reader.h"

/* The arrays at the top of the file. */
typedef enum api_gltf_list {
    API_GLTF_ACCESSORS,
    API_GLTF_BUFFERS,
    API_GLTF_VIEWS,
    API_GLTF_CAMERAS,
    API_GLTF_IMAGES,
    API_GLTF_MATERIALS,
    API_GLTF_MESHES,
    API_GLTF_NODES,
    API_GLTF_SAMPLERS,
    API_GLTF_SCENES,
    API_GLTF_SKINS,
    API_GLTF_TEXTURES,
    API_GLTF_LIST_COUNT
} api_gltf_list;

/* It must not move, since fields point into it. */
typedef struct api_gltf {
    api_reader *reader;
    fr_job *job;
    api_glb_chunks chunks; /* for plain glTF too, with the whole file as the JSON */
    api_field root, lists[API_GLTF_LIST_COUNT];
    struct api_gltf_entry *entries[API_GLTF_LIST_COUNT];
    struct api_gltf_tree *tree; /* once api_gltf_read_tree has run */
    fr_arena work;              /* for one mesh primitive or one node at a time */
    uint32_t *marks;            /* zeros, one a vertex, that a primitive borrows and puts back */
    size_t mark_count;
} api_gltf;

/* Parses the reader's file, glTF or GLB. */
bool api_gltf_open(api_gltf *gltf, api_reader *reader);

/* Turns the error that is set into one that names the format and the line or byte. Returns false. */
bool api_gltf_explain(const api_gltf *gltf);

/* For what a model can be drawn without: if the error that is set is a fault of the file, it becomes a warning
 * that `what` was ignored, and the result is true. */
bool api_gltf_tolerate(api_gltf *gltf, const char *what);

/* Empties the work arena, and keeps up to a megabyte for the next use. */
static inline void api_gltf_end_work(api_gltf *gltf) {
    fr_arena_reset(&gltf->work, 1 << 20);
}

static inline size_t api_gltf_count(const api_gltf *gltf, api_gltf_list list) {
    return json_array_size(gltf->lists[list].json);
}

static inline api_field api_gltf_item(const api_gltf *gltf, api_gltf_list list, size_t index) {
    return api_item(&gltf->lists[list], index);
}

/* The object that a field refers to by its index, which is then item->index. An absent field is an error. */
bool api_gltf_follow(const api_gltf *gltf, api_field reference, api_gltf_list list, api_field *item);

/* Fills the zeroed `made` from an object. */
typedef bool api_gltf_maker(api_gltf *gltf, api_field item, void *made);

/* What `make` gives for an item of a list, in `size` bytes of scratch memory. It runs once for each item, even
 * if it fails, so that many references to one object cost no more than one. */
void *api_gltf_once(api_gltf *gltf, api_field item, size_t size, api_gltf_maker *make);

/* The same for the object that a field refers to. */
static inline void *api_gltf_resolve(api_gltf *gltf, api_field reference, api_gltf_list list, size_t size,
                                     api_gltf_maker *make) {
    api_field item;
    return api_gltf_follow(gltf, reference, list, &item) ? api_gltf_once(gltf, item, size, make) : NULL;
}

/* An extension's object. `extensions` receives its parent, and must outlive it. */
static inline api_field api_gltf_extension(const api_field *object, const char *name, api_field *extensions) {
    *extensions = api_member(object, "extensions");
    return api_member(extensions, name);
}

/* A count, length or offset, small enough that sums and products with a stride cannot overflow. */
bool api_gltf_read_size(api_field field, size_t *size);

#endif
