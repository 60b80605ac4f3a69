#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "assets/copy.h"
#include "assets/list.h"
#include "batch.h"
#include "console.h"
#include "golden/suite.h"
#include "io/json/suggest.h"
#include "io/models/formats.h"
#include "sign.h"

enum { SUCCEEDED, FAILED, MISUSED };

static void print_overview(FILE *file) {
    fputs("usage: frusta COMMAND [FLAG...] [INPUT...]\n\n"
          "Turns 3D models and scenes into pixels, with no GPU, display or server.\n\n"
          "commands:\n",
          file);
    for (const cli_command *command = cli_commands; command->name; command++)
        fprintf(file, "  %-12s%s\n", command->name, command->summary);
    fputs("\nexamples:\n"
          "  frusta render bunny.obj -o bunny.png\n"
          "  frusta render models/ -o thumbnails/\n"
          "  frusta info bunny.obj\n"
          "  frusta test suite/\n\n"
          "\"frusta COMMAND --help\" lists a command's flags; \"frusta --version\" prints the\nversion.\n",
          file);
}

static void print_formats(void) {
    int column = printf("formats:");
    for (const io_format_row *row = io_formats; row->format; row++) {
        if (!io_format_is_offered(row))
            continue;
        if (column + (int)strlen(row->title) >= 80)
            column = printf("\n%8s", "");
        column += printf(" %s", row->title);
    }
    puts("\n");
}

static void print_help(const cli_command *command) {
    printf("usage: frusta %s [FLAG...] %s\n\n%s\n", command->name, command->operands, command->details);
    if (command->kind == CLI_RENDER || command->kind == CLI_INFO)
        print_formats();
    puts("flags, with their defaults in brackets:");
    cli_print_flags(stdout, command);
}

static const cli_command *find_command(const char *name) {
    for (const cli_command *command = cli_commands; command->name; command++)
        if (strcmp(command->name, name) == 0)
            return command;
    const char *names[16] = {0};
    for (size_t i = 0; cli_commands[i].name; i++)
        names[i] = cli_commands[i].name;
    if (access(name, F_OK) == 0)
        cli_complain("%s is not a command; to draw it, run \"frusta render %s\"", name, name);
    else
        cli_complain("%s is not a command; %s", name, io_suggest(name, names).text);
    return NULL;
}

static bool input_is_redirected(void) {
    struct stat status;
    return fstat(STDIN_FILENO, &status) == 0 && !S_ISCHR(status.st_mode);
}

/* `assets` and `copy`, which read no models. */
static int run_on_assets(const cli_options *options) {
    const cli_command *command = options->command;
    if (command->kind == CLI_COPY ? options->input_count != 2 : options->input_count || !options->server) {
        cli_complain("write it as: frusta %s %s", command->name, command->operands);
        return MISUSED;
    }
    if (command->kind == CLI_COPY)
        return cli_copy_assets(options) ? SUCCEEDED : FAILED;
    cli_session session;
    if (!cli_session_open(&session, options))
        return FAILED;
    bool listed = cli_list_assets(&session);
    cli_session_close(&session);
    return listed ? SUCCEEDED : FAILED;
}

static int run(cli_options options) {
    const cli_command *command = options.command;
    if (command->kind & (CLI_ASSETS | CLI_COPY))
        return run_on_assets(&options);
    char *standard_input[] = {"-"};
    if (!options.input_count && command->route && input_is_redirected()) {
        options.inputs = standard_input;
        options.input_count = 1;
    }
    if (!options.input_count && command->kind != CLI_INFO) {
        cli_complain("%s needs an input: frusta %s %s", command->name, command->name, command->operands);
        return MISUSED;
    }
    if (command->kind == CLI_SIGN)
        return cli_sign(&options) ? SUCCEEDED : FAILED;
    cli_session session;
    if (!cli_session_open(&session, &options))
        return FAILED;
    bool passed = command->kind == CLI_TEST ? cli_run_suite(&session) : cli_run_batch(&session);
    cli_session_close(&session);
    return passed ? SUCCEEDED : FAILED;
}

int main(int count, char **arguments) {
    /* A write past the limit on file size then fails like any other, and is reported. */
    signal(SIGXFSZ, SIG_IGN);
    if (count < 2) {
        print_overview(stderr);
        return MISUSED;
    }
    if (strcmp(arguments[1], "--version") == 0) {
        puts("frusta " FR_VERSION);
        return SUCCEEDED;
    }
    bool help = io_find_name(arguments[1], (const char *[]){"--help", "-h", "help", NULL}) >= 0;
    if (help && count == 2) {
        print_overview(stdout);
        return SUCCEEDED;
    }
    const cli_command *command = find_command(arguments[help ? 2 : 1]);
    if (!command)
        return MISUSED;
    if (help) {
        print_help(command);
        return SUCCEEDED;
    }
    fr_job job = {0};
    cli_options options;
    if (!cli_read_options(&job, command, count - 2, arguments + 2, &options)) {
        cli_complain("%s", job.error.message);
        return MISUSED;
    }
    if (!options.help)
        return run(options);
    print_help(command);
    return SUCCEEDED;
}
