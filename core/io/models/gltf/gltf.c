/* glTF 2, as JSON and in its binary container. */
#include "io/models/formats.h"
#include "io/models/gltf/animations.h"
#include "io/models/gltf/cameras.h"
#include "io/models/gltf/draco.h"
#include "io/models/gltf/instances.h"
#include "io/models/gltf/lights.h"
#include "io/models/gltf/notes.h"
#include "io/models/gltf/support.h"
#include "io/models/gltf/variants.h"
#include "io/text/base64.h"

static bool holds(io_bytes text, const char *word) {
    return memmem(text.data, text.size, word, strlen(word));
}

/* The keys come in any order, and the file may be cut short, so any that is glTF's alone will do. */
static bool recognise_gltf(io_bytes content, io_bytes text) {
    (void)content;
    size_t start = 0;
    while (start < text.size && (unsigned char)text.data[start] <= ' ')
        start++;
    if (start == text.size || text.data[start] != '{')
        return false;
    return holds(text, "\"accessors\"") || holds(text, "\"bufferViews\"") || holds(text, "\"buffers\"") ||
           holds(text, "\"scenes\"") || (holds(text, "\"asset\"") && holds(text, "\"version\""));
}

static bool recognise_glb(io_bytes content, io_bytes text) {
    (void)text;
    return io_is_glb(content);
}

static bool read_model(io_reader *reader) {
    io_gltf gltf;
    io_gltf_scene scene;
    bool ok = io_gltf_open(&gltf, reader) && io_gltf_check_support(&gltf) && io_gltf_read_notes(&gltf) &&
              io_gltf_decode_draco(&gltf) && io_gltf_read_tree(&gltf, &scene) && io_gltf_name_variants(&gltf) &&
              io_gltf_add_instances(&gltf, &scene) && io_gltf_add_lights(&gltf, &scene) &&
              io_gltf_add_cameras(&gltf, &scene) && io_gltf_add_animations(&gltf);
    fr_arena_free(&gltf.work);
    return ok || io_gltf_explain(&gltf);
}

static bool visit_uris(const io_gltf *gltf, io_gltf_list list, io_reference_visitor *visit, void *user) {
    for (size_t i = 0; i < io_gltf_count(gltf, list); i++) {
        const char *uri = json_string_value(json_object_get(io_gltf_item(gltf, list, i).json, "uri"));
        if (uri && !io_is_data_uri(io_bytes_of(uri)) && !visit(user, io_bytes_of(uri)))
            return false;
    }
    return true;
}

/* A damaged file names none, and leaves its fault to the reading, which reports it with its place. */
static bool list_references(io_reader *reader, io_reference_visitor *visit, void *user) {
    io_gltf gltf;
    if (io_gltf_open(&gltf, reader))
        return visit_uris(&gltf, IO_GLTF_BUFFERS, visit, user) &&
               visit_uris(&gltf, IO_GLTF_IMAGES, visit, user);
    if (gltf.job->error.code < FR_FIRST_CALLER_CODE)
        return io_gltf_explain(&gltf);
    io_clear_error(reader->context);
    return true;
}

const io_model_format io_gltf_format = {
    .name = "gltf", .recognise = recognise_gltf, .read = read_model, .references = list_references};

const io_model_format io_glb_format = {
    .name = "glb", .recognise = recognise_glb, .read = read_model, .references = list_references};
