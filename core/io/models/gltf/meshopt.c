/* meshoptimizer decodes the streams. The two filters that round are done here, from the extension's appendix B:
 * the library's use a reciprocal estimate, whose bits differ from one make of CPU to another. */
#include "io/models/gltf/meshopt.h"

#include <meshoptimizer.h>

#include "math/vec.h"

enum { ATTRIBUTES, TRIANGLES, INDICES };
static const char *const mode_names[] = {"ATTRIBUTES", "TRIANGLES", "INDICES", NULL};

enum { NONE, OCTAHEDRAL, QUATERNION, EXPONENTIAL };
static const char *const filter_names[] = {"NONE", "OCTAHEDRAL", "QUATERNION", "EXPONENTIAL", NULL};

typedef struct stream {
    int mode, filter, stride;
    size_t count;
} stream;

/* The library asserts these. */
static bool is_consistent(const stream *layout) {
    if (layout->mode != ATTRIBUTES)
        return (layout->stride == 2 || layout->stride == 4) && layout->filter == NONE &&
               (layout->mode == INDICES || layout->count % 3 == 0);
    if (layout->filter == OCTAHEDRAL)
        return layout->stride == 4 || layout->stride == 8;
    return layout->filter == QUATERNION ? layout->stride == 8 : layout->stride % 4 == 0;
}

/* At best 16 bytes of attributes take two bits, and a triangle or an index takes a byte. */
static size_t least_packed_size(const stream *layout) {
    if (layout->mode == ATTRIBUTES)
        return layout->count * (size_t)layout->stride / 64;
    return layout->mode == TRIANGLES ? layout->count / 3 : layout->count;
}

static bool read_layout(io_field compression, stream *layout) {
    io_field mode = io_member(&compression, "mode");
    io_field stride = io_member(&compression, "byteStride");
    io_field count = io_member(&compression, "count");
    if (!io_require(mode, "ATTRIBUTES, TRIANGLES or INDICES") ||
        !io_read_enum(mode, mode_names, &layout->mode) ||
        !io_read_enum(io_member(&compression, "filter"), filter_names, &layout->filter) ||
        !io_require(stride, "the size of an element") || !io_read_int(stride, 1, 256, &layout->stride) ||
        !io_require(count, "the number of elements") || !io_gltf_read_size(count, &layout->count))
        return false;
    return is_consistent(layout) ||
           io_invalid(
               compression,
               "%zu elements of %d bytes do not suit the mode %s with the filter %s; export the file again",
               layout->count, layout->stride, mode_names[layout->mode], filter_names[layout->filter]);
}

static double quantize(double value, int one) {
    return round(fr_clamp(value, -1, 1) * one);
}

/* The unit vector of the point (x, y) / one of an unfolded octahedron. */
static fr_vec3 unfold(double x, double y, double one) {
    double z = one - fabs(x) - fabs(y);
    double fold = fmin(z, 0);
    return fr_unit((fr_vec3){x - copysign(fold, x), y - copysign(fold, y), z});
}

static void filter_octahedral_8(int8_t element[4]) {
    fr_vec3 unit = unfold(element[0], element[1], element[2]);
    element[0] = (int8_t)quantize(unit.x, INT8_MAX);
    element[1] = (int8_t)quantize(unit.y, INT8_MAX);
    element[2] = (int8_t)quantize(unit.z, INT8_MAX);
}

static void filter_octahedral_16(int16_t element[4]) {
    fr_vec3 unit = unfold(element[0], element[1], element[2]);
    element[0] = (int16_t)quantize(unit.x, INT16_MAX);
    element[1] = (int16_t)quantize(unit.y, INT16_MAX);
    element[2] = (int16_t)quantize(unit.z, INT16_MAX);
}

/* The fourth number holds the scale of the others, and which component was left out. */
static void filter_quaternion(int16_t element[4]) {
    fr_vec3 kept = fr_scale((fr_vec3){element[0], element[1], element[2]}, M_SQRT1_2 / (element[3] | 3));
    double components[4] = {sqrt(fmax(0, 1 - fr_dot(kept, kept))), kept.x, kept.y, kept.z};
    int left_out = element[3] & 3;
    for (int i = 0; i < 4; i++)
        element[(left_out + i) % 4] = (int16_t)quantize(components[i], INT16_MAX);
}

static bool apply_filter(fr_job *job, const stream *layout, void *data) {
    if (layout->filter == EXPONENTIAL)
        meshopt_decodeFilterExp(data, layout->count, (size_t)layout->stride);
    if (layout->filter == EXPONENTIAL || layout->filter == NONE)
        return true;
    for (size_t i = 0; i < layout->count; i++) {
        if (!fr_job_check_at(job, i))
            return false;
        if (layout->filter == QUATERNION)
            filter_quaternion((int16_t *)data + 4 * i);
        else if (layout->stride == 8)
            filter_octahedral_16((int16_t *)data + 4 * i);
        else
            filter_octahedral_8((int8_t *)data + 4 * i);
    }
    return true;
}

bool io_gltf_decompress(io_gltf *gltf, io_field compression, io_bytes packed, io_bytes *bytes) {
    static int (*const decoders[])(void *, size_t, size_t, const unsigned char *,
                                   size_t) = {[ATTRIBUTES] = meshopt_decodeVertexBuffer,
                                              [TRIANGLES] = meshopt_decodeIndexBuffer,
                                              [INDICES] = meshopt_decodeIndexSequence};
    stream layout = {0};
    if (!read_layout(compression, &layout))
        return false;
    if (packed.size < least_packed_size(&layout))
        return io_invalid(compression, "%zu compressed bytes cannot hold %zu elements; export the file again",
                          packed.size, layout.count);
    size_t stride = (size_t)layout.stride;
    void *data = fr_arena_alloc(&gltf->reader->scratch, gltf->job, layout.count, stride);
    if (!data)
        return false;
    if (decoders[layout.mode](data, layout.count, stride, (const unsigned char *)packed.data, packed.size) != 0)
        return io_invalid(compression, "the compressed data is damaged; export the file again");
    *bytes = (io_bytes){data, layout.count * stride};
    return apply_filter(gltf->job, &layout, data);
}
