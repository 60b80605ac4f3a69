#include "io/models/gltf/notes.h"

static bool copy_note(io_context *context, const json_t *notes, const char *key, const char **copy) {
    const char *text = json_string_value(json_object_get(notes, key));
    *copy = text ? io_printf(context, "%.32s", text) : NULL;
    return *copy || !text;
}

bool io_gltf_read_notes(io_gltf *gltf) {
    io_context *context = gltf->reader->context;
    io_model *model = gltf->reader->model;
    if (!gltf->reader->converted) {
        model->up = "y";
        model->units = "meter";
        return true;
    }
    const json_t *notes = json_object_get(json_object_get(gltf->root.json, "asset"), "extras");
    const json_t *warnings = json_object_get(notes, "warnings");
    for (size_t i = 0; i < FR_MIN(json_array_size(warnings), IO_MAX_WARNINGS); i++)
        if (json_is_string(json_array_get(warnings, i)))
            io_warn(context, "%s", json_string_value(json_array_get(warnings, i)));
    return copy_note(context, notes, "up", &model->up) && copy_note(context, notes, "units", &model->units);
}
