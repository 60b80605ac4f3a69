#include "common/weld.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static const char *row_of(const weld_column *column, size_t vertex) {
    return (const char *)column->values + vertex * column->row_size;
}

static uint64_t hash_of(const weld_column *columns, size_t column_count, size_t vertex) {
    uint64_t hash = 0;
    for (const weld_column *column = columns; column < columns + column_count; column++)
        for (size_t at = 0; at < column->row_size; at += sizeof(uint32_t)) {
            uint32_t word;
            memcpy(&word, row_of(column, vertex) + at, sizeof word);
            hash = (hash + word) * 0x9E3779B97F4A7C15; /* 2^64 over the golden ratio */
        }
    return hash;
}

static bool are_equal(const weld_column *columns, size_t column_count, size_t one, size_t other) {
    for (const weld_column *column = columns; column < columns + column_count; column++)
        if (memcmp(row_of(column, one), row_of(column, other), column->row_size) != 0)
            return false;
    return true;
}

size_t weld(const weld_column *columns, size_t column_count, size_t vertex_count, uint32_t *numbers,
            uint32_t *kept) {
    int bits = 1;
    while ((size_t)1 << bits < vertex_count + vertex_count / 4 + 1)
        bits++;
    size_t mask = ((size_t)1 << bits) - 1, count = 0;
    uint32_t *slots = converter_alloc(mask + 1, sizeof *slots); /* 1 + a new number */
    for (size_t vertex = 0; vertex < vertex_count; vertex++) {
        size_t at = hash_of(columns, column_count, vertex) >> (64 - bits);
        while (slots[at] && !are_equal(columns, column_count, vertex, kept[slots[at] - 1]))
            at = (at + 1) & mask;
        if (!slots[at]) {
            kept[count++] = (uint32_t)vertex;
            slots[at] = (uint32_t)count;
        }
        numbers[vertex] = slots[at] - 1;
    }
    free(slots);
    return count;
}
