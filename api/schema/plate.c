#include "schema/plate.h"

/* 0 for all, which is also right where no plate holds anything. */
static size_t first_used(const io_model *model) {
    for (size_t i = 0; i < model->plate_count; i++)
        if (model->plates[i].instance_count)
            return i + 1;
    return 0;
}

static bool read_number(io_field field, const io_model *model, size_t *number) {
    if (!model)
        return io_invalid(field, "`plate` is for a `model` that is a slicer's project; leave it out");
    *number = 0;
    if (json_is_string(field.json) && strcmp(json_string_value(field.json), "all") == 0)
        return true;
    if (!json_is_number(field.json))
        return io_expected(field, "a plate's number or \"all\"");
    int64_t given = 0;
    size_t count = FR_MAX(model->plate_count, 1);
    if (!io_read_integer(field, 1, INT32_MAX, &given))
        return false;
    if ((size_t)given > count)
        return io_invalid(field,
                          "there is no plate %zu, as the model has %zu; give a number up to that, or \"all\"",
                          (size_t)given, count);
    *number = model->plate_count ? (size_t)given : 0;
    return true;
}

bool api_read_plate(io_field field, bool is_preview, const io_model **model) {
    size_t number = is_preview ? first_used(*model) : 0;
    if (field.json && !read_number(field, *model, &number))
        return false;
    if (number == 0)
        return true;
    const io_model_plate *plate = &(*model)->plates[number - 1];
    if (!plate->instance_count)
        return io_invalid(field, "plate %zu is empty; choose another, or \"all\"", number);
    io_model *part = io_alloc(field.context, 1, sizeof *part);
    if (!part)
        return false;
    *part = **model;
    part->instances = plate->instances;
    part->instance_count = plate->instance_count;
    *model = part;
    return true;
}
