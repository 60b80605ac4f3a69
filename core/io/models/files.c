#include "io/models/files.h"

#include "io/text/base64.h"
#include "io/text/names.h"

enum { MAX_NAME = API_MAX_NAME, MAX_ENDING_FOLDERS = 8 };

/* Each component follows a slash, and none is "." or "..". */
typedef struct path {
    char text[2 * MAX_NAME + 2];
    size_t size;
} path;

static api_bytes bytes_of(const path *name) {
    return (api_bytes){name->text, name->size};
}

static bool is_separator(char c) {
    return c == '/' || c == '\\';
}

static api_bytes shortened(api_bytes name) {
    return name.size > MAX_NAME ? (api_bytes){name.data + name.size - MAX_NAME, MAX_NAME} : name;
}

static void drop_last(path *name) {
    while (name->size > 0 && name->text[--name->size] != '/')
        continue;
}

static void walk(path *from, api_bytes name) {
    if (name.size && is_separator(name.data[0]))
        from->size = 0;
    for (size_t start = 0, end = 0; start < name.size; start = ++end) {
        while (end < name.size && !is_separator(name.data[end]))
            end++;
        api_bytes component = {name.data + start, end - start};
        if (api_bytes_are(component, "..")) {
            drop_last(from);
        } else if (component.size && !api_bytes_are(component, ".")) {
            from->text[from->size++] = '/';
            memcpy(from->text + from->size, component.data, component.size);
            from->size += component.size;
        }
    }
}

static void resolve(path *result, api_bytes referrer, api_bytes name) {
    result->size = 0;
    walk(result, shortened(referrer));
    drop_last(result);
    walk(result, shortened(name));
}

/* Folds as api_name_normalize does, and drops the accents of Latin-1. */
static void fold(const path *name, path *folded) {
    static const char plain[] = "aaaaaaaceeeeiiiidnooooo*ouuuuyps"
                                "aaaaaaaceeeeiiiidnooooo:ouuuuypy";
    api_name lower;
    api_name_normalize(bytes_of(name), true, &lower);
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
static void resolve_spelling(path *result, api_bytes referrer, const api_name *name) {
    resolve(result, referrer, api_name_bytes(name));
    for (size_t i = 1; i < result->size; i++)
        if (result->text[i] >= 'A' && result->text[i] <= 'Z' && !(result->text[i - 1] & 0x80))
            result->text[i] |= 0x20;
}

/* The last `folders` + 1 components, or the whole path with its first slash if it has fewer. */
static api_bytes ending(const path *name, int folders) {
    for (size_t at = name->size; at > 0; at--)
        if (name->text[at - 1] == '/' && folders-- == 0)
            return (api_bytes){name->text + at, name->size - at};
    return bytes_of(name);
}

static bool add_key(api_map *map, fr_arena *arena, fr_job *job, api_bytes key, const api_file *file) {
    void **slot = api_map_slot(map, arena, job, key);
    if (slot && !*slot)
        *slot = (void *)file;
    return slot != NULL;
}

static api_bytes unescaped(api_bytes name, char room[MAX_NAME]) {
    return (api_bytes){room, api_percent_decode(shortened(name), room)};
}

static bool add_endings(api_map *map, fr_arena *arena, fr_job *job, const path *name, const api_file *file) {
    for (int folders = 0; folders <= MAX_ENDING_FOLDERS; folders++)
        if (!add_key(map, arena, job, ending(name, folders), file))
            return false;
    return true;
}

static bool add_spellings(api_file_index *index, fr_arena *arena, fr_job *job, const api_file *file) {
    char room[MAX_NAME];
    api_bytes raw = unescaped(file->name, room);
    api_name spelling;
    api_name_normalize(raw, false, &spelling);
    api_map *map = &index->by_ending;
    size_t cursor = 0;
    do {
        path name, folded;
        resolve_spelling(&name, (api_bytes){0}, &spelling);
        if (!add_endings(map, arena, job, &name, file))
            return false;
        /* Folding is for real letters: those of the name as it is, and in CP437, which is a ZIP's default. */
        if (cursor <= 1) {
            fold(&name, &folded);
            if (!add_endings(&index->by_folded_ending, arena, job, &folded, file))
                return false;
        }
        map = &index->by_respelt_ending;
    } while (api_name_respell(raw, &cursor, &spelling));
    return fr_job_check(job);
}

bool api_file_index_add(api_file_index *index, fr_arena *arena, fr_job *job, const api_file *file) {
    api_file_link *link = fr_arena_alloc(arena, job, 1, sizeof *link);
    if (!link)
        return false;
    *link = (api_file_link){file, index->latest};
    index->latest = link;
    path name;
    resolve(&name, (api_bytes){0}, file->name);
    return name.size == 0 || (add_key(&index->by_path, arena, job, bytes_of(&name), file) &&
                              add_spellings(index, arena, job, file));
}

typedef struct match {
    const api_file *file;
    int folders; /* that it shares with the name; -1 before any is found */
} match;

static void find_longer_ending(const api_map *map, const path *name, match *best) {
    for (int folders = MAX_ENDING_FOLDERS; folders > best->folders; folders--) {
        const api_file *file = api_map_find(map, ending(name, folders));
        if (file)
            *best = (match){file, folders};
    }
}

static const api_file *find_by_ending(const api_file_index *index, api_bytes referrer, api_bytes name) {
    api_name from, spelling;
    api_name_normalize(referrer, false, &from);
    api_name_normalize(name, false, &spelling);
    path wanted, other;
    resolve_spelling(&wanted, api_name_bytes(&from), &spelling);
    match best = {NULL, -1};
    find_longer_ending(&index->by_ending, &wanted, &best);
    find_longer_ending(&index->by_respelt_ending, &wanted, &best);
    for (size_t cursor = 0; api_name_respell(name, &cursor, &spelling);) {
        resolve_spelling(&other, api_name_bytes(&from), &spelling);
        find_longer_ending(&index->by_ending, &other, &best);
    }
    fold(&wanted, &other);
    find_longer_ending(&index->by_folded_ending, &other, &best);
    return best.file;
}

const api_file *api_file_index_find(const api_file_index *index, api_bytes referrer, api_bytes name) {
    path wanted;
    resolve(&wanted, referrer, name);
    const api_file *file = api_map_find(&index->by_path, bytes_of(&wanted));
    if (file)
        return file;
    char room[MAX_NAME];
    name = unescaped(name, room);
    resolve(&wanted, referrer, name);
    file = api_map_find(&index->by_path, bytes_of(&wanted));
    return file ? file : find_by_ending(index, referrer, name);
}

bool api_file_is_litter(api_bytes name) {
    path normal;
    resolve(&normal, (api_bytes){0}, name);
    return memmem(normal.text, normal.size, "/__MACOSX/", 10) || api_bytes_start_with(ending(&normal, 0), "._");
}
