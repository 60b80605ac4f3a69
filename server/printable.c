#include "printable.h"

#include <stdbool.h>
#include <stdio.h>

size_t server_printable(char *copy, size_t size, const char *text) {
    size_t length = 0;
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        bool plain = *at >= ' ' && *at <= '~';
        if (length + (plain ? 1 : 3) >= size)
            break;
        if (plain)
            copy[length++] = (char)*at;
        else
            length += (size_t)snprintf(copy + length, size - length, "%%%02X", *at);
    }
    copy[length] = 0;
    return length;
}
