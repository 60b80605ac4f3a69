#include "io/disk/side_files.h"

#include <stdlib.h>

#include "io/disk/locate.h"
#include "io/disk/paths.h"
#include "io/disk/read.h"
#include "io/models/formats.h"
#include "io/models/model.h"

typedef struct search {
    io_context *context;
    const char *side_folder;
    const io_map *held;
    io_disk_file model, referrer;
    fr_buffer files; /* of io_disk_file */
    io_map names;
    io_map real_paths; /* so that files which name each other are read once */
    bool has_package;
    char package[PATH_MAX]; /* of a robot */
} search;

bool io_remember_name(io_context *context, io_map *set, const char *name) {
    void **slot = io_map_slot(set, &context->arena, &context->job, io_bytes_of(name));
    if (slot)
        *slot = set;
    return slot != NULL;
}

static size_t file_count(const search *state) {
    return state->files.size / sizeof(io_disk_file);
}

static bool add(search *state, io_disk_file file) {
    return fr_buffer_append(&state->files, &state->context->job, &file, sizeof file) &&
           io_remember_name(state->context, &state->names, file.name);
}

static bool locate(const search *state, io_bytes reference, char path[PATH_MAX]) {
    const char *referrer = state->referrer.path, *model = state->model.path;
    return io_locate((io_bytes){referrer, (size_t)io_folder_length(referrer)}, reference, path) ||
           io_locate((io_bytes){model, (size_t)io_folder_length(model)}, reference, path) ||
           (state->has_package && io_locate(io_bytes_of(state->package), reference, path)) ||
           (state->side_folder && io_locate(io_bytes_of(state->side_folder), reference, path));
}

/* The name under which the reader will look for the file, wherever it was found. */
static char *name_of(const search *state, io_bytes reference) {
    const char *referrer = state->referrer.name;
    bool absolute = reference.data[0] == '/' || reference.data[0] == '\\';
    char *name = io_printf(state->context, "%.*s%.*s", absolute ? 0 : io_folder_length(referrer), referrer,
                           (int)reference.size, reference.data);
    for (char *at = name; at && (at = strchr(at, '\\'));)
        *at = '/';
    return name;
}

static bool take_side_file(void *user, io_bytes reference) {
    search *state = user;
    io_context *context = state->context;
    char found[PATH_MAX], real[PATH_MAX];
    if (!fr_job_check(&context->job))
        return false;
    if (!locate(state, reference, found) || !realpath(found, real) ||
        io_map_find(&state->real_paths, io_bytes_of(real)))
        return true;
    io_disk_file file = {.name = name_of(state, reference), .path = io_printf(context, "%s", found)};
    if (!file.name || !file.path || !io_remember_name(context, &state->real_paths, real))
        return false;
    if (io_map_find(&state->names, io_bytes_of(file.name)) ||
        (state->held && io_map_find(state->held, io_bytes_of(file.name))))
        return true;
    if (!io_read_file(context, real, &file.content))
        return io_fail(context, context->job.error.code, "%s: %s", file.path, context->job.error.message);
    return add(state, file);
}

/* Numbers have no "u", so memchr passes most of a file far quicker than memmem would. */
static bool uses_materials(io_bytes obj) {
    const char *at = memchr(obj.data, 'u', obj.size);
    return at && memmem(at, (size_t)(obj.data + obj.size - at), "usemtl", 6);
}

static bool take_stand_in(search *state) {
    io_disk_file model = state->model;
    char name[NAME_MAX + 1];
    bool lacks_library = file_count(state) == 1 && !io_is_standard_stream(model.path) &&
                         io_model_format_of(&(io_file){.content = model.content}) == &io_obj_format &&
                         uses_materials(model.content);
    return !lacks_library || !io_locate_stand_in(model.path, name) || take_side_file(state, io_bytes_of(name));
}

bool io_gather_side_files(io_context *context, io_disk_file model, const char *side_folder, const io_map *held,
                          io_gathered *gathered) {
    search state = {context, side_folder, held, .model = model};
    const io_format_row *row = io_file_classify(&(io_file){.content = model.content}).row;
    state.has_package = ((row && row->assembles) || io_path_ends_with(model.path, ".urdf.gz")) &&
                        !io_is_standard_stream(model.path) && io_locate_package(model.path, state.package);
    bool ok = add(&state, model);
    for (size_t i = 0; ok && i < file_count(&state); i++) {
        state.referrer = ((const io_disk_file *)state.files.data)[i];
        io_file file = {io_bytes_of(state.referrer.name), state.referrer.content};
        ok = io_model_references(context, &file, take_side_file, &state) && (i > 0 || take_stand_in(&state));
    }
    if (!ok) {
        fr_free(state.files.data);
        return false;
    }
    *gathered = (io_gathered){state.files.data, file_count(&state)};
    return io_adopt(context, state.files.data);
}
