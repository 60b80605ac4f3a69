/* Guesses come from pairs of candidate vanishing points, and from one of them with a single edge. The best few
 * are refined. Then the winner's focal length is pulled both ways, to see how firmly the edges hold it. */
#include "vision/manhattan/search.h"

#include "base/job.h"
#include "math/mat3.h"
#include "vision/manhattan/axes.h"
#include "vision/manhattan/candidates.h"

enum { EDGE_TRIALS = 64, STEPS = 4, MAX_GUESSES = 10, PULLS = 4, MAX_FITS = MAX_GUESSES + 2 * PULLS + 2 };

/* How far an edge may be from its axis, beyond its own error: for a guess, and for a finished fit. */
static const double ROUGH_BLUR = 1 * FR_PI / 180;
static const double FINE_BLUR = 0.15 * FR_PI / 180;

typedef struct search {
    fr_job *job;
    const fr_manhattan_problem *problem;
    fr_manhattan_problem rough; /* on the longest edges */
    bool marked;
    fr_manhattan_fit fits[MAX_FITS];
    int count;
} search;

static bool are_alike(const fr_manhattan *a, const fr_manhattan *b, double tolerance) {
    if (fabs(fr_change_between(a->focal, b->focal)) > 4 * tolerance)
        return false;
    for (int i = 0; i < 2; i++) {
        double nearest = 0;
        for (int j = 0; j < 3; j++)
            nearest =
                fmax(nearest, fabs(fr_dot(fr_mat3_column(&a->rotation, i), fr_mat3_column(&b->rotation, j))));
        if (nearest < 1 - tolerance * tolerance / 2)
            return false;
    }
    return true;
}

/* Keeps the best guesses, but only one of any that are alike. */
static void keep_guess(search *s, const fr_manhattan_fit *guess) {
    int replaced = 0;
    for (int i = 0; i < s->count; i++)
        if (s->fits[i].score < s->fits[replaced].score)
            replaced = i;
    if (s->count < MAX_GUESSES)
        replaced = s->count;
    for (int i = 0; i < s->count; i++)
        if (are_alike(&s->fits[i].model, &guess->model, 0.05))
            replaced = i;
    if (replaced == s->count)
        s->fits[s->count++] = *guess;
    else if (guess->score > s->fits[replaced].score)
        s->fits[replaced] = *guess;
}

static fr_vec3 direction_of(const search *s, fr_vec3 point, double focal) {
    fr_vec2 p = s->problem->principal_point;
    return fr_unit((fr_vec3){point.x - p.x * point.z, point.y - p.y * point.z, focal * point.z});
}

/* One axis is `first`, and another lies in the plane through the eye that has this normal. */
static bool guess(search *s, double focal, fr_vec3 first, fr_vec3 normal) {
    fr_vec3 second = fr_cross(first, normal);
    if (!(fr_length(second) > 0.05))
        return true;
    second = fr_unit(second);
    fr_mat3 rows = fr_mat3_from_rows(first, second, fr_cross(first, second));
    fr_manhattan_fit fit = {{fr_mat3_transposed(&rows), focal, .principal_point = s->problem->principal_point},
                            0};
    if (s->marked)
        fr_manhattan_name_axes(s->problem, &fit.model);
    fit.score = fr_manhattan_score(&s->rough, &fit.model);
    if (isfinite(fit.score))
        keep_guess(s, &fit);
    return fr_job_check(s->job);
}

/* From -1 to 1, `place` spans the focal lengths that are likely. */
static double likely_focal(const search *s, double place) {
    return s->problem->focal * fr_growth(1.8 * s->problem->focal_error * place);
}

static bool guess_from_pair(search *s, fr_vec3 a, fr_vec3 b) {
    fr_vec2 p = s->problem->principal_point;
    double exact =
        sqrt(-((a.x - p.x * a.z) * (b.x - p.x * b.z) + (a.y - p.y * a.z) * (b.y - p.y * b.z)) / (a.z * b.z));
    for (int i = -2; i <= 3; i++) {
        double focal = i == 3 ? exact : likely_focal(s, i / 3.0);
        if (!(fabs(fr_change_between(focal, s->problem->focal)) <= 4 * s->problem->focal_error))
            continue;
        fr_vec3 first = direction_of(s, a, focal);
        fr_vec3 second = direction_of(s, b, focal);
        if (fabs(fr_dot(first, second)) < 0.1 && !guess(s, focal, first, fr_cross(first, second)))
            return false;
    }
    return true;
}

static bool guess_from_edges(search *s, fr_vec3 point) {
    fr_evidence evidence = s->rough.evidence;
    fr_vec2 p = s->problem->principal_point;
    uint64_t state = 1;
    for (int trial = 0; trial < EDGE_TRIALS && evidence.count; trial++) {
        size_t edge = fr_draw_index(&state, fr_draw_index(&state, 4 * evidence.count) + 1);
        if (fr_evidence_misses(&evidence.quads[edge / 4], point, 0)[edge % 4] < 4)
            continue;
        fr_vec3 line = fr_evidence_line(evidence, edge);
        double focal =
            likely_focal(s, (double)(fr_draw_index(&state, 101) + fr_draw_index(&state, 101)) / 100 - 1);
        fr_vec3 normal =
            fr_unit((fr_vec3){focal * line.x, focal * line.y, line.x * p.x + line.y * p.y + line.z});
        if (!guess(s, focal, direction_of(s, point, focal), normal))
            return false;
    }
    return true;
}

static bool make_guesses(search *s) {
    fr_vec3 points[3 + FR_MAX_CANDIDATES] = {0};
    int count = 0;
    for (int axis = 0; axis < 3; axis++) {
        const fr_photo_axis *marked = &s->problem->marked[axis];
        fr_job attempt = *s->job; /* lines that fix no point still count in each score */
        fr_vanishing vanishing;
        s->marked |= marked->line_count > 0;
        if (marked->line_count >= 2 && fr_find_vanishing(&attempt, s->problem->frame, marked, 'x', &vanishing))
            points[count++] = vanishing.point;
    }
    count += fr_find_candidates(s->rough.evidence, points + count);
    for (int i = 0; i < count; i++) {
        for (int j = i + 1; j < count; j++)
            if (!guess_from_pair(s, points[i], points[j]))
                return false;
        if (i < 3 && !guess_from_edges(s, points[i]))
            return false;
    }
    return true;
}

static bool refine(search *s, const fr_manhattan_problem *problem, int steps, fr_manhattan_fit *fit) {
    if (!fr_manhattan_refine(s->job, problem, steps, &fit->model))
        return false;
    fit->score = fr_manhattan_score(s->problem, &fit->model);
    return true;
}

static fr_manhattan_fit best_fit(const search *s) {
    int best = 0;
    for (int i = 1; i < s->count; i++)
        best = s->fits[i].score > s->fits[best].score ? i : best;
    return s->fits[best];
}

static bool refine_guesses(search *s) {
    int distinct = 0;
    for (int i = 0; i < s->count; i++) {
        if (!fr_manhattan_refine(s->job, &s->rough, STEPS, &s->fits[i].model))
            return false;
        bool seen = false;
        for (int j = 0; j < distinct; j++)
            seen |= are_alike(&s->fits[i].model, &s->fits[j].model, 0.005);
        if (!seen)
            s->fits[distinct++] = s->fits[i];
    }
    s->count = distinct;
    fr_evidence_blur(s->problem->evidence, FINE_BLUR);
    for (int i = 0; i < s->count; i++)
        if (!refine(s, s->problem, STEPS, &s->fits[i]))
            return false;
    return true;
}

/* Moves the focal length by a step, and with it whatever the edges tie to it. */
static bool pull(search *s, double step, fr_manhattan_fit *fit) {
    fr_manhattan_problem held = *s->problem;
    held.focal = fit->model.focal * fr_growth(step);
    held.focal_error = 1e-4;
    return refine(s, &held, STEPS, fit);
}

/* The score by which a camera may trail the best, and still be taken seriously. Edges are far from independent,
 * so it grows with their number. */
static double margin(const fr_manhattan_fit *best) {
    return 1.5 + 0.05 * sqrt(fmax(best->score, 0));
}

static bool pull_both_ways(search *s, const fr_manhattan_fit *start) {
    for (int way = -1; way <= 1 && s->problem->focal_error > 0.1; way += 2) {
        fr_manhattan_fit fit = *start;
        for (int i = 0; i < PULLS && fit.score > start->score - 3 * margin(start); i++) {
            if (!pull(s, way * 0.07 * (i + 1), &fit))
                return false;
            s->fits[s->count++] = fit;
        }
    }
    return true;
}

static bool polish(search *s, fr_manhattan_fit *fit) {
    *fit = best_fit(s);
    fr_manhattan_name_axes(s->problem, &fit->model);
    if (!refine(s, s->problem, 4 * STEPS, fit))
        return false;
    s->fits[s->count++] = *fit;
    return true;
}

bool fr_manhattan_search(fr_job *job, const fr_manhattan_problem *problem, fr_manhattan_result *result) {
    search s = {job, problem, .rough = *problem};
    fr_manhattan_fit *best = &result->best;
    s.rough.evidence.count = FR_MIN(problem->evidence.count, FR_CANDIDATE_QUADS);
    *result = (fr_manhattan_result){0};
    fr_evidence_blur(s.rough.evidence, ROUGH_BLUR);
    if (!make_guesses(&s) || !refine_guesses(&s))
        return false;
    if (s.count == 0)
        return true;
    if (!polish(&s, best) || !pull_both_ways(&s, best) ||
        (best_fit(&s).score > best->score && !polish(&s, best)))
        return false;
    result->found = isfinite(best->score);
    result->least_focal = result->greatest_focal = best->model.focal;
    for (const fr_manhattan_fit *fit = s.fits; fit < s.fits + s.count; fit++)
        if (fit->score > best->score - margin(best)) {
            result->least_focal = fmin(result->least_focal, fit->model.focal);
            result->greatest_focal = fmax(result->greatest_focal, fit->model.focal);
        }
    return true;
}
