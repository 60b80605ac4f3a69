/* Whose request it is, by its address: the connection's, or the one that a trusted proxy forwards. */
#ifndef SERVER_ADDRESSES_H
#define SERVER_ADDRESSES_H

#include <netinet/in.h>
#include <stddef.h>

#include "flags/values.h"

enum { SERVER_MAX_NETWORKS = 64 };

/* Zeroed, there are none. */
typedef struct server_networks {
    struct {
        struct in6_addr start; /* IPv4 is mapped into IPv6 */
        unsigned bits;
    } items[SERVER_MAX_NETWORKS];
    size_t count;
} server_networks;

/* Adds addresses and ranges, such as "10.0.0.0/8,::1", to a server_networks. */
api_flag_reader server_flag_networks;

/* Replaces a trusted proxy's address with the one that it put last in X-Forwarded-For, and so on to the first
 * that is not trusted. What stands before that one is the client's own claim. */
void server_follow_proxies(const server_networks *trusted, const char *forwarded,
                           char address[INET6_ADDRSTRLEN]);

/* The address as one party: itself for IPv4, and its /64 for IPv6, where one host may have them all. */
void server_address_party(const char *address, char party[INET6_ADDRSTRLEN]);

#endif
