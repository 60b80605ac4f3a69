/* Decimal numbers, whatever the locale and whichever program printed them. */
#ifndef API_TEXT_NUMBER_H
#define API_TEXT_NUMBER_H

#include "context.h"

typedef struct api_number {
    double value;      /* correctly rounded; infinite if too large */
    const char *end;   /* NULL if there was no number */
    const char *comma; /* its decimal comma, or NULL */
} api_number;

static inline bool api_is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* Reads the number that starts at `at`. It may have a decimal comma before a digit, or Fortran's D for E, or be
 * a NaN or an infinity as any C library prints them. */
api_number api_number_read(const char *at, const char *end);

#endif
