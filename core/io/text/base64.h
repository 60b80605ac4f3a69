/* Base64 (RFC 4648), percent-escapes and data URIs (RFC 2397). Failures are API_UNREADABLE, with a message that
 * a caller can put its own subject before. */
#ifndef IO_TEXT_BASE64_H
#define IO_TEXT_BASE64_H

#include "io/context.h"

/* Decodes into the arena, aligned to 16 bytes. Takes either alphabet, white space, and missing padding. */
bool api_base64_decode(fr_job *job, fr_arena *arena, api_bytes text, api_bytes *bytes);

/* 0 to 15, or -1. */
int api_hex_digit(char c);

/* Writes at most text.size bytes, and returns how many. A '%' without two hex digits stands for itself. */
size_t api_percent_decode(api_bytes text, char *bytes);

bool api_is_data_uri(api_bytes text);

/* Decodes into the arena, aligned to 16 bytes. The media type is ignored. */
bool api_data_uri_decode(fr_job *job, fr_arena *arena, api_bytes uri, api_bytes *bytes);

#endif
