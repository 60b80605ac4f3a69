#include "camera/sides.h"

#include "math/mat3.h"

bool fr_matrix_is_parallel(const fr_mat4 *clip_from_view) {
    return fr_length(fr_xyz(fr_mat4_row(clip_from_view, 3))) == 0;
}

fr_sides fr_matrix_sides(const fr_mat4 *clip_from_view) {
    fr_vec4 w = fr_mat4_row(clip_from_view, 3);
    double factor = 1 / (fr_matrix_is_parallel(clip_from_view) ? w.w : fr_length(fr_xyz(w)));
    return (fr_sides){fr_scale4(fr_mat4_row(clip_from_view, 0), factor),
                      fr_scale4(fr_mat4_row(clip_from_view, 1), factor), fr_scale4(w, factor)};
}

fr_vec3 fr_sides_step(const fr_sides *sides, fr_vec3 change) {
    fr_vec3 forward = fr_length(fr_xyz(sides->w)) == 0 ? (fr_vec3){0, 0, -1} : fr_xyz(sides->w);
    fr_mat3 rows = fr_mat3_from_rows(fr_xyz(sides->x), fr_xyz(sides->y), forward);
    fr_mat3 inverse;
    return fr_mat3_invert(&rows, &inverse) ? fr_mat3_apply(&inverse, change) : (fr_vec3){NAN, NAN, NAN};
}
