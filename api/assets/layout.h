/* The files that a folder or a bucket keeps assets in. docs/assets.md describes them. */
#ifndef API_ASSETS_LAYOUT_H
#define API_ASSETS_LAYOUT_H

#include <stdio.h>

#include "assets/id.h"

#define API_FORMAT_FILE "frusta-format"
#define API_FORMAT "1\n"
#define API_CONVERSIONS_ENDING ".converted"

typedef enum api_stored_kind {
    API_STORED_RECORD,     /* the upload; the asset exists if this does */
    API_STORED_CONVERSIONS /* what converters made of it, which they can make again */
} api_stored_kind;

typedef struct api_stored_name {
    char text[API_ASSET_ID_LENGTH + sizeof API_CONVERSIONS_ENDING];
} api_stored_name;

static inline api_stored_name api_stored_name_of(const api_asset_id *id, api_stored_kind kind) {
    api_stored_name name;
    snprintf(name.text, sizeof name.text, "%s%s", id->text,
             kind == API_STORED_RECORD ? "" : API_CONVERSIONS_ENDING);
    return name;
}

/* Whether a file's name is that of a record. One in upper case is not, as no request would find it. */
static inline bool api_names_record(const char *name, api_asset_id *id) {
    return api_asset_id_parse(io_bytes_of(name), id) && strcmp(name, id->text) == 0;
}

/* An asset as it was read. Start with zeros. */
typedef struct api_stored {
    bool found;
    fr_buffer record, conversions;
} api_stored;

static inline void api_stored_free(api_stored *stored) {
    fr_free(stored->record.data);
    fr_free(stored->conversions.data);
}

#endif
