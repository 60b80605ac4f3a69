/* Gathering a model's side files from the disk: buffers, materials, textures and a robot's meshes. */
#ifndef IO_DISK_SIDE_FILES_H
#define IO_DISK_SIDE_FILES_H

#include "io/context.h"
#include "io/models/map.h"

typedef struct io_disk_file {
    const char *name; /* by which a reader will look for it */
    const char *path; /* where it was read */
    io_bytes content;
} io_disk_file;

/* In the context's arena. The model is the first. */
typedef struct io_gathered {
    const io_disk_file *files;
    size_t count;
} io_gathered;

/* Reads every side file that can be found, and leaves it to the reader to warn of the others. It also looks in
 * `side_folder`, and passes over the names in `held`, which the caller has already. Either may be NULL. */
bool io_gather_side_files(io_context *context, io_disk_file model, const char *side_folder, const io_map *held,
                          io_gathered *gathered);

/* Adds to a set such as `held`. The name must last as long as the context. */
bool io_remember_name(io_context *context, io_map *set, const char *name);

#endif
