#include "io/models/3mf/part.h"

#include <stdio.h>

#include "io/models/3mf/painting.h"
#include "io/models/3mf/properties.h"
#include "io/models/3mf/values.h"
#include "io/models/scanner.h"
#include "io/models/xml.h"
#include "math/mat4.h"

/* The elements that hold others. */
enum { MODEL = IO_XML_DOCUMENT + 1, RESOURCES, GROUP, OBJECT, MESH, VERTICES, TRIANGLES, USES };

typedef struct parser {
    io_context *context;
    io_3mf_package *package;
    io_3mf_part *part;
    io_3mf_properties properties;
    io_3mf_painting painting;
    io_3mf_object *object; /* or the build */
    uint32_t group, entry; /* the object's own property */
    uint64_t triangle;     /* the index of the object's next */
    size_t volume;         /* the cursor in its settings */
    io_3mf_role role;      /* of the latest triangle */
    uint32_t filament;     /* likewise, or 0 */
} parser;

static const char *namespace_of(const char **attributes, io_bytes prefix) {
    char name[80];
    snprintf(name, sizeof name, "xmlns:%.*s", (int)FR_MIN(prefix.size, 64), prefix.data);
    return io_xml_attribute(attributes, name);
}

/* Whether this is a namespace of the specification with that name, in any version. */
static bool is_space(const char *space, const char *name) {
    static const char stem[] = "schemas.microsoft.com/3dmanufacturing/";
    const char *found = strstr(space, stem);
    return found && io_bytes_start_with(io_bytes_of(found + strlen(stem)), name);
}

static bool is_read(const char *space) {
    return is_space(space, "core/") || is_space(space, "material/") || is_space(space, "production/");
}

/* A beam lattice is known only to warn of it. */
static bool is_known(const char *space) {
    return is_read(space) || is_space(space, "beamlattice/");
}

/* Slices go with a mesh, which is enough for a picture. */
static bool check_extensions(io_context *context, const char **attributes) {
    const char *required = io_xml_attribute(attributes, "requiredextensions");
    io_scanner prefixes = io_scanner_of(io_bytes_of(required ? required : ""));
    while (io_scan_more(&prefixes)) {
        const char *space = namespace_of(attributes, io_scan_word(&prefixes));
        if (space && !is_read(space) && !is_space(space, "slice/") && !is_space(space, "trianglesets/"))
            return io_fail(
                context, IO_UNSUPPORTED_FORMAT,
                "3MF: the required extension %.200s is not supported; export the model as a plain mesh", space);
        if (!fr_job_check(&context->job))
            return false;
    }
    return true;
}

/* NULL for one that the format does not have. */
static const char *units_of(const char **attributes) {
    static const char *const units[] = {"millimeter", "micron", "centimeter", "inch", "foot", "meter", NULL};
    const char *given = io_xml_attribute(attributes, "unit");
    int found = given ? io_word_among(io_bytes_of(given), units) : 0;
    return found < 0 ? NULL : units[found];
}

static bool begin_object(parser *p, const char **attributes) {
    io_reader *reader = p->package->reader;
    uint32_t id = io_3mf_index(attributes, "id");
    if (id == IO_3MF_NONE)
        return io_3mf_refuse(p->context, attributes, "id", "a whole number");
    void **slot = io_map_slot(&p->part->objects, &reader->scratch, &p->context->job, io_3mf_key(&id));
    if (slot && *slot)
        return io_fail(p->context, IO_UNREADABLE, "3MF: two objects have the id %u; export the model again",
                       id);
    if (!slot || !(*slot = p->object = io_reader_alloc(reader, 1, sizeof *p->object)))
        return false;
    const char *type = io_xml_attribute(attributes, "type");
    *p->object = (io_3mf_object){.part = p->part,
                                 .first_mesh = p->package->meshes.size / sizeof(fr_placed),
                                 .settings = io_map_find(&p->part->project.objects, io_3mf_key(&id)),
                                 .printed = !type || strcmp(type, "other") != 0};
    const char *name = io_xml_attribute(attributes, "name");
    if (name && *name && !(p->object->name = io_xml_keep(reader, name)))
        return false;
    p->object->first_face = p->package->builder->face_count;
    p->triangle = p->volume = 0;
    p->group = io_3mf_index(attributes, "pid");
    p->entry = io_xml_attribute(attributes, "pindex") ? io_3mf_index(attributes, "pindex") : 0;
    io_3mf_begin_mesh(&p->properties, p->group, p->entry);
    return true;
}

static bool read_vertex(parser *p, const char **attributes) {
    static const char *const names[] = {"x", "y", "z"};
    double *position = io_builder_add_row(p->package->builder, IO_POSITION);
    for (int axis = 0; position && axis < 3; axis++)
        if (!io_3mf_numbers(io_xml_attribute(attributes, names[axis]), &position[axis], 1))
            return io_3mf_refuse(p->context, attributes, names[axis], "a number");
    return position != NULL;
}

static io_builder_part *paint(parser *p, const char **attributes, io_corner corners[3]) {
    uint32_t group = io_3mf_index(attributes, "pid");
    uint32_t entries[3] = {io_3mf_index(attributes, "p1"), IO_3MF_NONE, IO_3MF_NONE};
    bool whole = entries[0] == IO_3MF_NONE;
    if (whole) {
        entries[0] = p->entry;
    } else {
        entries[1] = io_3mf_index(attributes, "p2");
        entries[2] = io_3mf_index(attributes, "p3");
    }
    if (entries[1] == IO_3MF_NONE || entries[2] == IO_3MF_NONE)
        entries[1] = entries[2] = entries[0];
    return io_3mf_paint(&p->properties, whole || group == IO_3MF_NONE ? p->group : group, entries, whole,
                        corners);
}

static bool is_solid_triangle(parser *p) {
    const io_3mf_volume *volume = io_3mf_triangle_volume(p->object->settings, p->triangle++, &p->volume);
    io_3mf_role role = volume ? volume->role : IO_3MF_SOLID;
    if (role != IO_3MF_SOLID && role != p->role)
        io_3mf_warn_left_out(p->context, role);
    p->role = role;
    p->filament = volume ? volume->filament : 0;
    return role == IO_3MF_SOLID;
}

/* Bambu Studio's and OrcaSlicer's, or PrusaSlicer's. */
static const char *paint_code(const char **attributes) {
    const char *code = io_xml_attribute(attributes, "paint_color");
    return code ? code : io_xml_attribute(attributes, "slic3rpe:mmu_segmentation");
}

static bool read_triangle(parser *p, const char **attributes) {
    static const char *const names[] = {"v1", "v2", "v3"};
    io_mesh_builder *builder = p->package->builder;
    if (!is_solid_triangle(p)) {
        builder->face_count++; /* the others keep their numbers */
        return true;
    }
    io_corner *corners = io_builder_add_corners(builder, 3);
    if (!corners)
        return false;
    for (int i = 0; i < 3; i++) {
        corners[i] = io_corner_at(io_3mf_index(attributes, names[i]));
        if (corners[i].rows[IO_POSITION] >= io_builder_rows(builder, IO_POSITION))
            return io_3mf_refuse(p->context, attributes, names[i], "the index of one of the mesh's vertices");
    }
    p->object->triangles++;
    if (p->package->filaments.count && p->group == IO_3MF_NONE && !io_xml_attribute(attributes, "pid")) {
        builder->corners.size = 0;
        return io_3mf_add_painted(&p->painting, corners, p->filament, paint_code(attributes));
    }
    io_builder_part *part = paint(p, attributes, corners);
    return part && io_builder_add_primitive(builder, part, IO_BUILDER_FACES);
}

/* The twelve numbers are four rows, for a point that is a row on their left. */
static bool read_transform(io_context *context, const char **attributes, fr_mat4 *transform) {
    const char *text = io_xml_attribute(attributes, "transform");
    *transform = fr_mat4_identity();
    if (!text || !*text)
        return true;
    double numbers[12];
    bool valid = io_3mf_numbers(text, numbers, 12);
    for (int i = 0; valid && i < 12; i++)
        transform->m[i % 3][i / 3] = numbers[i];
    return (valid && fr_mat4_is_finite(transform)) ||
           io_3mf_refuse(context, attributes, "transform", "twelve finite numbers");
}

static bool read_use(parser *p, const char **attributes) {
    io_reader *reader = p->package->reader;
    const char *path = io_xml_attribute(attributes, ":path");
    size_t size = path ? strlen(path) : 0;
    io_3mf_use *use = io_reader_alloc(reader, 1, sizeof *use + size);
    if (!use)
        return false;
    *(p->object->uses ? &p->object->last_use->next : &p->object->uses) = use;
    p->object->last_use = use;
    use->id = io_3mf_index(attributes, "objectid");
    use->line = io_xml_line();
    if (path)
        use->path = (io_bytes){memcpy(use + 1, path, size), size};
    if (use->id == IO_3MF_NONE)
        return io_3mf_refuse(p->context, attributes, "objectid", "a whole number");
    return read_transform(p->context, attributes, &use->transform);
}

static bool start_resource(parser *p, const char *name, const char **attributes, int *kind) {
    if (strcmp(name, "object") == 0) {
        *kind = OBJECT;
        return begin_object(p, attributes);
    }
    bool is_group;
    bool ok = io_3mf_begin_group(&p->properties.groups, name, attributes, &is_group);
    *kind = is_group ? GROUP : IO_XML_SKIP;
    return ok;
}

static int kind_of(int parent, const char *name) {
    static const struct {
        const char *name;
        int parent, kind;
    } nesting[] = {{"model", IO_XML_DOCUMENT, MODEL},
                   {"resources", MODEL, RESOURCES},
                   {"build", MODEL, USES},
                   {"mesh", OBJECT, MESH},
                   {"components", OBJECT, USES},
                   {"vertices", MESH, VERTICES},
                   {"triangles", MESH, TRIANGLES}};
    for (size_t i = 0; i < FR_COUNT(nesting); i++)
        if (nesting[i].parent == parent && strcmp(nesting[i].name, name) == 0)
            return nesting[i].kind;
    return IO_XML_SKIP;
}

static bool on_start(void *user, int parent, const char *name, const char **attributes, int *kind) {
    parser *p = user;
    switch (parent) {
    case VERTICES:
        return strcmp(name, "vertex") != 0 || read_vertex(p, attributes);
    case TRIANGLES:
        return strcmp(name, "triangle") != 0 || read_triangle(p, attributes);
    case USES:
        return (strcmp(name, "item") != 0 && strcmp(name, "component") != 0) || read_use(p, attributes);
    case GROUP:
        return io_3mf_add_entry(&p->properties.groups, name, attributes);
    case RESOURCES:
        return start_resource(p, name, attributes, kind);
    default:
        *kind = kind_of(parent, name);
        if (*kind == MODEL)
            p->part->units = units_of(attributes);
        if (parent == MODEL)
            p->object = &p->part->build;
        if (parent == MESH && strcmp(name, "beamlattice") == 0)
            io_warn(p->context, "3MF: left out a beam lattice; export it as a plain mesh");
        return *kind != MODEL || check_extensions(p->context, attributes);
    }
}

static bool on_end(void *user, int kind) {
    parser *p = user;
    if (kind != MESH)
        return true;
    if (!io_3mf_end_painting(&p->painting, &p->object->pieces) || !io_3mf_end_mesh(&p->properties) ||
        !io_builder_build(p->package->builder, &p->package->meshes))
        return false;
    p->object->face_count = p->package->builder->face_count - p->object->first_face;
    p->object->mesh_count = p->package->meshes.size / sizeof(fr_placed) - p->object->first_mesh;
    return true;
}

bool io_3mf_read_part(io_3mf_package *package, io_3mf_part *part) {
    parser p = {
        package->reader->context, package, part,
        .properties = {.groups = {.builder = package->builder, .file = part->file},
                       .allowance = &package->allowance},
        .painting = {package->builder, &package->filaments, .arena.budget = package->reader->scratch.budget}};
    part->build = (io_3mf_object){.part = part, .printed = true};
    bool ok = io_xml_read(package->reader, "3MF", part->file->content,
                          &(io_xml_handlers){on_start, on_end, is_known}, &p);
    io_3mf_free_properties(&p.properties);
    io_3mf_free_painting(&p.painting);
    return ok;
}
