#include <stdlib.h>
#include <string.h>

#include "assimp/fbx6.h"

enum { VERSION_AT = 23, FIRST_RECORD_AT = 27, HEAD = 4096, MAX_DEPTH = 32, FIRST_MODERN_VERSION = 7000 };

typedef struct cursor {
    const char *start, *at, *end;
} cursor;

static bool is_binary(const converter_input *input) {
    return input->size >= FIRST_RECORD_AT && memcmp(input->data, "Kaydara FBX Binary", 18) == 0;
}

bool is_fbx6(const converter_input *input) {
    static const char key[] = "FBXVersion:";
    uint32_t version = FIRST_MODERN_VERSION;
    char head[HEAD] = "";
    memcpy(head, input->data, input->size < HEAD ? input->size : HEAD - 1);
    if (is_binary(input))
        memcpy(&version, head + VERSION_AT, sizeof version);
    else if (strstr(head, key))
        version = (uint32_t)strtoul(strstr(head, key) + strlen(key), NULL, 10);
    return version < FIRST_MODERN_VERSION;
}

__attribute__((noreturn)) static void fail(const cursor *in) {
    converter_fail(IO_EXIT_UNREADABLE, "the file is truncated or damaged at byte %td; export it again",
                   in->at - in->start);
}

static fbx_record *new_record(const char *key, size_t size) {
    fbx_record *record = converter_alloc(1, sizeof *record + size + 1);
    record->key = memcpy(record + 1, key, size);
    return record;
}

/* ---- Binary ------------------------------------------------------------------------------------------- */

static const char *take(cursor *in, size_t size) {
    if (size > (size_t)(in->end - in->at))
        fail(in);
    in->at += size;
    return in->at - size;
}

#define TAKE(in, type) (*(type *)memcpy(&(type){0}, take(in, sizeof(type)), sizeof(type)))

/* The binary form of "Class::name" is the name, the bytes 0 and 1, and the class. */
static fbx_value text_value(const char *data, uint32_t size) {
    const char *mark = memmem(data, size, "\0\1", 2);
    if (mark) {
        size_t name = (size_t)(mark - data), class = size - name - 2;
        char *turned = converter_alloc(size, 1);
        memcpy(mempcpy(mempcpy(turned, mark + 2, class), "::", 2), data, name);
        data = turned;
    }
    return (fbx_value){FBX_TEXT, size, .data = data};
}

/* Version 6 has no arrays, but gives a record a value for each element. */
static fbx_value take_value(cursor *in) {
    char type = *take(in, 1);
    if (type == 'S' || type == 'R') {
        uint32_t size = TAKE(in, uint32_t);
        const char *data = take(in, size);
        return type == 'S' ? text_value(data, size) : (fbx_value){FBX_BYTES, size, .data = data};
    }
    if (!type || !strchr("CYILFD", type))
        fail(in);
    return (fbx_value){.number = type == 'C'   ? TAKE(in, uint8_t)
                                 : type == 'Y' ? TAKE(in, int16_t)
                                 : type == 'I' ? TAKE(in, int32_t)
                                 : type == 'L' ? (double)TAKE(in, int64_t)
                                 : type == 'F' ? TAKE(in, float)
                                               : TAKE(in, double)};
}

static fbx_record *take_records(cursor in, int depth) {
    fbx_record *first = NULL, **last = &first;
    for (uint32_t end; in.at < in.end && (end = TAKE(&in, uint32_t)) != 0;) {
        uint32_t count = TAKE(&in, uint32_t), bytes = TAKE(&in, uint32_t);
        uint8_t key_size = TAKE(&in, uint8_t);
        if (end > (size_t)(in.end - in.start) || count > bytes || bytes > end || depth == MAX_DEPTH)
            fail(&in);
        cursor inside = {in.start, in.at, in.start + end};
        if (inside.end < inside.at)
            fail(&in);
        fbx_record *record = *last = new_record(take(&inside, key_size), key_size);
        last = &record->next;
        in.at = inside.end;
        if (depth == 0 && strcmp(record->key, "Takes") == 0)
            continue;
        record->values = converter_alloc(count, sizeof *record->values);
        while (record->count < count)
            record->values[record->count++] = take_value(&inside);
        record->first = take_records(inside, depth + 1);
    }
    return first;
}

/* ---- Text --------------------------------------------------------------------------------------------- */

/* Passes blanks, commas and comments. Returns the next byte, or 0 at the end. */
static char peek(cursor *in) {
    for (bool in_comment = false; in->at < in->end; in->at++) {
        in_comment = *in->at == ';' || (in_comment && *in->at != '\n');
        if (!in_comment && (unsigned char)*in->at > ' ' && *in->at != ',')
            return *in->at;
    }
    return '\0';
}

static size_t word_size(const cursor *in) {
    const char *at = in->at;
    while (at < in->end && (unsigned char)*at > ' ' && !strchr(",:;{}\"", *at))
        at++;
    return (size_t)(at - in->at);
}

static bool scan_value(cursor *in, fbx_value *value) {
    if (peek(in) == '"') {
        const char *end = memchr(in->at + 1, '"', (size_t)(in->end - in->at - 1));
        if (!end)
            fail(in);
        *value = (fbx_value){FBX_TEXT, (uint32_t)(end - in->at - 1), .data = in->at + 1};
        in->at = end + 1;
        return true;
    }
    size_t size = word_size(in);
    if (size == 0 || (in->at + size < in->end && in->at[size] == ':'))
        return false;
    char word[64] = "";
    memcpy(word, take(in, size), size < sizeof word ? size : sizeof word - 1);
    *value = (fbx_value){.number = strtod(word, NULL)}; /* a letter, as of a flag, is 0 */
    return true;
}

static fbx_record *scan_records(cursor *in, int depth) {
    fbx_record *first = NULL, **last = &first;
    while (peek(in) && peek(in) != '}') {
        size_t size = word_size(in);
        fbx_record *record = *last = new_record(take(in, size), size);
        last = &record->next;
        if (*take(in, 1) != ':' || depth == MAX_DEPTH)
            fail(in);
        converter_buffer values = {0};
        for (fbx_value value; scan_value(in, &value); record->count++)
            converter_append(&values, &value, sizeof value);
        record->values = values.data;
        if (peek(in) == '{') {
            take(in, 1);
            record->first = scan_records(in, depth + 1);
            take(in, 1);
        }
    }
    return first;
}

fbx_record *parse_fbx6(const converter_input *input) {
    cursor in = {input->data, input->data, input->data + input->size};
    if (!is_binary(input))
        return scan_records(&in, 0);
    take(&in, FIRST_RECORD_AT);
    return take_records(in, 0);
}
