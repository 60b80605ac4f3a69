#include "io/models/obj_materials.h"

#include <stdio.h>

#include "io/models/mtl.h"
#include "io/models/scanner.h"

typedef struct io_obj_mention {
    struct io_obj_mention *next;
    io_bytes name;
} mention;

static bool add_mention(io_obj_materials *materials, io_obj_mentions *list, io_bytes name) {
    mention *added = io_reader_alloc(materials->reader, 1, sizeof *added);
    if (!added)
        return false;
    added->name = name;
    *(list->first ? &list->last->next : &list->first) = added;
    list->last = added;
    return true;
}

io_builder_part *io_obj_use_material(io_obj_materials *materials, io_mesh_builder *builder, io_bytes name) {
    void **slot =
        io_map_slot(&materials->parts, &materials->reader->scratch, &materials->reader->context->job, name);
    if (!slot || (!*slot &&
                  (!(*slot = io_builder_add_part(builder)) || !add_mention(materials, &materials->used, name))))
        return NULL;
    return *slot;
}

bool io_obj_note_libraries(io_obj_materials *materials, io_bytes line) {
    return add_mention(materials, &materials->libraries, line);
}

/* A `mtllib` line is several names, or one with spaces in it. A name is taken to end at a word that ends in
 * ".mtl", and at the end of the line. */
static bool visit_libraries(io_bytes line, io_reference_visitor *visit, void *user) {
    io_scanner scanner = io_scanner_of(line);
    while (io_scan_more(&scanner) && *scanner.at != '#') {
        const char *start = scanner.at;
        io_bytes word;
        do
            word = io_scan_word(&scanner);
        while (io_scan_more(&scanner) && !memmem(word.data, word.size, ".mtl", 4) &&
               !memmem(word.data, word.size, ".MTL", 4));
        if (!visit(user, io_unquoted((io_bytes){start, (size_t)(word.data + word.size - start)})))
            return false;
    }
    return true;
}

static bool read_library_once(io_obj_materials *materials, const io_file *file) {
    void **slot = io_map_slot(&materials->libraries_read, &materials->reader->scratch,
                              &materials->reader->context->job, file->name);
    if (!slot || *slot)
        return slot != NULL;
    *slot = materials;
    return io_mtl_read(materials->reader, file, &materials->parts);
}

/* Renaming a model and its MTL leaves the old name in the model. */
static const io_file *find_namesake(const io_obj_materials *materials) {
    io_bytes own = materials->reader->file.name;
    char name[1024];
    const char *dot = own.size && own.size + 4 < sizeof name ? memrchr(own.data, '.', own.size) : NULL;
    if (!dot)
        return NULL;
    int size = snprintf(name, sizeof name, "%.*s.mtl", (int)(dot - own.data), own.data);
    return io_reader_find(materials->reader, (io_bytes){0}, (io_bytes){name, (size_t)size});
}

static bool read_library(void *user, io_bytes name) {
    io_obj_materials *materials = user;
    const io_file *file = io_reader_find(materials->reader, materials->reader->file.name, name);
    if (!file)
        file = find_namesake(materials);
    if (!file && !materials->missing_library.size)
        materials->missing_library = name;
    return fr_job_check(&materials->reader->context->job) && (!file || read_library_once(materials, file));
}

/* The first material that no file has defined yet, or NULL. Blender has two names for having none. */
static const mention *find_undefined(const io_obj_materials *materials) {
    const mention *each = materials->used.first;
    while (each && (!io_map_find(&materials->parts, each->name) || io_bytes_are(each->name, "None") ||
                    io_bytes_are(each->name, "(null)")))
        each = each->next;
    return each;
}

/* Reads the MTL that defines materials which are still wanted, if exactly one does. */
static bool read_stand_in(io_obj_materials *materials) {
    const io_file *found = NULL;
    for (const io_file_link *link = materials->reader->files.latest; link; link = link->earlier) {
        const io_file *file = link->file;
        bool defines = false;
        if (file->content.size && io_mtl_recognise(file->content) &&
            !io_mtl_defines_any(materials->reader, file, &materials->parts, &defines))
            return false;
        if (defines && found) {
            io_warn(materials->reader->context,
                    "both \"%.*s\" and \"%.*s\" define the model's materials; name one in its mtllib line",
                    IO_SHOWN(file->name), IO_SHOWN(found->name));
            return true;
        }
        found = defines ? file : found;
    }
    if (!found)
        return true;
    bool ok = io_mtl_read(materials->reader, found, &materials->parts);
    if (!find_undefined(materials))
        materials->missing_library.size = 0;
    return ok;
}

bool io_obj_read_materials(io_obj_materials *materials) {
    for (const mention *each = materials->libraries.first; each; each = each->next)
        if (!visit_libraries(each->name, read_library, materials))
            return false;
    const io_file *namesake = materials->libraries.first ? NULL : find_namesake(materials);
    if (namesake && !read_library_once(materials, namesake))
        return false;
    if ((materials->missing_library.size || !materials->libraries_read.root) && find_undefined(materials) &&
        !read_stand_in(materials))
        return false;
    const mention *undefined = find_undefined(materials);
    if (materials->missing_library.size)
        io_warn(materials->reader->context,
                "the material file \"%.*s\" is missing; send it with the model, in a ZIP or a form",
                IO_SHOWN(materials->missing_library));
    if (undefined && (materials->libraries_read.root || !materials->missing_library.size))
        io_warn(materials->reader->context, "no material file defines \"%.*s\", so it was drawn grey",
                IO_SHOWN(undefined->name));
    return true;
}

/* The first "m" or "M" from `at`, or the end. Numbers have none, so this passes most of a file at once. */
static const char *find_letter_m(const char *at, const char *end) {
    for (size_t size; at < end; at += size) {
        size = FR_MIN((size_t)(end - at), 1024);
        const char *lower = memchr(at, 'm', size);
        const char *upper = memchr(at, 'M', lower ? (size_t)(lower - at) : size);
        if (upper || lower)
            return upper ? upper : lower;
    }
    return end;
}

bool io_obj_references(io_reader *reader, io_reference_visitor *visit, void *user) {
    io_scanner scanner;
    if (!io_scan_begin(&scanner, reader->context, &reader->scratch, "OBJ", reader->file.content))
        return false;
    for (const char *letter; (letter = find_letter_m(scanner.at, scanner.end)) < scanner.end;) {
        const char *line_end = memrchr(scanner.at, '\n', (size_t)(letter - scanner.at));
        scanner.at = line_end ? line_end + 1 : scanner.at;
        bool names_libraries = io_word_is(io_scan_word(&scanner), "mtllib");
        io_bytes rest = io_scan_rest(&scanner);
        if (names_libraries && !visit_libraries(rest, visit, user))
            return false;
    }
    return true;
}
