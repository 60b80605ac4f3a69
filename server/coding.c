#include "coding.h"

#include <zlib.h>

#include "body.h"

enum { STEP = 256 << 10, GZIP_WRAPPER = 16 };

bool server_coding_admit(server_exchange *exchange) {
    const char *list = exchange->content_encoding;
    if (!list || !(exchange->declared || exchange->chunked))
        return true;
    for (const char *at = list; *(at += strspn(at, ", \t")); at += strcspn(at, ", \t")) {
        io_bytes name = {at, strcspn(at, ", \t")};
        if (io_bytes_are_in_any_case(name, "identity"))
            continue;
        bool is_gzip = io_bytes_are_in_any_case(name, "gzip") || io_bytes_are_in_any_case(name, "x-gzip");
        if (exchange->coding || !(is_gzip || io_bytes_are_in_any_case(name, "deflate"))) {
            api_refuse(
                exchange->call, IO_UNSUPPORTED_FORMAT,
                "the Content-Encoding \"%.60s\" is not read; send the body as it is, or compress it once "
                "with gzip or deflate",
                list);
            api_reply_header(exchange->call, MHD_HTTP_HEADER_ACCEPT_ENCODING, "gzip, deflate, identity");
            return false;
        }
        exchange->coding = is_gzip ? "gzip" : "deflate";
    }
    return true;
}

/* "deflate" means zlib's wrapper (RFC 1950), which some clients leave off. */
static int window_bits(bool is_gzip, io_bytes body) {
    const uint8_t *head = (const uint8_t *)body.data;
    bool wrapped = body.size >= 2 && (head[0] & 15) == Z_DEFLATED && (head[0] << 8 | head[1]) % 31 == 0;
    return is_gzip ? GZIP_WRAPPER + MAX_WBITS : wrapped ? MAX_WBITS : -MAX_WBITS;
}

static bool inflate_all(server_exchange *exchange, z_stream *stream, bool is_gzip, fr_buffer *plain) {
    io_context *context = &exchange->call->context;
    io_bytes body = exchange->call->request.body;
    for (size_t used = 0;;) {
        if (!fr_job_check(&context->job) || !fr_buffer_reserve(plain, &context->job, STEP))
            return false;
        size_t offered = FR_MIN(body.size - used, STEP);
        stream->next_in = (Bytef *)body.data + used;
        stream->avail_in = (uInt)offered;
        stream->next_out = (Bytef *)plain->data + plain->size;
        stream->avail_out = STEP;
        int result = inflate(stream, Z_NO_FLUSH);
        used += offered - stream->avail_in;
        plain->size += STEP - stream->avail_out;
        if (!server_body_fits(exchange, plain->size, "the decompressed body"))
            return false;
        if (result == Z_STREAM_END && used == body.size)
            return true;
        if (result == Z_STREAM_END && is_gzip) /* members may follow one another */
            result = inflateReset(stream);
        if (result == Z_MEM_ERROR)
            return io_fail(context, FR_OUT_OF_MEMORY, "the system has no memory to decompress the body");
        if (result != Z_OK)
            return io_fail_at_byte(context, IO_UNREADABLE, used,
                                   "the body is not the %s that Content-Encoding says: %s; with curl, send it "
                                   "with --data-binary",
                                   exchange->coding,
                                   result == Z_STREAM_END ? "more follows its end"
                                   : stream->msg          ? stream->msg
                                                          : "it is cut short");
    }
}

bool server_coding_decode(server_exchange *exchange) {
    io_context *context = &exchange->call->context;
    io_bytes *body = &exchange->call->request.body;
    if (!exchange->coding || !body->size)
        return true;
    bool is_gzip = strcmp(exchange->coding, "gzip") == 0;
    z_stream stream = {0};
    if (inflateInit2(&stream, window_bits(is_gzip, *body)) != Z_OK)
        return io_fail(context, FR_OUT_OF_MEMORY, "the system has no memory to decompress the body");
    fr_buffer plain = {0};
    bool ok = inflate_all(exchange, &stream, is_gzip, &plain);
    inflateEnd(&stream);
    if (!ok) {
        fr_free(plain.data);
        return false;
    }
    *body = (io_bytes){plain.data, plain.size};
    return io_adopt(context, plain.data);
}
