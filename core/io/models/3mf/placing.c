#include "io/models/3mf/placing.h"

#include <stdio.h>

#include "io/models/parts.h"
#include "math/mat4.h"

/* What a use of an object hands down to its components. */
typedef struct placement {
    fr_mat4 model_from_object;
    uint32_t filament;
    const char *name; /* or NULL */
} placement;

static size_t instance_count(const io_reader *reader) {
    return reader->instances.size / sizeof(fr_placed);
}

/* One mesh may be printed with several filaments, so it gets its colour where it is placed. */
static bool load_filament(io_3mf_package *package, uint32_t filament, fr_placed *instance) {
    if (instance->material->own_color || instance->material->maps[FR_SLOT_COLOR].texture ||
        fr_mesh_describe(instance->mesh)->has_colors || !io_3mf_has_filament(&package->filaments, filament))
        return true;
    const fr_appearance **made = &package->filament_materials[filament];
    if (!*made) {
        fr_appearance material = fr_default_appearance;
        material.color = package->filaments.colors[filament];
        *made = io_reader_add_material(package->reader, &material, true);
    }
    instance->material = *made;
    return *made != NULL;
}

/* Each placed mesh is a part, or each of the solid volumes that PrusaSlicer keeps in it. */
static bool name_parts(io_reader *reader, const io_3mf_use *use, const char *name, size_t first_instance) {
    char numbered[32];
    snprintf(numbered, sizeof numbered, "object %u", use->id);
    name = name ? name : numbered;
    const io_3mf_object *object = use->object;
    size_t count = object->settings && object->settings->count > 1 ? object->settings->count : 0;
    fr_buffer runs = {0};
    uint32_t part;
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        const io_3mf_volume *volume = &object->settings->volumes[i];
        if (volume->role == IO_3MF_SOLID && volume->first < object->face_count)
            ok = io_reader_add_part(reader, io_bytes_of(volume->name ? volume->name : name), &part) &&
                 io_mark_part(reader, &runs, object->first_face + volume->first, part);
    }
    if (ok && !runs.size)
        ok = io_reader_add_part(reader, io_bytes_of(name), &part) && io_mark_part(reader, &runs, 0, part);
    ok = ok && io_apply_parts(reader, &runs, first_instance);
    fr_free(runs.data);
    return ok;
}

/* What a slicer says of this use goes first, and then what it says of the object. */
static placement descend(const io_3mf_package *package, const io_3mf_use *use, placement outer) {
    const io_3mf_settings *settings = use->object->settings;
    const uint32_t filaments[] = {settings ? settings->filament : 0, use->volume ? use->volume->filament : 0};
    const char *names[] = {use->object->name, settings ? settings->name : NULL,
                           use->volume ? use->volume->name : NULL};
    for (size_t i = 0; i < FR_COUNT(filaments); i++)
        outer.filament = io_3mf_has_filament(&package->filaments, filaments[i]) ? filaments[i] : outer.filament;
    for (size_t i = 0; i < FR_COUNT(names); i++)
        outer.name = names[i] ? names[i] : outer.name;
    outer.model_from_object = fr_mat4_multiply(&outer.model_from_object, &use->transform);
    return outer;
}

static bool place(io_3mf_package *package, const io_3mf_use *use, const placement *outer) {
    io_reader *reader = package->reader;
    if (use->role != IO_3MF_SOLID) {
        io_3mf_warn_left_out(reader->context, use->role);
        return true;
    }
    const io_3mf_object *object = use->object;
    placement here = descend(package, use, *outer);
    if (!fr_job_check(&reader->context->job))
        return false;
    if (!fr_mat4_is_finite(&here.model_from_object))
        return io_fail(reader->context, IO_UNREADABLE,
                       "3MF: the transforms multiply to one that is not finite");
    reader->pieces += object->pieces;
    size_t first = instance_count(reader);
    for (size_t i = 0; i < object->mesh_count; i++) {
        fr_placed instance = ((const fr_placed *)package->meshes.data)[object->first_mesh + i];
        instance.world_from_model = here.model_from_object;
        if (!load_filament(package, here.filament, &instance) || !io_reader_add_instance(reader, &instance))
            return false;
    }
    if (object->mesh_count && !name_parts(reader, use, here.name, first))
        return false;
    for (const io_3mf_use *component = object->uses; component; component = component->next)
        if (!place(package, component, &here))
            return false;
    return true;
}

/* `held` has the instances of each plate, after those that are on none. */
static bool keep_plates(io_reader *reader, const fr_buffer *held, uint32_t count) {
    io_model_plate *plates = io_zeroed(reader->context, count, sizeof *plates);
    for (uint32_t i = 0; plates && i < count; i++) {
        const fr_buffer *own = &held[i + 1];
        fr_placed *copy = io_alloc(reader->context, own->size, 1);
        if (!copy)
            return false;
        if (own->size)
            plates[i] = (io_model_plate){memcpy(copy, own->data, own->size), own->size / sizeof *copy};
    }
    reader->model->plates = plates;
    reader->model->plate_count = count;
    return plates != NULL;
}

bool io_3mf_place_build(io_3mf_package *package, const io_3mf_part *root) {
    io_reader *reader = package->reader;
    uint32_t plates = FR_MAX(root->project.plate_count, (uint32_t)(package->filaments.count > 0));
    fr_buffer *held = io_reader_alloc(reader, plates + 1, sizeof *held);
    bool ok = held != NULL;
    for (const io_3mf_use *item = root->build.uses; ok && item; item = item->next) {
        size_t before = reader->instances.size;
        uint32_t plate = io_3mf_plate_of(&root->project, item->id, item->object->items++);
        ok = place(package, item, &(placement){fr_mat4_identity(), .filament = 1});
        if (ok && plates && reader->instances.size > before)
            ok = fr_buffer_append(&held[plate], &reader->context->job, (char *)reader->instances.data + before,
                                  reader->instances.size - before);
    }
    ok = ok && (!plates || keep_plates(reader, held, plates));
    for (uint32_t i = 0; held && i <= plates; i++)
        fr_free(held[i].data);
    return ok;
}
