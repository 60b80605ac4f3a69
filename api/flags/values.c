#include "flags/values.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "schema/look.h"

static const double LARGEST = 0x1p53; /* the last whole number that a double holds exactly */

const char *api_flag_text(const char *text, void *value) {
    *(const char **)value = text;
    return *text ? NULL : "some text";
}

const char *api_flag_token(const char *text, void *value) {
    bool printable = *text != 0;
    for (const char *at = text; *at; at++)
        printable = printable && isgraph((unsigned char)*at);
    *(const char **)value = text;
    return printable ? NULL : "one or more ASCII characters with no spaces";
}

static bool is_origin(const char *text, size_t size) {
    const char *separator = memmem(text, size, "://", 3);
    if (!separator || separator == text)
        return false;
    const char *host = separator + 3;
    return host < text + size && host + strcspn(host, "/?#*\t\r\n") >= text + size;
}

const char *api_flag_origins(const char *text, void *value) {
    bool valid = text[strspn(text, ", ")] != 0;
    for (const char *at = text; *(at += strspn(at, ", ")); at += strcspn(at, ", "))
        valid = valid && is_origin(at, strcspn(at, ", "));
    *(const char **)value = text;
    return valid || strcmp(text, "*") == 0
               ? NULL
               : "* or origins such as https://example.com, with no path and with commas between them";
}

/* Digits with an optional fraction; NaN for the signs, exponents and words that strtod would also take. */
static double read_decimal(const char *text, const char **rest) {
    char *end;
    double number = strtod(text, &end);
    *rest = end;
    return end > text && end == text + strspn(text, "0123456789.") ? number : NAN;
}

/* NaN unless it is a number with an optional K, M, G or T. Bytes may be written "2GiB" or "2GB" too. */
static double read_amount(const char *text, bool bytes) {
    static const char prefixes[] = "KMGT";
    const char *rest;
    double number = read_decimal(text, &rest);
    const char *prefix = *rest ? strchr(prefixes, toupper((unsigned char)*rest)) : NULL;
    if (prefix) {
        number = round(number * pow(bytes ? 1024 : 1000, (double)(prefix - prefixes + 1)));
        rest += bytes && rest[1] == 'i' ? 2 : 1;
    }
    if (bytes && toupper((unsigned char)*rest) == 'B')
        rest++;
    return *rest ? NAN : number;
}

static bool store_whole(double number, double least, double most, uint64_t *value) {
    if (!(number >= least && number <= most && number == floor(number)))
        return false;
    *value = (uint64_t)number;
    return true;
}

const char *api_flag_port(const char *text, void *value) {
    return store_whole(read_amount(text, false), 0, 65535, value) ? NULL : "a port from 0 to 65535";
}

const char *api_flag_threads(const char *text, void *value) {
    return store_whole(read_amount(text, false), 1, 1024, value) ? NULL : "a whole number from 1 to 1024";
}

const char *api_flag_count(const char *text, void *value) {
    return store_whole(read_amount(text, false), 1, LARGEST, value) ? NULL
                                                                    : "a count above 0, such as 500 or 20M";
}

const char *api_flag_length(const char *text, void *value) {
    return store_whole(read_amount(text, false), 0, LARGEST, value) ? NULL : "a count such as 0, 256 or 1K";
}

const char *api_flag_size(const char *text, void *value) {
    return store_whole(read_amount(text, true), 1, LARGEST, value) ? NULL
                                                                   : "a size above 0, such as 512M or 1.5G";
}

const char *api_flag_seconds(const char *text, void *value) {
    const char *unit;
    double seconds = read_decimal(text, &unit);
    if (strcmp(unit, "ms") == 0)
        seconds /= 1000;
    else if (*unit && strcmp(unit, "s") != 0)
        seconds = NAN;
    *(double *)value = seconds;
    return seconds > 0 && seconds <= 86400 ? NULL
                                           : "seconds, above 0 and up to 86400, such as 30, 0.5 or 500ms";
}

const char *api_flag_simd(const char *text, void *value) {
    for (fr_simd simd = FR_SIMD_BEST; simd <= FR_SIMD_AVX512; simd++)
        if (strcasecmp(text, fr_simd_name(simd)) == 0) {
            *(fr_simd *)value = simd;
            return fr_simd_supported(simd) ? NULL : "an instruction set that this CPU has, or best";
        }
    return "best, baseline, avx2 or avx512";
}

const char *api_flag_look(const char *text, void *value) {
    for (fr_look look = FR_LOOK_PLAIN; api_look_names[look]; look++)
        if (strcasecmp(text, api_look_names[look]) == 0) {
            *(fr_look *)value = look;
            return NULL;
        }
    return "plain, studio or traced";
}

const char *api_flag_switch(const char *text, void *value) {
    bool on = strcmp(text, "1") == 0 || strcasecmp(text, "true") == 0;
    *(bool *)value = on;
    return on || strcmp(text, "0") == 0 || strcasecmp(text, "false") == 0 ? NULL : "1, 0, true or false";
}
