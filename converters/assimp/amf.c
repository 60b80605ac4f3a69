#include "assimp/amf.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "assimp/xml.h"
#include "common/glb.h"

enum { MAX_DEPTH = 16 };

/* The elements that matter. Those from X on hold a number each. */
/* clang-format off */
typedef enum tag {
    OTHER, OBJECT, VERTEX, COORDINATES, VOLUME, TRIANGLE, MATERIAL, COLOR, TEXTURE, CONSTELLATION, INSTANCE, METADATA,
    X, Y, Z, V1, V2, V3, R, G, B, A, DELTA_X, DELTA_Y, DELTA_Z, TURN_X, TURN_Y, TURN_Z, SCALE_X, SCALE_Y, SCALE_Z, TAGS
} tag;
static const char *const NAMES[TAGS] = {
    "", "object", "vertex", "coordinates", "volume", "triangle", "material", "color", "texture", "constellation",
    "instance", "metadata", "x", "y", "z", "v1", "v2", "v3", "r", "g", "b", "a", "deltax", "deltay", "deltaz",
    "rx", "ry", "rz", "scalex", "scaley", "scalez"};
/* clang-format on */

typedef struct color {
    float rgba[4]; /* linear, with an alpha of 0 for no colour at all */
} color;

typedef struct vertex {
    float position[3];
    color color;
} vertex;

typedef struct triangle {
    uint32_t corners[3];
    color color;
} triangle;

/* An object, a volume, a material, a constellation or an instance. */
typedef struct element {
    struct element *next, *first, *last; /* an object's volumes, or a constellation's instances */
    tag tag;
    char *name;
    char *reference;       /* a volume's material or an instance's object */
    converter_buffer rows; /* an object's vertices or a volume's triangles */
    color color;
    double placement[16]; /* of an instance */
    int mesh;             /* of a volume */
    bool hidden;          /* a slicer's modifier, or what a constellation places */
} element;

typedef struct amf {
    element root;
    json_t *ids[2]; /* the addresses of the materials, and of all else */
    int depth;
    tag tags[MAX_DEPTH];
    element *holders[MAX_DEPTH];
    converter_buffer text;
    char metadata[32]; /* its type */
    double numbers[TAGS];
    color color; /* of the vertex or triangle that is open */
} amf;

static element *find(const amf *file, bool is_material, const char *id) {
    json_t *address = id ? json_object_get(file->ids[is_material], id) : NULL;
    element *found = NULL;
    if (address)
        memcpy(&found, json_string_value(address), sizeof(element *));
    return found;
}

static element *add_element(amf *file, element *parent, tag kind, const char **attributes) {
    element *added = converter_alloc(1, sizeof *added);
    *added = (element){.tag = kind, .mesh = GLB_NONE};
    const char *reference = xml_attribute(attributes, kind == VOLUME ? "materialid" : "objectid");
    added->reference = reference ? strdup(reference) : NULL;
    *(parent->last ? &parent->last->next : &parent->first) = added;
    parent->last = added;
    const char *id = xml_attribute(attributes, "id");
    if (id)
        json_object_set_new(file->ids[kind == MATERIAL], id,
                            json_stringn_nocheck((const char *)&added, sizeof(element *)));
    return added;
}

static void set_units(const char **attributes) {
    static const struct {
        const char *name;
        double metres;
    } units[] = {{"inch", 0.0254}, {"feet", 0.3048}, {"foot", 0.3048}, {"meter", 1}, {"micro", 1e-6}};
    const char *unit = xml_attribute(attributes, "unit");
    double metres = 1e-3;
    for (size_t i = 0; unit && i < sizeof units / sizeof *units; i++)
        if (strncmp(unit, units[i].name, strlen(units[i].name)) == 0)
            metres = units[i].metres;
    glb_set_units(metres);
}

static void on_start(void *user, const char *name, const char **attributes) {
    amf *file = user;
    if (++file->depth == MAX_DEPTH)
        converter_fail(IO_EXIT_UNREADABLE, "the XML nests more than %d deep; export it again", MAX_DEPTH);
    if (file->depth == 1)
        set_units(attributes);
    tag kind = TAGS - 1;
    while (kind != OTHER && (NAMES[kind][0] != name[0] || strcmp(NAMES[kind], name) != 0))
        kind--;
    element *holder = file->holders[file->depth - 1];
    bool at_top = holder == &file->root && (kind == OBJECT || kind == MATERIAL || kind == CONSTELLATION);
    if (at_top || (kind == VOLUME && holder->tag == OBJECT) ||
        (kind == INSTANCE && holder->tag == CONSTELLATION))
        holder = add_element(file, holder, kind, attributes);
    file->tags[file->depth] = kind;
    file->holders[file->depth] = holder;
    file->text.size = 0;
    const char *type = kind == METADATA ? xml_attribute(attributes, "type") : NULL;
    if (kind == METADATA)
        strncpy(file->metadata, type ? type : "", sizeof file->metadata - 1);
    if (kind == VERTEX || kind == TRIANGLE)
        file->color = (color){{0}};
    if (kind == TRIANGLE)
        file->numbers[V1] = file->numbers[V2] = file->numbers[V3] = NAN;
    if (kind == COLOR)
        file->numbers[A] = 1;
    for (tag each = DELTA_X; kind == INSTANCE && each < TAGS; each++)
        file->numbers[each] = each >= SCALE_X;
    if (kind == TEXTURE)
        glb_warn("AMF: left out a texture");
}

static void on_text(void *user, const char *text, int size) {
    converter_append(&((amf *)user)->text, text, (size_t)size);
}

/* A channel may be a formula, which leaves no colour. Writers disagree on whether 0 or 1 is opaque. */
static color color_of(const double *channels) {
    if (isnan(channels[0] + channels[1] + channels[2]))
        return (color){{0}};
    float alpha = channels[3] > 0 && channels[3] < 1 ? (float)channels[3] : 1;
    return (color){{glb_linear((float)channels[0]), glb_linear((float)channels[1]),
                    glb_linear((float)channels[2]), alpha}};
}

/* PrusaSlicer's scales, then turns about x, y and z in that order, and then the move. */
static void place(const double *numbers, double rows[16]) {
    for (int i = 0; i < 3; i++)
        rows[5 * i] = numbers[SCALE_X + i];
    for (int axis = 0; axis < 3; axis++) {
        double angle = numbers[TURN_X + axis] * M_PI / 180;
        double *u = rows + 4 * ((axis + 1) % 3), *v = rows + 4 * ((axis + 2) % 3);
        for (int i = 0; i < 3; i++) {
            double turned = cos(angle) * u[i] - sin(angle) * v[i];
            v[i] = sin(angle) * u[i] + cos(angle) * v[i];
            u[i] = turned;
        }
    }
    for (int i = 0; i < 3; i++)
        rows[4 * i + 3] = numbers[DELTA_X + i];
    rows[15] = 1;
}

static void add_triangle(amf *file, element *volume, size_t vertices) {
    triangle added = {.color = file->color};
    for (int i = 0; i < 3; i++) {
        double index = file->numbers[V1 + i];
        if (!(index >= 0 && index < (double)vertices))
            converter_fail(
                IO_EXIT_UNREADABLE,
                "a triangle at line %lu has the corner %g, but its object has %zu vertices; export it again",
                xml_line(), index, vertices);
        added.corners[i] = (uint32_t)index;
    }
    converter_append(&volume->rows, &added, sizeof added);
}

static void read_metadata(const amf *file, element *holder, const char *text) {
    if (strcasecmp(file->metadata, "name") == 0 && !holder->name)
        holder->name = strdup(text);
    if ((strcmp(file->metadata, "slic3r.modifier") == 0 && strcmp(text, "1") == 0) ||
        (strcmp(file->metadata, "slic3r.volume_type") == 0 && strcmp(text, "ModelPart") != 0))
        holder->hidden = true;
}

static double number_in(char *text) {
    char *comma = strchr(text, ','), *end;
    if (comma)
        *comma = '.';
    double value = strtod(text, &end);
    return end > text && !end[strspn(end, " \t\r\n")] ? value : NAN;
}

static void on_end(void *user, const char *name) {
    (void)name;
    amf *file = user;
    element *holder = file->holders[file->depth];
    tag kind = file->tags[file->depth--], parent = file->tags[file->depth];
    const double *numbers = file->numbers;
    converter_append(&file->text, "", 1);
    if (kind >= X)
        file->numbers[kind] = number_in(file->text.data);
    else if (kind == COLOR)
        *(parent == VERTEX || parent == TRIANGLE ? &file->color : &holder->color) = color_of(&numbers[R]);
    else if (kind == VERTEX && holder->tag == OBJECT)
        converter_append(&holder->rows,
                         &(vertex){{(float)numbers[X], (float)numbers[Y], (float)numbers[Z]}, file->color},
                         sizeof(vertex));
    else if (kind == TRIANGLE && holder->tag == VOLUME)
        add_triangle(file, holder, file->root.last->rows.size / sizeof(vertex));
    else if (kind == INSTANCE && holder->tag == INSTANCE)
        place(numbers, holder->placement);
    else if (kind == METADATA)
        read_metadata(file, holder, file->text.data);
    file->text.size = 0;
}

static color first_given(color nearer, color further) {
    return nearer.rgba[3] > 0 ? nearer : further;
}

/* A triangle's colour comes before its vertices', and then those of the volume, the object and the material. */
static int mesh_of(const amf *file, const element *object, const element *volume) {
    const element *substance = find(file, true, volume->reference);
    color base =
        first_given(volume->color, first_given(object->color, substance ? substance->color : (color){{0}}));
    glb_material material = glb_default_material();
    bool has_base = base.rgba[3] > 0, varies = false;
    if (has_base)
        memcpy(material.color, base.rgba, sizeof base.rgba);
    memcpy(base.rgba, material.color, sizeof base.rgba);
    size_t count = 3 * (volume->rows.size / sizeof(triangle));
    float(*positions)[3] = converter_alloc(count, sizeof *positions),
    (*colors)[3] = converter_alloc(count, sizeof *colors);
    for (size_t i = 0; i < count; i++) {
        const triangle *face = (const triangle *)volume->rows.data + i / 3;
        const vertex *corner = (const vertex *)object->rows.data + face->corners[i % 3];
        color own = first_given(face->color, corner->color);
        varies |= own.rgba[3] > 0;
        memcpy(positions[i], corner->position, sizeof *positions);
        own = first_given(own, base);
        memcpy(colors[i], own.rgba, sizeof *colors);
    }
    if (varies)
        material.color[0] = material.color[1] = material.color[2] = 1;
    int mesh = glb_add_mesh();
    glb_add_primitive(mesh, &(glb_primitive){.vertex_count = count,
                                             .positions = *positions,
                                             .colors = varies ? *colors : NULL,
                                             .corners = 3,
                                             .material = has_base ? glb_add_material(&material) : GLB_NONE});
    free(positions);
    free(colors);
    return mesh;
}

static void add_node(const amf *file, const element *placed, int parent, const double *placement, int depth) {
    if (depth == MAX_DEPTH)
        converter_fail(IO_EXIT_UNREADABLE, "a constellation holds itself; export it again");
    int node = glb_add_node(parent, placed->name, placement, GLB_NONE);
    for (element *each = placed->first; each; each = each->next) {
        const element *target = find(file, false, each->reference);
        if (each->tag == INSTANCE && target) {
            add_node(file, target, node, each->placement, depth + 1);
        } else if (each->tag == VOLUME && !each->hidden) {
            each->mesh = each->mesh == GLB_NONE ? mesh_of(file, placed, each) : each->mesh;
            glb_add_node(node, each->name ? each->name : placed->name, NULL, each->mesh);
        }
    }
}

void add_amf(const converter_input *input) {
    static amf file;
    file = (amf){.ids = {json_object(), json_object()}, .holders = {&file.root}};
    walk_xml(input, &file, on_start, on_end, on_text);
    for (const element *holder = file.root.first; holder; holder = holder->next)
        for (const element *each = holder->first; each; each = each->next)
            if (each->tag == INSTANCE && find(&file, false, each->reference))
                find(&file, false, each->reference)->hidden = true;
    for (const element *each = file.root.first; each; each = each->next)
        if (each->tag != MATERIAL && !each->hidden)
            add_node(&file, each, GLB_NONE, NULL, 0);
    glb_set_up("z");
}
