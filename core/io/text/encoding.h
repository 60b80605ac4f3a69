/* Text as people save it: UTF-8, UTF-16 or UTF-32 with or without a byte-order mark, or Latin-1. */
#ifndef IO_TEXT_ENCODING_H
#define IO_TEXT_ENCODING_H

#include "io/context.h"

/* Gives valid UTF-8 without a mark, whose lines end in LF or CRLF. A byte that is no part of a UTF-8 sequence
 * is taken as Latin-1. `text` points into `raw` where nothing needs to change, and else into the arena. Only
 * memory and the deadline can fail it. */
bool io_text_decode(fr_job *job, fr_arena *arena, io_bytes raw, io_bytes *text);

/* The same for 8-bit text alone, with its line ends kept. Writes at most 2 * raw.size bytes, and returns how
 * many: raw.size if it was UTF-8 already. */
size_t io_text_repair(io_bytes raw, char *bytes);

typedef struct io_text_sample {
    char bytes[16384];
} io_text_sample;

/* For recognising content without allocating: the text after its mark, where only ASCII can be relied on. Of
 * UTF-16, UTF-32 or lines that end in CR it gives only the start, which it keeps in `sample`. */
io_bytes io_text_peek(io_bytes raw, io_text_sample *sample);

/* Whether the text is XML whose first element has that name. */
bool io_text_has_xml_root(io_bytes text, const char *name);

/* The length of the well-formed UTF-8 sequence of two to four bytes at `at`, or 0. */
int io_utf8_length(const uint8_t *at, const uint8_t *end);

/* The line, counted from 1, that holds a byte of decoded text. */
uint64_t io_text_line(io_bytes text, const char *at);

#endif
