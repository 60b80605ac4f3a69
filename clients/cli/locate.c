#include "locate.h"

#include <dirent.h>
#include <stdio.h>
#include <unistd.h>

#include "paths.h"
#include "text/base64.h"

enum { MAX_REFERENCE = 1024, MAX_NAMES = 16 };

/* Adds a name to the path of a folder, in the letter case that it has there. */
static bool descend(char path[PATH_MAX], const char *name) {
    size_t size = strlen(path);
    if (snprintf(path + size, PATH_MAX - size, "%s%s", cli_slash_after(path), name) >= (int)(PATH_MAX - size))
        return false;
    if (access(path, F_OK) == 0)
        return true;
    char *added = path + strlen(path) - strlen(name);
    *added = '\0';
    DIR *folder = opendir(*path ? path : ".");
    if (!folder)
        return false;
    const struct dirent *entry;
    while ((entry = readdir(folder)) && strcasecmp(entry->d_name, name) != 0)
        continue;
    bool found = entry != NULL;
    if (found)
        memcpy(added, entry->d_name, strlen(name));
    closedir(folder);
    return found;
}

static bool try_names(api_bytes folder, const char *const *names, size_t count, char path[PATH_MAX]) {
    snprintf(path, PATH_MAX, "%.*s", (int)folder.size, folder.data);
    for (size_t i = 0; i < count; i++)
        if (!descend(path, names[i]))
            return false;
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

/* Cuts `reference` up. */
static bool try_tails(api_bytes folder, char *reference, char path[PATH_MAX]) {
    const char *names[MAX_NAMES];
    size_t count = 0;
    for (const char *name; (name = strsep(&reference, "/\\"));) {
        if (!*name || strcmp(name, ".") == 0 || strcmp(name, "..") == 0)
            continue;
        if (count == MAX_NAMES)
            memmove(names, names + 1, --count * sizeof *names);
        names[count++] = name;
    }
    for (size_t first = 0; first < count; first++)
        if (try_names(folder, names + first, count - first, path))
            return true;
    return count && try_names(folder, (const char *[]){"textures", names[count - 1]}, 2, path);
}

bool cli_locate(api_bytes folder, api_bytes reference, char path[PATH_MAX]) {
    char text[MAX_REFERENCE];
    if (reference.size >= sizeof text)
        return false;
    snprintf(text, sizeof text, "%.*s", (int)reference.size, reference.data);
    if (try_tails(folder, text, path))
        return true;
    size_t size = api_percent_decode(reference, text);
    text[size] = '\0';
    return size < reference.size && try_tails(folder, text, path);
}
