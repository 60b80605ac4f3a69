#include "assimp/x3d.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "assimp/xml.h"
#include "common/glb.h"

typedef struct rewriting {
    FILE *out;
    size_t skipped;    /* open elements that are left out */
    bool awaits_quads; /* a QuadSet's start is not written until its coordinates give their count */
} rewriting;

/* Each has a twin, or an empty name if it is left out with a warning. */
static const char *twin_of(const char *name) {
    static const char *const twins[][2] = {{"Anchor", "Group"},
                                           {"Billboard", "Group"},
                                           {"Collision", "Group"},
                                           {"CADAssembly", "Group"},
                                           {"CADFace", "Group"},
                                           {"CADLayer", "Group"},
                                           {"CADPart", "Transform"},
                                           {"LOD", "Switch"},
                                           {"PhysicalMaterial", "Material"},
                                           {"TwoSidedMaterial", "Material"},
                                           {"TriangleStripSet", "IndexedTriangleStripSet"},
                                           {"QuadSet", "IndexedFaceSet"},
                                           {"IndexedQuadSet", "IndexedFaceSet"},
                                           {"Inline", ""},
                                           {"ProtoInstance", ""},
                                           {"Text", ""}};
    for (size_t i = 0; i < sizeof twins / sizeof *twins; i++)
        if (strcmp(name, twins[i][0]) == 0)
            return twins[i][1];
    return name;
}

/* Takes the next number of a list whose items have blanks or commas between them. */
static bool take_number(const char **list, double *number) {
    char *end = NULL;
    const char *start = *list ? *list + strspn(*list, " \t\r\n,") : "";
    *number = strtod(start, &end);
    *list = end;
    return end > start;
}

static void write_attribute(FILE *out, const char *name, const char *value) {
    fprintf(out, " %s=\"", name);
    for (size_t plain; *value; value += plain + (value[plain] != '\0')) {
        plain = strcspn(value, "\"&<");
        fwrite(value, 1, plain, out);
        if (value[plain])
            fprintf(out, "&#%d;", value[plain]);
    }
    fputc('"', out);
}

/* Assimp takes an axis to have the length 1. */
static void write_rotation(FILE *out, const char *name, const char *list) {
    double turn[4] = {0};
    for (int i = 0; i < 4; i++)
        take_number(&list, &turn[i]);
    double length = sqrt(turn[0] * turn[0] + turn[1] * turn[1] + turn[2] * turn[2]);
    if (length > 0)
        fprintf(out, " %s=\"%.9g %.9g %.9g %.9g\"", name, turn[0] / length, turn[1] / length, turn[2] / length,
                turn[3]);
}

static void write_strips(FILE *out, const char *counts) {
    fputs(" index=\"", out);
    size_t next = 0;
    for (double count; take_number(&counts, &count) && !ferror(out);) {
        for (size_t i = 0; (double)i < count && !ferror(out); i++)
            fprintf(out, "%zu ", next++);
        fputs("-1 ", out);
    }
    fputc('"', out);
}

/* From a list of indices, or else from one of points that are taken in their order. */
static void write_quads(FILE *out, const char *indices, const char *points) {
    fputs(" coordIndex=\"", out);
    size_t count = 0;
    for (double index; indices && take_number(&indices, &index);)
        fprintf(out, ++count % 4 ? "%.0f " : "%.0f -1 ", index);
    for (double coordinate; points && take_number(&points, &coordinate);)
        if (++count % 3 == 0)
            fprintf(out, count % 12 ? "%zu " : "%zu -1 ", count / 3 - 1);
    fputc('"', out);
}

static void write_attributes(FILE *out, const char *element, const char **attributes) {
    bool is_transform = strcmp(twin_of(element), "Transform") == 0;
    for (; attributes[0]; attributes += 2) {
        const char *name = attributes[0], *value = attributes[1];
        if (is_transform && (strcmp(name, "rotation") == 0 || strcmp(name, "scaleOrientation") == 0))
            write_rotation(out, name, value);
        else if (strcmp(name, "stripCount") == 0)
            write_strips(out, value);
        else if (strcmp(name, "index") == 0 && strcmp(element, "IndexedQuadSet") == 0)
            write_quads(out, value, NULL);
        else
            write_attribute(out, strcmp(name, "baseColor") == 0 ? "diffuseColor" : name, value);
    }
    if (strcmp(element, "LOD") == 0)
        write_attribute(out, "whichChoice", "0"); /* the finest */
}

static void finish_quads(rewriting *work, const char *points) {
    if (work->awaits_quads) {
        write_quads(work->out, NULL, points);
        fputc('>', work->out);
    }
    work->awaits_quads = false;
}

static void on_start(void *user, const char *name, const char **attributes) {
    rewriting *work = user;
    const char *twin = twin_of(name);
    if (!work->skipped && !*twin)
        glb_warn("X3D: left out the file's %s nodes", name);
    /* Inside a QuadSet, what comes before the coordinates is lost. */
    if (work->skipped || !*twin || (work->awaits_quads && strcmp(name, "Coordinate") != 0)) {
        work->skipped++;
        return;
    }
    finish_quads(work, xml_attribute(attributes, "point"));
    fprintf(work->out, "<%s", twin);
    write_attributes(work->out, name, attributes);
    work->awaits_quads = strcmp(name, "QuadSet") == 0;
    fputs(work->awaits_quads ? "" : ">", work->out);
}

static void on_end(void *user, const char *name) {
    rewriting *work = user;
    if (work->skipped) {
        work->skipped--;
        return;
    }
    finish_quads(work, NULL);
    fprintf(work->out, "</%s>", twin_of(name));
}

converter_input simplify_x3d(const converter_input *input) {
    char *text;
    size_t size;
    rewriting work = {.out = open_memstream(&text, &size)};
    if (!work.out)
        converter_fail_for_memory();
    walk_xml(input, &work, on_start, on_end, NULL);
    if (ferror(work.out) || fclose(work.out) != 0)
        converter_fail_for_memory();
    return (converter_input){.format = input->format, .data = text, .size = size};
}
