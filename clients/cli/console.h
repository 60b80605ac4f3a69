/* Messages for the person at the terminal. Control characters, which a file's name or content may bring, are
 * shown as "?". */
#ifndef CLI_CONSOLE_H
#define CLI_CONSOLE_H

#include <stdio.h>

#include "io/context.h"

/* One line. */
void cli_say(FILE *file, const char *format, ...) FR_PRINTF(2, 3);
/* One line on standard error, after the program's name. */
#define cli_complain(format, ...) cli_say(stderr, "frusta: " format, __VA_ARGS__)

typedef struct cli_text {
    char text[sizeof(fr_error) + 96];
} cli_text;

/* The field, if there is one, and the message. */
cli_text cli_error_text(const fr_error *error);

void cli_report_warnings(const char *path, const io_warnings *warnings);

/* A bar on standard error's last line, which must be cleared before anything else is written. */
void cli_draw_progress(size_t done, size_t total, size_t failed);
void cli_clear_progress(void);

#endif
