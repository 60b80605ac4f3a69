/* The integers of file headers, at any alignment. */
#ifndef IO_BYTE_ORDER_H
#define IO_BYTE_ORDER_H

#include <stddef.h>
#include <stdint.h>

static inline uint32_t io_get_big(const char *at, size_t bytes) {
    uint32_t value = 0;
    for (size_t i = 0; i < bytes; i++)
        value = value << 8 | (uint8_t)at[i];
    return value;
}

static inline uint32_t io_get_little(const char *at, size_t bytes) {
    uint32_t value = 0;
    for (size_t i = 0; i < bytes; i++)
        value |= (uint32_t)(uint8_t)at[i] << 8 * i;
    return value;
}

/* Both return the end of what they wrote. */
static inline uint8_t *io_put_big(uint8_t *at, size_t bytes, uint64_t value) {
    for (size_t i = 0; i < bytes; i++)
        at[i] = (uint8_t)(value >> 8 * (bytes - 1 - i));
    return at + bytes;
}

static inline uint8_t *io_put_little(uint8_t *at, size_t bytes, uint64_t value) {
    for (size_t i = 0; i < bytes; i++)
        at[i] = (uint8_t)(value >> 8 * i);
    return at + bytes;
}

#endif
