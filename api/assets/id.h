/* Asset ids. One file's is its SHA-256. That of several is the SHA-256 of a line "HASH  NAME\n" for each, in
 * the byte order of their names. Stored folders and clients depend on both, so they can never change. */
#ifndef API_ASSETS_ID_H
#define API_ASSETS_ID_H

#include "io/models/model.h"

enum { API_ASSET_ID_LENGTH = 64 };

typedef struct api_asset_id {
    char text[API_ASSET_ID_LENGTH + 1]; /* lower-case hex */
} api_asset_id;

/* Whether the text is an id, in either letter case. */
bool api_asset_id_parse(io_bytes text, api_asset_id *id);

/* Files in the form that their id covers, so that one id always means the same asset. */
typedef struct api_upload {
    api_asset_id id;
    const io_file *files; /* sorted by name; a lone file has no name */
    size_t count;
    uint64_t bytes; /* of all contents */
} api_upload;

/* Takes at least one file. Several need names that differ and hold no control character. */
bool api_upload_identify(io_context *context, const io_file *files, size_t count, api_upload *upload);

#endif
