#include "io/models/gltf/buffers.h"

#include "io/models/gltf/meshopt.h"
#include "io/text/base64.h"

enum {
    LONGEST_STRIDE = 1 << 16, /* the specification says 252, which some point clouds pass */
    MOST_OVERLAP = 4          /* of compressed views, so that a small buffer is not expanded without end */
};

typedef struct buffer {
    io_bytes bytes;
    size_t decompressed; /* how many of its bytes, each as often as it was */
} buffer;

bool io_gltf_read_uri(io_gltf *gltf, io_field uri, io_bytes *bytes) {
    io_reader *reader = gltf->reader;
    io_bytes text = {0};
    if (!io_require(uri, "a data URI or a file's name") || !io_read_string(uri, &text))
        return false;
    if (io_is_data_uri(text)) {
        if (io_data_uri_decode(gltf->job, &reader->scratch, text, bytes))
            return true;
        return gltf->job->error.code == IO_UNREADABLE && io_invalid(uri, "%s", gltf->job->error.message);
    }
    const io_file *file = io_reader_find(reader, reader->file.name, text);
    if (!file)
        return io_invalid(uri,
                          "the side file \"%.*s\" was not uploaded; send it with the model in a ZIP or a form, "
                          "or export one GLB file",
                          IO_SHOWN(text));
    *bytes = file->content;
    return true;
}

static bool make_buffer(io_gltf *gltf, io_field item, void *made) {
    io_bytes *bytes = &((buffer *)made)->bytes;
    io_field uri = io_member(&item, "uri");
    if (item.index == 0 && !uri.json && gltf->chunks.binary.data)
        *bytes = gltf->chunks.binary;
    else if (!io_gltf_read_uri(gltf, uri, bytes))
        return false;
    io_field length = io_member(&item, "byteLength");
    size_t size = bytes->size;
    if (!io_gltf_read_size(length, &size))
        return false;
    if (size > bytes->size)
        return io_invalid(length, "the buffer is cut short, with %zu of its %zu bytes; upload it again",
                          bytes->size, size);
    bytes->size = size;
    return true;
}

/* Reads `buffer`, `byteOffset` and `byteLength`, and returns the buffer. */
static buffer *read_span(io_gltf *gltf, io_field span, io_bytes *bytes) {
    io_field length = io_member(&span, "byteLength");
    size_t offset = 0;
    size_t size = 0;
    if (!io_gltf_read_size(io_member(&span, "byteOffset"), &offset) ||
        !io_require(length, "a count of bytes") || !io_gltf_read_size(length, &size))
        return NULL;
    buffer *source =
        io_gltf_resolve(gltf, io_member(&span, "buffer"), IO_GLTF_BUFFERS, sizeof *source, make_buffer);
    if (!source)
        return NULL;
    if (offset + size > source->bytes.size) {
        io_set_field_error(length, FR_INVALID_VALUE,
                           "the view ends at byte %zu, but its buffer has %zu; export the file again",
                           offset + size, source->bytes.size);
        return NULL;
    }
    *bytes = (io_bytes){source->bytes.data + offset, size};
    return source;
}

static bool decompress(io_gltf *gltf, io_field compression, io_bytes *bytes) {
    io_bytes packed;
    buffer *source = read_span(gltf, compression, &packed);
    if (!source)
        return false;
    source->decompressed += packed.size;
    if (source->decompressed > MOST_OVERLAP * source->bytes.size)
        return io_invalid(compression, "many compressed views share the same bytes; export the file again");
    return io_gltf_decompress(gltf, compression, packed, bytes);
}

static bool make_view(io_gltf *gltf, io_field item, void *made) {
    io_gltf_view *view = made;
    int stride = 0;
    if (!io_read_int(io_member(&item, "byteStride"), 0, LONGEST_STRIDE, &stride))
        return false;
    view->stride = (size_t)stride;
    io_field extensions;
    io_field compression = io_gltf_extension(&item, "EXT_meshopt_compression", &extensions);
    return compression.json ? decompress(gltf, compression, &view->bytes)
                            : read_span(gltf, item, &view->bytes) != NULL;
}

const io_gltf_view *io_gltf_view_at(io_gltf *gltf, io_field reference) {
    return io_gltf_resolve(gltf, reference, IO_GLTF_VIEWS, sizeof(io_gltf_view), make_view);
}
