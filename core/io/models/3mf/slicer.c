#include "io/models/3mf/slicer.h"

#include <stdlib.h>

#include "io/models/3mf/values.h"
#include "io/models/xml.h"

enum { CONFIG = IO_XML_DOCUMENT + 1, OBJECT, VOLUME, PLATE, PLACE };
enum { MAX_PLATES = 256 };

typedef struct parser {
    io_reader *reader;
    io_3mf_project *project;
    uint32_t object;
    io_3mf_volume volume; /* that is open */
    fr_buffer volumes;    /* of the open object */
    io_3mf_settings own;  /* its filament and name */
    uint32_t place[2];    /* the object and the item that the open plate is naming */
} parser;

/* The slicers take a type that they do not know for solid. */
static io_3mf_role role_of(const char *type) {
    static const struct {
        const char *prusa, *bambu;
        io_3mf_role role;
    } types[] = {{"NegativeVolume", "negative_part", IO_3MF_NEGATIVE},
                 {"ParameterModifier", "modifier_part", IO_3MF_AID},
                 {"SupportBlocker", "support_blocker", IO_3MF_AID},
                 {"SupportEnforcer", "support_enforcer", IO_3MF_AID}};
    for (size_t i = 0; type && i < FR_COUNT(types); i++)
        if (strcmp(type, types[i].prusa) == 0 || strcmp(type, types[i].bambu) == 0)
            return types[i].role;
    return IO_3MF_SOLID;
}

static void read_volume_setting(io_3mf_volume *volume, const char *key, const char *value) {
    if (strcmp(key, "volume_type") == 0)
        volume->role = role_of(value);
    /* All that early versions of PrusaSlicer wrote. */
    if (strcmp(key, "modifier") == 0 && strcmp(value, "1") == 0 && volume->role == IO_3MF_SOLID)
        volume->role = IO_3MF_AID;
}

static bool read_setting(parser *p, int owner, const char **attributes) {
    const char *key = io_xml_attribute(attributes, "key");
    const char *value = io_xml_attribute(attributes, "value");
    if (!key || !value)
        return true;
    if (owner == PLACE && (strcmp(key, "object_id") == 0 || strcmp(key, "instance_id") == 0))
        p->place[key[0] == 'i'] = io_3mf_index(attributes, "value");
    if (owner != OBJECT && owner != VOLUME)
        return true;
    if (owner == VOLUME)
        read_volume_setting(&p->volume, key, value);
    if (strcmp(key, "extruder") == 0)
        *(owner == VOLUME ? &p->volume.filament : &p->own.filament) = io_3mf_index(attributes, "value");
    if (strcmp(key, "name") != 0 || !*value)
        return true;
    return (*(owner == VOLUME ? &p->volume.name : &p->own.name) = io_xml_keep(p->reader, value)) != NULL;
}

static bool on_start(void *user, int parent, const char *name, const char **attributes, int *kind) {
    parser *p = user;
    if (parent == IO_XML_DOCUMENT) {
        *kind = CONFIG;
    } else if (parent == CONFIG && strcmp(name, "object") == 0) {
        *kind = OBJECT;
        p->object = io_3mf_index(attributes, "id");
        p->volumes.size = 0;
        p->own = (io_3mf_settings){0};
    } else if (parent == CONFIG && strcmp(name, "plate") == 0 && p->project->plate_count < MAX_PLATES) {
        *kind = PLATE;
        p->project->plate_count++;
    } else if (parent == PLATE && strcmp(name, "model_instance") == 0) {
        *kind = PLACE;
        p->place[0] = p->place[1] = 0;
    } else if (parent == OBJECT && (strcmp(name, "volume") == 0 || strcmp(name, "part") == 0)) {
        *kind = VOLUME;
        p->volume = (io_3mf_volume){io_3mf_index(attributes, "firstid"), io_3mf_index(attributes, "lastid"),
                                    io_3mf_index(attributes, "id"),
                                    .role = role_of(io_xml_attribute(attributes, "subtype"))};
    } else if (strcmp(name, "metadata") == 0) {
        return read_setting(p, parent, attributes);
    }
    return true;
}

/* A total order, so that every C library sorts alike. */
static int compare_runs(const void *left, const void *right) {
    const io_3mf_volume *a = left;
    const io_3mf_volume *b = right;
    if (a->first != b->first)
        return a->first < b->first ? -1 : 1;
    if (a->last != b->last)
        return a->last < b->last ? -1 : 1;
    if (a->component != b->component)
        return a->component < b->component ? -1 : 1;
    if (a->filament != b->filament)
        return a->filament < b->filament ? -1 : 1;
    return a->role != b->role ? (int)a->role - (int)b->role
                              : strcmp(a->name ? a->name : "", b->name ? b->name : "");
}

static bool end_object(parser *p) {
    fr_arena *arena = &p->reader->scratch;
    fr_job *job = &p->reader->context->job;
    size_t count = p->volumes.size / sizeof(io_3mf_volume);
    io_3mf_settings *settings = io_reader_alloc(p->reader, 1, sizeof *settings + p->volumes.size);
    void **slot = settings ? io_map_slot(&p->project->objects, arena, job, io_3mf_key(&p->object)) : NULL;
    if (!slot)
        return false;
    *settings = p->own;
    *slot = settings;
    if (count == 0)
        return true;
    io_3mf_volume *volumes = memcpy(settings + 1, p->volumes.data, p->volumes.size);
    settings->volumes = volumes;
    settings->count = count;
    if (volumes[0].first != IO_3MF_NONE)
        qsort(volumes, count, sizeof *volumes, compare_runs);
    for (size_t i = count; i-- > 0;) {
        slot = io_map_slot(&settings->by_component, arena, job, io_3mf_key(&volumes[i].component));
        if (!slot || !fr_job_check_at(job, i))
            return false;
        *slot = &volumes[i];
    }
    return true;
}

static bool end_place(parser *p) {
    uint32_t *plate = io_reader_alloc(p->reader, 1, sizeof *plate);
    void **slot = plate ? io_map_slot(&p->project->places, &p->reader->scratch, &p->reader->context->job,
                                      (io_bytes){(const char *)p->place, sizeof p->place})
                        : NULL;
    if (!slot)
        return false;
    *plate = p->project->plate_count;
    *slot = plate;
    return true;
}

static bool on_end(void *user, int kind) {
    parser *p = user;
    if (kind == VOLUME)
        return fr_buffer_append(&p->volumes, &p->reader->context->job, &p->volume, sizeof p->volume);
    return kind == PLACE ? end_place(p) : kind != OBJECT || end_object(p);
}

static bool read_config(io_reader *reader, io_3mf_project *project, const char *name) {
    const io_file *file = io_reader_find(reader, (io_bytes){0}, io_bytes_of(name));
    if (!file || !file->content.size)
        return true;
    parser p = {.reader = reader, .project = project};
    bool ok =
        io_xml_read(reader, "3MF", file->content, &(io_xml_handlers){.start = on_start, .end = on_end}, &p);
    fr_free(p.volumes.data);
    project->plate_count = FR_MAX(project->plate_count, 1);
    if (ok || reader->context->job.error.code != IO_UNREADABLE)
        return ok;
    io_clear_error(reader->context);
    io_warn(reader->context, "3MF: %s is damaged, so modifiers may be drawn as solid; save the project again",
            name);
    return true;
}

bool io_3mf_read_project(io_reader *reader, io_3mf_project *project) {
    return read_config(reader, project, "Metadata/Slic3r_PE_model.config") &&
           read_config(reader, project, "Metadata/model_settings.config");
}

const io_3mf_volume *io_3mf_triangle_volume(const io_3mf_settings *settings, uint64_t triangle,
                                            size_t *cursor) {
    for (; settings && *cursor < settings->count; ++*cursor) {
        const io_3mf_volume *volume = &settings->volumes[*cursor];
        if (volume->last != IO_3MF_NONE && triangle <= volume->last)
            return triangle >= volume->first ? volume : NULL;
    }
    return NULL;
}

/* Volumes of one shape share an object, and so an id, whatever their roles. Their places tell them apart. */
const io_3mf_volume *io_3mf_component_volume(const io_3mf_settings *settings, size_t index, uint32_t id) {
    if (!settings)
        return NULL;
    if (index < settings->count && settings->volumes[index].component == id)
        return &settings->volumes[index];
    return io_map_find(&settings->by_component, io_3mf_key(&id));
}

uint32_t io_3mf_plate_of(const io_3mf_project *project, uint32_t id, uint32_t item) {
    const uint32_t key[] = {id, item};
    const uint32_t *plate = io_map_find(&project->places, (io_bytes){(const char *)key, sizeof key});
    return plate ? *plate : !project->places.root;
}

void io_3mf_warn_left_out(io_context *context, io_3mf_role role) {
    if (role == IO_3MF_NEGATIVE)
        io_warn(context, "3MF: left out a slicer's negative volumes, so the holes that they cut are not shown");
    else
        io_warn(context, "3MF: left out components that are not printed, such as a slicer's modifiers");
}
