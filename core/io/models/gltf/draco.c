#include "io/models/gltf/draco.h"

#include "io/models/convert/conversions.h"
#include "io/models/convert/protocol.h"
#include "io/models/gltf/buffers.h"

/* So that a small buffer under many views is not copied without end. */
enum { MOST_INPUT_PER_BODY = 4 };

static const char EXTENSION[] = "KHR_draco_mesh_compression";

/* A view's compressed bytes, which several primitives may share. */
typedef struct stream {
    struct stream *next;
    io_draco_mesh mesh;
    const char *indices;
    io_map attributes; /* an io_gltf_accessor by each id */
} stream;

typedef struct decoding {
    io_gltf *gltf;
    io_map by_view;
    stream *first, **last;
    fr_buffer input;
} decoding;

typedef bool primitive_step(decoding *work, io_field primitive, io_field compression, void **stream);

#define KEY(value) ((io_bytes){(const char *)&(value), sizeof(value)})

const io_gltf_accessor *io_gltf_decoded_at(const io_gltf *gltf, io_field reference) {
    uintptr_t address = (uintptr_t)reference.json;
    return io_map_find(&gltf->decoded, KEY(address));
}

static const json_t *stated_accessor(const io_gltf *gltf, io_field reference) {
    return json_array_get(gltf->lists[IO_GLTF_ACCESSORS].json, (size_t)json_number_value(reference.json));
}

static bool needs_decoding(const io_gltf *gltf, io_field primitive) {
    io_field attributes = io_member(&primitive, "attributes");
    io_field position = io_member(&attributes, "POSITION");
    double index = json_number_value(position.json);
    return position.json && index >= 0 && index <= UINT32_MAX &&
           !json_object_get(stated_accessor(gltf, position), "bufferView");
}

static bool visit_primitives(decoding *work, primitive_step *step) {
    io_gltf *gltf = work->gltf;
    for (size_t m = 0; m < io_gltf_count(gltf, IO_GLTF_MESHES); m++) {
        io_field mesh = io_gltf_item(gltf, IO_GLTF_MESHES, m);
        io_field primitives = io_member(&mesh, "primitives");
        for (size_t i = 0; i < json_array_size(primitives.json); i++) {
            io_field primitive = io_item(&primitives, i), extensions, view;
            io_field compression = io_gltf_extension(&primitive, EXTENSION, &extensions);
            if (!compression.json || !needs_decoding(gltf, primitive))
                continue;
            if (!fr_job_check(gltf->job) ||
                !io_gltf_follow(gltf, io_member(&compression, "bufferView"), IO_GLTF_VIEWS, &view))
                return false;
            void **slot = io_map_slot(&work->by_view, &gltf->reader->scratch, gltf->job, KEY(view.index));
            if (!slot || !step(work, primitive, compression, slot))
                return false;
        }
    }
    return true;
}

static bool gather(decoding *work, io_field primitive, io_field compression, void **slot) {
    if (*slot)
        return true;
    io_gltf *gltf = work->gltf;
    const io_gltf_view *view = io_gltf_view_at(gltf, io_member(&compression, "bufferView"));
    stream *added = view ? io_reader_alloc(gltf->reader, 1, sizeof *added) : NULL;
    if (!added)
        return false;
    if ((work->input.size + view->bytes.size) / MOST_INPUT_PER_BODY > gltf->reader->context->limits.max_body)
        return io_invalid(primitive, "many compressed views share the same bytes; export the file again");
    *slot = *work->last = added;
    work->last = &added->next;
    uint32_t size = (uint32_t)view->bytes.size;
    return fr_buffer_append(&work->input, gltf->job, &size, sizeof size) &&
           fr_buffer_append(&work->input, gltf->job, view->bytes.data, size);
}

/* ---- The converter's output --------------------------------------------------------------------------- */

static bool fail_for_damage(io_gltf *gltf) {
    return fr_fail(gltf->job, IO_UNREADABLE, NULL,
                   "Draco: the decoded meshes are damaged; export the file again");
}

static bool take(io_gltf *gltf, io_bytes *rest, uint64_t size, const char **data) {
    size = (size + 3) / 4 * 4;
    if (size > rest->size)
        return fail_for_damage(gltf);
    *data = rest->data;
    *rest = (io_bytes){rest->data + size, rest->size - size};
    return true;
}

static bool take_copy(io_gltf *gltf, io_bytes *rest, size_t size, void *copy) {
    const char *data = NULL;
    return take(gltf, rest, size, &data) && memcpy(copy, data, size);
}

static bool take_attribute(io_gltf *gltf, io_bytes *rest, stream *decoded) {
    io_draco_attribute given;
    if (!take_copy(gltf, rest, sizeof given, &given))
        return false;
    bool is_small = given.type >= IO_GLTF_INT8 && given.type <= IO_GLTF_UINT16;
    if ((!is_small && given.type != IO_GLTF_FLOAT) || given.components > UINT8_MAX)
        return fail_for_damage(gltf);
    io_gltf_accessor *accessor = io_reader_alloc(gltf->reader, 1, sizeof *accessor);
    void **slot =
        accessor ? io_map_slot(&decoded->attributes, &gltf->reader->scratch, gltf->job, KEY(given.id)) : NULL;
    if (!slot)
        return false;
    *accessor = (io_gltf_accessor){.count = decoded->mesh.vertices,
                                   .shape = (io_gltf_shape)given.components,
                                   .type = (io_gltf_type)given.type,
                                   .normalized = given.normalized};
    accessor->stride = io_gltf_element_size(accessor);
    *slot = given.components >= IO_GLTF_SCALAR && given.components <= IO_GLTF_VEC4 ? accessor : NULL;
    return take(gltf, rest, accessor->count * accessor->stride, &accessor->data);
}

static bool take_streams(decoding *work, io_bytes rest) {
    io_gltf *gltf = work->gltf;
    for (stream *each = work->first; each; each = each->next) {
        if (!take_copy(gltf, &rest, sizeof each->mesh, &each->mesh) ||
            !take(gltf, &rest, sizeof(uint32_t[3]) * each->mesh.triangles, &each->indices))
            return false;
        for (uint32_t i = 0; i < each->mesh.attributes; i++)
            if (!fr_job_check_at(gltf->job, i) || !take_attribute(gltf, &rest, each))
                return false;
    }
    return true;
}

/* ---- Binding ------------------------------------------------------------------------------------------ */

static bool bind(io_gltf *gltf, io_field reference, io_gltf_accessor accessor) {
    io_field stated;
    if (!io_gltf_follow(gltf, reference, IO_GLTF_ACCESSORS, &stated))
        return false;
    const json_t *normalized = json_object_get(stated.json, "normalized");
    accessor.normalized = normalized ? json_is_true(normalized) : accessor.normalized;
    uintptr_t address = (uintptr_t)reference.json;
    io_gltf_accessor *copy = io_reader_alloc(gltf->reader, 1, sizeof *copy);
    void **slot = copy ? io_map_slot(&gltf->decoded, &gltf->reader->scratch, gltf->job, KEY(address)) : NULL;
    if (!slot)
        return false;
    *copy = accessor;
    *slot = copy;
    return true;
}

static bool bind_primitive(decoding *work, io_field primitive, io_field compression, void **slot) {
    io_gltf *gltf = work->gltf;
    const stream *decoded = *slot;
    io_field attributes = io_member(&primitive, "attributes"), ids = io_member(&compression, "attributes");
    json_t *object = (json_t *)attributes.json;
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        const char *name = json_object_iter_key(at);
        if (!io_has(&ids, name))
            continue;
        size_t stated = 0;
        if (!io_gltf_read_size(io_member(&ids, name), &stated))
            return false;
        uint32_t id = (uint32_t)stated;
        const io_gltf_accessor *found = io_map_find(&decoded->attributes, KEY(id));
        if (!found && strcmp(name, "POSITION") == 0)
            return io_invalid(io_member(&ids, name),
                              "the Draco data has no such attribute; export the file again");
        if (found && !bind(gltf, io_member(&attributes, name), *found))
            return false;
    }
    io_field indices = io_member(&primitive, "indices");
    return !indices.json || decoded->mesh.triangles == 0 ||
           bind(gltf, indices,
                (io_gltf_accessor){.count = 3 * (size_t)decoded->mesh.triangles,
                                   .shape = IO_GLTF_SCALAR,
                                   .type = IO_GLTF_UINT32,
                                   .data = decoded->indices,
                                   .stride = sizeof(uint32_t)});
}

bool io_gltf_decode_draco(io_gltf *gltf) {
    if (gltf->reader->converted) /* a converter does not get to start another */
        return true;
    decoding work = {.gltf = gltf, .last = &work.first};
    io_bytes output;
    bool done = visit_primitives(&work, gather);
    io_conversion conversion = {IO_DRACO, "streams", "Draco", NULL, {work.input.data, work.input.size}};
    done = done && (!work.first || io_reader_convert(gltf->reader, &conversion, &output));
    fr_free(work.input.data);
    return done && (!work.first || (take_streams(&work, output) && visit_primitives(&work, bind_primitive)));
}
