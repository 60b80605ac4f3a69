#include "common/weld.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { BATCH = 64 };

static uint32_t word_at(const weld_column *column, size_t vertex, size_t byte) {
    uint32_t word;
    memcpy(&word, (const char *)column->values + vertex * column->row_size + byte, sizeof word);
    return word;
}

/* Word by word across the batch, so that no product waits for the one before. */
static void hash_batch(const weld_column *columns, size_t column_count, size_t first, size_t count,
                       uint64_t *restrict hashes) {
    memset(hashes, 0, count * sizeof *hashes);
    for (const weld_column *column = columns; column < columns + column_count; column++)
        for (size_t byte = 0; byte < column->row_size; byte += sizeof(uint32_t))
            for (size_t i = 0; i < count; i++)
                hashes[i] = (hashes[i] + word_at(column, first + i, byte)) *
                            0x9E3779B97F4A7C15; /* 2^64 over the golden ratio */
}

static bool are_equal(const weld_column *columns, size_t column_count, size_t one, size_t other) {
    uint32_t difference = 0;
    for (const weld_column *column = columns; column < columns + column_count; column++)
        for (size_t byte = 0; byte < column->row_size; byte += sizeof(uint32_t))
            difference |= word_at(column, one, byte) ^ word_at(column, other, byte);
    return difference == 0;
}

size_t weld(const weld_column *columns, size_t column_count, size_t vertex_count, uint32_t *numbers,
            uint32_t *kept) {
    int bits = 1;
    while ((size_t)1 << bits < vertex_count + vertex_count / 4 + 1)
        bits++;
    size_t mask = ((size_t)1 << bits) - 1, count = 0;
    uint32_t *slots = converter_alloc(mask + 1, sizeof *slots); /* 1 + a new number */
    uint64_t hashes[BATCH];
    for (size_t vertex = 0; vertex < vertex_count; vertex++) {
        if (vertex % BATCH == 0) {
            size_t size = vertex_count - vertex < BATCH ? vertex_count - vertex : BATCH;
            hash_batch(columns, column_count, vertex, size, hashes);
            for (size_t i = 0; i < size; i++)
                __builtin_prefetch(slots + (hashes[i] >> (64 - bits)));
        }
        size_t at = hashes[vertex % BATCH] >> (64 - bits);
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
