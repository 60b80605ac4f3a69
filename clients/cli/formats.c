#include "formats.h"

#include "io/disk/paths.h"
#include "io/photo/fspy.h"
#include "sinks/formats.h"

/* These are asked for by name, so that the route refuses them and no PNG passes for one. */
static const char *const FOREIGN_ENDINGS[] = {".gif", ".bmp", ".tif", ".tiff", ".exr", ".avif",
                                              ".tga", ".ppm", ".svg", ".pdf",  ".mp4"};

const char *cli_format_of_file(const char *path) {
    for (size_t i = 0; i < FR_COUNT(FOREIGN_ENDINGS); i++)
        if (io_path_ends_with(path, FOREIGN_ENDINGS[i]))
            return FOREIGN_ENDINGS[i] + 1;
    for (const api_format *each = api_formats; each->name; each++)
        for (size_t i = 0; i < FR_COUNT(each->endings) && each->endings[i]; i++)
            if (io_path_ends_with(path, each->endings[i]))
                return each->name;
    return NULL;
}

const char *cli_ending_for(const char *content_type) {
    for (const api_format *each = api_formats; content_type && each->name; each++)
        if (strcmp(content_type, each->content_type) == 0)
            return each->endings[0];
    return content_type && strcmp(content_type, IO_FSPY_MEDIA_TYPE) == 0 ? ".fspy" : NULL;
}
