#include "assets/s3/xml.h"

#include <expat.h>
#include <limits.h>
#include <stdio.h>

typedef struct walk {
    api_s3_xml_visitor *visit;
    void *user;
    char path[256], text[8 << 10]; /* a key has up to 1,024 bytes, and three times that when encoded */
    size_t text_size;
    bool overflowed;
} walk;

static void on_start(void *user, const char *name, const char **attributes) {
    (void)attributes;
    walk *self = user;
    size_t used = strlen(self->path), room = sizeof self->path - used;
    self->overflowed |= (size_t)snprintf(self->path + used, room, "/%s", name) >= room;
    self->text_size = 0;
}

static void on_text(void *user, const char *text, int size) {
    walk *self = user;
    self->overflowed |= (size_t)size >= sizeof self->text - self->text_size;
    if (self->overflowed)
        return;
    memcpy(self->text + self->text_size, text, (size_t)size);
    self->text_size += (size_t)size;
}

static void on_end(void *user, const char *name) {
    walk *self = user;
    if (self->overflowed)
        return;
    self->text[self->text_size] = 0;
    self->visit(self->user, self->path, self->text);
    self->path[strlen(self->path) - strlen(name) - 1] = 0;
    self->text_size = 0;
}

bool api_s3_xml_walk(io_bytes document, api_s3_xml_visitor *visit, void *user) {
    XML_Parser parser = document.size && document.size <= INT_MAX ? XML_ParserCreate(NULL) : NULL;
    if (!parser)
        return false;
    walk self = {.visit = visit, .user = user};
    XML_SetUserData(parser, &self);
    XML_SetElementHandler(parser, on_start, on_end);
    XML_SetCharacterDataHandler(parser, on_text);
    bool parsed = XML_Parse(parser, document.data, (int)document.size, XML_TRUE) == XML_STATUS_OK;
    XML_ParserFree(parser);
    return parsed && !self.overflowed;
}
