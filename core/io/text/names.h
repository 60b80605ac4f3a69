/* File names that went through another system: a legacy code page, or another Unicode normal form. Nothing in
 * a model or an archive says which code page it has, so a name is not decoded but spelt in each of them. */
#ifndef IO_TEXT_NAMES_H
#define IO_TEXT_NAMES_H

#include "io/context.h"

enum { IO_MAX_NAME = 1024 };

/* Valid UTF-8 in normal form C. Bytes of a code page stand in it as io_text_decode would give them. */
typedef struct io_name {
    char text[2 * IO_MAX_NAME];
    size_t size;
} io_name;

/* The end of a name that is too long. */
static inline io_bytes io_name_shortened(io_bytes name) {
    return name.size > IO_MAX_NAME ? (io_bytes){name.data + name.size - IO_MAX_NAME, IO_MAX_NAME} : name;
}

static inline io_bytes io_name_bytes(const io_name *name) {
    return (io_bytes){name->text, name->size};
}

/* To fold is to drop letter case, and make spaces underscores as exporters do. Of a long name it keeps the last
 * IO_MAX_NAME bytes. */
void io_name_normalize(io_bytes raw, bool fold, io_name *name);

/* Gives the next way in which another system would have written the name, or false if there are no more.
 * `*cursor` starts as 0. An ASCII name has none. The first for a name that is not UTF-8 reads it as CP437. */
bool io_name_respell(io_bytes raw, size_t *cursor, io_name *name);

/* Whether the names are the same in some spelling, or once folded. */
bool io_names_match(io_bytes a, io_bytes b);

#endif
