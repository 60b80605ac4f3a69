#include "framing.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>

#include "errors.h"

#define DIGITS "0123456789"
#define ALPHANUMERIC DIGITS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
#define TOKEN ALPHANUMERIC "!#$%&'*+-.^_`|~"
#define HOST_NAME ALPHANUMERIC "-._~!$&'()*+,;="
#define BLANK " \t"

static const char UNCLEAR_LENGTH[] =
    "the body's length is unclear; send one Content-Length or \"Transfer-Encoding: chunked\"";

/* The functions that read a line return its fault, or NULL. */

static size_t scheme_size(const char *target) {
    return strncasecmp(target, "http://", 7) == 0 ? 7 : strncasecmp(target, "https://", 8) == 0 ? 8 : 0;
}

const char *server_target_path(const char *target) {
    size_t scheme = scheme_size(target);
    const char *path = scheme ? strchr(target + scheme, '/') : target;
    return path ? path : "/";
}

/* A host and perhaps a port (RFC 3986, 3.2), with no user and no escapes. */
static const char *skip_authority(const char *at) {
    if (*at == '[') {
        const char *end = at + 1 + strspn(at + 1, HOST_NAME ":%");
        at = *end == ']' ? end + 1 : at;
    } else {
        at += strspn(at, HOST_NAME);
    }
    return *at == ':' ? at + 1 + strspn(at + 1, DIGITS) : at;
}

static const char *read_target(const char *method, const char *target) {
    if (memmem(target, strcspn(target, "? "), "%00", 3))
        return "the path holds %00; leave it out";
    if (*target == '/' || (strncmp(method, "OPTIONS * ", 10) == 0))
        return NULL;
    const char *host = target + scheme_size(target);
    const char *end = skip_authority(host);
    bool absolute = host > target && end > host && *host != ':' && *end && strchr("/? ", *end);
    return absolute ? NULL : "the request's target is neither a path nor an http URL; start it with \"/\"";
}

static const char *read_request_line(server_framing *framing) {
    const char *method = framing->text;
    const char *version = framing->line.end;
    size_t size = strspn(method, TOKEN);
    if (!size || method[size] != ' ' || framing->line.spaces != 2 || framing->line.has_control ||
        memcmp(version, "HTTP/1.", 7) != 0 || !isdigit((unsigned char)version[7]))
        return "the request line is not \"METHOD TARGET HTTP/1.1\"; write a space in the target as %20";
    memset(&framing->request, 0, sizeof framing->request);
    framing->request.is_1_0 = version[7] == '0';
    framing->part = SERVER_FIELDS;
    if (strncmp(method, "CONNECT ", 8) != 0)
        return read_target(method, method + size + 1);
    framing->fault_code = API_NOT_IMPLEMENTED;
    return "this server is no proxy, and does not take CONNECT; send the request itself";
}

static const char *read_host(server_framing *framing, const char *value) {
    if (framing->request.has_host)
        return "the request has two Host headers; send one";
    framing->request.has_host = true;
    return *skip_authority(value) ? "the Host header is not a host; send one such as \"localhost:8080\"" : NULL;
}

static const char *read_length(server_framing *framing, const char *value) {
    if (framing->request.has_length || framing->request.chunked)
        return UNCLEAR_LENGTH;
    if (!*value || value[strspn(value, DIGITS)])
        return "Content-Length is not a number; send the count of the body's bytes, in digits alone";
    framing->request.has_length = true;
    framing->request.left = strtoull(value, NULL, 10); /* one that overflows is over every limit */
    return NULL;
}

static const char *read_coding(server_framing *framing, const char *value) {
    if (framing->request.is_1_0)
        return "HTTP/1.0 has no Transfer-Encoding; send Content-Length, or use HTTP/1.1";
    const char *chunked = strcasestr(value, "chunked");
    if (framing->request.has_length || framing->request.chunked || !chunked || chunked[strlen("chunked")])
        return UNCLEAR_LENGTH;
    framing->request.chunked = true;
    if (chunked == value)
        return NULL;
    size_t first = strspn(value, TOKEN);
    if (!first || value + first > chunked || !strchr(value, ','))
        return UNCLEAR_LENGTH;
    framing->fault_code = API_NOT_IMPLEMENTED;
    return "the only Transfer-Encoding that is read is chunked; name a compression in Content-Encoding";
}

static const char *read_field(server_framing *framing) {
    static const struct {
        const char *name;
        const char *(*read)(server_framing *framing, const char *value);
    } readers[] = {{"Host", read_host}, {"Content-Length", read_length}, {"Transfer-Encoding", read_coding}};
    char *text = framing->text;
    io_bytes name = {text, strspn(text, TOKEN)};
    if (isblank((unsigned char)text[name.size]))
        return name.size ? "a header has white space after its name; put the colon straight after the name"
                         : "a header's line starts with white space; write each header on one line";
    if (!name.size || text[name.size] != ':')
        return "a header is not \"Name: value\"; give it a short name of letters, digits and dashes";
    for (size_t i = 0; i < FR_COUNT(readers); i++) {
        if (!io_bytes_are_in_any_case(name, readers[i].name))
            continue;
        if (framing->part == SERVER_TRAILERS)
            return "a trailer gives the host or the body's length; send that among the headers";
        if (framing->line.size > SERVER_KEPT_LINE)
            return "the header for the host or the body's length is too long; send it without padding";
        for (char *end = text + framing->line.size; isblank((unsigned char)end[-1]);)
            *--end = 0;
        const char *value = text + name.size + 1;
        return readers[i].read(framing, value + strspn(value, BLANK));
    }
    return NULL;
}

static void end_request(server_framing *framing) {
    framing->sound_requests++;
    framing->part = SERVER_REQUEST_LINE;
}

static const char *end_fields(server_framing *framing) {
    if (!framing->request.has_host && !framing->request.is_1_0)
        return "the request has no Host header, which HTTP/1.1 requires; add one such as \"Host: localhost\"";
    if (framing->request.chunked || framing->request.left)
        framing->part = framing->request.chunked ? SERVER_CHUNK_SIZE : SERVER_CONTENT;
    else
        end_request(framing);
    return NULL;
}

/* An extension is passed over. It cannot hide the end of its line, as a line holds no CR or LF. */
static const char *read_chunk_size(server_framing *framing) {
    const char *text = framing->text;
    const char *end = text + strspn(text, DIGITS "abcdefABCDEF");
    errno = 0;
    framing->request.left = strtoull(text, NULL, 16);
    framing->part = framing->request.left ? SERVER_CHUNK : SERVER_TRAILERS;
    bool is_whole = *end ? end[strspn(end, BLANK)] == ';' : framing->line.size <= SERVER_KEPT_LINE;
    return end > text && is_whole && !errno ? NULL : "a chunk's size is not a number; write it in hexadecimal";
}

static const char *read_line(server_framing *framing) {
    bool is_empty = framing->line.size == 0;
    framing->text[FR_MIN(framing->line.size, SERVER_KEPT_LINE)] = 0;
    /* A line of the head may end with LF alone (2.2), as when it is typed into netcat. */
    if (framing->part == SERVER_REQUEST_LINE)
        return is_empty ? NULL : read_request_line(framing);
    if (framing->part == SERVER_FIELDS)
        return is_empty ? end_fields(framing) : read_field(framing);
    if (!framing->line.after_cr)
        return "a line of the chunked body ends with LF alone; end it with CR LF";
    if (framing->part == SERVER_CHUNK_SIZE)
        return read_chunk_size(framing);
    if (framing->part == SERVER_CHUNK_END) {
        framing->part = SERVER_CHUNK_SIZE;
        return is_empty ? NULL : "a chunk is longer than its size says; count its bytes in hexadecimal";
    }
    if (!is_empty)
        return read_field(framing);
    end_request(framing);
    return NULL;
}

static const char *read_byte(server_framing *framing, char byte) {
    if (byte == '\n') {
        const char *fault = read_line(framing);
        memset(&framing->line, 0, sizeof framing->line);
        return fault;
    }
    if (!byte || framing->line.after_cr)
        return "a line of the request holds a NUL, or a CR with no LF after it; leave that out";
    framing->line.after_cr = byte == '\r';
    if (framing->line.after_cr)
        return NULL;
    if (framing->line.size < SERVER_KEPT_LINE)
        framing->text[framing->line.size] = byte;
    framing->line.size++;
    framing->line.spaces += byte == ' ';
    framing->line.has_control |= (unsigned char)byte < ' ' || byte == '\x7f';
    char *end = framing->line.end;
    memmove(end, end + 1, sizeof framing->line.end - 1);
    end[sizeof framing->line.end - 1] = byte;
    return NULL;
}

static size_t skip_data(server_framing *framing, size_t available) {
    size_t size = FR_MIN(available, framing->request.left);
    framing->request.left -= size;
    if (framing->request.left)
        return size;
    if (framing->part == SERVER_CHUNK)
        framing->part = SERVER_CHUNK_END;
    else
        end_request(framing);
    return size;
}

void server_framing_read(server_framing *framing, io_bytes bytes) {
    for (size_t at = 0; at < bytes.size && !framing->fault;) {
        if (framing->part == SERVER_CONTENT || framing->part == SERVER_CHUNK)
            at += skip_data(framing, bytes.size - at);
        else
            framing->fault = read_byte(framing, bytes.data[at++]);
    }
    if (framing->fault && !framing->fault_code)
        framing->fault_code = IO_UNREADABLE;
}
