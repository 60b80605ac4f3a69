#include "io/models/gzip.h"

#include <inttypes.h>
#include <isa-l/igzip_lib.h>

#include "io/byte_order.h"

enum { CHUNK = 1 << 20, LIKELY_EXPANSION = 16 };

bool io_is_gzip(io_bytes content) {
    return io_bytes_start_with(content, "\x1F\x8B\x08");
}

static bool recognise(io_bytes content, io_bytes text) {
    (void)text;
    return io_is_gzip(content);
}

const io_model_format io_gzip_format = {.name = "gzip", .recognise = recognise};

io_bytes io_gzip_inner_name(io_bytes name) {
    bool marked = name.size > 3 && strncasecmp(name.data + name.size - 3, ".gz", 3) == 0;
    return (io_bytes){name.data, name.size - (marked ? 3 : 0)};
}

static void begin_member(struct inflate_state *state) {
    isal_inflate_init(state);
    state->crc_flag = ISAL_GZIP;
}

/* Moves `rest` past what was taken, and returns how much was written, or -1 for damage. */
static ptrdiff_t inflate_some(struct inflate_state *state, io_bytes *rest, char *room, size_t size) {
    uint32_t offered = (uint32_t)FR_MIN(rest->size, CHUNK);
    state->next_in = (uint8_t *)rest->data;
    state->avail_in = offered;
    state->next_out = (uint8_t *)room;
    state->avail_out = (uint32_t)FR_MIN(size, CHUNK);
    int status = isal_inflate(state);
    *rest = (io_bytes){rest->data + (offered - state->avail_in), rest->size - (offered - state->avail_in)};
    return status == ISAL_DECOMP_OK ? (char *)state->next_out - room : -1;
}

/* A file may be several members, one after another, and then padding (RFC 1952, 2.2). */
static bool inflate_all(io_context *context, struct inflate_state *state, io_bytes packed, uint64_t allowance,
                        fr_buffer *out) {
    /* The file ends with the size of its last member, which is a hint and no more. */
    size_t hint = packed.size < 4 ? 0 : io_get_little(packed.data + packed.size - 4, 4);
    if (!fr_buffer_reserve(out, &context->job, FR_MIN(hint, LIKELY_EXPANSION * packed.size) + 1))
        return false;
    begin_member(state);
    for (io_bytes rest = packed; fr_job_check(&context->job) && fr_buffer_reserve(out, &context->job, 1);) {
        size_t before = rest.size;
        ptrdiff_t made = inflate_some(state, &rest, (char *)out->data + out->size, out->capacity - out->size);
        if (made < 0)
            return io_fail_at_byte(context, IO_UNREADABLE, packed.size - rest.size,
                                   "gzip: the data are damaged; pack the file again");
        out->size += (size_t)made;
        if (out->size > allowance)
            return io_fail(context, FR_LIMIT_EXCEEDED,
                           "gzip: the file expands to more than the limit of %" PRIu64
                           " bytes; raise --max-body",
                           allowance);
        if (state->block_state == ISAL_BLOCK_FINISH && !io_is_gzip(rest))
            return true;
        if (state->block_state == ISAL_BLOCK_FINISH)
            begin_member(state);
        else if (made == 0 && rest.size == before)
            return io_fail_at_byte(context, IO_UNREADABLE, packed.size,
                                   "gzip: the file is truncated; upload all of it");
    }
    return false;
}

bool io_gzip_unpack(io_context *context, fr_arena *arena, io_file *file, uint64_t *allowance) {
    struct inflate_state *state = fr_alloc(&context->job, 1, sizeof *state);
    fr_buffer out = {0};
    bool ok = state && inflate_all(context, state, file->content, *allowance, &out);
    fr_free(state);
    if (!ok) {
        fr_free(out.data);
        return false;
    }
    *allowance -= out.size;
    file->content = (io_bytes){out.data, out.size};
    file->name = io_gzip_inner_name(file->name);
    return fr_arena_defer(arena, &context->job, fr_free, out.data);
}

bool io_gzip_peek(io_context *context, io_bytes content, char *room, size_t size, io_bytes *start) {
    struct inflate_state *state = fr_alloc(&context->job, 1, sizeof *state);
    if (!state)
        return false;
    begin_member(state);
    ptrdiff_t made = inflate_some(state, &content, room, size);
    *start = (io_bytes){room, (size_t)FR_MAX(made, 0)};
    fr_free(state);
    return true;
}
