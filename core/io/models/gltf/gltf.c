/* glTF 2, as JSON and in its binary container. */
#include "io/models/formats.h"
#include "io/models/gltf/cameras.h"
#include "io/models/gltf/instances.h"
#include "io/models/gltf/support.h"
#include "io/text/base64.h"

static bool holds(api_bytes text, const char *word) {
    return memmem(text.data, text.size, word, strlen(word));
}

/* The keys come in any order, and the file may be cut short, so any that is glTF's alone will do. */
static bool recognise_gltf(api_bytes content, api_bytes text) {
    (void)content;
    size_t start = 0;
    while (start < text.size && (unsigned char)text.data[start] <= ' ')
        start++;
    if (start == text.size || text.data[start] != '{')
        return false;
    return holds(text, "\"accessors\"") || holds(text, "\"bufferViews\"") || holds(text, "\"buffers\"") ||
           holds(text, "\"scenes\"") || (holds(text, "\"asset\"") && holds(text, "\"version\""));
}

static bool recognise_glb(api_bytes content, api_bytes text) {
    (void)text;
    return api_is_glb(content);
}

static bool read_model(api_reader *reader) {
    api_gltf gltf;
    api_gltf_scene scene;
    bool ok = api_gltf_open(&gltf, reader) && api_gltf_check_support(&gltf) &&
              api_gltf_read_tree(&gltf, &scene) && api_gltf_add_instances(&gltf, &scene) &&
              api_gltf_add_cameras(&gltf, &scene);
    fr_arena_free(&gltf.work);
    return ok || api_gltf_explain(&gltf);
}

static bool visit_uris(const api_gltf *gltf, api_gltf_list list, api_reference_visitor *visit, void *user) {
    for (size_t i = 0; i < api_gltf_count(gltf, list); i++) {
        const char *uri = json_string_value(json_object_get(api_gltf_item(gltf, list, i).json, "uri"));
        if (uri && !api_is_data_uri(api_bytes_of(uri)) && !visit(user, api_bytes_of(uri)))
            return false;
    }
    return true;
}

/* A damaged file names none, and leaves its fault to the reading, which reports it with its place. */
static bool list_references(api_reader *reader, api_reference_visitor *visit, void *user) {
    api_gltf gltf;
    if (api_gltf_open(&gltf, reader))
        return visit_uris(&gltf, API_GLTF_BUFFERS, visit, user) &&
               visit_uris(&gltf, API_GLTF_IMAGES, visit, user);
    if (gltf.job->error.code < FR_FIRST_CALLER_CODE)
        return api_gltf_explain(&gltf);
    api_clear_error(reader->context);
    return true;
}

const api_model_format api_gltf_format = {
    .name = "gltf", .recognise = recognise_gltf, .read = read_model, .references = list_references};

const api_model_format api_glb_format = {
    .name = "glb", .recognise = recognise_glb, .read = read_model, .references = list_references};
