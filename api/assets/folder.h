/* The asset folder: a file for each asset, named by its id, under a quota. Any number of threads and processes
 * may use one folder at once. docs/assets.md describes the layout. */
#ifndef API_ASSETS_FOLDER_H
#define API_ASSETS_FOLDER_H

#include "assets/layout.h"
#include "assets/page.h"
#include "io/buffer_list.h"

typedef struct api_folder api_folder;

api_folder *api_folder_open(fr_job *job, const char *path, uint64_t quota);
/* For reading and listing alone: it changes nothing, and the folder must be there. */
api_folder *api_folder_open_to_read(fr_job *job, const char *path);
void api_folder_close(api_folder *folder);

/* On return the content is on the disk. A file of that name that differs is replaced. */
bool api_folder_write(fr_job *job, api_folder *folder, const api_asset_id *id, api_stored_kind kind,
                      const io_buffer_list *content);

/* The caller frees `stored` after a failure too. */
bool api_folder_read(fr_job *job, api_folder *folder, const api_asset_id *id, api_stored *stored);

/* The conversions alone. They stay empty if they are missing or cannot be read. */
void api_folder_read_conversions(const fr_job *job, const api_folder *folder, const api_asset_id *id,
                                 fr_buffer *conversions);

bool api_folder_remove(fr_job *job, api_folder *folder, const api_asset_id *id, bool *found);

bool api_folder_list(fr_job *job, const api_folder *folder, api_asset_page *page);

/* True only if the file is surely gone, and not when the disk fails to say. */
bool api_folder_lacks(const api_folder *folder, const api_asset_id *id);

#endif
