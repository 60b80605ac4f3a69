#include "io/models/gltf/accessor.h"

#include "io/models/gltf/buffers.h"
#include "io/models/gltf/draco.h"

/* How many elements a leading accessor may have beyond those that the file stores. */
enum { MOST_IMPLIED_ZEROS = 1 << 16 };

static const char *const shape_names[] = {"SCALAR", "VEC2", "VEC3", "VEC4", "MAT4", NULL};
static const io_gltf_shape shapes[] = {IO_GLTF_SCALAR, IO_GLTF_VEC2, IO_GLTF_VEC3, IO_GLTF_VEC4, IO_GLTF_MAT4};

static const char *shape_name(io_gltf_shape shape) {
    return shape_names[shape == IO_GLTF_MAT4 ? 4 : shape - 1];
}

static size_t component_size(io_gltf_type type) {
    return type <= IO_GLTF_UINT8 ? 1 : type <= IO_GLTF_UINT16 ? 2 : 4;
}

size_t io_gltf_element_size(const io_gltf_accessor *accessor) {
    return accessor->shape * component_size(accessor->type);
}

static inline uint32_t unsigned_at(const char *data, io_gltf_type type, size_t index) {
    if (component_size(type) == 1)
        return (uint8_t)data[index];
    if (component_size(type) == 2) {
        uint16_t value;
        memcpy(&value, data + 2 * index, sizeof value);
        return value;
    }
    uint32_t value;
    memcpy(&value, data + 4 * index, sizeof value);
    return value;
}

/* ---- Checking ----------------------------------------------------------------------------------------- */

static bool read_type(const io_field *object, io_gltf_type *type) {
    io_field field = io_member(object, "componentType");
    int value = 0;
    if (!io_require(field, "a code such as 5126") || !io_read_int(field, IO_GLTF_INT8, IO_GLTF_FLOAT, &value))
        return false;
    *type = (io_gltf_type)value;
    return value != IO_GLTF_UINT16 + 1 ||
           io_invalid(field, "glTF has no signed 32-bit components; export the file again");
}

static bool read_count(const io_field *object, size_t *count) {
    io_field field = io_member(object, "count");
    return io_require(field, "the number of elements") && io_gltf_read_size(field, count);
}

/* Finds `count` elements of `size` bytes by an object's `bufferView` and `byteOffset`. With a NULL `stride`
 * they have no gaps. */
static bool find_elements(io_gltf *gltf, io_field object, size_t count, size_t size, const char **data,
                          size_t *stride) {
    size_t offset = 0;
    const io_gltf_view *view = io_gltf_view_at(gltf, io_member(&object, "bufferView"));
    if (!view || !io_gltf_read_size(io_member(&object, "byteOffset"), &offset))
        return false;
    size_t step = stride && view->stride ? view->stride : size;
    if (step < size)
        return io_invalid(object,
                          "elements of %zu bytes overlap in a view whose stride is %zu; export the file again",
                          size, step);
    size_t end = offset + (count ? (count - 1) * step + size : 0);
    if (end > view->bytes.size)
        return io_invalid(object, "%zu elements end at byte %zu, but their view has %zu; export the file again",
                          count, end, view->bytes.size);
    *data = view->bytes.data + offset;
    if (stride)
        *stride = step;
    return true;
}

static bool read_sparse(io_gltf *gltf, io_field sparse, io_gltf_accessor *accessor) {
    io_field indices = io_member(&sparse, "indices");
    size_t count = 0;
    io_gltf_type type;
    if (!read_count(&sparse, &count) || !read_type(&indices, &type))
        return false;
    if (!io_gltf_is_unsigned(type))
        return io_invalid(indices, "sparse indices must be unsigned integers; export the file again");
    if (!find_elements(gltf, indices, count, component_size(type), &accessor->sparse.indices, NULL) ||
        !find_elements(gltf, io_member(&sparse, "values"), count, io_gltf_element_size(accessor),
                       &accessor->sparse.values, NULL))
        return false;
    for (size_t i = 0, least = 0; i < count; i++) {
        size_t index = unsigned_at(accessor->sparse.indices, type, i);
        if (index < least || index >= accessor->count)
            return io_invalid(indices,
                              "sparse indices must rise and stay below %zu, but number %zu is %zu; export the "
                              "file again",
                              accessor->count, i, index);
        least = index + 1;
    }
    accessor->sparse.count = count;
    accessor->sparse.index_type = type;
    return true;
}

static bool make_accessor(io_gltf *gltf, io_field item, void *made) {
    io_gltf_accessor *accessor = made;
    io_field shape = io_member(&item, "type");
    int choice = 0;
    if (!read_count(&item, &accessor->count) || !read_type(&item, &accessor->type) ||
        !io_require(shape, "a name such as VEC3") || !io_read_enum(shape, shape_names, &choice) ||
        !io_read_bool(io_member(&item, "normalized"), &accessor->normalized))
        return false;
    accessor->shape = shapes[choice];
    if (io_has(&item, "bufferView") &&
        !find_elements(gltf, item, accessor->count, io_gltf_element_size(accessor), &accessor->data,
                       &accessor->stride))
        return false;
    return !io_has(&item, "sparse") || read_sparse(gltf, io_member(&item, "sparse"), accessor);
}

static bool check_fit(io_field reference, const io_gltf_accessor *accessor, io_gltf_shape shape,
                      io_gltf_shape other_shape, size_t count) {
    if (accessor->shape != shape && accessor->shape != other_shape)
        return io_invalid(reference, "%s needs an accessor of %s, not %s; export the file again",
                          io_field_name(reference).text, shape_name(shape), shape_name(accessor->shape));
    return accessor->count >= count ||
           io_invalid(reference, "%s has %zu elements, but needs %zu; export the file again",
                      io_field_name(reference).text, accessor->count, count);
}

const io_gltf_accessor *io_gltf_accessor_at(io_gltf *gltf, io_field reference, io_gltf_shape shape,
                                            io_gltf_shape other_shape, size_t count) {
    const io_gltf_accessor *accessor = io_gltf_decoded_at(gltf, reference);
    if (!accessor)
        accessor = io_gltf_resolve(gltf, reference, IO_GLTF_ACCESSORS, sizeof *accessor, make_accessor);
    return accessor && check_fit(reference, accessor, shape, other_shape, count) ? accessor : NULL;
}

const io_gltf_accessor *io_gltf_leading_accessor_at(io_gltf *gltf, io_field reference, io_gltf_shape shape) {
    const io_gltf_accessor *accessor = io_gltf_accessor_at(gltf, reference, shape, shape, 0);
    if (!accessor || accessor->data || accessor->count - accessor->sparse.count <= MOST_IMPLIED_ZEROS)
        return accessor;
    io_set_field_error(reference, FR_INVALID_VALUE,
                       "%s has %zu elements, but the file stores only %zu; export it again",
                       io_field_name(reference).text, accessor->count, accessor->sparse.count);
    return NULL;
}

/* ---- Reading ------------------------------------------------------------------------------------------ */

static const char *find_sparse(const io_gltf_accessor *accessor, size_t row) {
    size_t low = 0;
    size_t high = accessor->sparse.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        size_t index = unsigned_at(accessor->sparse.indices, accessor->sparse.index_type, middle);
        if (index == row)
            return accessor->sparse.values + middle * io_gltf_element_size(accessor);
        if (index < row)
            low = middle + 1;
        else
            high = middle;
    }
    return NULL;
}

static inline const char *element_at(const io_gltf_accessor *accessor, size_t row) {
    static const char zeros[IO_GLTF_MAT4 * sizeof(float)];
    const char *replaced = accessor->sparse.count ? find_sparse(accessor, row) : NULL;
    return replaced ? replaced : accessor->data ? accessor->data + row * accessor->stride : zeros;
}

static inline float component_at(const io_gltf_accessor *accessor, const char *element, size_t index) {
    uint32_t bits = unsigned_at(element, accessor->type, index);
    float value = (float)bits;
    float one = (float)UINT32_MAX;
    switch (accessor->type) {
    case IO_GLTF_FLOAT:
        memcpy(&value, &bits, sizeof value);
        return value;
    case IO_GLTF_INT8:
        value = (int8_t)bits;
        one = INT8_MAX;
        break;
    case IO_GLTF_INT16:
        value = (int16_t)bits;
        one = INT16_MAX;
        break;
    case IO_GLTF_UINT8:
        one = UINT8_MAX;
        break;
    case IO_GLTF_UINT16:
        one = UINT16_MAX;
        break;
    case IO_GLTF_UINT32:
        break;
    }
    return accessor->normalized ? FR_MAX(value / one, -1) : value;
}

float *io_gltf_read_floats(io_gltf *gltf, const io_gltf_accessor *accessor, io_gltf_rows rows, size_t width,
                           float fill) {
    float *values = fr_arena_alloc(&gltf->work, gltf->job, rows.count, width * sizeof *values);
    if (!values)
        return NULL;
    for (size_t i = 0; i < rows.count; i++) {
        if (!fr_job_check_at(gltf->job, i))
            return NULL;
        const char *element = element_at(accessor, rows.indices ? rows.indices[i] : i);
        for (size_t k = 0; k < width; k++)
            values[i * width + k] = k < accessor->shape ? component_at(accessor, element, k) : fill;
    }
    return values;
}

bool io_gltf_read_indices(io_gltf *gltf, const io_gltf_accessor *accessor, uint32_t *indices) {
    for (size_t i = 0; i < accessor->count; i++) {
        if (!fr_job_check_at(gltf->job, i))
            return false;
        indices[i] = unsigned_at(element_at(accessor, i), accessor->type, 0);
    }
    return true;
}
