/* Arrays, and the npy format, version 1.0, as numpy.lib.format describes it. */
#include "io/images/array.h"

#include <assert.h>
#include <stdio.h>

#include "io/byte_order.h"

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "arrays are sent as they lie in memory");

enum { NPY_PREFIX = 10, NPY_ALIGNMENT = 64 };

static const char MAGIC[] = "\x93NUMPY\x01"; /* its terminator is the minor version */

static const struct {
    const char *name, *descriptor;
    size_t size;
} TYPES[] = {[IO_ARRAY_UINT8] = {"uint8", "|u1", 1},
             [IO_ARRAY_UINT32] = {"uint32", "<u4", 4},
             [IO_ARRAY_INT32] = {"int32", "<i4", 4},
             [IO_ARRAY_FLOAT32] = {"float32", "<f4", 4}};

const char *io_array_type_name(io_array_type type) {
    return TYPES[type].name;
}

size_t io_array_type_size(io_array_type type) {
    return TYPES[type].size;
}

size_t io_npy_header(const io_array *array, char header[IO_NPY_MAX_HEADER]) {
    memcpy(header, MAGIC, sizeof MAGIC);
    char *at = header + NPY_PREFIX;
    at += sprintf(at, "{'descr': '%s', 'fortran_order': False, 'shape': (", TYPES[array->type].descriptor);
    for (int axis = 0; axis < array->rank; axis++)
        at += sprintf(at, axis ? ", %zu" : "%zu", array->shape[axis]);
    at += sprintf(at, array->rank == 1 ? ",), }" : "), }");
    while ((at + 1 - header) % NPY_ALIGNMENT != 0)
        *at++ = ' ';
    *at++ = '\n';
    size_t size = (size_t)(at - header);
    io_put_little((uint8_t *)header + NPY_PREFIX - 2, 2, size - NPY_PREFIX);
    return size;
}

bool io_npy_write(io_context *context, const io_array *array, io_buffer_list *out) {
    char header[IO_NPY_MAX_HEADER];
    return io_buffer_list_add_copy(context, out, header, io_npy_header(array, header)) &&
           io_buffer_list_add_all(context, out, &array->numbers, 1);
}
