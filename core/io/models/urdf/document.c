#include "io/models/urdf/document.h"

#include <math.h>

#include "io/models/scanner.h"
#include "io/models/xml.h"
#include "io/text/encoding.h"
#include "math/elementary.h"
#include "math/mat4.h"

/* The elements that hold others. */
enum { ROBOT = IO_XML_DOCUMENT + 1, LINK, VISUAL, GEOMETRY, MATERIAL, JOINT };

typedef struct parser {
    io_reader *reader;
    io_urdf *robot;
    /* The latest of each. */
    io_urdf_link *link;
    io_urdf_visual *visual;
    io_urdf_material *material;
    io_urdf_joint *joint;
} parser;

/* The size of the comment or declaration that the text starts with, or 0. */
static size_t aside_size(io_bytes text) {
    const char *closing = io_bytes_start_with(text, "<!--") ? "-->"
                          : io_bytes_start_with(text, "<?") ? "?>"
                                                            : NULL;
    const char *end = closing ? memmem(text.data + 2, text.size - 2, closing, strlen(closing)) : NULL;
    return end ? (size_t)(end - text.data) + strlen(closing) : closing ? text.size : 0;
}

bool io_urdf_recognise(io_bytes content, io_bytes text) {
    (void)content;
    for (size_t size; text.size && (size = (uint8_t)*text.data <= ' ' ? 1 : aside_size(text));)
        text = (io_bytes){text.data + size, text.size - size};
    size_t size = strlen("<robot");
    return text.size > size && io_bytes_start_with(text, "<robot") &&
           ((uint8_t)text.data[size] <= ' ' || text.data[size] == '>');
}

/* Old versions of xacro leave "$(optenv NAME default)" in their output. */
static io_bytes without_optenv(io_bytes text) {
    if (!io_bytes_start_with(text, "$(optenv ") || text.data[text.size - 1] != ')')
        return text;
    io_scanner words = io_scanner_of((io_bytes){text.data, text.size - 1});
    io_scan_word(&words);
    io_scan_word(&words);
    return io_scan_rest(&words);
}

/* Leaves the numbers alone if the attribute is missing and not required. */
static bool read_numbers(parser *p, const char **attributes, const char *name, bool required, double *numbers,
                         int count) {
    const char *text = io_xml_attribute(attributes, name);
    if (!text)
        return !required ||
               io_fail(p->reader->context, IO_UNREADABLE, "URDF: the attribute %s is missing; add it", name);
    io_scanner scanner = io_scanner_of(without_optenv(io_bytes_of(text)));
    int found = 0;
    while (found < count && io_scan_number(&scanner, &numbers[found]) && isfinite(numbers[found]))
        found++;
    if (found == 1 && strcmp(name, "scale") == 0) /* as Drake allows */
        for (; found < count; found++)
            numbers[found] = numbers[0];
    if (found == 3 && strcmp(name, "rgba") == 0)
        found++;
    if (found == count && !io_scan_more(&scanner))
        return true;
    if (strchr(text, '$'))
        return io_fail(p->reader->context, IO_UNSUPPORTED_FORMAT,
                       "URDF: %s=\"%.80s\" is still in xacro; expand the file with \"xacro FILE > robot.urdf\"",
                       name, text);
    return io_fail(p->reader->context, IO_UNREADABLE, "URDF: %s=\"%.80s\" is not %s", name, text,
                   count == 1   ? "a finite number"
                   : count == 3 ? "three finite numbers with spaces between them"
                                : "four finite numbers with spaces between them");
}

static bool read_vec3(parser *p, const char **attributes, const char *name, bool required, fr_vec3 *vector) {
    double numbers[3] = {vector->x, vector->y, vector->z};
    bool ok = read_numbers(p, attributes, name, required, numbers, 3);
    *vector = (fr_vec3){numbers[0], numbers[1], numbers[2]};
    return ok;
}

static bool read_text(parser *p, const char **attributes, const char *name, const char **text) {
    const char *value = io_xml_attribute(attributes, name);
    if (!value)
        return io_fail(p->reader->context, IO_UNREADABLE, "URDF: the attribute %s is missing; add it", name);
    return (*text = io_xml_keep(p->reader, value)) != NULL;
}

/* Roll about x, then pitch about y, then yaw about z, all of the parent. */
static bool read_origin(parser *p, const char **attributes, fr_mat4 *origin) {
    fr_vec3 place = {0}, radians = {0};
    if (!read_vec3(p, attributes, "xyz", false, &place) || !read_vec3(p, attributes, "rpy", false, &radians))
        return false;
    fr_vec3 degrees = fr_scale(radians, 180 / FR_PI);
    const fr_mat4 turns[] = {fr_mat4_rotation((fr_vec3){0, 0, 1}, degrees.z),
                             fr_mat4_rotation((fr_vec3){0, 1, 0}, degrees.y),
                             fr_mat4_rotation((fr_vec3){1, 0, 0}, degrees.x)};
    *origin = fr_mat4_translation(place);
    for (size_t i = 0; i < FR_COUNT(turns); i++)
        *origin = fr_mat4_multiply(origin, &turns[i]);
    return true;
}

static bool read_geometry(parser *p, const char *name, const char **attributes) {
    io_urdf_visual *visual = p->visual;
    int found = io_word_among(io_bytes_of(name),
                              (const char *[]){"mesh", "box", "cylinder", "sphere", "capsule", NULL});
    if (found < 0) {
        io_warn(p->reader->context, "URDF: left out a <%.40s>, which is no geometry of the format", name);
        return true;
    }
    visual->shape = IO_URDF_MESH + found;
    visual->size = (fr_vec3){1, 1, 1};
    if (visual->shape == IO_URDF_MESH)
        return read_text(p, attributes, "filename", &visual->filename) &&
               read_vec3(p, attributes, "scale", false, &visual->size);
    if (visual->shape == IO_URDF_BOX)
        return read_vec3(p, attributes, "size", true, &visual->size);
    double radius = 0, length = 0;
    bool is_sphere = visual->shape == IO_URDF_SPHERE;
    bool ok = read_numbers(p, attributes, "radius", true, &radius, 1) &&
              (is_sphere || read_numbers(p, attributes, "length", true, &length, 1));
    visual->size = (fr_vec3){2 * radius, 2 * radius, is_sphere ? 2 * radius : length};
    return ok;
}

static bool read_material_part(parser *p, const char *name, const char **attributes) {
    if (strcmp(name, "texture") == 0 && io_xml_attribute(attributes, "filename"))
        return read_text(p, attributes, "filename", &p->material->texture);
    if (strcmp(name, "color") != 0 || !io_xml_attribute(attributes, "rgba"))
        return true;
    double rgba[4] = {0, 0, 0, 1};
    if (!read_numbers(p, attributes, "rgba", true, rgba, 4))
        return false;
    for (int i = 0; i < 4; i++)
        rgba[i] = fr_clamp(rgba[i], 0, 1);
    p->material->has_color = true;
    p->material->color = fr_color_from_srgb(rgba[0], rgba[1], rgba[2], rgba[3]);
    return true;
}

static bool read_joint_part(parser *p, const char *name, const char **attributes) {
    io_urdf_joint *joint = p->joint;
    if (strcmp(name, "origin") == 0)
        return read_origin(p, attributes, &joint->origin);
    if (strcmp(name, "parent") == 0 || strcmp(name, "child") == 0)
        return read_text(p, attributes, "link", *name == 'p' ? &joint->parent : &joint->child);
    if (joint->type == IO_URDF_FIXED)
        return true;
    if (strcmp(name, "axis") == 0)
        return read_vec3(p, attributes, "xyz", false, &joint->axis);
    return strcmp(name, "mimic") != 0 ||
           (read_text(p, attributes, "joint", &joint->mimic) &&
            read_numbers(p, attributes, "multiplier", false, &joint->multiplier, 1) &&
            read_numbers(p, attributes, "offset", false, &joint->offset, 1));
}

static bool begin_link(parser *p, const char **attributes) {
    io_reader *reader = p->reader;
    io_urdf_link *link = io_reader_alloc(reader, 1, sizeof *link);
    if (!link || !read_text(p, attributes, "name", &link->name))
        return false;
    void **slot =
        io_map_slot(&p->robot->links_by_name, &reader->scratch, &reader->context->job, io_bytes_of(link->name));
    if (slot && *slot)
        return io_fail(reader->context, IO_UNREADABLE, "URDF: two links are named \"%.80s\"; rename one",
                       link->name);
    if (!slot)
        return false;
    link->index = p->robot->link_count++;
    *(p->link ? &p->link->next : &p->robot->links) = link;
    *slot = p->link = link;
    return true;
}

static bool begin_joint(parser *p, const char **attributes) {
    static const char *const types[] = {"fixed",  "revolute", "continuous", "prismatic",
                                        "planar", "floating", NULL};
    io_urdf_joint *joint = io_reader_alloc(p->reader, 1, sizeof *joint);
    if (!joint)
        return false;
    *joint = (io_urdf_joint){
        .line = io_xml_line(), .origin = fr_mat4_identity(), .axis = {1, 0, 0}, .multiplier = 1};
    const char *type;
    if (!read_text(p, attributes, "name", &joint->name) || !read_text(p, attributes, "type", &type))
        return false;
    int found = io_word_among(io_bytes_of(type), types);
    if (found < 0)
        io_warn(p->reader->context, "URDF: the joint \"%.80s\" was fixed, as its type \"%.40s\" is unknown",
                joint->name, type);
    joint->type = found < 0 ? IO_URDF_FIXED : (io_urdf_joint_type)found;
    p->robot->joint_count++;
    *(p->joint ? &p->joint->next : &p->robot->joints) = joint;
    p->joint = joint;
    return true;
}

static bool begin_visual(parser *p) {
    io_urdf_visual *visual = p->visual = io_reader_alloc(p->reader, 1, sizeof *visual);
    if (!visual)
        return false;
    visual->origin = fr_mat4_identity();
    *(p->link->visuals ? &p->link->last_visual->next : &p->link->visuals) = visual;
    p->link->last_visual = visual;
    return true;
}

static bool begin_material(parser *p, int parent, const char **attributes) {
    p->material = parent != ROBOT ? &p->visual->material : io_reader_alloc(p->reader, 1, sizeof *p->material);
    return p->material &&
           (!io_xml_attribute(attributes, "name") || read_text(p, attributes, "name", &p->material->name));
}

static bool on_start(void *user, int parent, const char *name, const char **attributes, int *kind) {
    static const struct {
        const char *name;
        int parent, kind;
    } nesting[] = {{"robot", IO_XML_DOCUMENT, ROBOT}, {"link", ROBOT, LINK},
                   {"joint", ROBOT, JOINT},           {"material", ROBOT, MATERIAL},
                   {"visual", LINK, VISUAL},          {"geometry", VISUAL, GEOMETRY},
                   {"material", VISUAL, MATERIAL},    {"material", GEOMETRY, MATERIAL}};
    parser *p = user;
    for (size_t i = 0; i < FR_COUNT(nesting); i++)
        if (nesting[i].parent == parent && strcmp(nesting[i].name, name) == 0)
            *kind = nesting[i].kind;
    switch (*kind == IO_XML_SKIP ? -parent : *kind) { /* below 0 for what is inside one */
    case LINK:
        return begin_link(p, attributes);
    case JOINT:
        return begin_joint(p, attributes);
    case VISUAL:
        return begin_visual(p);
    case MATERIAL:
        return begin_material(p, parent, attributes);
    case -VISUAL:
        return strcmp(name, "origin") != 0 || read_origin(p, attributes, &p->visual->origin);
    case -GEOMETRY:
        return read_geometry(p, name, attributes);
    case -MATERIAL:
        return read_material_part(p, name, attributes);
    case -JOINT:
        return read_joint_part(p, name, attributes);
    default:
        return true;
    }
}

/* Wherever a material is first given its look, other visuals may use it by name. */
static bool on_end(void *user, int kind) {
    parser *p = user;
    if (kind != MATERIAL || !p->material->name || !(p->material->has_color || p->material->texture))
        return true;
    void **slot = io_map_slot(&p->robot->materials_by_name, &p->reader->scratch, &p->reader->context->job,
                              io_bytes_of(p->material->name));
    if (slot && !*slot)
        *slot = p->material;
    return slot != NULL;
}

/* ROS takes "--" in a comment, and a comment before the declaration, so people write both. Lines stay. */
static bool blank_out_asides(io_reader *reader, io_bytes *text) {
    char *copy = io_reader_alloc(reader, text->size, 1);
    if (!copy)
        return false;
    text->data = memcpy(copy, text->data, text->size);
    for (size_t at = 0, end = 0; at < text->size; at++) {
        if (at >= end && copy[at] == '<')
            end = at + aside_size((io_bytes){copy + at, text->size - at});
        if (at < end && copy[at] != '\n')
            copy[at] = ' ';
    }
    return true;
}

bool io_urdf_parse(io_reader *reader, io_urdf *robot) {
    *robot = (io_urdf){0};
    io_bytes text;
    if (!io_text_decode(&reader->context->job, &reader->scratch, reader->file.content, &text) ||
        !blank_out_asides(reader, &text))
        return false;
    if (memmem(text.data, text.size, "<xacro:", strlen("<xacro:")))
        return io_fail(reader->context, IO_UNSUPPORTED_FORMAT,
                       "xacro is not supported; expand it with \"xacro FILE > robot.urdf\"");
    return io_xml_read(reader, "URDF", text, &(io_xml_handlers){.start = on_start, .end = on_end},
                       &(parser){.reader = reader, .robot = robot});
}
