#include "addresses.h"

#include <arpa/inet.h>
#include <stdlib.h>

#include "io/context.h"

enum { MAPPED_BYTES = 12, BITS = 128 };

static const char BETWEEN[] = ", \t\r\n";

/* A zone, as in "fe80::1%eth0", is passed over. */
static bool parse(io_bytes text, struct in6_addr *address) {
    char copy[INET6_ADDRSTRLEN] = "";
    if (text.size >= sizeof copy)
        return false;
    memcpy(copy, text.data, text.size);
    copy[strcspn(copy, "%")] = 0;
    *address = (struct in6_addr){.s6_addr = {[10] = 0xff, 0xff}};
    return strchr(copy, ':') ? inet_pton(AF_INET6, copy, address) == 1
                             : inet_pton(AF_INET, copy, address->s6_addr + MAPPED_BYTES) == 1;
}

static void print(const struct in6_addr *address, char text[INET6_ADDRSTRLEN]) {
    if (IN6_IS_ADDR_V4MAPPED(address))
        inet_ntop(AF_INET, address->s6_addr + MAPPED_BYTES, text, INET6_ADDRSTRLEN);
    else
        inet_ntop(AF_INET6, address, text, INET6_ADDRSTRLEN);
}

static bool add_network(server_networks *networks, io_bytes text) {
    const char *slash = memchr(text.data, '/', text.size);
    io_bytes start = {text.data, slash ? (size_t)(slash - text.data) : text.size};
    if (networks->count == SERVER_MAX_NETWORKS || !parse(start, &networks->items[networks->count].start))
        return false;
    unsigned long bits = BITS;
    if (slash) {
        size_t digits = strspn(slash + 1, "0123456789");
        if (digits < 1 || digits > 3 || start.size + 1 + digits != text.size)
            return false;
        bits = strtoul(slash + 1, NULL, 10) + (memchr(start.data, ':', start.size) ? 0 : 8 * MAPPED_BYTES);
    }
    networks->items[networks->count++].bits = (unsigned)bits;
    return bits <= BITS;
}

const char *server_flag_networks(const char *text, void *value) {
    bool valid = text[strspn(text, BETWEEN)] != 0;
    for (const char *at = text; valid && *(at += strspn(at, BETWEEN)); at += strcspn(at, BETWEEN))
        valid = add_network(value, (io_bytes){at, strcspn(at, BETWEEN)});
    return valid ? NULL : "up to 64 addresses or ranges, such as 127.0.0.1,10.0.0.0/8,fd00::/8";
}

static bool contains(const server_networks *networks, const struct in6_addr *address) {
    for (size_t i = 0; i < networks->count; i++) {
        const uint8_t *start = networks->items[i].start.s6_addr;
        unsigned bytes = networks->items[i].bits / 8, rest = networks->items[i].bits % 8;
        if (memcmp(start, address->s6_addr, bytes) == 0 &&
            (!rest || (start[bytes] ^ address->s6_addr[bytes]) >> (8 - rest) == 0))
            return true;
    }
    return false;
}

/* Some proxies write "192.0.2.1:4711" or "[2001:db8::1]:4711". */
static io_bytes without_port(io_bytes hop) {
    const char *bracket = memchr(hop.data, ']', hop.size);
    if (bracket && hop.data[0] == '[')
        return (io_bytes){hop.data + 1, (size_t)(bracket - hop.data) - 1};
    const char *colon = memchr(hop.data, ':', hop.size);
    bool has_one_colon = colon && colon == memrchr(hop.data, ':', hop.size);
    return has_one_colon ? (io_bytes){hop.data, (size_t)(colon - hop.data)} : hop;
}

void server_follow_proxies(const server_networks *trusted, const char *forwarded,
                           char address[INET6_ADDRSTRLEN]) {
    struct in6_addr sender;
    if (!parse(io_bytes_of(address), &sender))
        return;
    for (const char *end = forwarded + strlen(forwarded); contains(trusted, &sender);) {
        while (end > forwarded && strchr(BETWEEN, end[-1]))
            end--;
        const char *start = end;
        while (start > forwarded && !strchr(BETWEEN, start[-1]))
            start--;
        if (!parse(without_port((io_bytes){start, (size_t)(end - start)}), &sender))
            return;
        print(&sender, address);
        end = start;
    }
}

void server_address_party(const char *address, char party[INET6_ADDRSTRLEN]) {
    struct in6_addr parsed = {0};
    if (parse(io_bytes_of(address), &parsed) && !IN6_IS_ADDR_V4MAPPED(&parsed))
        memset(parsed.s6_addr + 8, 0, 8);
    print(&parsed, party);
}
