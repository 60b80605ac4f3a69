/* Walking a whole XML document with expat. */
#ifndef CONVERTERS_ASSIMP_XML_H
#define CONVERTERS_ASSIMP_XML_H

#include <expat.h>

#include "common/converter.h"

/* Fails for text that is not well formed. `text` may be NULL. */
void walk_xml(const converter_input *input, void *user, XML_StartElementHandler start,
              XML_EndElementHandler end, XML_CharacterDataHandler text);

/* For a handler: the line that is being read. */
unsigned long xml_line(void);

/* The value of an attribute, or NULL. */
const char *xml_attribute(const char **attributes, const char *name);

#endif
