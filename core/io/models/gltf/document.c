#include "io/models/gltf/document.h"

#include "io/json/parse.h"
#include "io/models/gltf/tokens.h"
#include "io/text/encoding.h"

typedef struct api_gltf_entry {
    void *made;
    const fr_error *fault;
} entry;

static const char *const list_names[API_GLTF_LIST_COUNT] = {
    [API_GLTF_ACCESSORS] = "accessors", [API_GLTF_BUFFERS] = "buffers", [API_GLTF_VIEWS] = "bufferViews",
    [API_GLTF_CAMERAS] = "cameras",     [API_GLTF_IMAGES] = "images",   [API_GLTF_MATERIALS] = "materials",
    [API_GLTF_MESHES] = "meshes",       [API_GLTF_NODES] = "nodes",     [API_GLTF_SAMPLERS] = "samplers",
    [API_GLTF_SCENES] = "scenes",       [API_GLTF_SKINS] = "skins",     [API_GLTF_TEXTURES] = "textures"};

static bool parse(api_gltf *gltf) {
    static const char what[] = "the file";
    api_context *context = gltf->reader->context;
    fr_arena *scratch = &gltf->reader->scratch;
    api_bytes *json = &gltf->chunks.json;
    if (!api_text_decode(gltf->job, scratch, *json, json))
        return false;
    if (api_parse_json(context, scratch, *json, what, &gltf->root))
        return true;
    if (gltf->job->error.code != FR_INVALID_VALUE && gltf->job->error.code != API_UNREADABLE)
        return false;
    api_clear_error(context);
    api_bytes repaired;
    return api_gltf_repair(context, scratch, *json, &repaired) &&
           api_parse_json(context, scratch, repaired, what, &gltf->root);
}

bool api_gltf_open(api_gltf *gltf, api_reader *reader) {
    api_bytes content = reader->file.content;
    *gltf = (api_gltf){.reader = reader,
                       .job = &reader->context->job,
                       .chunks = {.json = content},
                       .work = {.budget = reader->scratch.budget}};
    if (api_is_glb(content) && !api_glb_split(reader->context, content, &gltf->chunks))
        return false;
    if (!parse(gltf) || !api_read_object(gltf->root, NULL))
        return false;
    for (api_gltf_list list = 0; list < API_GLTF_LIST_COUNT; list++) {
        gltf->lists[list] = api_member(&gltf->root, list_names[list]);
        gltf->entries[list] = api_reader_alloc(reader, api_gltf_count(gltf, list), sizeof(entry));
        if (!gltf->entries[list])
            return false;
    }
    return true;
}

static api_place place_of(const api_gltf *gltf, const char *pointer) {
    api_bytes file = gltf->reader->file.content;
    const char *at = api_gltf_locate(gltf->chunks.json, pointer);
    size_t byte = (uintptr_t)at - (uintptr_t)file.data; /* out of range if the text had to be decoded */
    if (api_is_glb(file) && byte < file.size)
        return (api_place){API_AT_BYTE, byte};
    return (api_place){API_AT_LINE, api_text_line(gltf->chunks.json, at)};
}

bool api_gltf_explain(const api_gltf *gltf) {
    api_context *context = gltf->reader->context;
    const fr_error *error = &gltf->job->error;
    if (error->code == FR_OUT_OF_MEMORY || error->code == FR_DEADLINE_EXCEEDED)
        return false;
    const char *format = api_is_glb(gltf->reader->file.content) ? "GLB" : "glTF";
    int code = error->code == FR_INVALID_VALUE ? API_UNREADABLE : error->code;
    if (!error->field[0])
        return api_fail(context, code, "%s: %s", format, error->message);
    context->place = place_of(gltf, error->field);
    return api_fail(context, code, "%s: at %s: %s", format, error->field, error->message);
}

bool api_gltf_tolerate(api_gltf *gltf, const char *what) {
    fr_error *error = &gltf->job->error;
    if (error->code != FR_INVALID_VALUE)
        return false;
    api_warn(gltf->reader->context, "glTF: ignored %s: at %s: %s", what, error->field, error->message);
    api_clear_error(gltf->reader->context);
    return fr_job_check(gltf->job);
}

bool api_gltf_follow(const api_gltf *gltf, api_field reference, api_gltf_list list, api_field *item) {
    size_t index = 0;
    if (!reference.json)
        return api_invalid(reference, "%s is missing; give an index into `%s`", api_field_name(reference).text,
                           list_names[list]);
    if (!api_gltf_read_size(reference, &index))
        return false;
    if (index >= api_gltf_count(gltf, list))
        return api_invalid(reference, "%s is %zu, but `%s` has %zu items; export the file again",
                           api_field_name(reference).text, index, list_names[list], api_gltf_count(gltf, list));
    *item = api_gltf_item(gltf, list, index);
    return api_require(*item, "an object") && api_read_object(*item, NULL);
}

void *api_gltf_once(api_gltf *gltf, api_field item, size_t size, api_gltf_maker *make) {
    entry *known = &gltf->entries[item.parent - gltf->lists][item.index];
    if (known->fault)
        gltf->job->error = *known->fault;
    if (known->made || known->fault)
        return known->made;
    void *made = api_reader_alloc(gltf->reader, 1, size);
    if (made && fr_job_check(gltf->job) && make(gltf, item, made))
        return known->made = made;
    if (gltf->job->error.code == FR_INVALID_VALUE) {
        fr_error *fault = api_reader_alloc(gltf->reader, 1, sizeof *fault);
        if (fault)
            *fault = gltf->job->error;
        known->fault = fault;
    }
    return NULL;
}

bool api_gltf_read_size(api_field field, size_t *size) {
    int64_t value = (int64_t)*size;
    bool ok = api_read_integer(field, 0, UINT32_MAX, &value);
    *size = (size_t)value;
    return ok;
}
