#include "io/text/base64.h"

#include <nettle/base64.h>
#include <strings.h>

enum { CHUNK = 1 << 20 };

static bool fail_at_character(fr_job *job, io_bytes text, struct base64_decode_ctx state, size_t at) {
    uint8_t byte;
    while (at < text.size && base64_decode_single(&state, &byte, text.data[at]) >= 0)
        at++;
    return fr_fail(job, IO_UNREADABLE, NULL, "the text is not base64: its character %zu is out of place",
                   at + 1);
}

bool io_base64_decode(fr_job *job, fr_arena *arena, io_bytes text, io_bytes *bytes) {
    size_t room = BASE64_DECODE_LENGTH(text.size);
    uint8_t *out = fr_arena_alloc(arena, job, room, 1);
    if (!out)
        return false;
    struct base64_decode_ctx state;
    if (text.size && (memchr(text.data, '-', text.size) || memchr(text.data, '_', text.size)))
        base64url_decode_init(&state);
    else
        base64_decode_init(&state);
    size_t size = 0;
    for (size_t at = 0, added; at < text.size; at += CHUNK, size += added) {
        struct base64_decode_ctx before = state;
        if (!fr_job_check(job))
            return false;
        added = room - size; /* Nettle 4 reads the room that is left from it */
        if (!base64_decode_update(&state, &added, out + size, FR_MIN(text.size - at, CHUNK), text.data + at))
            return fail_at_character(job, text, before, at);
    }
    if (state.bits == 6)
        return fr_fail(job, IO_UNREADABLE, NULL, "the base64 text is cut short in the middle of a byte");
    *bytes = (io_bytes){(const char *)out, size};
    return true;
}

int io_hex_digit(char c) {
    if (c >= '0' && c <= '9')
        return c - '0';
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (c | 0x20) - 'a' + 10 : -1;
}

size_t io_percent_decode(io_bytes text, char *bytes) {
    size_t size = 0;
    for (size_t i = 0; i < text.size; i++) {
        const char *at = text.data + i;
        bool escape = at[0] == '%' && text.size - i > 2 && io_hex_digit(at[1]) >= 0 && io_hex_digit(at[2]) >= 0;
        bytes[size++] = (char)(escape ? io_hex_digit(at[1]) * 16 + io_hex_digit(at[2]) : at[0]);
        i += escape ? 2 : 0;
    }
    return size;
}

bool io_is_data_uri(io_bytes text) {
    return io_bytes_start_in_any_case(text, "data:");
}

bool io_data_uri_decode(fr_job *job, fr_arena *arena, io_bytes uri, io_bytes *bytes) {
    const char *comma = io_is_data_uri(uri) ? memchr(uri.data, ',', uri.size) : NULL;
    if (!comma)
        return fr_fail(job, IO_UNREADABLE, NULL, "the data URI has no comma; write data:TYPE;base64,DATA");
    bool base64 = comma - uri.data >= 7 && strncasecmp(comma - 7, ";base64", 7) == 0;
    io_bytes data = {comma + 1, (size_t)(uri.data + uri.size - comma - 1)};
    if (!base64 || memchr(data.data, '%', data.size)) {
        char *plain = fr_arena_alloc(arena, job, data.size, 1);
        if (!plain)
            return false;
        data = (io_bytes){plain, io_percent_decode(data, plain)};
    }
    *bytes = data;
    return !base64 || io_base64_decode(job, arena, data, bytes);
}
