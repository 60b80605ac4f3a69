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
    const io_model_format *format;
    rank rank;
} row;

/* The first that recognises the content reads it. The header of a binary STL may start like anything. */
static const row FORMATS[] = {
    {&io_glb_format, RICH}, {&io_stl_format, PLAIN},         {&io_gltf_format, RICH},
    {&io_ply_format, RICH}, {&io_3mf_format, PACKAGE},       {&io_text_stl_format, PLAIN},
    {&io_obj_format, RICH}, {&io_inexact_stl_format, GUESS},
};

/* Else every format would search a file of blanks or zeros to its end for a first word. */
static io_bytes without_endless_blanks(io_bytes text) {
    size_t blanks = 0;
    while (blanks < FR_MIN(text.size, MAX_LEADING_BLANKS) && (uint8_t)text.data[blanks] <= ' ')
        blanks++;
    return (io_bytes){text.data, blanks == MAX_LEADING_BLANKS ? blanks : text.size};
}

static row classify(io_bytes content) {
    if (content.size == 0)
        return (row){NULL, NO_MODEL};
    if (io_is_zip(content))
        return (row){NULL, io_zip_names_a_3mf_part(content) ? RICH : ARCHIVE};
    io_text_sample sample;
    io_bytes text = without_endless_blanks(io_text_peek(content, &sample));
    row other = {NULL, io_is_foreign_model(content) ? FOREIGN : NO_MODEL};
    for (size_t i = 0; i < FR_COUNT(FORMATS); i++)
        if (FORMATS[i].rank > other.rank && FORMATS[i].format->recognise(content, text))
            return FORMATS[i].rank == GUESS && io_image_format(content) ? other : FORMATS[i];
    return other;
}

const io_model_format *io_model_format_of(io_bytes content) {
    return classify(content).format;
}

bool io_model_recognise(io_bytes content) {
    return classify(content).rank != NO_MODEL;
}

const io_file *io_model_choose(io_context *context, const io_file *files, size_t count) {
    const io_file *best = NULL;
    rank best_rank = NO_MODEL;
    size_t models = 0;
    for (const io_file *file = files; file < files + count; file++) {
        rank own = io_file_is_litter(file->name) ? NO_MODEL : classify(file->content).rank;
        models += own >= PLAIN;
        if (own > best_rank || (best && own == best_rank && file->content.size > best->content.size)) {
            best = file;
            best_rank = own;
        }
    }
    if (models > 1 && best_rank != PACKAGE)
        io_warn(context,
                "there are %zu models among the files, and only \"%.*s\" was read; send each by itself", models,
                IO_SHOWN(best->name));
    return best;
}
