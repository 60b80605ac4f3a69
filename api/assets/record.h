/* The bytes that an upload is stored as; docs/assets.md describes them. */
#ifndef API_ASSETS_RECORD_H
#define API_ASSETS_RECORD_H

#include "assets/id.h"
#include "io/buffer_list.h"

/* The buffers point into the upload's files. */
bool api_record_pack(io_context *context, const api_upload *upload, io_buffer_list *record);

/* The upload points into the record. API_ASSET_DAMAGED unless it hashes to `id`. */
bool api_record_unpack(io_context *context, io_bytes record, const api_asset_id *id, api_upload *upload);

#endif
