/* Writing a file so that it appears whole and synced or not at all, whenever the process dies. The bytes go to
 * a temporary file in the folder `incoming`, which its writer keeps locked, and that is then renamed. */
#ifndef API_ASSETS_INCOMING_H
#define API_ASSETS_INCOMING_H

#include <dirent.h>

#include "io/buffer_list.h"

/* Creates or replaces `name` in `folder`. Returns 0, an errno, or ECANCELED with the job's error set. */
int api_incoming_write(fr_job *job, int incoming, int folder, const char *name, const io_buffer_list *content);

/* Removes the temporary files of writers that died. Other processes may be writing meanwhile. */
void api_incoming_sweep(int incoming);

/* A listing with a position of its own, or NULL. */
DIR *api_list_folder(int folder);

#endif
