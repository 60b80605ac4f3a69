/* What `frusta COMMAND` can be. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

/* A bit each, so that a flag can name the commands that take it. */
typedef enum cli_kind {
    CLI_RENDER = 1,
    CLI_WARP = 2,
    CLI_INFO = 4,
    CLI_QUERY = 8, /* JSON in, JSON out */
    CLI_TEST = 16,
    CLI_SIGN = 32,
    CLI_CALIBRATE = 64,
    CLI_ASSETS = 128,
    CLI_COPY = 256
} cli_kind;

typedef struct cli_command {
    const char *name;
    cli_kind kind;
    const char *route; /* for its request files; NULL if it has none of its own */
    const char *operands, *summary, *details;
} cli_command;

/* Ended by a row of zeros. */
extern const cli_command cli_commands[];

/* The command that a file is meant for by its name: NAME.COMMAND.json, or `render` for any other NAME.json.
 * NULL if it is no request: not JSON, or a reply that was saved. */
const cli_command *cli_command_for_file(const char *path);

#endif
