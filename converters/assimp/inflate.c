/* Stands in for zlib's `inflate`, which takes most of the time of reading a binary FBX. Assimp unpacks each
 * array in one call, and ISA-L does that several times as fast. Any other call, and any stream that ISA-L does
 * not find whole and sound, goes to zlib, so errors stay as they are. */
#include <dlfcn.h>
#include <isa-l/igzip_lib.h>
#include <stdbool.h>
#include <zlib.h>

static bool inflate_whole(z_stream *stream) {
    static struct inflate_state state;
    isal_inflate_init(&state);
    state.crc_flag = ISAL_ZLIB;
    state.next_in = stream->next_in;
    state.avail_in = stream->avail_in;
    state.next_out = stream->next_out;
    state.avail_out = stream->avail_out;
    if (isal_inflate_stateless(&state) != ISAL_DECOMP_OK)
        return false;
    stream->total_in = stream->avail_in - state.avail_in;
    stream->total_out = stream->avail_out - state.avail_out;
    stream->next_in = state.next_in;
    stream->avail_in = state.avail_in;
    stream->next_out = state.next_out;
    stream->avail_out = state.avail_out;
    return true;
}

__attribute__((visibility("default"))) int inflate(z_stream *strm, int flush) {
    if (flush == Z_FINISH && strm->total_in == 0 && inflate_whole(strm))
        return Z_STREAM_END;
    static __typeof__(inflate) *original;
    if (!original)
        original = (__typeof__(inflate) *)dlsym(RTLD_NEXT, "inflate");
    return original(strm, flush);
}
