/* What a converter and the program that starts it agree on. It includes nothing of either.
 *
 *     frusta-NAME FORMAT MEMORY SECONDS [OPTION] <file >model.glb
 *
 * The input is a regular file, MEMORY is in bytes and SECONDS is of CPU time. A converter that fails writes its
 * reason instead of the GLB, and ends with a status from below. Given the format "confinement", it reads
 * nothing and writes the names of what confines it.
 *
 * The GLB keeps the file's own axes and units. A texture that is a side file stays a `uri`, so a converter
 * needs no file but the model. `asset.extras` may have `up`, `units` and `warnings`, and a material's `extras`
 * may have `colorWithoutTexture`. */
#ifndef IO_MODELS_CONVERT_PROTOCOL_H
#define IO_MODELS_CONVERT_PROTOCOL_H

#include <stdint.h>

enum { IO_EXIT_UNREADABLE = 10, IO_EXIT_UNSUPPORTED, IO_EXIT_OUT_OF_MEMORY };

/* The format "streams" is for the Draco meshes inside a glTF, whose own reader does all else. The input is each
 * stream after its size in a uint32. The output has, for each, an io_draco_mesh, three uint32 for each
 * triangle, and then each attribute's header and values, padded to four bytes. */
typedef struct io_draco_mesh {
    uint32_t vertices, triangles, attributes;
} io_draco_mesh;

typedef struct io_draco_attribute {
    uint32_t id, components, type, normalized; /* `type` is a componentType of glTF */
} io_draco_attribute;

/* The format "image" is for a texture of a kind that only a converter reads. The output is this header and the
 * pixels of an fr_image. */
typedef struct io_converted_image {
    uint32_t width, height;
} io_converted_image;

#endif
