/* Writes JSON as it goes. After a failure the calls do nothing, so only the end needs a check.
 * `key` is NULL for the root and for the items of an array. A number that is not finite is written as null. */
#ifndef IO_JSON_WRITER_H
#define IO_JSON_WRITER_H

#include "io/buffer_list.h"

/* Start with `io_writer writer = {.job = &context->job}`. End with io_write_out, or fr_free(text.data). */
typedef struct io_writer {
    fr_job *job;
    fr_buffer text;
    size_t values;
    int depth;
    bool needs_comma, failed;
} io_writer;

void io_begin_object(io_writer *writer, const char *key);
void io_end_object(io_writer *writer);
void io_begin_array(io_writer *writer, const char *key);
void io_end_array(io_writer *writer);

void io_write_null(io_writer *writer, const char *key);
void io_write_bool(io_writer *writer, const char *key, bool value);
void io_write_integer(io_writer *writer, const char *key, int64_t value);
/* Both write few digits, but enough to read back the same value. */
void io_write_number(io_writer *writer, const char *key, double value);
void io_write_float(io_writer *writer, const char *key, float value);
/* Bytes that are not UTF-8 become U+FFFD, and NULL becomes null. */
void io_write_string(io_writer *writer, const char *key, const char *text);

/* An array, or null as a whole if any of its numbers is not finite. */
void io_write_numbers(io_writer *writer, const char *key, const double *values, size_t count);
void io_write_vec2(io_writer *writer, const char *key, fr_vec2 value);
void io_write_vec3(io_writer *writer, const char *key, fr_vec3 value);
void io_write_vec4(io_writer *writer, const char *key, fr_vec4 value);
/* An array of rows, or null likewise. */
void io_write_mat3(io_writer *writer, const char *key, const fr_mat3 *matrix);
void io_write_mat4(io_writer *writer, const char *key, const fr_mat4 *matrix);

/* Hands the text to the context's arena and adds it to `out`; or frees it and fails if any writing did. */
bool io_write_out(io_context *context, io_writer *writer, io_buffer_list *out);

#endif
