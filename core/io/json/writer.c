#include "io/json/writer.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "io/text/encoding.h"

static void put(io_writer *writer, const char *bytes, size_t size) {
    if (!writer->failed && !fr_buffer_append(&writer->text, writer->job, bytes, size))
        writer->failed = true;
}

static void put_text(io_writer *writer, const char *text) {
    put(writer, text, strlen(text));
}

static void put_string(io_writer *writer, const char *text) {
    const uint8_t *end = (const uint8_t *)text + strlen(text);
    put_text(writer, "\"");
    while (*text) {
        unsigned char first = (unsigned char)*text;
        size_t size = first < 0x80 ? 1 : (size_t)io_utf8_length((const uint8_t *)text, end);
        char escape[8] = {'\\', *text};
        if (size == 0 || first < ' ')
            snprintf(escape, sizeof escape, "\\u%04x", size ? first : 0xfffdU);
        if (size == 0 || first < ' ' || first == '"' || first == '\\')
            put_text(writer, escape);
        else
            put(writer, text, size);
        text += FR_MAX(size, 1);
    }
    put_text(writer, "\"");
}

static void begin_value(io_writer *writer, const char *key) {
    if (!writer->failed && !fr_job_check_at(writer->job, ++writer->values))
        writer->failed = true;
    if (writer->needs_comma)
        put_text(writer, ",");
    if (key) {
        put_string(writer, key);
        put_text(writer, ":");
    }
    writer->needs_comma = true;
}

static void write_token(io_writer *writer, const char *key, const char *token) {
    begin_value(writer, key);
    put_text(writer, token);
}

static void begin_container(io_writer *writer, const char *key, const char *bracket) {
    write_token(writer, key, bracket);
    writer->needs_comma = false;
    writer->depth++;
}

static void end_container(io_writer *writer, const char *bracket) {
    put_text(writer, bracket);
    writer->needs_comma = true;
    if (--writer->depth == 0)
        put_text(writer, "\n");
}

void io_begin_object(io_writer *writer, const char *key) {
    begin_container(writer, key, "{");
}

void io_end_object(io_writer *writer) {
    end_container(writer, "}");
}

void io_begin_array(io_writer *writer, const char *key) {
    begin_container(writer, key, "[");
}

void io_end_array(io_writer *writer) {
    end_container(writer, "]");
}

void io_write_null(io_writer *writer, const char *key) {
    write_token(writer, key, "null");
}

void io_write_bool(io_writer *writer, const char *key, bool value) {
    write_token(writer, key, value ? "true" : "false");
}

/* By hand, because an image is millions of these and printf takes five times as long. */
void io_write_integer(io_writer *writer, const char *key, int64_t value) {
    char digits[24];
    char *end = digits + sizeof digits;
    char *first = end;
    uint64_t rest = value < 0 ? -(uint64_t)value : (uint64_t)value;
    do
        *--first = (char)('0' + rest % 10);
    while (rest /= 10);
    if (value < 0)
        *--first = '-';
    begin_value(writer, key);
    put(writer, first, (size_t)(end - first));
}

/* The program that holds this library may have set a locale whose decimal mark is a comma, or several bytes. */
static void use_decimal_point(char *number) {
    char *mark = number + strspn(number, "-0123456789");
    size_t size = strcspn(mark, "0123456789e");
    if (size) {
        memmove(mark + 1, mark + size, strlen(mark + size) + 1);
        *mark = '.';
    }
}

static void write_real(io_writer *writer, const char *key, double value, bool single) {
    if (!isfinite(value) || writer->failed) {
        io_write_null(writer, key);
        return;
    }
    if (fabs(value) < 1e15 && value == trunc(value)) {
        io_write_integer(writer, key, (int64_t)value);
        return;
    }
    char text[32];
    int digits = single ? FLT_DIG + 1 : DBL_DIG;
    do
        snprintf(text, sizeof text, "%.*g", digits++, value);
    while ((single ? (float)strtod(text, NULL) : strtod(text, NULL)) != value);
    use_decimal_point(text);
    write_token(writer, key, text);
}

void io_write_number(io_writer *writer, const char *key, double value) {
    write_real(writer, key, value, false);
}

void io_write_float(io_writer *writer, const char *key, float value) {
    write_real(writer, key, value, true);
}

void io_write_string(io_writer *writer, const char *key, const char *text) {
    begin_value(writer, key);
    if (text)
        put_string(writer, text);
    else
        put_text(writer, "null");
}

static bool all_finite(const double *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return false;
    return true;
}

void io_write_numbers(io_writer *writer, const char *key, const double *values, size_t count) {
    if (!all_finite(values, count)) {
        io_write_null(writer, key);
        return;
    }
    io_begin_array(writer, key);
    for (size_t i = 0; i < count; i++)
        io_write_number(writer, NULL, values[i]);
    io_end_array(writer);
}

void io_write_vec2(io_writer *writer, const char *key, fr_vec2 value) {
    io_write_numbers(writer, key, (double[]){value.x, value.y}, 2);
}

void io_write_vec3(io_writer *writer, const char *key, fr_vec3 value) {
    io_write_numbers(writer, key, (double[]){value.x, value.y, value.z}, 3);
}

void io_write_vec4(io_writer *writer, const char *key, fr_vec4 value) {
    io_write_numbers(writer, key, (double[]){value.x, value.y, value.z, value.w}, 4);
}

static void write_matrix(io_writer *writer, const char *key, const void *rows, size_t order) {
    double values[16];
    memcpy(values, rows, order * order * sizeof *values);
    if (!all_finite(values, order * order)) {
        io_write_null(writer, key);
        return;
    }
    io_begin_array(writer, key);
    for (size_t row = 0; row < order; row++)
        io_write_numbers(writer, NULL, values + row * order, order);
    io_end_array(writer);
}

void io_write_mat3(io_writer *writer, const char *key, const fr_mat3 *matrix) {
    write_matrix(writer, key, matrix->m, 3);
}

void io_write_mat4(io_writer *writer, const char *key, const fr_mat4 *matrix) {
    write_matrix(writer, key, matrix->m, 4);
}

bool io_write_out(io_context *context, io_writer *writer, io_buffer_list *out) {
    if (writer->failed) {
        fr_free(writer->text.data);
        return false;
    }
    return io_adopt(context, writer->text.data) &&
           io_buffer_list_add(context, out, writer->text.data, writer->text.size);
}
