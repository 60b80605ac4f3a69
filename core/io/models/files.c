#include "io/models/files.h"

#include "io/text/base64.h"
#include "io/text/names.h"

enum { MAX_NAME = IO_MAX_NAME, MAX_ENDING_FOLDERS = 8 };

/* Each component follows a slash, and none is "." or "..". */
typedef struct path {
    char text[2 * MAX_NAME + 2];
    size_t size;
} path;

static io_bytes bytes_of(const path *name) {
    return (io_bytes){name->text, name->size};
}

static bool is_separator(char c) {
    return c == '/' || c == '\\';
}

static void drop_last(path *name) {
    while (name->size > 0 && name->text[--name->size] != '/')
        continue;
}

static void walk(path *from, io_bytes name) {
    if (name.size && is_separator(name.data[0]))
        from->size = 0;
    for (size_t start = 0, end = 0; start < name.size; start = ++end) {
        while (end < name.size && !is_separator(name.data[end]))
            end++;
        io_bytes component = {name.data + start, end - start};
        if (io_bytes_are(component, "..")) {
            drop_last(from);
        } else if (component.size && !io_bytes_are(component, ".")) {
            from->text[from->size++] = '/';
            memcpy(from->text + from->size, component.data, component.size);
            from->size += component.size;
        }
    }
}

static void resolve(path *result, io_bytes referrer, io_bytes name) {
    result->size = 0;
    walk(result, io_name_shortened(referrer));
    drop_last(result);
    walk(result, io_name_shortened(name));
}

/* Folds as io_name_normalize does, and drops the accents of Latin-1. */
static void fold(const path *name, path *folded) {
    static const char plain[] = "aaaaaaaceeeeiiiidnooooo*ouuuuyps"
                                "aaaaaaaceeeeiiiidnooooo:ouuuuypy";
    io_name lower;
    io_name_normalize(bytes_of(name), true, &lower);
    folded->size = 0;
    for (size_t i = 0; i < lower.size; i++) {
        uint8_t c = (uint8_t)lower.text[i];
        if (c == 0xCC)
            i++;
        else
            folded->text[folded->size++] = (char)(c == 0xC3 ? plain[lower.text[++i] & 0x3F] : c);
    }
}

/* Drops the case of ASCII letters, except where one may be the second byte of a character. */
static void resolve_spelling(path *result, io_bytes referrer, const io_name *name) {
    resolve(result, referrer, io_name_bytes(name));
    for (size_t i = 1; i < result->size; i++)
        if (result->text[i] >= 'A' && result->text[i] <= 'Z' && !(result->text[i - 1] & 0x80))
            result->text[i] |= 0x20;
}

/* The last `folders` + 1 components, or the whole path with its first slash if it has fewer. */
static io_bytes ending(const path *name, int folders) {
    for (size_t at = name->size; at > 0; at--)
        if (name->text[at - 1] == '/' && folders-- == 0)
            return (io_bytes){name->text + at, name->size - at};
    return bytes_of(name);
}

static bool add_key(io_map *map, fr_arena *arena, fr_job *job, io_bytes key, const io_file *file) {
    void **slot = io_map_slot(map, arena, job, key);
    if (slot && !*slot)
        *slot = (void *)file;
    return slot != NULL;
}

static io_bytes unescaped(io_bytes name, char room[MAX_NAME]) {
    return (io_bytes){room, io_percent_decode(io_name_shortened(name), room)};
}

static bool add_endings(io_map *map, fr_arena *arena, fr_job *job, const path *name, const io_file *file) {
    for (int folders = 0; folders <= MAX_ENDING_FOLDERS; folders++)
        if (!add_key(map, arena, job, ending(name, folders), file))
            return false;
    return true;
}

static bool add_spellings(io_file_index *index, fr_arena *arena, fr_job *job, const io_file *file) {
    char room[MAX_NAME];
    io_bytes raw = unescaped(file->name, room);
    io_name spelling;
    io_name_normalize(raw, false, &spelling);
    io_map *map = &index->by_ending;
    size_t cursor = 0;
    do {
        path name, folded;
        resolve_spelling(&name, (io_bytes){0}, &spelling);
        if (!add_endings(map, arena, job, &name, file))
            return false;
        /* Folding is for real letters: those of the name as it is, and in CP437, which is a ZIP's default. */
        if (cursor <= 1) {
            fold(&name, &folded);
            if (!add_endings(&index->by_folded_ending, arena, job, &folded, file))
                return false;
        }
        map = &index->by_respelt_ending;
    } while (io_name_respell(raw, &cursor, &spelling));
    return fr_job_check(job);
}

bool io_file_index_add(io_file_index *index, fr_arena *arena, fr_job *job, const io_file *file) {
    io_file_link *link = fr_arena_alloc(arena, job, 1, sizeof *link);
    if (!link)
        return false;
    *link = (io_file_link){file, index->latest};
    index->latest = link;
    path name;
    resolve(&name, (io_bytes){0}, file->name);
    return name.size == 0 || (add_key(&index->by_path, arena, job, bytes_of(&name), file) &&
                              add_spellings(index, arena, job, file));
}

typedef struct match {
    const io_file *file;
    int folders; /* that it shares with the name; -1 before any is found */
} match;

static void find_longer_ending(const io_map *map, const path *name, match *best) {
    for (int folders = MAX_ENDING_FOLDERS; folders > best->folders; folders--) {
        const io_file *file = io_map_find(map, ending(name, folders));
        if (file)
            *best = (match){file, folders};
    }
}

static const io_file *find_by_ending(const io_file_index *index, io_bytes referrer, io_bytes name) {
    io_name from, spelling;
    io_name_normalize(referrer, false, &from);
    io_name_normalize(name, false, &spelling);
    path wanted, other;
    resolve_spelling(&wanted, io_name_bytes(&from), &spelling);
    match best = {NULL, -1};
    find_longer_ending(&index->by_ending, &wanted, &best);
    find_longer_ending(&index->by_respelt_ending, &wanted, &best);
    for (size_t cursor = 0; io_name_respell(name, &cursor, &spelling);) {
        resolve_spelling(&other, io_name_bytes(&from), &spelling);
        find_longer_ending(&index->by_ending, &other, &best);
    }
    fold(&wanted, &other);
    find_longer_ending(&index->by_folded_ending, &other, &best);
    return best.file;
}

const io_file *io_file_index_find(const io_file_index *index, io_bytes referrer, io_bytes name) {
    path wanted;
    resolve(&wanted, referrer, name);
    const io_file *file = io_map_find(&index->by_path, bytes_of(&wanted));
    if (file)
        return file;
    char room[MAX_NAME];
    io_bytes given = name;
    name = unescaped(name, room);
    resolve(&wanted, referrer, name);
    file = io_map_find(&index->by_path, bytes_of(&wanted));
    file = file ? file : find_by_ending(index, referrer, name);
    return file || !index->outer ? file : io_file_index_find(index->outer, referrer, given);
}

bool io_file_is_litter(io_bytes name) {
    path normal;
    resolve(&normal, (io_bytes){0}, name);
    return memmem(normal.text, normal.size, "/__MACOSX/", 10) || io_bytes_start_with(ending(&normal, 0), "._");
}
