#include "assimp/xml.h"

#include <string.h>

enum { CHUNK = 1 << 20 }; /* expat copies what it is given */

static XML_Parser parser;

void walk_xml(const converter_input *input, void *user, XML_StartElementHandler start,
              XML_EndElementHandler end, XML_CharacterDataHandler text) {
    parser = XML_ParserCreate("UTF-8");
    if (!parser)
        converter_fail_for_memory();
    XML_SetUserData(parser, user);
    XML_SetElementHandler(parser, start, end);
    XML_SetCharacterDataHandler(parser, text);
    for (size_t at = 0; at <= input->size; at += CHUNK) {
        size_t size = input->size - at < CHUNK ? input->size - at : CHUNK;
        if (XML_Parse(parser, input->data + at, (int)size, size < CHUNK) == XML_STATUS_OK)
            continue;
        if (XML_GetErrorCode(parser) == XML_ERROR_NO_MEMORY)
            converter_fail_for_memory();
        converter_fail(IO_EXIT_UNREADABLE, "the XML is truncated or damaged at line %lu (%s); export it again",
                       xml_line(), XML_ErrorString(XML_GetErrorCode(parser)));
    }
    XML_ParserFree(parser);
}

unsigned long xml_line(void) {
#if XML_MAJOR_VERSION * 100 + XML_MINOR_VERSION >= 209
    return XML_GetCurrentLineNumber64(parser);
#else
    return XML_GetCurrentLineNumber(parser);
#endif
}

const char *xml_attribute(const char **attributes, const char *name) {
    for (; attributes[0]; attributes += 2)
        if (strcmp(attributes[0], name) == 0)
            return attributes[1];
    return NULL;
}
