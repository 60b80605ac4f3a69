#include "options.h"

#include <stdlib.h>

#include "flags/values.h"
#include "io/disk/paths.h"
#include "io/json/suggest.h"
#include "pool/machine.h"

typedef struct flag {
    const char *name;
    const char *value_name; /* NULL for a switch */
    unsigned commands;
    const char *help;
    api_flag_reader *read; /* NULL for a parameter, which the route checks */
    size_t offset;
    const char *key; /* of a parameter, if that is not its name */
} flag;

enum {
    PICTURES = CLI_RENDER | CLI_WARP,
    REPLIES = PICTURES | CLI_INFO | CLI_QUERY | CLI_CALIBRATE,
    ALL = REPLIES | CLI_TEST,
    FLAG_COLUMN = 25
};

static const char *read_percent(const char *text, void *value) {
    char *end;
    double percent = *(double *)value = strtod(text, &end);
    bool whole = end > text && (!*end || strcmp(end, "%") == 0);
    return whole && percent >= 0 && percent <= 100 ? NULL : "a percentage from 0 to 100, such as 0.1";
}

static const char *read_folder(const char *text, void *value) {
    *(const char **)value = text;
    return io_is_folder(text) ? NULL : "a folder that exists";
}

#define INTO(member, reader) .read = (reader), .offset = offsetof(cli_options, member)

static const flag FLAGS[] = {
    {"--output", "PATH", REPLIES, .help = "-o: a file, a folder, or - for standard output",
     INTO(output, api_flag_text)},
    {"--width", "PIXELS", CLI_RENDER, .help = "of the picture (512)"},
    {"--height", "PIXELS", CLI_RENDER, .help = "of the picture (512)"},
    {"--size", "PIXELS", CLI_RENDER, .help = "both at once: 256 or 320x200"},
    {"--width", "PIXELS", CLI_WARP, .help = "of the result (the image's)"},
    {"--height", "PIXELS", CLI_WARP, .help = "of the result (the image's)"},
    {"--format", "NAME", PICTURES, .help = "png, jpeg, apng, webp, raw, json, npy, npz, tar (as -o)"},
    {"--quality", "PERCENT", PICTURES, .help = "of JPEG (90) or WebP (80)"},
    {"--lossless", NULL, PICTURES, .help = "a WebP that keeps every pixel"},
    {"--compression", "NAME", PICTURES, .help = "of PNG and WebP: fast, or small and slower (fast)"},
    {"--background", "COLOR", PICTURES, .help = "such as white or '#202428' (transparent)"},
    {"--color", "COLOR", CLI_RENDER, .help = "instead of the model's own"},
    {"--view", "NAME", CLI_RENDER, .help = "front, back, left, right, top, bottom, isometric..."},
    {"--azimuth", "DEGREES", CLI_RENDER, .help = "around the model, from its front (30)"},
    {"--elevation", "DEGREES", CLI_RENDER, .help = "above its middle (20)"},
    {"--margin", "SHARE", CLI_RENDER, .help = "left free at each side (0.05)"},
    {"--distance", "UNITS", CLI_RENDER, .help = "from the model's middle (so that it fills the picture)"},
    {"--fov-y", "DEGREES", CLI_RENDER, .help = "the vertical angle of the perspective (40)", .key = "fov_y"},
    {"--up", "AXIS", CLI_RENDER, .help = "x, y or z (the file's; z for STL and 3MF, else y)"},
    {"--projection", "NAME", CLI_RENDER, .help = "perspective, orthographic, cavalier or cabinet"},
    {"--antialias", "SAMPLES", CLI_RENDER, .help = "1, 4 or 16 (4)"},
    {"--look", "NAME", CLI_RENDER, .help = "plain, studio (shadows) or traced (the best) (plain)"},
    {"--samples", "PATHS", CLI_RENDER, .help = "a pixel, for traced (enough for a clean picture)"},
    {"--environment", "LIGHT", CLI_RENDER, .help = "studio, daylight, room, or an .hdr or .exr file"},
    {"--ground", NULL, CLI_RENDER, .help = "a shadow under the model; --ground=false for none"},
    {"--tone-mapping", "NAME", CLI_RENDER, .help = "none, neutral, aces or agx (neutral; none for plain)",
     .key = "tone_mapping"},
    {"--exposure", "FACTOR", CLI_RENDER, .help = "multiplies the light (1)"},
    {"--wireframe", NULL, CLI_RENDER, .help = "the edges of the faces, instead of the faces"},
    {"--edges", "COLOR", CLI_RENDER, .help = "creases and borders, over the faces"},
    {"--line-width", "PIXELS", CLI_RENDER, .help = "of lines, wireframes and edges", .key = "line_width"},
    {"--point-size", "PIXELS", CLI_RENDER, .help = "of a cloud's points (to suit their number)",
     .key = "point_size"},
    {"--plate", "NUMBER", CLI_RENDER, .help = "of a slicer's project, or all (1)"},
    {"--variant", "NAME", CLI_RENDER, .help = "one of the model's sets of materials"},
    {"--lights", "model", CLI_RENDER, .help = "light the model by the lights in its file"},
    {"--animation", "NAME", CLI_RENDER, .help = "play the model's animation of that name or index"},
    {"--time", "SECONDS", CLI_RENDER, .help = "into the animation; several, with commas, make frames"},
    {"--turntable", "FRAMES", CLI_RENDER, .help = "an animated PNG or WebP of one turn"},
    {"--fps", "RATE", CLI_RENDER, .help = "frames a second, of an animated picture (20)"},
    {"--tessellation", "SHARE", CLI_RENDER | CLI_INFO,
     .help = "STEP's and IGES's error, of the diagonal (0.001)"},
    {"--quad", "X,Y,...", CLI_WARP, .help = "four corners, clockwise from the top left"},
    {"--upright", NULL, CLI_WARP, .help = "make the photograph's verticals vertical"},
    {"--crop", NULL, CLI_WARP, .help = "with --upright: leave no background around it"},
    {"--focal-length", "PIXELS", CLI_CALIBRATE, .help = "if it is known (found from the lines)",
     .key = "focal_length"},
    {"--format", "NAME", CLI_CALIBRATE, .help = "json or fspy (as -o ends)"},
    {"--filter", "NAME", CLI_WARP, .help = "linear or nearest (linear)"},
    {"--update", NULL, CLI_TEST, .help = "write the golden files that are missing or differ",
     INTO(update, api_flag_switch)},
    {"--tolerance", "LEVELS", CLI_TEST, .help = "how far a channel may differ (0)",
     INTO(tolerance, api_flag_length)},
    {"--max-different", "PERCENT", CLI_TEST, .help = "the pixels that may pass the tolerance (0)",
     INTO(max_different, read_percent)},
    {"--junit", "FILE", CLI_TEST, .help = "write a report in JUnit's XML", INTO(junit, api_flag_text)},
    {"--output", "FOLDER", CLI_TEST, .help = "-o: for the pictures of failures (beside each)",
     INTO(output, api_flag_text)},
    {"--limit", "COUNT", CLI_ASSETS, .help = "list no more than this (all)", INTO(limit, api_flag_count)},
    {"--after", "ID", CLI_ASSETS, .help = "start after this id"},
    {"--server", "URL", CLI_ASSETS, .help = "the frustad to ask", INTO(server, api_flag_text)},
    {"--threads", "COUNT", CLI_COPY, .help = "assets at once (8)", INTO(threads, api_flag_threads)},
    {"--url-key", "SECRET", CLI_SIGN, .help = "that of the server (the variable FRUSTA_URL_KEY)",
     INTO(url_keys, api_flag_url_keys)},
    {"--expires", "TIME", CLI_SIGN, .help = "in seconds since 1970 (never)", INTO(expires, api_flag_count)},
    {"--expires-in", "SECONDS", CLI_SIGN, .help = "the same, from now", INTO(expires_in, api_flag_count)},
    {"--server", "URL", CLI_SIGN, .help = "to put before the path", INTO(server, api_flag_text)},
    {"--side-files", "FOLDER", ALL, .help = "look here too for a model's textures and buffers",
     INTO(side_files, read_folder)},
    {"--server", "URL", ALL, .help = "ask this frustad, instead of working here", INTO(server, api_flag_text)},
    {"--token", "TEXT", ALL | CLI_ASSETS, .help = "for the server (the variable FRUSTA_TOKEN)",
     INTO(token, api_flag_token)},
    {"--threads", "COUNT", ALL, .help = "workers, or requests at once (the usable CPUs)",
     INTO(threads, api_flag_threads)},
    {"--simd", "SET", ALL, .help = "baseline, avx2 or avx512 (best)", INTO(simd, api_flag_simd)},
    {"--timeout", "SECONDS", ALL | CLI_ASSETS | CLI_COPY, .help = "for each input (none)",
     INTO(timeout, api_flag_seconds)},
    {"--max-json", "SIZE", ALL, .help = "of a JSON text (64M)", INTO(limits.max_json, api_flag_size)},
    {"--max-body", "SIZE", ALL, .help = "of each file that is read (4G)", INTO(limits.max_body, api_flag_size)},
    {"--max-pixels", "COUNT", ALL, .help = "over all frames (128M)", INTO(limits.max_pixels, api_flag_count)},
    {"--max-triangles", "COUNT", ALL, .help = "instances included (100M)",
     INTO(limits.max_triangles, api_flag_count)},
    {"--max-memory", "SIZE", ALL, .help = "in all (3/4 of the cgroup's or the machine's)",
     INTO(limits.max_memory, api_flag_size)},
    {"--quiet", NULL, ALL | CLI_COPY, .help = "-q: report nothing but failures", INTO(quiet, api_flag_switch)},
    {"--help", NULL, ~0U, .help = "-h: print this text", INTO(help, api_flag_switch)},
};

static const flag *const FLAGS_END = FLAGS + FR_COUNT(FLAGS);

/* A signed URL may hold any option of a preview. */
static bool takes(const cli_command *command, const flag *which) {
    return which->commands & (command->kind == CLI_SIGN && !which->read ? CLI_RENDER : command->kind);
}

void cli_print_flags(FILE *file, const cli_command *command) {
    for (const flag *each = FLAGS; each < FLAGS_END; each++)
        if (takes(command, each))
            fprintf(file, "  %s %-*s%s\n", each->name, FLAG_COLUMN - 1 - (int)strlen(each->name),
                    each->value_name ? each->value_name : "", each->help);
}

static io_bytes long_name(io_bytes name) {
    static const char *const shortened[] = {"--output", "--quiet", "--help"};
    for (size_t i = 0; i < FR_COUNT(shortened); i++)
        if (name.size == 2 && name.data[0] == '-' && name.data[1] == shortened[i][2])
            return io_bytes_of(shortened[i]);
    return name;
}

static const flag *find_flag(fr_job *job, const cli_command *command, io_bytes name) {
    const char *known[FR_COUNT(FLAGS) + 1] = {0}, **next = known;
    for (const flag *each = FLAGS; each < FLAGS_END; each++) {
        if (!takes(command, each))
            continue;
        if (io_bytes_are(long_name(name), each->name))
            return each;
        *next++ = each->name;
    }
    char given[96];
    snprintf(given, sizeof given, "%.*s", IO_SHOWN(name));
    fr_set_error(job, FR_INVALID_VALUE, NULL, "%s has no flag %s; %s", command->name, given,
                 io_suggest(given, known).text);
    return NULL;
}

static size_t parameter_index(const cli_options *options, const char *name) {
    size_t index = 0;
    while (index < options->parameter_count && strcmp(options->parameters[index].name, name) != 0)
        index++;
    return index;
}

const char *cli_parameter(const cli_options *options, const char *name) {
    size_t index = parameter_index(options, name);
    return index < options->parameter_count ? options->parameters[index].value : NULL;
}

static const char *key_of(const flag *which) {
    return which->key ?: which->name + 2;
}

const char *cli_flag_of(const char *parameter) {
    for (const flag *each = FLAGS; each < FLAGS_END; each++)
        if (strcmp(key_of(each), parameter) == 0)
            return each->name;
    return parameter;
}

static bool set(fr_job *job, cli_options *options, const flag *which, const char *text) {
    if (!which->read) {
        size_t index = parameter_index(options, key_of(which));
        options->parameters[index] = (api_parameter){key_of(which), text};
        options->parameter_count = FR_MAX(options->parameter_count, index + 1);
        return true;
    }
    const char *wanted = which->read(text, (char *)options + which->offset);
    return !wanted || fr_fail(job, FR_INVALID_VALUE, NULL, "%s must be %s", which->name, wanted);
}

/* Leaves `at` on the last argument that it used. */
static bool read_flag(fr_job *job, cli_options *options, char ***at) {
    const char *argument = **at, *next = (*at)[1];
    io_bytes name = {argument, strcspn(argument, "=")};
    const flag *found = find_flag(job, options->command, name);
    if (!found)
        return false;
    if (argument[name.size])
        return set(job, options, found, argument + name.size + 1);
    bool answered = next && !found->read && (strcmp(next, "true") == 0 || strcmp(next, "false") == 0);
    if (!found->value_name && !answered)
        return set(job, options, found, "true");
    if (!next || io_bytes_start_with(long_name(io_bytes_of(next)), "--"))
        return fr_fail(job, FR_INVALID_VALUE, NULL, "%s needs a value: %s %s", argument, argument,
                       found->value_name);
    ++*at;
    return set(job, options, found, next);
}

static bool complete_signing(fr_job *job, cli_options *options) {
    if (options->expires && options->expires_in)
        return fr_fail(job, FR_INVALID_VALUE, NULL, "--expires and --expires-in say the same; keep one");
    if (options->url_keys.count || options->help)
        return true;
    const char *keys = getenv("FRUSTA_URL_KEY");
    if (!keys)
        return fr_fail(job, FR_INVALID_VALUE, NULL,
                       "sign needs the server's secret; set FRUSTA_URL_KEY, or give --url-key");
    const char *wanted = api_flag_url_keys(keys, &options->url_keys);
    return !wanted || fr_fail(job, FR_INVALID_VALUE, NULL, "FRUSTA_URL_KEY must be %s", wanted);
}

bool cli_read_options(fr_job *job, const cli_command *command, int count, char **arguments,
                      cli_options *options) {
    *options = (cli_options){.command = command, .inputs = arguments, .limits = io_default_limits()};
    options->limits.max_body = UINT64_C(4) << 30;
    options->limits.max_memory = fr_usable_memory(FR_CGROUP_ROOT, FR_CGROUP_MEMBERSHIP) / 4 * 3;
    bool flags_ended = false;
    for (char **at = arguments; at < arguments + count; at++) {
        if (flags_ended || (*at)[0] != '-' || !(*at)[1])
            options->inputs[options->input_count++] = *at;
        else if (strcmp(*at, "--") == 0)
            flags_ended = true;
        else if (!read_flag(job, options, &at))
            return false;
    }
    if (command->kind == CLI_SIGN)
        return complete_signing(job, options);
    const char *token = getenv("FRUSTA_TOKEN");
    if (!options->server || options->token || !token || !*token)
        return true;
    const char *wanted = api_flag_token(token, &options->token);
    return !wanted || fr_fail(job, FR_INVALID_VALUE, NULL, "FRUSTA_TOKEN must be %s", wanted);
}
