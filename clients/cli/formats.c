#include "formats.h"

#include "paths.h"

typedef struct format {
    const char *name, *content_type;
    const char *ending;       /* the one that is written */
    const char *other_ending; /* or NULL */
} format;

/* A reply in JSON has an ending that keeps it apart from requests. */
static const format FORMATS[] = {
    {"png", "image/png", ".png", NULL},
    {"apng", "image/apng", ".png", ".apng"},
    {"jpeg", "image/jpeg", ".jpg", ".jpeg"},
    {"raw", "application/octet-stream", ".raw", NULL},
    {"json", "application/json", ".reply.json", ".json"},
    {"npy", "application/x-npy", ".npy", NULL},
    {"npz", "application/x-npz", ".npz", NULL},
};

/* These are asked for by name, so that the route refuses them and no PNG passes for one. */
static const char *const FOREIGN_ENDINGS[] = {".webp", ".gif", ".bmp", ".tif", ".tiff", ".exr",
                                              ".avif", ".tga", ".ppm", ".svg", ".pdf",  ".mp4"};

const char *cli_format_of_file(const char *path) {
    for (size_t i = 0; i < FR_COUNT(FOREIGN_ENDINGS); i++)
        if (cli_ends_with(path, FOREIGN_ENDINGS[i]))
            return FOREIGN_ENDINGS[i] + 1;
    for (const format *each = FORMATS; each < FORMATS + FR_COUNT(FORMATS); each++)
        if (cli_ends_with(path, each->ending) ||
            (each->other_ending && cli_ends_with(path, each->other_ending)))
            return each->name;
    return NULL;
}

const char *cli_ending_for(const char *content_type) {
    for (const format *each = FORMATS; content_type && each < FORMATS + FR_COUNT(FORMATS); each++)
        if (strcmp(content_type, each->content_type) == 0)
            return each->ending;
    return NULL;
}
