#include "schema/lens.h"

enum { TILTED_COUNT = 14 };

/* OpenCV hands them out flat, as one row, or as one column. */
static bool read_coefficients(io_field field, size_t *count, double values[TILTED_COUNT]) {
    io_field row = io_item(&field, 0);
    const io_field *list = json_array_size(field.json) == 1 && json_is_array(row.json) ? &row : &field;
    if (!io_read_array(*list, count))
        return false;
    for (size_t i = 0; i < FR_MIN(*count, TILTED_COUNT); i++) {
        io_field item = io_item(list, i);
        io_field number = json_array_size(item.json) == 1 ? io_item(&item, 0) : item;
        if (!io_require(number, "a number") || !io_read_between(number, -1e9, 1e9, &values[i]))
            return false;
    }
    return true;
}

static bool check_count(io_field field, fr_lens_model model, size_t count, const double values[TILTED_COUNT]) {
    if (model == FR_LENS_FISHEYE)
        return count == 4 ||
               io_invalid(field, "`fisheye` has %zu coefficients; give the 4 of cv2.fisheye", count);
    if (count == TILTED_COUNT)
        return (values[12] == 0 && values[13] == 0) ||
               io_invalid(field, "a tilted sensor is not modelled; calibrate without CALIB_TILTED_MODEL");
    return count == 4 || count == 5 || count == 8 || count == 12 ||
           io_invalid(field,
                      "`distortion` has %zu coefficients; give OpenCV's 4, 5, 8 or 12, which start with k1, "
                      "k2, p1, p2",
                      count);
}

bool api_read_lens(io_field field, const fr_projection *projection, const fr_lens **lens) {
    static const char *const models[] = {
        [FR_LENS_DISTORTION] = "distortion", [FR_LENS_FISHEYE] = "fisheye", NULL};
    int model;
    *lens = NULL;
    if (!io_read_choice(field, models, &model))
        return false;
    if (model < 0)
        return true;
    io_field list = io_member(&field, models[model]);
    double values[TILTED_COUNT] = {0};
    size_t count;
    fr_lens *read = io_alloc(field.context, 1, sizeof *read);
    if (!read || !read_coefficients(list, &count, values) || !check_count(list, model, count, values))
        return false;
    *read = (fr_lens){sizeof *read, model, .near = projection->near, .far = projection->far};
    memcpy(read->coefficients, values, sizeof read->coefficients);
    for (size_t i = 0; i < FR_COUNT(read->coefficients); i++)
        if (model == FR_LENS_FISHEYE || values[i] != 0)
            *lens = read;
    return true;
}
