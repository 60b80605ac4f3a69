/* Finding a side file on the disk, by the name that its author's machine gave it. */
#ifndef IO_DISK_LOCATE_H
#define IO_DISK_LOCATE_H

#include <limits.h>

#include "io/context.h"

/* Finds the regular file in or under `folder` that matches the longest tail of the reference, or else its last
 * name in the folder "textures". Backslashes, percent-escapes, letter case and code pages are forgiven. ".." is
 * never followed, so a stranger's model cannot draw other files into a picture or send them to a server. */
bool io_locate(io_bytes folder, io_bytes reference, char path[PATH_MAX]);

/* For an OBJ whose MTL was renamed or is not named: the name of the MTL beside it that has the model's own
 * name, or else of the only one there. */
bool io_locate_stand_in(const char *model, char name[NAME_MAX + 1]);

/* The folder beside or above a URDF in which its meshes may be: the ROS package that it is in, which has a
 * package.xml or keeps the URDF in a folder such as "urdf"; or else the folder "meshes" beside its own. */
bool io_locate_package(const char *robot, char folder[PATH_MAX]);

#endif
