#include "io/models/gltf/document.h"

#include "io/json/parse.h"
#include "io/models/gltf/tokens.h"
#include "io/text/encoding.h"

typedef struct io_gltf_entry {
    void *made;
    const fr_error *fault;
} entry;

static const char *const list_names[IO_GLTF_LIST_COUNT] = {
    [IO_GLTF_ACCESSORS] = "accessors", [IO_GLTF_ANIMATIONS] = "animations", [IO_GLTF_BUFFERS] = "buffers",
    [IO_GLTF_VIEWS] = "bufferViews",   [IO_GLTF_CAMERAS] = "cameras",       [IO_GLTF_IMAGES] = "images",
    [IO_GLTF_MATERIALS] = "materials", [IO_GLTF_MESHES] = "meshes",         [IO_GLTF_NODES] = "nodes",
    [IO_GLTF_SAMPLERS] = "samplers",   [IO_GLTF_SCENES] = "scenes",         [IO_GLTF_SKINS] = "skins",
    [IO_GLTF_TEXTURES] = "textures"};

static bool parse(io_gltf *gltf) {
    static const char what[] = "the file";
    io_context *context = gltf->reader->context;
    fr_arena *scratch = &gltf->reader->scratch;
    io_bytes *json = &gltf->chunks.json;
    if (!io_text_decode(gltf->job, scratch, *json, json))
        return false;
    if (io_parse_json(context, scratch, *json, what, &gltf->root))
        return true;
    if (gltf->job->error.code != FR_INVALID_VALUE && gltf->job->error.code != IO_UNREADABLE)
        return false;
    io_clear_error(context);
    io_bytes repaired;
    return io_gltf_repair(context, scratch, *json, &repaired) &&
           io_parse_json(context, scratch, repaired, what, &gltf->root);
}

bool io_gltf_open(io_gltf *gltf, io_reader *reader) {
    io_bytes content = reader->file.content;
    *gltf = (io_gltf){.reader = reader,
                      .job = &reader->context->job,
                      .chunks = {.json = content},
                      .work = {.budget = reader->scratch.budget}};
    if (io_is_glb(content) && !io_glb_split(reader->context, content, &gltf->chunks))
        return false;
    if (!parse(gltf) || !io_read_object(gltf->root, NULL))
        return false;
    for (io_gltf_list list = 0; list < IO_GLTF_LIST_COUNT; list++) {
        gltf->lists[list] = io_member(&gltf->root, list_names[list]);
        gltf->entries[list] = io_reader_alloc(reader, io_gltf_count(gltf, list), sizeof(entry));
        if (!gltf->entries[list])
            return false;
    }
    return true;
}

static io_place place_of(const io_gltf *gltf, const char *pointer) {
    io_bytes file = gltf->reader->file.content;
    const char *at = io_gltf_locate(gltf->chunks.json, pointer);
    size_t byte = (uintptr_t)at - (uintptr_t)file.data; /* out of range if the text had to be decoded */
    if (io_is_glb(file) && byte < file.size)
        return (io_place){IO_AT_BYTE, byte};
    return (io_place){IO_AT_LINE, io_text_line(gltf->chunks.json, at)};
}

bool io_gltf_explain(const io_gltf *gltf) {
    io_context *context = gltf->reader->context;
    const fr_error *error = &gltf->job->error;
    if (error->code == FR_OUT_OF_MEMORY || error->code == FR_DEADLINE_EXCEEDED)
        return false;
    const char *format = io_is_glb(gltf->reader->file.content) ? "GLB" : "glTF";
    int code = error->code == FR_INVALID_VALUE ? IO_UNREADABLE : error->code;
    if (!error->field[0])
        return io_fail(context, code, "%s: %s", format, error->message);
    context->place = place_of(gltf, error->field);
    return io_fail(context, code, "%s: at %s: %s", format, error->field, error->message);
}

bool io_gltf_tolerate(io_gltf *gltf, const char *what) {
    fr_error *error = &gltf->job->error;
    if (error->code != FR_INVALID_VALUE)
        return false;
    io_warn(gltf->reader->context, "glTF: ignored %s: at %s: %s", what, error->field, error->message);
    io_clear_error(gltf->reader->context);
    return fr_job_check(gltf->job);
}

bool io_gltf_follow(const io_gltf *gltf, io_field reference, io_gltf_list list, io_field *item) {
    size_t index = 0;
    if (!reference.json)
        return io_invalid(reference, "%s is missing; give an index into `%s`", io_field_name(reference).text,
                          list_names[list]);
    if (!io_gltf_read_size(reference, &index))
        return false;
    if (index >= io_gltf_count(gltf, list))
        return io_invalid(reference, "%s is %zu, but `%s` has %zu items; export the file again",
                          io_field_name(reference).text, index, list_names[list], io_gltf_count(gltf, list));
    *item = io_gltf_item(gltf, list, index);
    return io_require(*item, "an object") && io_read_object(*item, NULL);
}

void *io_gltf_once(io_gltf *gltf, io_field item, size_t size, io_gltf_maker *make) {
    entry *known = &gltf->entries[item.parent - gltf->lists][item.index];
    if (known->fault)
        gltf->job->error = *known->fault;
    if (known->made || known->fault)
        return known->made;
    void *made = io_reader_alloc(gltf->reader, 1, size);
    if (made && fr_job_check(gltf->job) && make(gltf, item, made))
        return known->made = made;
    if (gltf->job->error.code == FR_INVALID_VALUE) {
        fr_error *fault = io_reader_alloc(gltf->reader, 1, sizeof *fault);
        if (fault)
            *fault = gltf->job->error;
        known->fault = fault;
    }
    return NULL;
}

static void free_arena(void *arena) {
    fr_arena_free(arena);
}

bool io_gltf_keep_work(io_gltf *gltf) {
    io_context *context = gltf->reader->context;
    fr_arena *kept = io_alloc(context, 1, sizeof *kept);
    if (!kept)
        return false;
    *kept = gltf->work;
    gltf->work = (fr_arena){.budget = kept->budget};
    return fr_arena_defer(&context->arena, gltf->job, free_arena, kept);
}

bool io_gltf_read_size(io_field field, size_t *size) {
    int64_t value = (int64_t)*size;
    bool ok = io_read_integer(field, 0, UINT32_MAX, &value);
    *size = (size_t)value;
    return ok;
}
