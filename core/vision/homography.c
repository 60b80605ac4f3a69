/* The normalised direct linear transform (Hartley, "In defense of the eight-point algorithm", 1997), refined on
 * the distances in the second picture. */
#include "base/job.h"
#include "frusta/photo.h"
#include "math/least_squares.h"
#include "math/mat3.h"

/* How firmly a set of points fixes a map, as a ratio of eigenvalues. An error in them grows by about the
 * inverse of its square root. */
static const double DEGENERATE = 1e-13;
static const double FRAGILE = 1e-6;

/* Points that are read about their centroid, at a mean square distance of 2. */
typedef struct point_set {
    const fr_vec2 *points;
    size_t count;
    fr_vec2 center;
    double scale;
} point_set;

typedef struct pairs {
    point_set from, to;
    int pinned; /* the entry of the matrix that is 1 during the refinement */
} pairs;

static point_set set_of(const fr_vec2 *points, size_t count) {
    fr_vec2 sum = {0};
    for (size_t i = 0; i < count; i++)
        sum = (fr_vec2){sum.x + points[i].x, sum.y + points[i].y};
    fr_vec2 center = {sum.x / (double)count, sum.y / (double)count};
    double squares = 0;
    for (size_t i = 0; i < count; i++) {
        fr_vec2 offset = fr_sub2(points[i], center);
        squares += fr_dot2(offset, offset);
    }
    return (point_set){points, count, center, sqrt(2 * (double)count / squares)};
}

static fr_vec2 point_at(const point_set *set, size_t i) {
    fr_vec2 offset = fr_sub2(set->points[i], set->center);
    return (fr_vec2){offset.x * set->scale, offset.y * set->scale};
}

static bool solve_linear(fr_job *job, const point_set *from, const point_set *to, fr_eigen *solution) {
    fr_symmetric normal = {.order = 9};
    for (size_t i = 0; i < from->count; i++) {
        if (!fr_job_check_at(job, i))
            return false;
        fr_vec2 a = point_at(from, i);
        fr_vec2 b = point_at(to, i);
        fr_symmetric_add(&normal, (double[]){a.x, a.y, 1, 0, 0, 0, -b.x * a.x, -b.x * a.y, -b.x});
        fr_symmetric_add(&normal, (double[]){0, 0, 0, a.x, a.y, 1, -b.y * a.x, -b.y * a.y, -b.y});
    }
    *solution = fr_eigen_of(&normal);
    return true;
}

/* The mean of a * transpose(b) over the pairs, with a last number of 1. */
static fr_mat3 moments(const point_set *a, const point_set *b) {
    fr_mat3 mean = {.m[2][2] = 1};
    for (size_t i = 0; i < a->count; i++) {
        fr_vec2 p = point_at(a, i);
        fr_vec2 q = point_at(b, i);
        for (int k = 0; k < 4; k++)
            mean.m[k / 2][k % 2] += (k / 2 ? p.y : p.x) * (k % 2 ? q.y : q.x) / (double)a->count;
    }
    return mean;
}

/* Points fix a projective map if the identity is the only one that leaves them where they are. */
static bool check_spread(fr_job *job, fr_homography_model model, const point_set *set, const char *field,
                         bool *fragile) {
    if (set->scale == 0 || isnan(set->scale))
        return fr_fail(job, FR_INVALID_VALUE, field,
                       "the points are too far apart to compute with; scale them down");
    fr_mat3 scatter = moments(set, set);
    double firmness = fr_mat3_determinant(&scatter) / 4;
    if (!(firmness > DEGENERATE))
        return fr_fail(
            job, FR_INVALID_VALUE, field,
            "the points are repeated or collinear, so they fix no map; add one that is off their line");
    if (model == FR_HOMOGRAPHY_PROJECTIVE) {
        fr_eigen onto_itself;
        if (!solve_linear(job, set, set, &onto_itself))
            return false;
        firmness = onto_itself.values[1] / onto_itself.values[8];
    }
    if (!(firmness > DEGENERATE))
        return fr_fail(
            job, FR_INVALID_VALUE, field,
            "points are repeated, or all but one are collinear, so they fix no projective map; give four "
            "with no three on one line");
    *fragile = *fragile || firmness < FRAGILE;
    return true;
}

static fr_mat3 matrix_of(const pairs *p, const double *unknowns) {
    fr_mat3 matrix;
    for (int i = 0; i < 9; i++)
        matrix.m[i / 3][i % 3] = i == p->pinned ? 1 : unknowns[i - (i > p->pinned)];
    return matrix;
}

static fr_vec2 miss(const pairs *p, const fr_mat3 *matrix, size_t i) {
    return fr_sub2(fr_homography_apply(matrix, point_at(&p->from, i)), point_at(&p->to, i));
}

static void misses(const void *user, const double *unknowns, double *residuals) {
    const pairs *p = user;
    fr_mat3 matrix = matrix_of(p, unknowns);
    for (size_t i = 0; i < p->from.count; i++) {
        fr_vec2 off = miss(p, &matrix, i);
        residuals[2 * i] = off.x;
        residuals[2 * i + 1] = off.y;
    }
}

static bool fit_projective(fr_job *job, pairs *p, fr_mat3 *matrix) {
    fr_eigen linear;
    if (!solve_linear(job, &p->from, &p->to, &linear))
        return false;
    const double *entries = linear.vectors[0];
    for (int i = 0; i < 9; i++)
        p->pinned = fabs(entries[i]) > fabs(entries[p->pinned]) ? i : p->pinned;
    fr_solution solution = {0};
    for (int i = 0; i < 8; i++)
        solution.unknowns[i] = entries[i + (i >= p->pinned)] / entries[p->pinned];
    if (!fr_minimize(job, &(fr_least_squares){8, 2 * p->from.count, misses, p}, &solution))
        return false;
    *matrix = matrix_of(p, solution.unknowns);
    return true;
}

/* About the centroids there is no translation left to find. */
static fr_mat3 fit_affine(const pairs *p) {
    fr_mat3 scatter = moments(&p->from, &p->from);
    fr_mat3 cross = moments(&p->to, &p->from);
    fr_mat3 inverse = {0};
    fr_mat3_invert(&scatter, &inverse);
    return fr_mat3_multiply(&cross, &inverse);
}

/* Between the sets' own coordinates, with a last number of 1 unless that is only rounding error. */
static fr_mat3 denormalized(const fr_mat3 *matrix, const point_set *from, const point_set *to) {
    double s = from->scale;
    fr_mat3 in = {{{s, 0, -s * from->center.x}, {0, s, -s * from->center.y}, {0, 0, 1}}};
    fr_mat3 out = {{{1 / to->scale, 0, to->center.x}, {0, 1 / to->scale, to->center.y}, {0, 0, 1}}};
    fr_mat3 partial = fr_mat3_multiply(matrix, &in);
    fr_mat3 whole = fr_mat3_multiply(&out, &partial);
    double last = whole.m[2][2];
    if (fabs(last) < 1e-12 * fr_length(fr_mat3_row(matrix, 2))) {
        whole.m[2][2] = 0;
        return whole;
    }
    for (int i = 0; i < 9; i++)
        whole.m[i / 3][i % 3] /= last;
    return whole;
}

static double flatness(const fr_mat3 *matrix) {
    double size = 0;
    for (int row = 0; row < 3; row++)
        size = fmax(size, fr_length(fr_mat3_row(matrix, row)));
    return fabs(fr_mat3_determinant(matrix)) / (size * size * size);
}

bool fr_homography_fit(fr_job *job, fr_homography_model model, const fr_vec2 *from, const fr_vec2 *to,
                       size_t count, fr_homography *homography) {
    bool affine = model == FR_HOMOGRAPHY_AFFINE;
    if (count < (affine ? 3U : 4U))
        return fr_fail(job, FR_INVALID_VALUE, "/from",
                       "%s map needs at least %d pairs of points, not %zu; add more",
                       affine ? "an affine" : "a projective", affine ? 3 : 4, count);
    pairs p = {.from = set_of(from, count), .to = set_of(to, count)};
    bool fragile = false;
    if (!check_spread(job, model, &p.from, "/from", &fragile) ||
        !check_spread(job, model, &p.to, "/to", &fragile))
        return false;
    fr_mat3 matrix;
    fr_mat3 inverse;
    if (affine)
        matrix = fit_affine(&p);
    else if (!fit_projective(job, &p, &matrix))
        return false;
    double squares = 0;
    for (size_t i = 0; i < count; i++)
        squares += fr_dot2(miss(&p, &matrix, i), miss(&p, &matrix, i));
    if (!isfinite(squares) || !(flatness(&matrix) > DEGENERATE) || !fr_mat3_invert(&matrix, &inverse))
        return fr_fail(job, FR_INVALID_VALUE, "/to",
                       "the map that fits best is singular; check that the two lists are in the same order");
    *homography = (fr_homography){denormalized(&matrix, &p.from, &p.to), denormalized(&inverse, &p.to, &p.from),
                                  sqrt(squares / (double)count) / p.to.scale, fragile};
    return true;
}

fr_vec2 fr_homography_apply(const fr_mat3 *matrix, fr_vec2 point) {
    fr_vec3 mapped = fr_mat3_apply(matrix, (fr_vec3){point.x, point.y, 1});
    double terms = fabs(matrix->m[2][0] * point.x) + fabs(matrix->m[2][1] * point.y) + fabs(matrix->m[2][2]);
    return fabs(mapped.z) > 1e-13 * terms ? (fr_vec2){mapped.x / mapped.z, mapped.y / mapped.z}
                                          : (fr_vec2){NAN, NAN};
}
