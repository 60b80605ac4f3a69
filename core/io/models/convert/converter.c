#include "io/models/convert/converter.h"

#include <dlfcn.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { PROBE_SECONDS = 5 };

const char *io_converter_name(io_converter converter) {
    static const char *const names[IO_CONVERTER_COUNT] = {[IO_DRACO] = "frusta-draco",
                                                          [IO_ASSIMP] = "frusta-assimp",
                                                          [IO_CAD] = "frusta-cad",
                                                          [IO_VRML] = "frusta-vrml"};
    return names[converter];
}

static bool is_in(const char *folder, const char *below, io_converter converter, char path[PATH_MAX]) {
    return snprintf(path, PATH_MAX, "%s%s/%s", folder, below, io_converter_name(converter)) < PATH_MAX &&
           access(path, X_OK) == 0;
}

/* The program; or the library that holds this code, such as Python's. */
static bool find_own_file(char path[PATH_MAX]) {
    static const char here = 0;
    Dl_info info;
    struct link_map *module = NULL;
    if (dladdr1(&here, &info, (void **)&module, RTLD_DL_LINKMAP) && module->l_name[0])
        return realpath(module->l_name, path) != NULL;
    return readlink("/proc/self/exe", path, PATH_MAX - 1) > 0;
}

bool io_converter_find(io_converter converter, char path[PATH_MAX]) {
    const char *chosen = getenv("FRUSTA_CONVERTER_DIR");
    if (chosen && *chosen)
        return is_in(chosen, "", converter, path);
    char folder[PATH_MAX] = "";
    char *slash = find_own_file(folder) ? strrchr(folder, '/') : NULL;
    if (slash) {
        *slash = '\0';
        if (is_in(folder, "/converters", converter, path) ||
            is_in(folder, "/../libexec/frusta", converter, path) ||
            is_in(folder, "/../../libexec/frusta", converter, path)) /* from lib/x86_64-linux-gnu */
            return true;
    }
    return is_in("/usr/local", "/libexec/frusta", converter, path) ||
           is_in("/usr", "/libexec/frusta", converter, path);
}

void io_describe_converters(char *text, size_t size) {
    char names[128] = "";
    io_conversion probe = {.format = "confinement", .title = "the trial"};
    for (io_converter each = 0; each < IO_CONVERTER_COUNT; each++)
        if (io_converter_is_installed(each)) {
            size_t used = strlen(names);
            if (used == 0)
                probe.converter = each;
            snprintf(names + used, sizeof names - used, "%s%s", used ? ", " : "", io_converter_name(each));
        }
    io_context context = {.job.deadline = fr_now() + PROBE_SECONDS, .limits = io_default_limits()};
    fr_buffer means = {0};
    if (!names[0])
        snprintf(text, size, "converters: none is installed");
    else if (io_convert(&context, &probe, &means))
        snprintf(text, size, "converters: %s; confined by %.*s", names, (int)means.size, (char *)means.data);
    else
        snprintf(text, size, "converters: %s; %s", names, context.job.error.message);
    fr_free(means.data);
}
