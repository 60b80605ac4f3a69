#include "console.h"

#include <ctype.h>
#include <limits.h>

#include "problem.h"

void cli_say(FILE *file, const char *format, ...) {
    char line[2 * PATH_MAX];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    for (char *at = line; *at; at++)
        if (iscntrl((unsigned char)*at))
            *at = '?';
    fprintf(file, "%s\n", line);
    fflush(file);
}

/* The core's errors, such as a lack of time, name no flag. */
static const char *cure_for(int code) {
    for (const api_problem *problem = api_problems; problem->status; problem++)
        if (problem->error == code)
            return problem->cure;
    return NULL;
}

/* The readers ask for a side file to be uploaded, which is no cure here. `otherwise` is for a message with
 * none. */
static cli_text reworded(const char *place, const char *message, const char *otherwise) {
    const char *upload = strstr(message, "; send it with the model");
    const char *cure = strchr(message, ';') ? NULL : otherwise;
    if (upload)
        cure = "put it in the model's folder, or name its folder with --side-files";
    cli_text result;
    snprintf(result.text, sizeof result.text, "%s%s%.*s%s%s", place, *place ? ": " : "",
             (int)(upload ? (size_t)(upload - message) : strlen(message)), message, cure ? "; " : "",
             cure ?: "");
    return result;
}

cli_text cli_error_text(const fr_error *error) {
    return reworded(error->field, error->message, cure_for(error->code));
}

void cli_report_warnings(const char *path, const io_warnings *warnings) {
    for (size_t i = 0; i < warnings->count; i++)
        cli_complain("%s: %s", path, reworded("warning", warnings->texts[i], NULL).text);
}

void cli_draw_progress(size_t done, size_t total, size_t failed) {
    static const char bar[] = "##############################";
    size_t width = sizeof bar - 1;
    fprintf(stderr, "\r[%-*.*s] %zu/%zu", (int)width, (int)(width * done / total), bar, done, total);
    if (failed)
        fprintf(stderr, ", %zu failed", failed);
}

void cli_clear_progress(void) {
    fputs("\r\033[K", stderr);
}
