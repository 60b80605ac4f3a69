#include "io/models/find.h"

#include <assert.h>
#include <stdio.h>

#include "io/models/formats.h"
#include "io/models/gzip.h"
#include "io/models/zip.h"
#include "io/text/names.h"

enum {
    MAX_ARCHIVE_DEPTH = 2, /* a 3MF is an archive itself, and may come in another */
    MAX_GZIP_DEPTH = 2,
    MAX_EMPTY_ARCHIVES = 8, /* such as textures.zip, that are passed over */
    MAX_NAMED = 4           /* other models, in the warning */
};

typedef struct search {
    io_reader *reader;
    uint64_t allowance;  /* bytes that may still be unpacked */
    int archives, gzips; /* around the file */
} search;

/* The files of one form or archive. */
typedef struct shelf {
    const io_file *files;
    io_file_kind *kinds;
    size_t count;
} shelf;

static bool index_files(io_reader *reader, const io_file *files, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!fr_job_check_at(&reader->context->job, i) ||
            (!io_file_is_litter(files[i].name) &&
             !io_file_index_add(&reader->files, &reader->scratch, &reader->context->job, &files[i])))
            return false;
    return true;
}

/* A compressed robot keeps its rank, but is known for one. */
static bool look_into_gzip(io_context *context, const io_file *file, io_file_kind *kind) {
    char room[4096];
    io_file start = {0};
    if (!io_gzip_peek(context, file->content, room, sizeof room, &start.content))
        return false;
    const io_format_row *row = io_file_classify(&start).row;
    if (row && row->assembles)
        kind->row = row;
    return true;
}

static bool classify_all(io_reader *reader, const io_file *files, size_t count, shelf *all) {
    assert(files || !count);
    *all = (shelf){files, io_reader_alloc(reader, count, sizeof(io_file_kind)), count};
    for (size_t i = 0; all->kinds && i < count; i++) {
        if (!io_file_is_litter(files[i].name))
            all->kinds[i] = io_file_classify(&files[i]);
        if (!fr_job_check(&reader->context->job) ||
            (all->kinds[i].rank == IO_RANK_COMPRESSED &&
             !look_into_gzip(reader->context, &files[i], &all->kinds[i])))
            return false;
    }
    return all->kinds != NULL;
}

static bool is_better(const shelf *all, size_t one, size_t other) {
    io_rank rank = all->kinds[one].rank;
    if (other == all->count)
        return rank != IO_RANK_NONE;
    return rank != all->kinds[other].rank ? rank > all->kinds[other].rank
                                          : all->files[one].content.size > all->files[other].content.size;
}

static bool assembles(const shelf *all, size_t index) {
    return all->kinds[index].row && all->kinds[index].row->assembles;
}

/* Without folders and extension. */
static io_bytes stem_of(io_bytes name) {
    size_t start = name.size;
    while (start > 0 && name.data[start - 1] != '/' && name.data[start - 1] != '\\')
        start--;
    const char *dot = start < name.size ? memrchr(name.data + start, '.', name.size - start) : NULL;
    return (io_bytes){name.data + start, dot ? (size_t)(dot - name.data) - start : name.size - start};
}

typedef struct mention {
    io_bytes stem;
    bool found;
} mention;

static bool note_mention(void *user, io_bytes name) {
    mention *wanted = user;
    wanted->found = wanted->found || io_names_match(stem_of(name), wanted->stem);
    return true;
}

/* A robot goes before its own meshes, which often come in more formats than it uses. */
static bool prefer_assembly(io_context *context, const shelf *all, size_t *best) {
    size_t chosen = all->count;
    for (size_t i = 0; i < all->count; i++) {
        if (!assembles(all, i) || !is_better(all, i, chosen))
            continue;
        mention wanted = {stem_of(all->files[*best].name), all->kinds[*best].rank <= IO_RANK_ADDED};
        if (!wanted.found && !io_model_references(context, &all->files[i], note_mention, &wanted))
            return false;
        chosen = wanted.found ? i : chosen;
    }
    *best = chosen < all->count ? chosen : *best;
    return true;
}

/* `*best` is the count if there is no model. An archive that has the name of a model in it stands for that. */
static bool choose(io_context *context, const shelf *all, io_bytes own_name, size_t *best, bool *by_name) {
    *best = all->count;
    for (size_t i = 0; i < all->count; i++) {
        io_rank rank = all->kinds[i].rank;
        io_bytes name = all->files[i].name;
        *by_name = own_name.size && rank != IO_RANK_NONE && rank != IO_RANK_ARCHIVE &&
                   name.size == own_name.size && memcmp(name.data, own_name.data, name.size) == 0;
        if (*by_name || is_better(all, i, *best))
            *best = i;
        if (*by_name)
            return true;
    }
    return *best == all->count || prefer_assembly(context, all, best);
}

static void name_the_others(io_context *context, const shelf *all, size_t chosen) {
    char names[160] = "";
    size_t others = 0, named = 0;
    for (size_t i = 0; i < all->count && all->kinds[chosen].rank != IO_RANK_PACKAGE; i++) {
        io_rank rank = all->kinds[i].rank;
        if (i == chosen || rank < IO_RANK_COMPRESSED || rank == IO_RANK_ARCHIVE ||
            (assembles(all, chosen) && !assembles(all, i)))
            continue;
        size_t size = strlen(names);
        if (others++ == named && named < MAX_NAMED &&
            size + FR_MIN(all->files[i].name.size, 80) + 5 < sizeof names)
            snprintf(names + size, sizeof names - size, "%s\"%.*s\"", named++ ? ", " : "",
                     IO_SHOWN(all->files[i].name));
    }
    if (others)
        io_warn(
            context,
            "there are %zu models among the files, and only \"%.*s\" was read, not %s%s; send each by itself",
            others + 1, IO_SHOWN(all->files[chosen].name), names, named < others ? " or the rest" : "");
}

static bool open_file(search *state, bool *empty);

/* Sets `*empty` instead of failing if none of the files is a model. */
static bool open_among(search *state, const io_file *files, size_t count, io_bytes own_name, bool *empty) {
    io_reader *reader = state->reader;
    shelf all;
    if (!classify_all(reader, files, count, &all))
        return false;
    *empty = true;
    for (int tries = 0; *empty && tries <= MAX_EMPTY_ARCHIVES; tries++) {
        size_t best;
        bool by_name = false;
        if (!choose(reader->context, &all, own_name, &best, &by_name))
            return false;
        if (best == count)
            break;
        reader->file = files[best];
        if (!state->archives && tries == 0)
            state->allowance = io_zip_allowance(&reader->context->limits, reader->file.content);
        if (!open_file(state, empty))
            return false;
        if (!*empty && !by_name)
            name_the_others(reader->context, &all, best);
        all.kinds[best].rank = IO_RANK_NONE;
    }
    return true;
}

/* Replaces a container by the model in it. The nearer a file is to the model, the sooner it is indexed. */
static bool open_file(search *state, bool *empty) {
    io_reader *reader = state->reader;
    io_context *context = reader->context;
    *empty = false;
    while (io_file_classify(&reader->file).rank == IO_RANK_COMPRESSED) {
        if (state->gzips++ == MAX_GZIP_DEPTH)
            return io_fail(context, FR_LIMIT_EXCEEDED,
                           "gzip: the file is compressed more than %d times over; unpack it", MAX_GZIP_DEPTH);
        if (!io_gzip_unpack(context, &reader->scratch, &reader->file, &state->allowance))
            return false;
    }
    if (!io_is_zip(reader->file.content))
        return true;
    if (state->archives++ == MAX_ARCHIVE_DEPTH)
        return io_fail(context, FR_LIMIT_EXCEEDED,
                       "ZIP: archives are nested more than %d deep; unpack the outer ones", MAX_ARCHIVE_DEPTH);
    const io_file *files;
    size_t count;
    bool ok =
        io_zip_unpack(context, &reader->scratch, reader->file.content, &state->allowance, &files, &count) &&
        open_among(state, files, count, reader->file.name, empty) && index_files(reader, files, count);
    state->archives--;
    return ok;
}

bool io_find_model(io_reader *reader, const io_file *file, const io_model_options *options) {
    search state = {.reader = reader};
    bool empty;
    file = file ? file : options->file_count == 1 ? options->files : NULL;
    if (file) {
        reader->file = *file;
        state.allowance = io_zip_allowance(&reader->context->limits, file->content);
    }
    if (!(file ? open_file(&state, &empty)
               : open_among(&state, options->files, options->file_count, (io_bytes){0}, &empty)))
        return false;
    if (empty)
        return io_fail(reader->context, IO_UNSUPPORTED_FORMAT, "the %s holds no model; put a file of %s in it",
                       io_is_zip(reader->file.content) ? "ZIP" : "form", io_format_titles().text);
    return index_files(reader, options->files, options->file_count);
}
