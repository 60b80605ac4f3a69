/* The values of 3MF's attributes. */
#ifndef IO_MODELS_3MF_VALUES_H
#define IO_MODELS_3MF_VALUES_H

#include "io/context.h"

#define IO_3MF_NONE UINT32_MAX

/* An id, as the key of a map. */
static inline io_bytes io_3mf_key(const uint32_t *id) {
    return (io_bytes){(const char *)id, sizeof *id};
}

/* An id or index, or IO_3MF_NONE for an attribute that is missing or is none. Of a list, it is the first. */
uint32_t io_3mf_index(const char **attributes, const char *name);

/* Whether the text, which may be NULL, is exactly `count` numbers. */
bool io_3mf_numbers(const char *text, double *numbers, int count);

/* #RRGGBB or #RRGGBBAA; false for anything else, and for NULL. */
bool io_3mf_color(const char *text, fr_color *color);

/* Fails, naming the attribute and what it should be. */
bool io_3mf_refuse(io_context *context, const char **attributes, const char *name, const char *expected);

#endif
