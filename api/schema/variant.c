#include "schema/variant.h"

#include "io/json/suggest.h"

enum { MOST_SUGGESTED = 256 };

static bool find_variant(io_field field, const io_model *model, uint32_t *index) {
    io_bytes name = {0};
    if (!io_read_string(field, &name))
        return false;
    if (!model || !model->variant_count)
        return io_invalid(field, "there is no variant `%.*s`, as the object has none; leave `variant` out",
                          IO_SHOWN(name));
    for (*index = 0; *index < model->variant_count; ++*index)
        if (io_bytes_are(name, model->variants[*index]))
            return true;
    const char *names[MOST_SUGGESTED] = {0};
    for (size_t i = 0; i < FR_MIN(model->variant_count, MOST_SUGGESTED - 1); i++)
        names[i] = model->variants[i];
    return io_invalid(field, "the model has no variant named `%.*s`; %s", IO_SHOWN(name),
                      io_suggest(name.data, names).text);
}

static const fr_appearance *material_in(const fr_placed *instance, uint32_t variant) {
    for (size_t i = 0; instance->variants && i < instance->variants->count; i++)
        if (instance->variants->items[i].index == variant)
            return instance->variants->items[i].material;
    return instance->material;
}

bool api_read_variant(io_field field, const io_model **model) {
    uint32_t variant = 0;
    if (!field.json || !find_variant(field, *model, &variant))
        return !field.json;
    io_model *dressed = io_alloc(field.context, 1, sizeof *dressed);
    fr_placed *instances =
        dressed ? io_alloc(field.context, (*model)->instance_count, sizeof *instances) : NULL;
    if (!instances)
        return false;
    *dressed = **model;
    for (size_t i = 0; i < dressed->instance_count; i++) {
        if (!fr_job_check_at(&field.context->job, i))
            return false;
        instances[i] = dressed->instances[i];
        instances[i].material = material_in(&instances[i], variant);
    }
    dressed->instances = instances;
    *model = dressed;
    return true;
}
