/* Bulk arrays: flat numbers, rows of numbers, or {"base64": ..., "dtype": ...} in little-endian order. */
#ifndef API_SCHEMA_BULK_H
#define API_SCHEMA_BULK_H

#include "io/json/field.h"

typedef enum api_bulk_type {
    API_BULK_FLOAT32,
    API_BULK_FLOAT64, /* also of JSON numbers */
    API_BULK_UINT8,
    API_BULK_UINT16,
    API_BULK_UINT32,
    API_BULK_INT32,
    API_BULK_INT64
} api_bulk_type;

/* In the context's arena, and all zeros for an absent field. Every number is finite. */
typedef struct api_bulk {
    io_field field;
    api_bulk_type type;
    const void *data;
    size_t count;   /* of numbers */
    size_t columns; /* of each row; 0 unless it was written as rows */
} api_bulk;

/* With `columns` other than 0, the numbers must make whole rows of that many. */
bool api_read_bulk(io_field field, size_t columns, api_bulk *bulk);

double api_bulk_at(const api_bulk *bulk, size_t index);

/* The numbers in one type, without a copy where they have it already. NULL after a failure. */
const double *api_bulk_doubles(const api_bulk *bulk);
const float *api_bulk_floats(const api_bulk *bulk);
/* Whole numbers under `vertex_count`. */
const uint32_t *api_bulk_indices(const api_bulk *bulk, size_t vertex_count);

void api_set_bulk_mismatch(const api_bulk *bulk, size_t index, const char *expected);
/* For `return api_bulk_expected(bulk, index, "from 0 to 1")`: fails at that one number. */
#define api_bulk_expected(bulk, index, expected) (api_set_bulk_mismatch(bulk, index, expected), fr_failed())

#endif
