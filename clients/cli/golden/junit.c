#include "golden/junit.h"

#include <stdio.h>
#include <stdlib.h>

#include "files.h"
#include "io/text/encoding.h"

/* XML must be valid UTF-8 and has no way to write most control characters. */
static bool print_attribute(io_context *context, FILE *xml, const char *name, const char *value) {
    io_bytes text;
    if (!io_text_decode(&context->job, &context->arena, io_bytes_of(value), &text))
        return false;
    fprintf(xml, " %s=\"", name);
    for (const char *at = text.data; at < text.data + text.size; at++) {
        if (strchr("&<>\"", *at))
            fprintf(xml, "&#%d;", *at);
        else
            fputc((unsigned char)*at < ' ' ? '?' : *at, xml);
    }
    fputc('"', xml);
    return true;
}

static bool print_case(io_context *context, FILE *xml, const char *suite, const cli_result *result) {
    fputs("    <testcase", xml);
    if (!print_attribute(context, xml, "classname", suite) ||
        !print_attribute(context, xml, "name", result->name) ||
        !print_attribute(context, xml, "file", result->path))
        return false;
    fprintf(xml, " time=\"%.3f\"", result->seconds);
    if (!result->message) {
        fputs("/>\n", xml);
        return true;
    }
    fprintf(xml, ">\n      <%s", result->verdict == CLI_DIFFERED ? "failure" : "error");
    bool printed = print_attribute(context, xml, "message", result->message);
    fputs("/>\n    </testcase>\n", xml);
    return printed;
}

static bool print_suite(io_context *context, FILE *xml, const char *suite, const cli_result *results,
                        size_t count) {
    size_t counts[CLI_VERDICT_COUNT] = {0};
    double seconds = 0;
    for (size_t i = 0; i < count; i++) {
        counts[results[i].verdict]++;
        seconds += results[i].seconds;
    }
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite", xml);
    bool printed = print_attribute(context, xml, "name", suite);
    fprintf(xml, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" time=\"%.3f\">\n", count, counts[CLI_DIFFERED],
            counts[CLI_BROKEN], seconds);
    for (size_t i = 0; printed && i < count; i++)
        printed = print_case(context, xml, suite, &results[i]);
    fputs("  </testsuite>\n</testsuites>\n", xml);
    return printed;
}

bool cli_write_junit(io_context *context, const char *path, const char *suite, const cli_result *results,
                     size_t count) {
    char *text = NULL;
    size_t size = 0;
    FILE *xml = open_memstream(&text, &size);
    bool printed = xml && print_suite(context, xml, suite, results, count);
    if (!xml || fclose(xml) != 0)
        printed = io_fail(context, FR_OUT_OF_MEMORY, "out of memory for %s", path);
    io_buffer_list file = {0};
    bool written =
        printed && io_buffer_list_add(context, &file, text, size) && cli_write_file(context, path, &file);
    free(text);
    return written;
}
