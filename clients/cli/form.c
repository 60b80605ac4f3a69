#include "form.h"

#include <stdlib.h>

#include "files.h"
#include "io/models/formats.h"
#include "io/models/model.h"
#include "locate.h"
#include "paths.h"

bool cli_form_has(const cli_form *form, const char *name) {
    return io_map_find(&form->names, io_bytes_of(name)) != NULL;
}

static bool same_file(const char *path, const char *other) {
    struct stat first, second;
    return stat(path, &first) == 0 && stat(other, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

bool cli_form_has_read(const cli_form *form, const char *path) {
    for (size_t i = 0; i < form->count; i++)
        if (same_file(form->paths[i], path))
            return true;
    return false;
}

static bool remember(io_context *context, io_map *set, const char *key) {
    void **slot = io_map_slot(set, &context->arena, &context->job, io_bytes_of(key));
    if (slot)
        *slot = set;
    return slot != NULL;
}

static bool grow(cli_form *form) {
    size_t capacity = 2 * form->capacity + 8;
    api_part *parts = io_alloc(form->context, capacity, sizeof *parts);
    const char **paths = io_alloc(form->context, capacity, sizeof *paths);
    if (!parts || !paths)
        return false;
    for (size_t i = 0; i < form->count; i++) {
        parts[i] = form->parts[i];
        paths[i] = form->paths[i];
    }
    form->parts = parts;
    form->paths = paths;
    form->capacity = capacity;
    return true;
}

bool cli_form_add(cli_form *form, api_part part, const char *path) {
    if (form->count == form->capacity && !grow(form))
        return false;
    form->parts[form->count] = part;
    form->paths[form->count++] = path;
    return !part.filename || remember(form->context, &form->names, part.filename);
}

typedef struct search {
    cli_form *form;
    size_t model, referrer; /* parts of the form */
    io_map taken;           /* real paths, so that files which name each other are read once */
    bool has_package;
    char package[PATH_MAX]; /* of a robot */
} search;

static bool locate(const search *state, io_bytes reference, char path[PATH_MAX]) {
    const cli_form *form = state->form;
    const char *referrer = form->paths[state->referrer], *model = form->paths[state->model];
    return cli_locate((io_bytes){referrer, (size_t)cli_folder_length(referrer)}, reference, path) ||
           cli_locate((io_bytes){model, (size_t)cli_folder_length(model)}, reference, path) ||
           (state->has_package && cli_locate(io_bytes_of(state->package), reference, path)) ||
           (form->side_folder && cli_locate(io_bytes_of(form->side_folder), reference, path));
}

/* The name under which the reader will look for the file, wherever it was found. */
static char *part_name(const search *state, io_bytes reference) {
    const char *referrer = state->form->parts[state->referrer].filename;
    bool absolute = reference.data[0] == '/' || reference.data[0] == '\\';
    char *name = io_printf(state->form->context, "%.*s%.*s", absolute ? 0 : cli_folder_length(referrer),
                           referrer, (int)reference.size, reference.data);
    for (char *at = name; at && (at = strchr(at, '\\'));)
        *at = '/';
    return name;
}

static bool take_side_file(void *user, io_bytes reference) {
    search *state = user;
    io_context *context = state->form->context;
    char found[PATH_MAX], real[PATH_MAX];
    if (!fr_job_check(&context->job))
        return false;
    if (!locate(state, reference, found) || !realpath(found, real) ||
        io_map_find(&state->taken, io_bytes_of(real)))
        return true;
    api_part part = {.name = "file", .filename = part_name(state, reference)};
    const char *path = io_printf(context, "%s", found);
    if (!part.filename || !path || !remember(context, &state->taken, real))
        return false;
    if (cli_form_has(state->form, part.filename))
        return true;
    if (!cli_read_file(context, real, &part.bytes))
        return io_fail(context, context->job.error.code, "%s: %s", path, context->job.error.message);
    return cli_form_add(state->form, part, path);
}

static bool take_stand_in(search *state, const char *path, io_bytes content) {
    char name[NAME_MAX + 1];
    bool lacks_library = state->form->count == state->model + 1 && !cli_is_standard_stream(path) &&
                         io_model_format_of(&(io_file){.content = content}) == &io_obj_format &&
                         memmem(content.data, content.size, "usemtl", 6);
    return !lacks_library || !cli_locate_stand_in(path, name) || take_side_file(state, io_bytes_of(name));
}

bool cli_form_add_with_side_files(cli_form *form, const char *name, const char *path, io_bytes content) {
    search state = {.form = form, .model = form->count};
    if (!cli_form_add(form, (api_part){"file", name, content}, path))
        return false;
    const io_format_row *row = io_file_classify(&(io_file){.content = content}).row;
    state.has_package = ((row && row->assembles) || cli_ends_with(path, ".urdf.gz")) &&
                        !cli_is_standard_stream(path) && cli_locate_package(path, state.package);
    for (state.referrer = state.model; state.referrer < form->count; state.referrer++) {
        io_file file = {io_bytes_of(form->parts[state.referrer].filename), form->parts[state.referrer].bytes};
        if (!io_model_references(form->context, &file, take_side_file, &state) ||
            (state.referrer == state.model && !take_stand_in(&state, path, content)))
            return false;
    }
    return true;
}
