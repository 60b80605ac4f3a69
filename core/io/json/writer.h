/* Writes JSON as it goes. After a failure the calls do nothing, so only the end needs a check.
 * `key` is NULL for the root and for the items of an array. A number that is not finite is written as null. */
#ifndef IO_JSON_WRITER_H
#define IO_JSON_WRITER_H

#include "io/pieces.h"

/* Start with `api_writer writer = {.job = &context->job}`. End with api_write_out, or fr_free(text.data). */
typedef struct api_writer {
    fr_job *job;
    fr_buffer text;
    size_t values;
    int depth;
    bool needs_comma, failed;
} api_writer;

void api_begin_object(api_writer *writer, const char *key);
void api_end_object(api_writer *writer);
void api_begin_array(api_writer *writer, const char *key);
void api_end_array(api_writer *writer);

void api_write_null(api_writer *writer, const char *key);
void api_write_bool(api_writer *writer, const char *key, bool value);
void api_write_integer(api_writer *writer, const char *key, int64_t value);
/* Both write few digits, but enough to read back the same value. */
void api_write_number(api_writer *writer, const char *key, double value);
void api_write_float(api_writer *writer, const char *key, float value);
/* Bytes that are not UTF-8 become U+FFFD, and NULL becomes null. */
void api_write_string(api_writer *writer, const char *key, const char *text);

/* An array, or null as a whole if any of its numbers is not finite. */
void api_write_numbers(api_writer *writer, const char *key, const double *values, size_t count);
void api_write_vec2(api_writer *writer, const char *key, fr_vec2 value);
void api_write_vec3(api_writer *writer, const char *key, fr_vec3 value);
void api_write_vec4(api_writer *writer, const char *key, fr_vec4 value);
/* An array of rows, or null likewise. */
void api_write_mat3(api_writer *writer, const char *key, const fr_mat3 *matrix);
void api_write_mat4(api_writer *writer, const char *key, const fr_mat4 *matrix);

/* Hands the text to the context's arena and adds it to `out`; or frees it and fails if any writing did. */
bool api_write_out(api_context *context, api_writer *writer, api_pieces *out);

#endif
