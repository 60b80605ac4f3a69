/* Base64 (RFC 4648), percent-escapes and data URIs (RFC 2397). Failures are IO_UNREADABLE, with a message that
 * a caller can put its own subject before. */
#ifndef IO_TEXT_BASE64_H
#define IO_TEXT_BASE64_H

#include "io/context.h"

/* Decodes into the arena, aligned to 16 bytes. Takes either alphabet, white space, and missing padding. */
bool io_base64_decode(fr_job *job, fr_arena *arena, io_bytes text, io_bytes *bytes);

/* 0 to 15, or -1. */
int io_hex_digit(char c);

/* Writes at most text.size bytes, and returns how many. A '%' without two hex digits stands for itself. */
size_t io_percent_decode(io_bytes text, char *bytes);

bool io_is_data_uri(io_bytes text);

/* Decodes into the arena, aligned to 16 bytes. The media type is ignored. */
bool io_data_uri_decode(fr_job *job, fr_arena *arena, io_bytes uri, io_bytes *bytes);

#endif
