#include "io/models/gltf/buffers.h"

#include "io/models/gltf/meshopt.h"
#include "io/text/base64.h"

enum {
    LONGEST_STRIDE = 1 << 16, /* the specification says 252, which some point clouds pass */
    MOST_OVERLAP = 4          /* of compressed views, so that a small buffer is not expanded without end */
};

typedef struct buffer {
    api_bytes bytes;
    size_t decompressed; /* how many of its bytes, each as often as it was */
} buffer;

bool api_gltf_read_uri(api_gltf *gltf, api_field uri, api_bytes *bytes) {
    api_reader *reader = gltf->reader;
    api_bytes text = {0};
    if (!api_require(uri, "a data URI or a file's name") || !api_read_string(uri, &text))
        return false;
    if (api_is_data_uri(text)) {
        if (api_data_uri_decode(gltf->job, &reader->scratch, text, bytes))
            return true;
        return gltf->job->error.code == API_UNREADABLE && api_invalid(uri, "%s", gltf->job->error.message);
    }
    const api_file *file = api_reader_find(reader, reader->file.name, text);
    if (!file)
        return api_invalid(
            uri,
            "the side file \"%.*s\" was not uploaded; send it with the model in a ZIP or a form, "
            "or export one GLB file",
            API_SHOWN(text));
    *bytes = file->content;
    return true;
}

static bool make_buffer(api_gltf *gltf, api_field item, void *made) {
    api_bytes *bytes = &((buffer *)made)->bytes;
    api_field uri = api_member(&item, "uri");
    if (item.index == 0 && !uri.json && gltf->chunks.binary.data)
        *bytes = gltf->chunks.binary;
    else if (!api_gltf_read_uri(gltf, uri, bytes))
        return false;
    api_field length = api_member(&item, "byteLength");
    size_t size = bytes->size;
    if (!api_gltf_read_size(length, &size))
        return false;
    if (size > bytes->size)
        return api_invalid(length, "the buffer is cut short, with %zu of its %zu bytes; upload it again",
                           bytes->size, size);
    bytes->size = size;
    return true;
}

/* Reads `buffer`, `byteOffset` and `byteLength`, and returns the buffer. */
static buffer *read_span(api_gltf *gltf, api_field span, api_bytes *bytes) {
    api_field length = api_member(&span, "byteLength");
    size_t offset = 0;
    size_t size = 0;
    if (!api_gltf_read_size(api_member(&span, "byteOffset"), &offset) ||
        !api_require(length, "a count of bytes") || !api_gltf_read_size(length, &size))
        return NULL;
    buffer *source =
        api_gltf_resolve(gltf, api_member(&span, "buffer"), API_GLTF_BUFFERS, sizeof *source, make_buffer);
    if (!source)
        return NULL;
    if (offset + size > source->bytes.size) {
        api_set_field_error(length, FR_INVALID_VALUE,
                            "the view ends at byte %zu, but its buffer has %zu; export the file again",
                            offset + size, source->bytes.size);
        return NULL;
    }
    *bytes = (api_bytes){source->bytes.data + offset, size};
    return source;
}

static bool decompress(api_gltf *gltf, api_field compression, api_bytes *bytes) {
    api_bytes packed;
    buffer *source = read_span(gltf, compression, &packed);
    if (!source)
        return false;
    source->decompressed += packed.size;
    if (source->decompressed > MOST_OVERLAP * source->bytes.size)
        return api_invalid(compression, "many compressed views share the same bytes; export the file again");
    return api_gltf_decompress(gltf, compression, packed, bytes);
}

static bool make_view(api_gltf *gltf, api_field item, void *made) {
    api_gltf_view *view = made;
    int stride = 0;
    if (!api_read_int(api_member(&item, "byteStride"), 0, LONGEST_STRIDE, &stride))
        return false;
    view->stride = (size_t)stride;
    api_field extensions;
    api_field compression = api_gltf_extension(&item, "EXT_meshopt_compression", &extensions);
    return compression.json ? decompress(gltf, compression, &view->bytes)
                            : read_span(gltf, item, &view->bytes) != NULL;
}

const api_gltf_view *api_gltf_view_at(api_gltf *gltf, api_field reference) {
    return api_gltf_resolve(gltf, reference, API_GLTF_VIEWS, sizeof(api_gltf_view), make_view);
}
