#include "schema/pose.h"

#include "camera/pose.h"
#include "math/mat3.h"

bool api_read_opencv_vector(io_field field, fr_vec3 *vector) {
    if (!json_is_array(json_array_get(field.json, 0)))
        return io_read_vec3(field, vector);
    bool is_row = json_array_size(field.json) == 1;
    return io_read_matrix(field, is_row ? 1 : 3, is_row ? 3 : 1, (double *)vector);
}

bool api_read_rotation_vector(io_field field, fr_mat3 *rotation) {
    fr_vec3 rvec = {0};
    if (!field.json || !api_read_opencv_vector(field, &rvec))
        return !field.json;
    if (!isfinite(fr_length(rvec)))
        return io_invalid(field,
                          "`rvec` is too large to compute with; give the axis times the angle in radians");
    *rotation = fr_mat3_from_rotation_vector(rvec);
    return true;
}

bool api_read_rotation_matrix(io_field field, fr_mat3 *rotation) {
    if (!field.json || !io_read_mat3(field, rotation))
        return !field.json;
    return fr_check_rotation(&field.context->job, rotation, NULL) || io_blame(field);
}

/* Sixteen numbers in columns betray themselves only by a translation in the last row. */
static bool could_be_columns(const fr_mat4 *a) {
    return fr_length(fr_xyz(fr_mat4_column(a, 3))) == 0 &&
           (a->m[0][1] != a->m[1][0] || a->m[0][2] != a->m[2][0] || a->m[1][2] != a->m[2][1]);
}

bool api_read_affine(io_field field, fr_mat4 *matrix) {
    if (!field.json)
        return true;
    size_t size = json_array_size(field.json);
    size_t rows = size == 3 || size == 12 ? 3 : 4;
    if (io_is_flat(field) ? size != 4 * rows : size != rows)
        return io_expected(field, "3 or 4 rows of 4 numbers, or all 12 or 16 row by row");
    *matrix = fr_mat4_identity();
    if (!io_read_matrix(field, rows, 4, (double *)matrix))
        return false;
    if (!fr_mat4_make_affine(matrix))
        return io_invalid(field,
                          "the last row of %s is not 0, 0, 0, 1; a matrix is a list of rows, so "
                          "transpose one that OpenGL, glTF or three.js stores by columns",
                          io_field_name(field).text);
    if (size == 16 && could_be_columns(matrix))
        io_warn(field.context,
                "the 16 numbers of %s were read row by row, but OpenGL, glTF and three.js store "
                "columns; write it as 4 rows to leave no doubt",
                io_field_name(field).text);
    return true;
}
