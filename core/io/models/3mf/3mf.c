/* The 3D Manufacturing Format, with its production extension. By now the package has been unpacked like any
 * ZIP, and the reader's file is one of its XML files. */
#include "io/models/3mf/bake.h"
#include "io/models/3mf/part.h"
#include "io/models/3mf/placing.h"
#include "io/models/3mf/values.h"
#include "io/models/formats.h"
#include "io/models/xml.h"

enum { HEAD = 4096, MAX_DEPTH = 128 };

static bool recognise(io_bytes content, io_bytes text) {
    (void)content;
    return io_bytes_start_with(text, "<") && memmem(text.data, FR_MIN(text.size, HEAD), "3dmanufacturing", 15);
}

typedef struct root_search {
    io_reader *reader;
    const io_file *root;
} root_search;

static bool on_relationship(void *user, int parent, const char *name, const char **attributes, int *kind) {
    (void)name;
    root_search *search = user;
    const char *type = io_xml_attribute(attributes, "Type");
    const char *target = io_xml_attribute(attributes, "Target");
    *kind = parent == IO_XML_DOCUMENT ? parent + 1 : IO_XML_SKIP;
    if (!search->root && type && target && strstr(type, "/3dmodel"))
        search->root = io_reader_find(search->reader, (io_bytes){0}, io_bytes_of(target));
    return true;
}

/* The package's relationships name it. Without them it has the usual name, or it is the only file. */
static bool find_root(io_reader *reader, const io_file **root) {
    root_search search = {reader, NULL};
    const io_file *relationships = io_reader_find(reader, (io_bytes){0}, io_bytes_of("_rels/.rels"));
    if (relationships) {
        reader->file = *relationships;
        if (!io_xml_read(reader, "3MF", relationships->content, &(io_xml_handlers){.start = on_relationship},
                         &search))
            return false;
    }
    *root = search.root ? search.root : io_reader_find(reader, (io_bytes){0}, io_bytes_of("3D/3dmodel.model"));
    return *root || !relationships ||
           io_fail(reader->context, IO_UNREADABLE,
                   "3MF: the package lacks the model part that its relationships name; export it again");
}

static io_3mf_part *load_part(io_3mf_package *package, const io_file *file, bool is_root) {
    io_reader *reader = package->reader;
    void **slot = io_map_slot(&package->parts, &reader->scratch, &reader->context->job, file->name);
    if (!slot || *slot)
        return slot ? *slot : NULL;
    io_3mf_part *part = *slot = io_reader_alloc(reader, 1, sizeof *part);
    if (!part)
        return NULL;
    part->file = file;
    reader->file = *file;
    return (!is_root || io_3mf_read_project(reader, &part->project)) && io_3mf_read_part(package, part) ? part
                                                                                                        : NULL;
}

static bool find_object(io_3mf_package *package, io_3mf_part *from, io_3mf_use *use) {
    io_reader *reader = package->reader;
    const io_file *file = use->path.size ? io_reader_find(reader, from->file->name, use->path) : NULL;
    const io_3mf_part *part = file ? load_part(package, file, false) : from;
    if (!part)
        return false;
    reader->file = *from->file;
    if (use->path.size && !file)
        return io_fail_at_line(reader->context, IO_UNREADABLE, use->line,
                               "3MF: the part \"%.*s\" is not in the package; export the model again",
                               IO_SHOWN(use->path));
    use->object = io_map_find(&part->objects, io_3mf_key(&use->id));
    if (!use->object || use->object->state == IO_3MF_OPEN)
        return io_fail_at_line(reader->context, IO_UNREADABLE, use->line,
                               "3MF: the object %u %s; export the model again", use->id,
                               use->object ? "contains itself, in a cycle of components" : "does not exist");
    return true;
}

static bool refuse_depth(io_context *context) {
    return io_fail(context, FR_LIMIT_EXCEEDED, "3MF: components nest more than %d deep; flatten the model",
                   MAX_DEPTH);
}

/* A slicer's settings go before the object's type: one object may be solid here and a modifier there. */
static io_3mf_role role_of_use(const io_3mf_object *object, const io_3mf_use *use) {
    if (use->volume)
        return use->volume->role;
    return use->object->printed || object == &object->part->build ? IO_3MF_SOLID : IO_3MF_AID;
}

/* Looks at each object once, however often it is used, so a blow-up is known before any of it is built. */
static bool measure(io_3mf_package *package, io_3mf_object *object, int depth) {
    io_context *context = package->reader->context;
    if (object->state == IO_3MF_MEASURED)
        return true;
    if (depth > MAX_DEPTH)
        return refuse_depth(context);
    object->state = IO_3MF_OPEN;
    object->cost = object->triangles + object->pieces;
    size_t index = 0;
    for (io_3mf_use *use = object->uses; use; use = use->next) {
        if (!fr_job_check(&context->job) || !find_object(package, object->part, use) ||
            !measure(package, use->object, depth + 1))
            return false;
        use->volume = io_3mf_component_volume(object->settings, index++, use->id);
        use->role = role_of_use(object, use);
        object->cost = FR_MIN(object->cost + 1 + use->object->cost, (uint64_t)1 << 62);
        object->height = FR_MAX(object->height, 1 + use->object->height);
    }
    object->state = IO_3MF_MEASURED;
    return object->height <= MAX_DEPTH || refuse_depth(context);
}

static bool build(io_3mf_package *package, const io_file *root) {
    io_context *context = package->reader->context;
    uint64_t counted_before = context->counted;
    io_3mf_part *part = load_part(package, root, true);
    if (!part || !measure(package, &part->build, 0))
        return false;
    package->reader->model->up = "z";
    package->reader->model->units = part->units;
    uint64_t counted = context->counted - counted_before; /* each mesh once, as it was read */
    return io_count(context, part->build.cost - FR_MIN(counted, part->build.cost)) &&
           io_3mf_place_build(package, part);
}

static bool read_3mf(io_reader *reader) {
    io_3mf_package package = {
        .reader = reader, .builder = io_builder_create(reader), .allowance = IO_3MF_BAKED_TEXELS};
    const io_file given = reader->file;
    const io_file *root;
    bool ok = package.builder && find_root(reader, &root) &&
              io_3mf_read_filaments(reader, &package.filaments) && build(&package, root ? root : &given);
    fr_free(package.meshes.data);
    return ok;
}

const io_model_format io_3mf_format = {"3mf", true, recognise, read_3mf, NULL};
