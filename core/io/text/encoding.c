#include "io/text/encoding.h"

#include <stdatomic.h>

#include "pool/pool.h"

enum { REPLACEMENT = 0xFFFD, CHUNK = 64 << 10, LONGEST_SEQUENCE = 4 };

/* The code units after the byte-order mark. */
typedef struct units {
    const uint8_t *at, *end;
    int width; /* bytes */
    bool big_endian;
} units;

static uint32_t unit_at(const units *text) {
    uint32_t unit = 0;
    for (int i = 0; i < text->width; i++)
        unit = unit << 8 | text->at[text->big_endian ? i : text->width - 1 - i];
    return unit;
}

/* Every format that we read starts with ASCII, which gives away the width and order where there is no mark. */
static units detect(io_bytes raw) {
    const uint8_t *start = (const uint8_t *)(raw.size ? raw.data : "");
    for (size_t width = 4; width > 1; width /= 2)
        for (int big_endian = 0; big_endian < 2 && raw.size >= width; big_endian++) {
            units text = {start, start + raw.size / width * width, (int)width, big_endian};
            uint32_t first = unit_at(&text);
            if (first == 0xFEFF)
                text.at += width;
            if (first == 0xFEFF || (first >= '\t' && first < 0x7F))
                return text;
        }
    return (units){start + (io_bytes_start_with(raw, "\xEF\xBB\xBF") ? 3 : 0), start + raw.size, 1, false};
}

/* Unicode, table 3-7. */
int io_utf8_length(const uint8_t *at, const uint8_t *end) {
    int length = at[0] < 0xC2 ? 0 : at[0] < 0xE0 ? 2 : at[0] < 0xF0 ? 3 : at[0] < 0xF5 ? 4 : 0;
    if (length == 0 || end - at < length)
        return 0;
    int low = at[0] == 0xE0 ? 0xA0 : at[0] == 0xF0 ? 0x90 : 0x80;
    int high = at[0] == 0xED ? 0x9F : at[0] == 0xF4 ? 0x8F : 0xBF;
    for (int i = 1; i < length; i++, low = 0x80, high = 0xBF)
        if (at[i] < low || at[i] > high)
            return 0;
    return length;
}

static uint32_t next_utf8(units *text) {
    int length = io_utf8_length(text->at, text->end);
    uint32_t code = *text->at++ & (length ? 0x7F >> length : 0xFF);
    for (int i = 1; i < length; i++)
        code = code << 6 | (*text->at++ & 0x3F);
    return code;
}

static uint32_t next_code(units *text) {
    if (text->width == 1)
        return next_utf8(text);
    uint32_t code = unit_at(text);
    text->at += text->width;
    if (code >> 10 == 0xD800 >> 10 && text->at < text->end && unit_at(text) >> 10 == 0xDC00 >> 10) {
        code = 0x10000 + ((code & 0x3FF) << 10 | (unit_at(text) & 0x3FF));
        text->at += text->width;
    }
    return code > 0x10FFFF || code >> 11 == 0xD800 >> 11 ? REPLACEMENT : code;
}

static char *put_utf8(char *out, uint32_t code) {
    int tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    *out++ = (char)(tail ? 0xFF80 >> tail | code >> 6 * tail : code);
    while (tail-- > 0)
        *out++ = (char)(0x80 | (code >> 6 * tail & 0x3F));
    return out;
}

/* Converts while there is room for another character, and returns how many bytes it wrote. */
static size_t convert(units *text, char *bytes, size_t room) {
    char *out = bytes;
    while (text->at < text->end && (size_t)(out - bytes) + LONGEST_SEQUENCE <= room) {
        if (text->width == 1 && *text->at < 0x80 && *text->at != '\r') { /* the usual case, without a call */
            *out++ = (char)*text->at++;
            continue;
        }
        uint32_t code = next_code(text);
        bool lone_return = code == '\r' && (text->at == text->end || unit_at(text) != '\n');
        out = put_utf8(out, lone_return ? '\n' : code);
    }
    return (size_t)(out - bytes);
}

static bool has_lone_return(const uint8_t *at, const uint8_t *stop, const uint8_t *end) {
    while ((at = memchr(at, '\r', (size_t)(stop - at))))
        if (++at == end || *at != '\n')
            return true;
    return false;
}

/* Passes whole blocks of ASCII. */
static const uint8_t *pass_ascii(const uint8_t *at, const uint8_t *stop) {
    for (uint64_t words[4]; stop - at >= (ptrdiff_t)sizeof words; at += sizeof words) {
        memcpy(words, at, sizeof words);
        if ((words[0] | words[1] | words[2] | words[3]) & 0x8080808080808080)
            break;
    }
    return at;
}

typedef struct inspection {
    units text; /* of 8 bits */
    atomic_bool needs_converting;
} inspection;

/* The first place from `at` on that cannot be inside a sequence of UTF-8. */
static const uint8_t *boundary_from(const uint8_t *at, const uint8_t *end) {
    for (int i = 1; i < LONGEST_SEQUENCE && at < end && *at >> 6 == 2; i++)
        at++;
    return at;
}

static bool inspect_chunk(fr_job *job, fr_arena *scratch, void *user, size_t chunk) {
    (void)job, (void)scratch;
    inspection *whole = user;
    const uint8_t *end = whole->text.end, *at = whole->text.at + chunk * CHUNK;
    const uint8_t *stop = boundary_from(at + FR_MIN(end - at, CHUNK), end);
    at = chunk ? boundary_from(at, end) : at;
    bool clean = !whole->needs_converting && !has_lone_return(at, stop, end);
    while (clean && (at = pass_ascii(at, stop)) < stop) {
        int length = *at < 0x80 ? 1 : io_utf8_length(at, end);
        clean = length > 0;
        at += length;
    }
    if (!clean)
        whole->needs_converting = true;
    return true;
}

static bool convert_all(fr_job *job, fr_arena *arena, units source, io_bytes *text) {
    fr_buffer out = {0};
    bool ok = true;
    do {
        size_t room = (size_t)FR_MIN(source.end - source.at, CHUNK) + LONGEST_SEQUENCE;
        ok = fr_job_check(job) && fr_buffer_reserve(&out, job, room);
        if (ok)
            out.size += convert(&source, (char *)out.data + out.size, room);
    } while (ok && source.at < source.end);
    if (!ok) {
        fr_free(out.data);
        return false;
    }
    *text = (io_bytes){out.data, out.size};
    return fr_arena_defer(arena, job, fr_free, out.data);
}

bool io_text_decode(fr_job *job, fr_arena *arena, io_bytes raw, io_bytes *text) {
    units source = detect(raw);
    inspection whole = {source, source.width > 1};
    size_t chunks = whole.needs_converting ? 0 : ((size_t)(source.end - source.at) + CHUNK - 1) / CHUNK;
    if (!fr_parallel_for(job, chunks, inspect_chunk, &whole))
        return false;
    if (whole.needs_converting)
        return convert_all(job, arena, source, text);
    *text = (io_bytes){(const char *)source.at, (size_t)(source.end - source.at)};
    return true;
}

size_t io_text_repair(io_bytes raw, char *bytes) {
    const uint8_t *start = (const uint8_t *)(raw.size ? raw.data : "");
    char *out = bytes;
    for (units text = {start, start + raw.size, 1, false}; text.at < text.end;)
        out = put_utf8(out, next_utf8(&text));
    return (size_t)(out - bytes);
}

io_bytes io_text_peek(io_bytes raw, io_text_sample *sample) {
    units source = detect(raw);
    const uint8_t *head_end = source.at + FR_MIN(source.end - source.at, 1024);
    if (source.width == 1 && !has_lone_return(source.at, head_end, source.end))
        return (io_bytes){(const char *)source.at, (size_t)(source.end - source.at)};
    return (io_bytes){sample->bytes, convert(&source, sample->bytes, sizeof sample->bytes)};
}

uint64_t io_text_line(io_bytes text, const char *at) {
    uint64_t line = 1;
    for (const char *each = text.data; each < at; each++)
        line += *each == '\n';
    return line;
}

bool io_text_has_xml_root(io_bytes text, const char *name) {
    enum { LONGEST_PROLOGUE = 1 << 16 };
    const char *at = text.data, *end = at + FR_MIN(text.size, LONGEST_PROLOGUE);
    while (at < end && (uint8_t)*at <= ' ')
        at++;
    while (at && end - at > 1 && *at == '<' && (at[1] == '?' || at[1] == '!')) {
        if (io_bytes_start_with((io_bytes){at, (size_t)(end - at)}, "<!--"))
            at = memmem(at, (size_t)(end - at), "-->", 3);
        at = at ? memchr(at + 1, '<', (size_t)(end - at - 1)) : NULL;
    }
    size_t size = strlen(name);
    return at && (size_t)(end - at) > size + 1 && *at == '<' && memcmp(at + 1, name, size) == 0 &&
           ((uint8_t)at[size + 1] <= ' ' || at[size + 1] == '>' || at[size + 1] == '/');
}
