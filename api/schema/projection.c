#include "schema/projection.h"

#include "io/json/suggest.h"
#include "schema/optional.h"

#define DEPTHS "near", "far"
#define BOUNDS "left", "right", "bottom", "top"

static const char *const projection_keys[] = {
    "type",  "near",  "far",   "fov_y", "aspect",       "left",  "right", "bottom", "top",        "height",
    "angle", "ratio", "K",     "fx",    "fy",           "cx",    "cy",    "skew",   "distortion", "fisheye",
    "u_min", "u_max", "v_min", "v_max", "focal_length", "front", "back",  "matrix", NULL};

enum { PERSPECTIVE, ORTHOGRAPHIC, FRUSTUM, OBLIQUE, CAVALIER, CABINET, INTRINSICS, WINDOW, MATRIX };

static const char *const projection_type_names[] = {
    "perspective", "orthographic", "frustum", "oblique", "cavalier",
    "cabinet",     "intrinsics",   "window",  "matrix",  NULL};

/* Reads a NULL-ended list of numbers that must all be there. */
static bool read_all(const io_field *object, const char *const *keys, const char *what, double *values) {
    for (size_t i = 0; keys[i]; i++) {
        io_field field = io_member(object, keys[i]);
        if (!io_require(field, what) || !io_read_number(field, &values[i]))
            return false;
    }
    return true;
}

static bool read_perspective(const io_field *object, fr_projection *projection) {
    return api_read_optional(io_member(object, "fov_y"), &projection->fov_y) &&
           api_read_optional(io_member(object, "aspect"), &projection->aspect);
}

static bool read_bounds(const io_field *object, fr_projection *projection) {
    double b[4] = {0};
    if (!read_all(object, (const char *const[]){BOUNDS, NULL}, "all of left, right, bottom and top", b))
        return false;
    projection->bounds = (fr_bounds){true, b[0], b[1], b[2], b[3]};
    return true;
}

static bool read_parallel(const io_field *object, fr_projection *projection) {
    bool bounded =
        io_has(object, "left") || io_has(object, "right") || io_has(object, "bottom") || io_has(object, "top");
    return (!bounded || read_bounds(object, projection)) &&
           api_read_optional(io_member(object, "height"), &projection->height) &&
           api_read_optional(io_member(object, "angle"), &projection->angle) &&
           api_read_optional(io_member(object, "ratio"), &projection->ratio);
}

static bool read_cabinet(const io_field *object, fr_projection *projection) {
    projection->ratio = (fr_optional){true, 0.5};
    return read_parallel(object, projection);
}

static bool read_camera_matrix(io_field field, fr_intrinsics *intrinsics) {
    fr_mat3 k = {0};
    if (!io_read_mat3(field, &k))
        return false;
    if (k.m[1][0] != 0 || k.m[2][0] != 0 || k.m[2][1] != 0 || k.m[2][2] != 1)
        return io_invalid(field,
                          "K is not of the form [[fx, skew, cx], [0, fy, cy], [0, 0, 1]]; transpose it if "
                          "cx and cy are in its last row");
    if (k.m[0][0] == 0 || k.m[1][1] == 0)
        return io_invalid(field, "K is singular; give fx and fy in pixels, other than 0");
    *intrinsics = (fr_intrinsics){k.m[0][0], k.m[1][1], k.m[0][2], k.m[1][2], k.m[0][1]};
    return true;
}

static bool read_intrinsics(const io_field *object, fr_projection *projection) {
    static const char *const parts[] = {"fx", "fy", "cx", "cy", "skew"};
    io_field k = io_member(object, "K");
    for (size_t i = 0; i < FR_COUNT(parts) && k.json; i++)
        if (io_has(object, parts[i]))
            return io_invalid(io_member(object, parts[i]), "`K` holds `%s` already; keep one of them",
                              parts[i]);
    if (k.json)
        return read_camera_matrix(k, &projection->intrinsics);
    double v[4] = {0};
    if (!read_all(object, (const char *const[]){"fx", "fy", "cx", "cy", NULL},
                  "fx, fy, cx and cy in pixels, or K", v))
        return false;
    projection->intrinsics = (fr_intrinsics){v[0], v[1], v[2], v[3], 0};
    return io_read_number(io_member(object, "skew"), &projection->intrinsics.skew);
}

static bool read_window(const io_field *object, fr_projection *projection) {
    double v[5] = {0};
    if (!read_all(object, (const char *const[]){"u_min", "u_max", "v_min", "v_max", "focal_length", NULL},
                  "all of u_min, u_max, v_min, v_max and focal_length", v))
        return false;
    projection->bounds = (fr_bounds){true, v[0], v[1], v[2], v[3]};
    projection->focal_length = v[4];
    return api_read_optional(io_member(object, "front"), &projection->front) &&
           api_read_optional(io_member(object, "back"), &projection->back);
}

/* Whether the last row is that of a perspective or a parallel projection. */
static bool has_usual_w(const fr_mat4 *matrix) {
    const double *w = matrix->m[3];
    return w[0] == 0 && w[1] == 0 && ((w[2] == -1 && w[3] == 0) || (w[2] == 0 && w[3] == 1));
}

static bool read_matrix(const io_field *object, fr_projection *projection) {
    io_field matrix = io_member(object, "matrix");
    if (!io_require(matrix, "the 4 rows of a camera-to-clip matrix") ||
        !io_read_mat4(matrix, &projection->matrix))
        return false;
    return !io_is_flat(matrix) || has_usual_w(&projection->matrix) ||
           io_invalid(
               matrix,
               "the 16 numbers do not end in 0, 0, -1, 0 or 0, 0, 0, 1, so they may be columns, as OpenGL "
               "and three.js store them; transpose those, and write the matrix as 4 rows");
}

static const struct {
    fr_projection_type type;
    bool (*read)(const io_field *object, fr_projection *projection);
    const char *takes[11];
} types[] = {
    [PERSPECTIVE] = {FR_PROJECTION_PERSPECTIVE, read_perspective, {"fov_y", "aspect", DEPTHS}},
    [ORTHOGRAPHIC] = {FR_PROJECTION_ORTHOGRAPHIC, read_parallel, {BOUNDS, "height", DEPTHS}},
    [FRUSTUM] = {FR_PROJECTION_FRUSTUM, read_bounds, {BOUNDS, DEPTHS}},
    [OBLIQUE] = {FR_PROJECTION_OBLIQUE, read_parallel, {BOUNDS, "height", "angle", "ratio", DEPTHS}},
    [CAVALIER] = {FR_PROJECTION_OBLIQUE, read_parallel, {BOUNDS, "height", "angle", DEPTHS}},
    [CABINET] = {FR_PROJECTION_OBLIQUE, read_cabinet, {BOUNDS, "height", "angle", DEPTHS}},
    [INTRINSICS] = {FR_PROJECTION_INTRINSICS,
                    read_intrinsics,
                    {"K", "fx", "fy", "cx", "cy", "skew", "distortion", "fisheye", DEPTHS}},
    [WINDOW] = {FR_PROJECTION_WINDOW,
                read_window,
                {"u_min", "u_max", "v_min", "v_max", "focal_length", "front", "back"}},
    [MATRIX] = {FR_PROJECTION_MATRIX, read_matrix, {"matrix"}},
};

/* A key of another type is most often a forgotten `type`. */
static bool check_keys_belong(const io_field *object, int type) {
    for (const char *const *key = projection_keys + 1; *key; key++) {
        if (!io_has(object, *key) || io_find_name(*key, types[type].takes) >= 0)
            continue;
        int owner = 0;
        while (io_find_name(*key, types[owner].takes) < 0)
            owner++;
        return io_fail_field(io_member(object, *key), IO_UNKNOWN_KEY,
                             "a projection of the type \"%s\" has no `%s`; leave it out, or set `type` to one "
                             "that has, such as \"%s\"",
                             projection_type_names[type], *key, projection_type_names[owner]);
    }
    return true;
}

bool api_read_projection(io_field field, bool named_view, fr_projection *projection) {
    if (!field.json)
        return true;
    int type = named_view && !io_has(&field, "fov_y") && !io_has(&field, "aspect") ? ORTHOGRAPHIC : PERSPECTIVE;
    if (json_is_string(field.json))
        return io_expected(field, "an object such as {\"type\": \"orthographic\"}");
    if (!io_read_object(field, projection_keys) ||
        !io_read_enum(io_member(&field, "type"), projection_type_names, &type) ||
        !check_keys_belong(&field, type))
        return false;
    *projection = (fr_projection){.type = types[type].type};
    return types[type].read(&field, projection) &&
           api_read_optional(io_member(&field, "near"), &projection->near) &&
           api_read_optional(io_member(&field, "far"), &projection->far);
}
