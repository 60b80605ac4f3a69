/* Users' text, made fit for a header or a log line. */
#ifndef SERVER_PRINTABLE_H
#define SERVER_PRINTABLE_H

#include <stddef.h>
#include <stdint.h>

/* Copies as much of `text` as fits in `size` bytes with its terminator. A byte that is not printable ASCII
 * becomes %XX. Returns the length of the copy. */
size_t server_printable(char *copy, size_t size, const char *text);

/* Numbers for every request's headers and log line, on which printf would spend many times as long. */
typedef struct server_number {
    char text[24];
} server_number;

server_number server_print_count(uint64_t count);
/* With three decimals. */
server_number server_print_milliseconds(double seconds);

#endif
