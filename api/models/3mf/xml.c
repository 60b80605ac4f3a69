#include "models/3mf/xml.h"

#include <expat.h>

#include "text/encoding.h"

enum { MAX_DEPTH = 64, CHUNK = 256 << 10 };

typedef struct walk {
    api_context *context;
    const char *format;
    const api_xml_handlers *handlers;
    void *user;
    XML_Parser parser;
    int kinds[MAX_DEPTH + 1];
    int depth;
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

static void on_start(void *user, const char *name, const char **attributes) {
    walk *w = user;
    if (w->failed)
        return;
    if (w->depth == MAX_DEPTH) {
        api_fail(w->context, API_UNREADABLE, "%s: the XML nests more than %d deep", w->format, MAX_DEPTH);
        stop(w);
        return;
    }
    int parent = w->kinds[w->depth++];
    int *kind = &w->kinds[w->depth];
    *kind = API_XML_SKIP;
    const char *colon = strchr(name, ':');
    if (parent != API_XML_SKIP &&
        !w->handlers->start(w->user, parent, colon ? colon + 1 : name, attributes, kind))
        stop(w);
}

static void on_end(void *user, const char *name) {
    (void)name;
    walk *w = user;
    if (w->failed)
        return;
    int kind = w->kinds[w->depth--];
    if (kind != API_XML_SKIP && w->handlers->end && !w->handlers->end(w->user, kind))
        stop(w);
}

static void on_doctype(void *user, const char *name, const char *system, const char *public, int internal) {
    (void)name, (void)system, (void)public, (void)internal;
    walk *w = user;
    api_fail(w->context, API_UNREADABLE, "%s: the XML has a DOCTYPE, which the format forbids; remove it",
             w->format);
    stop(w);
}

static bool feed(walk *w, api_bytes text) {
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
            api_fail(w->context, API_UNREADABLE,
                     "%s: the XML is truncated or damaged (%s); export the model again", w->format,
                     XML_ErrorString(XML_GetErrorCode(w->parser)));
        if (w->context->job.error.code == API_UNREADABLE)
            w->context->place = (api_place){API_AT_LINE, api_xml_line()};
        return false;
    }
    return true;
}

bool api_xml_read(api_reader *reader, const char *format, api_bytes file, const api_xml_handlers *handlers,
                  void *user) {
    api_bytes text;
    if (!api_text_decode(&reader->context->job, &reader->scratch, file, &text))
        return false;
    walk w = {reader->context, format, handlers, user, .kinds = {API_XML_DOCUMENT}};
    active = &w;
    w.parser = XML_ParserCreate_MM("UTF-8", &(XML_Memory_Handling_Suite){allocate, resize, fr_free}, NULL);
    bool ok = w.parser && feed(&w, text);
    XML_ParserFree(w.parser);
    active = NULL;
    return ok;
}

const char *api_xml_attribute(const char **attributes, const char *name) {
    for (; attributes[0]; attributes += 2) {
        const char *own = name[0] == ':' ? strchr(attributes[0], ':') : attributes[0];
        if (own && own[0] == name[0] && strcmp(own, name) == 0)
            return attributes[1];
    }
    return NULL;
}

uint64_t api_xml_line(void) {
#if XML_MAJOR_VERSION * 100 + XML_MINOR_VERSION >= 209
    return XML_GetCurrentLineNumber64(active->parser);
#else
    return XML_GetCurrentLineNumber(active->parser);
#endif
}
