#include "io/disk/locate.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "io/disk/paths.h"
#include "io/json/suggest.h"
#include "io/text/base64.h"
#include "io/text/names.h"

enum { MAX_REFERENCE = 1024, MAX_NAMES = 16, MAX_PACKAGE_DEPTH = 3 };

/* Adds a name to the path of a folder, as it is spelt there. A failure leaves the folder's path. */
static bool descend(char path[PATH_MAX], const char *name) {
    size_t size = strlen(path);
    if (size + 1 + FR_MAX(strlen(name), NAME_MAX) >= PATH_MAX)
        return false;
    const char *slash = io_slash_after(path);
    snprintf(path + size, PATH_MAX - size, "%s%s", slash, name);
    if (access(path, F_OK) == 0)
        return true;
    path[size] = '\0';
    DIR *folder = opendir(*path ? path : ".");
    if (!folder)
        return false;
    const struct dirent *entry;
    while ((entry = readdir(folder)) && !io_names_match(io_bytes_of(entry->d_name), io_bytes_of(name)))
        continue;
    bool found = entry != NULL;
    if (found)
        snprintf(path + size, PATH_MAX - size, "%s%s", slash, entry->d_name);
    closedir(folder);
    return found;
}

static bool try_names(io_bytes folder, const char *const *names, size_t count, char path[PATH_MAX]) {
    snprintf(path, PATH_MAX, "%.*s", (int)folder.size, folder.data);
    char name[MAX_REFERENCE + MAX_NAMES];
    size_t size = 0;
    for (size_t i = 0; i < count; i++) {
        size += (size_t)snprintf(name + size, sizeof name - size, "%s", names[i]);
        if (descend(path, name))
            size = 0;
        else if (i + 1 < count && name[size - 1] & 0x80)
            name[size++] = '\\'; /* in Shift-JIS, GBK and Big5, it may be the second byte of a character */
        else
            return false;
    }
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

/* Cuts `reference` up. */
static bool try_tails(io_bytes folder, char *reference, char path[PATH_MAX]) {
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

bool io_locate(io_bytes folder, io_bytes reference, char path[PATH_MAX]) {
    char text[MAX_REFERENCE];
    if (reference.size >= sizeof text)
        return false;
    snprintf(text, sizeof text, "%.*s", (int)reference.size, reference.data);
    if (try_tails(folder, text, path))
        return true;
    size_t size = io_percent_decode(reference, text);
    text[size] = '\0';
    return size < reference.size && try_tails(folder, text, path);
}

bool io_locate_package(const char *robot, char folder[PATH_MAX]) {
    char own[PATH_MAX], path[PATH_MAX + 16];
    snprintf(path, sizeof path, "%.*s.", io_folder_length(robot), robot);
    if (!realpath(path, own))
        return false;
    snprintf(folder, PATH_MAX, "%s", own);
    for (int depth = 0; depth <= MAX_PACKAGE_DEPTH && *folder; depth++, *strrchr(folder, '/') = '\0') {
        snprintf(path, sizeof path, "%s/package.xml", folder);
        if (access(path, F_OK) == 0)
            return true;
    }
    int parent = io_folder_length(own);
    bool usual = io_find_name(own + parent, (const char *[]){"urdf", "urdfs", "robot", "robots", NULL}) >= 0;
    return snprintf(folder, PATH_MAX, "%.*s%s", parent, own, usual ? "" : "meshes") < PATH_MAX;
}

bool io_locate_stand_in(const char *model, char name[NAME_MAX + 1]) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%.*s.", io_folder_length(model), model);
    DIR *folder = opendir(path);
    if (!folder)
        return false;
    const char *own = model + io_folder_length(model);
    const char *own_dot = strrchr(own, '.');
    io_bytes stem = {own, own_dot ? (size_t)(own_dot - own) : strlen(own)};
    size_t count = 0;
    bool namesake = false;
    for (const struct dirent *entry; !namesake && (entry = readdir(folder));) {
        const char *dot = strrchr(entry->d_name, '.');
        if (entry->d_name[0] == '.' || !dot || strcasecmp(dot, ".mtl") != 0)
            continue;
        count++;
        namesake = io_names_match(stem, (io_bytes){entry->d_name, (size_t)(dot - entry->d_name)});
        snprintf(name, NAME_MAX + 1, "%s", entry->d_name);
    }
    closedir(folder);
    return namesake || count == 1;
}
