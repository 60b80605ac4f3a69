#include "models/files.h"

#include "text/base64.h"

enum { MAX_NAME = 1024, MAX_ENDING_FOLDERS = 8 };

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

/* Drops letter case, and the accents of Latin-1: macOS stores them as marks of their own, and other systems as
 * one UTF-8 character or one byte. */
static void fold(path *name) {
    static const char plain[] = "aaaaaaaceeeeiiiidnooooo*ouuuuyps"
                                "aaaaaaaceeeeiiiidnooooo:ouuuuypy";
    size_t size = 0;
    for (size_t i = 0; i < name->size; i++) {
        uint8_t c = (uint8_t)name->text[i];
        uint8_t next = i + 1 < name->size ? (uint8_t)name->text[i + 1] : 0;
        bool leads = next >> 6 == 2;
        if (leads && (c == 0xC3 || c == 0xCC)) {
            if (c == 0xC3)
                name->text[size++] = plain[next & 0x3F];
            i++;
        } else if (!leads && c >= 0xC0) {
            name->text[size++] = plain[c & 0x3F];
        } else {
            name->text[size++] = (char)(c >= 'A' && c <= 'Z' ? c | 0x20 : c);
        }
    }
    name->size = size;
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

bool api_file_index_add(api_file_index *index, fr_arena *arena, fr_job *job, const api_file *file) {
    path name;
    resolve(&name, (api_bytes){0}, file->name);
    if (name.size == 0)
        return true;
    if (!add_key(&index->by_path, arena, job, bytes_of(&name), file))
        return false;
    char room[MAX_NAME];
    resolve(&name, (api_bytes){0}, unescaped(file->name, room));
    fold(&name);
    for (int folders = 0; folders <= MAX_ENDING_FOLDERS; folders++)
        if (!add_key(&index->by_ending, arena, job, ending(&name, folders), file))
            return false;
    return true;
}

const api_file *api_file_index_find(const api_file_index *index, api_bytes referrer, api_bytes name) {
    path wanted;
    resolve(&wanted, referrer, name);
    const api_file *file = api_map_find(&index->by_path, bytes_of(&wanted));
    if (file)
        return file;
    char room[MAX_NAME];
    resolve(&wanted, referrer, unescaped(name, room));
    file = api_map_find(&index->by_path, bytes_of(&wanted));
    fold(&wanted);
    for (int folders = MAX_ENDING_FOLDERS; !file && folders >= 0; folders--)
        file = api_map_find(&index->by_ending, ending(&wanted, folders));
    return file;
}

bool api_file_is_litter(api_bytes name) {
    path normal;
    resolve(&normal, (api_bytes){0}, name);
    return memmem(normal.text, normal.size, "/__MACOSX/", 10) || api_bytes_start_with(ending(&normal, 0), "._");
}
