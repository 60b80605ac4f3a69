#include "schema/bulk.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

#include "io/json/extract.h"
#include "io/text/base64.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "binary arrays are used as they come");

static const char *const binary_array_keys[] = {"base64", "dtype", NULL};
static const char *const dtype_names[] = {"float32", "float64", "uint8", "uint16",
                                          "uint32",  "int32",   "int64", NULL};
static const size_t dtype_sizes[] = {4, 8, 1, 2, 4, 4, 8};

static inline double number_at(const api_bulk *bulk, size_t index) {
    switch (bulk->type) {
    case API_BULK_FLOAT32:
        return ((const float *)bulk->data)[index];
    case API_BULK_FLOAT64:
        return ((const double *)bulk->data)[index];
    case API_BULK_UINT8:
        return ((const uint8_t *)bulk->data)[index];
    case API_BULK_UINT16:
        return ((const uint16_t *)bulk->data)[index];
    case API_BULK_UINT32:
        return ((const uint32_t *)bulk->data)[index];
    case API_BULK_INT32:
        return ((const int32_t *)bulk->data)[index];
    default:
        return (double)((const int64_t *)bulk->data)[index];
    }
}

double api_bulk_at(const api_bulk *bulk, size_t index) {
    return number_at(bulk, index);
}

void api_set_bulk_mismatch(const api_bulk *bulk, size_t index, const char *expected) {
    io_field item = io_item(&bulk->field, bulk->columns ? index / bulk->columns : index);
    io_field number = bulk->columns ? io_item(&item, index % bulk->columns) : item;
    if (json_is_object(bulk->field.json) && !io_find_extracted(bulk->field))
        io_set_field_error(bulk->field, FR_INVALID_VALUE, "number %zu of %s must be %s, not %.10g", index,
                           io_field_name(bulk->field).text, expected, number_at(bulk, index));
    else
        io_set_field_error(number, FR_INVALID_VALUE, "%s must be %s, not %.15g", io_field_name(number).text,
                           expected, number_at(bulk, index));
}

static bool read_binary(api_bulk *bulk) {
    io_context *context = bulk->field.context;
    io_field base64 = io_member(&bulk->field, "base64");
    io_field dtype = io_member(&bulk->field, "dtype");
    io_bytes bytes = {0};
    int type = 0;
    if (!io_read_object(bulk->field, binary_array_keys) || !io_require(base64, "the bytes of the array") ||
        !io_require(dtype, "the type of its numbers, such as \"float32\"") || !io_read_string(base64, &bytes) ||
        !io_read_enum(dtype, dtype_names, &type))
        return false;
    if (!io_base64_decode(&context->job, &context->arena, bytes, &bytes))
        return io_blame(base64);
    if (bytes.size % dtype_sizes[type])
        return io_invalid(base64, "%s has %zu bytes, which is no whole number of %s values; check `dtype`",
                          io_field_name(bulk->field).text, bytes.size, dtype_names[type]);
    bulk->type = type;
    bulk->data = bytes.data;
    bulk->count = bytes.size / dtype_sizes[type];
    for (size_t i = 0; type <= API_BULK_FLOAT64 && i < bulk->count; i++)
        if (!isfinite(number_at(bulk, i)))
            return api_bulk_expected(bulk, i, "finite");
    return true;
}

/* The rows are measured before they are copied, since one long row among many would ask for far too much. */
static bool check_rows(const api_bulk *bulk, size_t rows) {
    for (size_t i = 0; i < rows; i++) {
        io_field row = io_item(&bulk->field, i);
        if (json_array_size(row.json) != bulk->columns) {
            char expected[64];
            snprintf(expected, sizeof expected, "a row of %zu numbers", bulk->columns);
            return io_expected(row, expected);
        }
    }
    return true;
}

static bool read_listed(api_bulk *bulk, size_t columns) {
    io_context *context = bulk->field.context;
    size_t items = json_array_size(bulk->field.json);
    size_t first_row = json_array_size(json_array_get(bulk->field.json, 0));
    bulk->type = API_BULK_FLOAT64;
    bulk->columns = first_row && columns ? columns : first_row;
    bulk->count = items * FR_MAX(bulk->columns, 1);
    if (bulk->columns && !check_rows(bulk, items))
        return false;
    double *numbers = io_alloc(context, bulk->count, sizeof *numbers);
    bulk->data = numbers;
    return numbers && (bulk->columns ? io_read_matrix(bulk->field, items, bulk->columns, numbers)
                                     : io_read_numbers(bulk->field, items, numbers));
}

static bool take_extracted(const io_extracted_array *extracted, size_t columns, api_bulk *bulk) {
    *bulk = (api_bulk){bulk->field, API_BULK_FLOAT64, extracted->numbers, extracted->count, extracted->columns};
    io_field row = io_item(&bulk->field, 0);
    return !columns || !extracted->columns || extracted->columns == columns ||
           io_invalid(row, "%s must be a row of %zu numbers, not an array of %zu", io_field_name(row).text,
                      columns, extracted->columns);
}

static bool read_any_form(api_bulk *bulk, size_t columns) {
    const io_extracted_array *extracted = io_find_extracted(bulk->field);
    if (extracted)
        return take_extracted(extracted, columns, bulk);
    return json_is_array(bulk->field.json) ? read_listed(bulk, columns) : read_binary(bulk);
}

bool api_read_bulk(io_field field, size_t columns, api_bulk *bulk) {
    *bulk = (api_bulk){.field = field};
    if (!field.json)
        return true;
    if (!json_is_array(field.json) && !json_is_object(field.json))
        return io_expected(field, "flat numbers, rows of numbers, or an object with `base64` and `dtype`");
    if (!fr_job_check(&field.context->job) || !read_any_form(bulk, columns))
        return false;
    if (columns && bulk->count % columns)
        return io_invalid(field, "%s has %zu numbers; give a multiple of %zu", io_field_name(field).text,
                          bulk->count, columns);
    return true;
}

const double *api_bulk_doubles(const api_bulk *bulk) {
    if (bulk->type == API_BULK_FLOAT64 && bulk->count)
        return bulk->data;
    double *numbers = io_alloc(bulk->field.context, bulk->count, sizeof *numbers);
    for (size_t i = 0; numbers && i < bulk->count; i++)
        numbers[i] = number_at(bulk, i);
    return numbers;
}

const float *api_bulk_floats(const api_bulk *bulk) {
    if (bulk->type == API_BULK_FLOAT32 && bulk->count)
        return bulk->data;
    float *numbers = io_alloc(bulk->field.context, bulk->count, sizeof *numbers);
    for (size_t i = 0; numbers && i < bulk->count; i++) {
        double number = number_at(bulk, i);
        if (fabs(number) > FLT_MAX) {
            api_set_bulk_mismatch(bulk, i, "within the range of float32");
            return NULL;
        }
        numbers[i] = (float)number;
    }
    return numbers;
}

const uint32_t *api_bulk_indices(const api_bulk *bulk, size_t vertex_count) {
    bool ready = (bulk->type == API_BULK_UINT32 || bulk->type == API_BULK_INT32) && bulk->count;
    uint32_t *indices = ready ? NULL : io_alloc(bulk->field.context, bulk->count, sizeof *indices);
    if (!ready && !indices)
        return NULL;
    double end = (double)FR_MIN(vertex_count, UINT32_MAX);
    for (size_t i = 0; i < bulk->count; i++) {
        double number = number_at(bulk, i);
        if (number < 0 || number >= end || number != (uint32_t)number) {
            char expected[96];
            snprintf(expected, sizeof expected, "the index of one of the %zu positions, counted from 0",
                     vertex_count);
            api_set_bulk_mismatch(bulk, i, expected);
            return NULL;
        }
        if (!ready)
            indices[i] = (uint32_t)number;
    }
    return ready ? bulk->data : indices;
}
