#include "printable.h"

#include <math.h>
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

static server_number print_fixed(uint64_t value, int decimals) {
    char reversed[sizeof(server_number)];
    int size = 0;
    for (int place = 0; value || place <= decimals; place++, value /= 10) {
        if (decimals && place == decimals)
            reversed[size++] = '.';
        reversed[size++] = (char)('0' + value % 10);
    }
    server_number number = {""};
    for (int i = 0; i < size; i++)
        number.text[i] = reversed[size - 1 - i];
    return number;
}

server_number server_print_count(uint64_t count) {
    return print_fixed(count, 0);
}

server_number server_print_milliseconds(double seconds) {
    return print_fixed(seconds > 0 ? (uint64_t)llround(1e6 * seconds) : 0, 3);
}
