/* Finding a side file on the disk, by the name that its author's machine gave it. */
#ifndef CLI_LOCATE_H
#define CLI_LOCATE_H

#include <limits.h>

#include "context.h"

/* Finds the regular file in or under `folder` that matches the longest tail of the reference, or else its last
 * name in the folder "textures". Backslashes, percent-escapes and letter case are forgiven. ".." is never
 * followed, so a stranger's model cannot draw other files into a picture or send them to a server. */
bool cli_locate(api_bytes folder, api_bytes reference, char path[PATH_MAX]);

#endif
