#include "form.h"

#include <sys/stat.h>

#include "io/disk/side_files.h"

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
    return !part.filename || io_remember_name(form->context, &form->names, part.filename);
}

bool cli_form_add_with_side_files(cli_form *form, const char *name, const char *path, io_bytes content) {
    io_gathered found;
    if (!io_gather_side_files(form->context, (io_disk_file){name, path, content}, form->side_folder,
                              &form->names, &found))
        return false;
    for (const io_disk_file *file = found.files; file < found.files + found.count; file++)
        if (!cli_form_add(form, (api_part){"file", file->name, file->content}, file->path))
            return false;
    return true;
}
