/* Writing arrays of numbers: NumPy's npy and npz, and JSON. The bare bytes are the `raw` format.
 *
 * npy and npz add the array's own buffers to `out`, without copying their bytes. Those must live as long as the
 * context's arena, and be final when the writer is called. */
#ifndef IO_IMAGES_ARRAY_H
#define IO_IMAGES_ARRAY_H

#include "io/buffer_list.h"

typedef enum io_array_type { IO_ARRAY_UINT8, IO_ARRAY_UINT32, IO_ARRAY_INT32, IO_ARRAY_FLOAT32 } io_array_type;

typedef struct io_array {
    const char *name; /* for npz and JSON: up to 32 letters, digits and underscores */
    io_array_type type;
    int rank;
    size_t shape[4];        /* the slowest axis first */
    io_buffer_list numbers; /* each buffer holds whole ones */
    bool has_crc;
    uint32_t crc; /* the CRC-32 of `numbers`, which spares npz from reading them */
} io_array;

/* NumPy's name for the type, such as "float32". */
const char *io_array_type_name(io_array_type type);
size_t io_array_type_size(io_array_type type);

enum { IO_NPY_MAX_HEADER = 192 };

/* What stands before the numbers in an npy file. Returns its size, a multiple of 64. */
size_t io_npy_header(const io_array *array, char header[IO_NPY_MAX_HEADER]);
bool io_npy_write(io_context *context, const io_array *array, io_buffer_list *out);

/* An uncompressed ZIP with a file NAME.npy for each array, whose numbers start at a multiple of 64 bytes. It
 * has no limit on size. */
bool io_npz_write(io_context *context, const io_array *arrays, size_t count, io_buffer_list *out);

/* {"width": ..., "height": ..., "NAME": [flat numbers], ...}. A float reads back as the same float32; one that
 * is not finite is null. */
bool io_json_arrays_write(io_context *context, int width, int height, const io_array *arrays, size_t count,
                          io_buffer_list *out);

#endif
