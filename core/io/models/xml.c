#include "io/models/xml.h"

#include <expat.h>

#include "io/text/encoding.h"

enum { MAX_DEPTH = 64, CHUNK = 256 << 10 };

/* A declaration of a prefix, which lasts until its element ends. */
typedef struct binding {
    struct binding *earlier; /* of any prefix */
    void **slot, *hidden;    /* the prefix's place in the map, and what was there */
    int depth;
    bool foreign;
} binding;

typedef struct walk {
    io_context *context;
    fr_arena *arena;
    const char *format;
    const io_xml_handlers *handlers;
    void *user;
    XML_Parser parser;
    int kinds[MAX_DEPTH + 1];
    bool foreign_default[MAX_DEPTH + 1]; /* whether names without a prefix are of an unknown namespace */
    int depth;
    size_t skipped; /* open elements whose content is of no interest, which `depth` leaves out */
    const char *root_space;
    io_map prefixes;
    binding *latest;
    bool failed; /* with the job's error set */
} walk;

/* expat's allocator takes no argument of ours. This is set only while it parses. */
static _Thread_local walk *active;

static void *resize(void *block, size_t size) {
    void *resized = fr_realloc(&active->context->job, block, size, 1);
    active->failed |= !resized;
    return resized;
}

static void *allocate(size_t size) {
    return resize(NULL, size);
}

static void stop(walk *w) {
    w->failed = true;
    XML_StopParser(w->parser, XML_FALSE);
}

/* The prefix that an attribute declares, which is empty for the default namespace; or NULL. */
static const char *declared_prefix(const char *name) {
    if (name[0] != 'x' || name[1] != 'm' || strncmp(name, "xmlns", 5) != 0)
        return NULL;
    return name[5] == ':' ? name + 6 : name[5] ? NULL : name + 5;
}

static bool note_root_space(walk *w, const char *name, const char **attributes) {
    size_t size = strchr(name, ':') ? strcspn(name, ":") : 0;
    for (; attributes[0]; attributes += 2) {
        const char *prefix = declared_prefix(attributes[0]);
        if (prefix && strlen(prefix) == size && memcmp(prefix, name, size) == 0) {
            size_t bytes = strlen(attributes[1]) + 1;
            char *copy = fr_arena_alloc(w->arena, &w->context->job, bytes, 1);
            w->root_space = copy ? memcpy(copy, attributes[1], bytes) : NULL;
            return copy != NULL;
        }
    }
    return true;
}

static bool declare(walk *w, const char *prefix, const char *space) {
    bool foreign = strcmp(space, w->root_space) != 0 && !(w->handlers->knows && w->handlers->knows(space));
    if (!*prefix) {
        w->foreign_default[w->depth] = foreign && *space;
        return true;
    }
    binding *added = fr_arena_alloc(w->arena, &w->context->job, 1, sizeof *added);
    void **slot = added ? io_map_slot(&w->prefixes, w->arena, &w->context->job, io_bytes_of(prefix)) : NULL;
    if (!slot)
        return false;
    *added = (binding){w->latest, slot, *slot, w->depth, foreign};
    *slot = w->latest = added;
    return true;
}

static bool open_scope(walk *w, const char **attributes) {
    w->depth++;
    w->foreign_default[w->depth] = w->foreign_default[w->depth - 1];
    for (; attributes[0]; attributes += 2) {
        const char *prefix = declared_prefix(attributes[0]);
        if (prefix && !declare(w, prefix, attributes[1]))
            return false;
    }
    return true;
}

static void close_scope(walk *w) {
    for (; w->latest && w->latest->depth == w->depth; w->latest = w->latest->earlier)
        *w->latest->slot = w->latest->hidden;
    w->depth--;
}

static bool has_foreign_prefix(const walk *w, const char *name, const char *colon) {
    const binding *found = io_map_find(&w->prefixes, (io_bytes){name, (size_t)(colon - name)});
    return found && found->foreign;
}

static bool enter(walk *w, const char *name, const char **attributes) {
    if ((w->depth == 0 && !note_root_space(w, name, attributes)) || !open_scope(w, attributes))
        return false;
    int *kind = &w->kinds[w->depth];
    *kind = IO_XML_SKIP;
    const char *colon = strchr(name, ':');
    bool foreign = colon ? has_foreign_prefix(w, name, colon) : w->foreign_default[w->depth];
    if (!foreign && !w->handlers->start(w->user, kind[-1], colon ? colon + 1 : name, attributes, kind))
        return false;
    if (*kind == IO_XML_SKIP) {
        close_scope(w);
        w->skipped = 1;
    }
    return true;
}

static void on_start(void *user, const char *name, const char **attributes) {
    walk *w = user;
    if (w->failed)
        return;
    if (w->skipped) {
        w->skipped++;
        return;
    }
    if (w->depth == MAX_DEPTH) {
        io_fail(w->context, IO_UNREADABLE, "%s: the XML nests more than %d deep", w->format, MAX_DEPTH);
        stop(w);
        return;
    }
    if (!enter(w, name, attributes))
        stop(w);
}

static void on_end(void *user, const char *name) {
    (void)name;
    walk *w = user;
    if (w->failed)
        return;
    if (w->skipped) {
        w->skipped--;
        return;
    }
    int kind = w->kinds[w->depth];
    close_scope(w);
    if (w->handlers->end && !w->handlers->end(w->user, kind))
        stop(w);
}

static void on_doctype(void *user, const char *name, const char *system, const char *public, int internal) {
    (void)name, (void)system, (void)public, (void)internal;
    walk *w = user;
    io_fail(w->context, IO_UNREADABLE, "%s: the XML has a DOCTYPE, which the format forbids; remove it",
            w->format);
    stop(w);
}

static bool feed(walk *w, io_bytes text) {
    XML_SetUserData(w->parser, w);
    XML_SetElementHandler(w->parser, on_start, on_end);
    XML_SetStartDoctypeDeclHandler(w->parser, on_doctype);
    /* expat copies what it is given, and so gets a piece at a time. */
    for (size_t at = 0; at <= text.size; at += CHUNK) {
        size_t size = FR_MIN(text.size - at, CHUNK);
        if (!fr_job_check(&w->context->job))
            return false;
        if (XML_Parse(w->parser, text.data + at, (int)size, size < CHUNK) == XML_STATUS_OK && !w->failed)
            continue;
        if (!w->failed)
            io_fail(w->context, IO_UNREADABLE,
                    "%s: the XML is truncated or damaged (%s); export the model again", w->format,
                    XML_ErrorString(XML_GetErrorCode(w->parser)));
        if (w->context->job.error.code == IO_UNREADABLE)
            w->context->place = (io_place){IO_AT_LINE, io_xml_line()};
        return false;
    }
    return true;
}

bool io_xml_read(io_reader *reader, const char *format, io_bytes file, const io_xml_handlers *handlers,
                 void *user) {
    io_bytes text;
    if (!io_text_decode(&reader->context->job, &reader->scratch, file, &text))
        return false;
    walk w = {reader->context, &reader->scratch, format, handlers, user, .kinds = {IO_XML_DOCUMENT},
              .root_space = ""};
    active = &w;
    w.parser = XML_ParserCreate_MM("UTF-8", &(XML_Memory_Handling_Suite){allocate, resize, fr_free}, NULL);
    bool ok = w.parser && feed(&w, text);
    XML_ParserFree(w.parser);
    active = NULL;
    return ok;
}

const char *io_xml_attribute(const char **attributes, const char *name) {
    for (; attributes[0]; attributes += 2) {
        const char *own = name[0] == ':' ? strchr(attributes[0], ':') : attributes[0];
        if (own && own[0] == name[0] && strcmp(own, name) == 0 &&
            (name[0] != ':' ||
             !(declared_prefix(attributes[0]) || has_foreign_prefix(active, attributes[0], own))))
            return attributes[1];
    }
    return NULL;
}

const char *io_xml_keep(io_reader *reader, const char *value) {
    char *copy = io_reader_alloc(reader, strlen(value) + 1, 1);
    return copy ? memcpy(copy, value, strlen(value) + 1) : NULL;
}

uint64_t io_xml_line(void) {
#if XML_MAJOR_VERSION * 100 + XML_MINOR_VERSION >= 209
    return XML_GetCurrentLineNumber64(active->parser);
#else
    return XML_GetCurrentLineNumber(active->parser);
#endif
}
