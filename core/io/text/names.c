#include "io/text/names.h"

#include <iconv.h>
#include <pthread.h>
#include <utf8proc.h>

#include "io/text/encoding.h"

typedef struct conversion {
    const char *from, *to; /* `from` is NULL for UTF-8 */
} conversion;

/* Windows writes text in its ANSI code page, and the names in a ZIP in its OEM code page. */
static const conversion CONVERSIONS[] = {
    {"CP437", "UTF-8"},  {"CP850", "CP1252"}, {"CP866", "CP1251"}, {"CP852", "CP1250"}, {"CP737", "CP1253"},
    {"CP857", "CP1254"}, {"CP862", "CP1255"}, {"CP775", "CP1257"}, {NULL, "GB18030"},   {NULL, "CP932"},
    {NULL, "CP1251"},    {NULL, "BIG5"},      {NULL, "CP949"},     {NULL, "CP1252"},    {NULL, "CP1250"},
    {NULL, "CP1253"},    {NULL, "CP1254"},    {NULL, "CP1255"},    {NULL, "CP1256"},    {NULL, "CP1257"},
    {NULL, "CP874"},     {NULL, "CP437"},     {NULL, "CP850"},     {NULL, "CP852"},     {NULL, "CP866"},
    {NULL, "CP737"},     {NULL, "CP857"},     {NULL, "CP862"},     {NULL, "CP775"},     {NULL, "EUC-JP"},
    {NULL, "KOI8-R"},    {NULL, "MACINTOSH"},
};

static bool is_ascii(io_bytes text) {
    for (size_t i = 0; i < text.size; i++)
        if (text.data[i] & 0x80)
            return false;
    return true;
}

void io_name_normalize(io_bytes raw, bool fold, io_name *name) {
    name->size = io_text_repair(io_name_shortened(raw), name->text);
    utf8proc_option_t options = UTF8PROC_STABLE | UTF8PROC_COMPOSE | (fold ? UTF8PROC_CASEFOLD : 0);
    utf8proc_int32_t codes[2 * IO_MAX_NAME + 1];
    utf8proc_ssize_t room = FR_COUNT(codes) - 1;
    utf8proc_ssize_t count =
        utf8proc_decompose((const uint8_t *)name->text, (utf8proc_ssize_t)name->size, codes, room, options);
    utf8proc_ssize_t size = count >= 0 && count <= room ? utf8proc_reencode(codes, count, options) : -1;
    if (size >= 0 && (size_t)size <= sizeof name->text) {
        name->size = (size_t)size;
        memcpy(name->text, codes, name->size);
    }
    for (char *at = name->text; fold && at < name->text + name->size; at++)
        if (*at == ' ')
            *at = '_';
}

/* The size of the result, or 0 if a code page lacks a character or the system lacks the code page. Converters
 * are kept, as opening one loads a library. */
static size_t convert(size_t which, io_bytes text, char bytes[IO_MAX_NAME]) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static iconv_t converters[FR_COUNT(CONVERSIONS)];
    const conversion *pages = &CONVERSIONS[which];
    char *in = (char *)text.data;
    size_t room = IO_MAX_NAME;
    pthread_mutex_lock(&lock);
    if (!converters[which])
        converters[which] = iconv_open(pages->to, pages->from ? pages->from : "UTF-8");
    bool ok =
        (intptr_t)converters[which] != -1 && iconv(converters[which], &in, &text.size, &bytes, &room) == 0;
    pthread_mutex_unlock(&lock);
    return ok ? IO_MAX_NAME - room : 0;
}

bool io_name_respell(io_bytes raw, size_t *cursor, io_name *name) {
    raw = io_name_shortened(raw);
    if (is_ascii(raw))
        return false;
    bool is_utf8 = io_text_repair(raw, name->text) == raw.size;
    if (is_utf8) {
        io_name_normalize(raw, false, name);
        raw = io_name_bytes(name);
    }
    while (*cursor < FR_COUNT(CONVERSIONS)) {
        size_t which = (*cursor)++;
        char bytes[IO_MAX_NAME];
        size_t size = is_utf8 == !CONVERSIONS[which].from ? convert(which, raw, bytes) : 0;
        if (size) {
            io_name_normalize((io_bytes){bytes, size}, false, name);
            return true;
        }
    }
    return false;
}

static bool are_equal(const io_name *a, const io_name *b) {
    return a->size == b->size && memcmp(a->text, b->text, a->size) == 0;
}

static bool is_spelling_of(io_bytes spelling, io_bytes name) {
    io_name wanted, other;
    io_name_normalize(spelling, false, &wanted);
    for (size_t cursor = 0; io_name_respell(name, &cursor, &other);)
        if (are_equal(&wanted, &other))
            return true;
    return false;
}

bool io_names_match(io_bytes a, io_bytes b) {
    io_name first, second;
    io_name_normalize(a, true, &first);
    io_name_normalize(b, true, &second);
    return are_equal(&first, &second) ||
           (!is_ascii(a) && !is_ascii(b) && (is_spelling_of(a, b) || is_spelling_of(b, a)));
}
