/* Users' text, made fit for a header or a log line. */
#ifndef SERVER_PRINTABLE_H
#define SERVER_PRINTABLE_H

#include <stddef.h>

/* Copies as much of `text` as fits in `size` bytes with its terminator. A byte that is not printable ASCII
 * becomes %XX. Returns the length of the copy. */
size_t server_printable(char *copy, size_t size, const char *text);

#endif
