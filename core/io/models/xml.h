/* Walking an XML document with expat, under the budget and the deadline. Elements and attributes of unknown
 * namespaces are passed over (3MF Core Specification, 2.3.3.1). Prefixes are resolved here and not by expat,
 * since files use ones that they never declare; those count as known. */
#ifndef IO_MODELS_XML_H
#define IO_MODELS_XML_H

#include "io/models/reader.h"

/* What a start handler gives for an element whose content is of no interest. */
enum { IO_XML_SKIP = -1, IO_XML_DOCUMENT = 0 };

typedef struct io_xml_handlers {
    /* `parent` is the kind that was given to the enclosing element, and `kind` starts as IO_XML_SKIP. `name`
     * has no prefix. `attributes` alternates names and values, up to a NULL. */
    bool (*start)(void *user, int parent, const char *name, const char **attributes, int *kind);
    bool (*end)(void *user, int kind); /* may be NULL */
    /* Whether a namespace is read, besides that of the root element. NULL for no other. */
    bool (*knows)(const char *space);
} io_xml_handlers;

/* If a handler fails with IO_UNREADABLE, the context's place becomes its line. */
bool io_xml_read(io_reader *reader, const char *format, io_bytes file, const io_xml_handlers *handlers,
                 void *user);

/* For a handler: the line of its element. */
uint64_t io_xml_line(void);

/* A copy of a value, which lasts as long as the reading. */
const char *io_xml_keep(io_reader *reader, const char *value);

/* The value of an attribute, or NULL. A `name` that starts with a colon matches any known prefix. */
const char *io_xml_attribute(const char **attributes, const char *name);

#endif
