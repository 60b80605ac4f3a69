#include "io/models/3mf/filaments.h"

#include <stdio.h>

#include "io/json/parse.h"
#include "io/models/3mf/values.h"
#include "io/models/scanner.h"

/* A clear filament is drawn opaque, since its alpha may be 0. */
static void set_color(io_3mf_filaments *filaments, size_t filament, io_bytes text) {
    char copy[16];
    snprintf(copy, sizeof copy, "%.*s", (int)FR_MIN(text.size, sizeof copy), text.data);
    if (filament > IO_3MF_MAX_FILAMENTS || !io_3mf_color(copy, &filaments->colors[filament]))
        return;
    filaments->colors[filament].a = 1;
    filaments->count = FR_MAX(filaments->count, (uint32_t)filament);
}

/* From a line such as `; filament_colour = #FF8000;"";#3EC0FF`. */
static void read_prusa_setting(io_bytes text, const char *key, io_3mf_filaments *filaments) {
    io_scanner scanner = io_scanner_of(text);
    for (bool more = io_scan_any_more(&scanner); more; more = io_scan_next_line(&scanner)) {
        if (!io_bytes_are(io_scan_word(&scanner), ";") || !io_bytes_are(io_scan_word(&scanner), key) ||
            !io_bytes_are(io_scan_word(&scanner), "="))
            continue;
        io_bytes rest = io_scan_rest(&scanner);
        for (size_t filament = 1, at = 0; at < rest.size && filament <= IO_3MF_MAX_FILAMENTS; filament++) {
            const char *end = memchr(rest.data + at, ';', rest.size - at);
            size_t size = end ? (size_t)(end - rest.data) - at : rest.size - at;
            set_color(filaments, filament, io_unquoted((io_bytes){rest.data + at, size}));
            at += size + 1;
        }
        return;
    }
}

static bool read_bambu_settings(io_reader *reader, const io_file *file, io_3mf_filaments *filaments) {
    io_context *context = reader->context;
    fr_arena tree = {.budget = context->job.budget};
    io_field root;
    bool parsed = io_parse_json(context, &tree, file->content, "the project's settings", &root);
    const json_t *colors = parsed ? json_object_get(root.json, "filament_colour") : NULL;
    for (size_t i = 0; i < json_array_size(colors); i++)
        if (json_is_string(json_array_get(colors, i)))
            set_color(filaments, i + 1, io_bytes_of(json_string_value(json_array_get(colors, i))));
    fr_arena_free(&tree);
    if (parsed || (context->job.error.code != IO_UNREADABLE && context->job.error.code != FR_INVALID_VALUE))
        return parsed;
    io_clear_error(context);
    io_warn(context, "3MF: %.*s is damaged, so the filaments' colours are not shown; save the project again",
            IO_SHOWN(file->name));
    return true;
}

bool io_3mf_read_filaments(io_reader *reader, io_3mf_filaments *filaments) {
    const io_file *prusa = io_reader_find(reader, (io_bytes){0}, io_bytes_of("Metadata/Slic3r_PE.config"));
    const io_file *bambu =
        io_reader_find(reader, (io_bytes){0}, io_bytes_of("Metadata/project_settings.config"));
    if (prusa && prusa->content.size) {
        /* PrusaSlicer shows a filament's colour only where its extruder has none. */
        read_prusa_setting(prusa->content, "filament_colour", filaments);
        read_prusa_setting(prusa->content, "extruder_colour", filaments);
    }
    return !bambu || !bambu->content.size || read_bambu_settings(reader, bambu, filaments);
}
