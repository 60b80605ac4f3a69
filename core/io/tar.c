#include "io/tar.h"

#include <assert.h>

#include "io/byte_order.h"

/* Where the fields of a header start. */
enum { MODE = 100, USER = 108, GROUP = 116, SIZE = 124, DATE = 136, CHECKSUM = 148, TYPE = 156, MAGIC = 257 };
enum { SIZE_DIGITS = 11, BINARY_SIZE = 0x80 };

static void put_octal(char *field, int digits, uint64_t value) {
    for (; digits-- > 0; value /= 8)
        field[digits] = (char)('0' + value % 8);
}

void io_tar_write_header(char header[IO_TAR_BLOCK], const char *name, uint64_t size) {
    assert(strlen(name) <= MODE);
    memset(header, 0, IO_TAR_BLOCK);
    memcpy(header, name, strlen(name) + 1);
    put_octal(header + MODE, 7, 0644);
    put_octal(header + USER, 7, 0);
    put_octal(header + GROUP, 7, 0);
    put_octal(header + DATE, 11, 0);
    if (size >> 3 * SIZE_DIGITS == 0) {
        put_octal(header + SIZE, SIZE_DIGITS, size);
    } else { /* GNU's extension for 8 GiB and more */
        header[SIZE] = (char)BINARY_SIZE;
        io_put_big((uint8_t *)header + DATE - 8, 8, size);
    }
    header[TYPE] = '0';
    memcpy(header + MAGIC, "ustar", sizeof "ustar");
    put_octal(header + MAGIC + sizeof "ustar", 2, 0); /* the version */

    memset(header + CHECKSUM, ' ', TYPE - CHECKSUM);
    unsigned sum = 0;
    for (int i = 0; i < IO_TAR_BLOCK; i++)
        sum += (uint8_t)header[i];
    put_octal(header + CHECKSUM, 6, sum);
    header[CHECKSUM + 6] = '\0';
}

uint64_t io_tar_member_size(const char header[IO_TAR_BLOCK]) {
    if ((uint8_t)header[SIZE] == BINARY_SIZE)
        return io_get_big(header + DATE - 8, 8);
    uint64_t size = 0;
    for (int i = 0; i < SIZE_DIGITS; i++)
        size = 8 * size + (header[SIZE + i] & 7);
    return size;
}
