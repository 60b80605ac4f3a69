#include "inputs.h"

#include <dirent.h>
#include <stdlib.h>

#include "console.h"
#include "io/disk/paths.h"
#include "io/disk/read.h"
#include "io/models/formats.h"
#include "io/models/gzip.h"
#include "io/models/map.h"
#include "io/text/encoding.h"

typedef struct listing {
    io_context *context;
    const cli_command *command;
    cli_inputs *inputs;
    fr_buffer items;
    size_t root_length; /* of the folder that was given, with its slash */
} listing;

/* A file in gzip counts by the extension before that. */
static bool is_model(const char *path) {
    const io_format_row *row = io_format_named(io_gzip_inner_name(io_bytes_of(path)));
    return row && io_format_is_offered(row);
}

/* Libraries of models keep descriptions in JSON too. A file that cannot be read is taken, and so reported. */
static bool mentions_a_scene(const char *path, io_limits limits) {
    io_context context = {.limits = limits};
    io_bytes text;
    bool mentions = !io_read_file(&context, path, &text) ||
                    !io_text_decode(&context.job, &context.arena, text, &text) ||
                    memmem(text.data, text.size, "\"scene\"", 7);
    fr_arena_free(&context.arena);
    return mentions;
}

static bool suits(const listing *list, const char *path) {
    const cli_command *meant_for = cli_command_for_file(path);
    switch (list->command->kind) {
    case CLI_TEST:
        return meant_for != NULL;
    case CLI_INFO:
        return is_model(path);
    case CLI_RENDER:
        return is_model(path) || (meant_for == list->command && mentions_a_scene(path, list->context->limits));
    default:
        return meant_for == list->command;
    }
}

static bool add(listing *list, const char *path, const char *name) {
    cli_input input = {path, name, io_printf(list->context, "%.*s", io_stem_length(name), name)};
    if (input.stem && io_path_ends_with(name, ".gz"))
        input.stem = io_printf(list->context, "%.*s", io_stem_length(input.stem), input.stem);
    return input.stem && fr_buffer_append(&list->items, &list->context->job, &input, sizeof input);
}

static int is_visible(const struct dirent *entry) {
    return entry->d_name[0] != '.';
}

/* The depth is bounded by the longest path that the system takes. */
static bool add_folder(listing *list, const char *folder) {
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_visible, alphasort);
    if (count < 0) {
        cli_complain("%s: %m", folder);
        list->inputs->failed_folders++;
    }
    bool added = true;
    for (int i = 0; i < count; i++) {
        const char *path =
            io_printf(list->context, "%s%s%s", folder, io_slash_after(folder), entries[i]->d_name);
        struct stat status;
        if (!path)
            added = false;
        else if (lstat(path, &status) == 0 && S_ISDIR(status.st_mode))
            added = added && add_folder(list, path);
        else if ((stat(path, &status) != 0 || S_ISREG(status.st_mode)) && suits(list, path))
            added = added && add(list, path, path + list->root_length);
        free(entries[i]);
    }
    free(entries);
    return added;
}

static bool add_operand(listing *list, const char *path) {
    if (io_is_standard_stream(path))
        return add(list, path, "stdin");
    if (!io_is_folder(path))
        return add(list, path, path + io_folder_length(path));
    cli_inputs *inputs = list->inputs;
    size_t before = list->items.size + inputs->failed_folders;
    inputs->from_folder = true;
    list->root_length = strlen(path) + strlen(io_slash_after(path));
    if (!add_folder(list, path))
        return false;
    if (list->items.size + inputs->failed_folders == before) {
        cli_complain("%s: the folder has no file for \"frusta %s\"", path, list->command->name);
        inputs->failed_folders++;
    }
    return true;
}

static void keep_extension(cli_input *input) {
    input->stem = input->name;
}

/* Without the parts that would lead out of the output's folder. */
static void keep_folders(cli_input *input) {
    const char *name = input->path;
    for (const char *up; (up = strstr(name, "../"));)
        name = up + 3;
    input->name = input->stem = name + strspn(name, "/");
}

/* Calls `lengthen` on each input whose stem is not unique. */
static bool tell_apart(io_context *context, cli_inputs *inputs, void (*lengthen)(cli_input *)) {
    io_map first_by_stem = {0};
    for (cli_input *input = inputs->items; input < inputs->items + inputs->count; input++) {
        void **first = io_map_slot(&first_by_stem, &context->arena, &context->job, io_bytes_of(input->stem));
        if (!first)
            return false;
        if (*first) {
            lengthen(*first);
            lengthen(input);
        }
        *first = input;
    }
    return true;
}

bool cli_list_inputs(io_context *context, const cli_options *options, cli_inputs *inputs) {
    *inputs = (cli_inputs){0};
    listing list = {.context = context, .command = options->command, .inputs = inputs};
    bool listed = true;
    for (size_t i = 0; listed && i < options->input_count; i++)
        listed = add_operand(&list, options->inputs[i]);
    inputs->items = list.items.data;
    inputs->count = list.items.size / sizeof *inputs->items;
    return io_adopt(context, list.items.data) && listed && tell_apart(context, inputs, keep_extension) &&
           tell_apart(context, inputs, keep_folders);
}
