/* The parts of a file's path. */
#ifndef IO_DISK_PATHS_H
#define IO_DISK_PATHS_H

#include <strings.h>
#include <sys/stat.h>

#include "io/context.h"

static inline bool io_is_standard_stream(const char *path) {
    return strcmp(path, "-") == 0;
}

static inline bool io_is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

/* In any letter case. */
static inline bool io_path_ends_with(const char *path, const char *ending) {
    size_t size = strlen(path), ending_size = strlen(ending);
    return size >= ending_size && strcasecmp(path + size - ending_size, ending) == 0;
}

/* For "%.*s": the length of the folders with their last slash, which is 0 for a bare name. */
static inline int io_folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash - path) + 1 : 0;
}

/* For "%.*s": the length without the extension and its dot. */
static inline int io_stem_length(const char *path) {
    const char *dot = strrchr(path + io_folder_length(path), '.');
    return dot ? (int)(dot - path) : (int)strlen(path);
}

/* What joins a folder to a name in it. */
static inline const char *io_slash_after(const char *folder) {
    return !*folder || io_path_ends_with(folder, "/") ? "" : "/";
}

#endif
