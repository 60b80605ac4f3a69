/* The asset folder: a file for each asset, named by its id, under a quota. Any number of threads and processes
 * may use one folder at once. docs/assets.md describes the layout. */
#ifndef API_ASSETS_FOLDER_H
#define API_ASSETS_FOLDER_H

#include "assets/id.h"
#include "io/buffer_list.h"

typedef struct api_folder api_folder;

api_folder *api_folder_open(fr_job *job, const char *path, uint64_t quota);
void api_folder_close(api_folder *folder);

/* On return the record is on the disk. A file of that name that differs is replaced. */
bool api_folder_write(fr_job *job, api_folder *folder, const api_asset_id *id, const io_buffer_list *record);

/* Fills an empty buffer, which the caller frees after a failure too. It stays empty if `found` is false. */
bool api_folder_read(fr_job *job, api_folder *folder, const api_asset_id *id, fr_buffer *record, bool *found);

bool api_folder_remove(fr_job *job, api_folder *folder, const api_asset_id *id, bool *found);

/* True only if the file is surely gone, and not when the disk fails to say. */
bool api_folder_lacks(const api_folder *folder, const api_asset_id *id);

#endif
