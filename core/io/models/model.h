/* A model file, ready to draw. Formats are recognised by content, and no name in a file opens a path or a URL.
 */
#ifndef IO_MODELS_MODEL_H
#define IO_MODELS_MODEL_H

#include "io/context.h"
#include "scene/rig.h"

/* A part of a form or an entry of an archive. The name may hold folders, and may be empty. */
typedef struct io_file {
    io_bytes name, content;
} io_file;

typedef struct io_model_camera {
    fr_mat4 model_from_camera; /* of its first node, scale included; the identity if no node holds it */
    bool orthographic;
    double fov_y, aspect;           /* perspective: degrees, and 0 for the viewport's */
    double half_width, half_height; /* orthographic */
    double near, far;               /* far is 0 where the file leaves it out */
} io_model_camera;

/* The instances that a slicer's project prints together. There may be none. */
typedef struct io_model_plate {
    const fr_placed *instances;
    size_t instance_count;
} io_model_plate;

/* It refers to nothing but the arena of the context that read it, and never changes. */
typedef struct io_model {
    const char *format; /* a name from the table in formats.c; that of the model, if it came in ZIP or gzip */
    bool z_up;
    const char *up;             /* "x", "y", "z" or "-y"; NULL where the format does not say */
    const char *units;          /* of its coordinates, such as "millimeter" or "0.5 meter"; likewise */
    const fr_placed *instances; /* each with an id of 0 */
    size_t instance_count;
    const fr_rig *rig;        /* NULL if nothing moves */
    const char *const *parts; /* their names; there is at least one */
    size_t part_count;
    const io_model_plate *plates;
    size_t plate_count;             /* 0 for what is not a slicer's project */
    const io_model_camera *cameras; /* in the file's order */
    size_t camera_count;
    const char *const *variants; /* the names of its sets of materials */
    size_t variant_count;
    const fr_light *lights; /* at rest */
    size_t light_count;
    uint64_t triangles, lines, points; /* as drawn, instances counted */
    uint64_t counted;                  /* what reading it gave to io_count; each further use costs as much */
    fr_box bounds;
} io_model;

/* As a world takes it. */
static inline fr_model io_model_drawn(const io_model *model) {
    return (fr_model){model->instances, model->instance_count, model->rig};
}

/* What converters made of one upload, as bytes to keep beside it. They check themselves, and any that are
 * damaged or from another release are converted again. */
typedef struct io_conversions {
    io_bytes known; /* from an earlier reading, or empty */
    fr_buffer made; /* empty unless something was converted; then it replaces `known`. The caller frees it. */
} io_conversions;

typedef struct io_model_options {
    const io_file *files; /* where side files are looked for */
    size_t file_count;
    const struct io_model_format *own_format; /* the caller's, tried on `file` before all others; or NULL */
    bool reused;                              /* as in fr_mesh_desc */
    bool describe_only; /* it will not be drawn: images are checked, and one white texel stands in for each */
    bool labels;        /* a glTF material's colour is its baseColorFactor, whatever would look better */
    bool plain_only;    /* what only other looks and variants would show need not be decoded */
    bool may_be_empty;  /* else a model with nothing to draw is an error */
    io_conversions *conversions; /* or NULL */
} io_model_options;

/* Reads a model or a ZIP that holds one. With a NULL `file`, it picks the model among the options' files.
 * `options` may be NULL. Warnings go to the context, and the files' bytes are not needed afterwards. */
const io_model *io_model_read(io_context *context, const io_file *file, const io_model_options *options);

/* Whether the content looks like a ZIP or a model, be it in a format that io_model_read refuses by name. */
bool io_model_recognise(io_bytes content);

/* Returns false, with the context's error set, to stop. `name` lasts for the call. */
typedef bool io_reference_visitor(void *user, io_bytes name);

/* Visits the name of each side file that a model or an MTL file refers to, for a client that gathers them from
 * its own disk, and then asks the same of each. Names are UTF-8 but otherwise as written: they may repeat, and
 * hold backslashes, percent-escapes, the wrong case or another machine's path. Other content has none. */
bool io_model_references(io_context *context, const io_file *file, io_reference_visitor *visit, void *user);

#endif
