/* Writing arrays of numbers: NumPy's npy and npz, and JSON. The bare bytes are the `raw` format.
 *
 * npy and npz add the array's own pieces to `out`, without copying their bytes. Those must live as long as the
 * context's arena, and be final when the writer is called. */
#ifndef IO_IMAGES_ARRAY_H
#define IO_IMAGES_ARRAY_H

#include "io/pieces.h"

typedef enum api_array_type {
    API_ARRAY_UINT8,
    API_ARRAY_UINT32,
    API_ARRAY_INT32,
    API_ARRAY_FLOAT32
} api_array_type;

typedef struct api_array {
    const char *name; /* for npz and JSON: up to 32 letters, digits and underscores */
    api_array_type type;
    int rank;
    size_t shape[4];    /* the slowest axis first */
    api_pieces numbers; /* each piece holds whole ones */
} api_array;

/* NumPy's name for the type, such as "float32". */
const char *api_array_type_name(api_array_type type);
size_t api_array_type_size(api_array_type type);

bool api_npy_write(api_context *context, const api_array *array, api_pieces *out);

/* An uncompressed ZIP with a file NAME.npy for each array, whose numbers start at a multiple of 64 bytes. It
 * has no limit on size. */
bool api_npz_write(api_context *context, const api_array *arrays, size_t count, api_pieces *out);

/* {"width": ..., "height": ..., "NAME": [flat numbers], ...}. A float reads back as the same float32; one that
 * is not finite is null. */
bool api_json_arrays_write(api_context *context, int width, int height, const api_array *arrays, size_t count,
                           api_pieces *out);

#endif
