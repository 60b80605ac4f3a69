/* The Accept header (RFC 9110, 12.5.1). */
#ifndef API_ACCEPT_H
#define API_ACCEPT_H

#include <stdbool.h>

/* Whether the header, which may be NULL, names the media type with a weight above 0. A wildcard does not count,
 * as clients send one whatever they can read. */
bool api_accepts_by_name(const char *accept, const char *type);

#endif
