#include "io/models/formats.h"

#include "io/images/image.h"
#include "io/models/foreign.h"
#include "io/models/zip.h"
#include "io/text/encoding.h"

enum { MAX_LEADING_BLANKS = 1 << 20 };

/* Among several files, the highest rank is taken for the model, and then the largest file. */
typedef enum rank {
    NO_MODEL,
    GUESS, /* as a buffer of a glTF might also look */
    FOREIGN,
    ARCHIVE,
    PLAIN, /* where a model comes in several formats, this is the one without its colours */
    RICH,
    PACKAGE /* the other files are its own parts */
} rank;

typedef struct row {
    const api_model_format *format;
    rank rank;
} row;

/* The first that recognises the content reads it. The header of a binary STL may start like anything. */
static const row FORMATS[] = {
    {&api_glb_format, RICH}, {&api_stl_format, PLAIN},         {&api_gltf_format, RICH},
    {&api_ply_format, RICH}, {&api_3mf_format, PACKAGE},       {&api_text_stl_format, PLAIN},
    {&api_obj_format, RICH}, {&api_inexact_stl_format, GUESS},
};

/* Else every format would search a file of blanks or zeros to its end for a first word. */
static api_bytes without_endless_blanks(api_bytes text) {
    size_t blanks = 0;
    while (blanks < FR_MIN(text.size, MAX_LEADING_BLANKS) && (uint8_t)text.data[blanks] <= ' ')
        blanks++;
    return (api_bytes){text.data, blanks == MAX_LEADING_BLANKS ? blanks : text.size};
}

static row classify(api_bytes content) {
    if (content.size == 0)
        return (row){NULL, NO_MODEL};
    if (api_is_zip(content))
        return (row){NULL, api_zip_names_a_3mf_part(content) ? RICH : ARCHIVE};
    api_text_sample sample;
    api_bytes text = without_endless_blanks(api_text_peek(content, &sample));
    row other = {NULL, api_is_foreign_model(content) ? FOREIGN : NO_MODEL};
    for (size_t i = 0; i < FR_COUNT(FORMATS); i++)
        if (FORMATS[i].rank > other.rank && FORMATS[i].format->recognise(content, text))
            return FORMATS[i].rank == GUESS && api_image_format(content) ? other : FORMATS[i];
    return other;
}

const api_model_format *api_model_format_of(api_bytes content) {
    return classify(content).format;
}

bool api_model_recognise(api_bytes content) {
    return classify(content).rank != NO_MODEL;
}

const api_file *api_model_choose(api_context *context, const api_file *files, size_t count) {
    const api_file *best = NULL;
    rank best_rank = NO_MODEL;
    size_t models = 0;
    for (const api_file *file = files; file < files + count; file++) {
        rank own = api_file_is_litter(file->name) ? NO_MODEL : classify(file->content).rank;
        models += own >= PLAIN;
        if (own > best_rank || (best && own == best_rank && file->content.size > best->content.size)) {
            best = file;
            best_rank = own;
        }
    }
    if (models > 1 && best_rank != PACKAGE)
        api_warn(context,
                 "there are %zu models among the files, and only \"%.*s\" was read; send each by itself",
                 models, API_SHOWN(best->name));
    return best;
}
