/* Sequential RANSAC: the best meeting point of two edges is refined, and the edges that it explains are set
 * aside. */
#include "vision/manhattan/candidates.h"

#include "math/vec.h"

enum { TRIALS = 64 };

static fr_vec3 refined(fr_evidence evidence, fr_vec3 point) {
    for (int round = 0; round < 3; round++) {
        fr_axis_equations equations = {0};
        fr_evidence_equations(evidence, &point, 1, 0, &equations);
        fr_vec3 first = fr_unit(fr_cross(point, fabs(point.x) < 0.5 ? (fr_vec3){1, 0, 0} : (fr_vec3){0, 1, 0}));
        fr_vec3 second = fr_cross(point, first);
        double u[3] = {first.x, first.y, first.z};
        double v[3] = {second.x, second.y, second.z};
        double uu = 1, uv = 0, vv = 1, gu = 0, gv = 0;
        for (int a = 0; a < 3; a++) {
            gu += equations.gradient[a] * u[a];
            gv += equations.gradient[a] * v[a];
            for (int b = 0; b < 3; b++) {
                double entry = equations.matrix[FR_MAX(a, b)][FR_MIN(a, b)];
                uu += u[a] * entry * u[b];
                uv += u[a] * entry * v[b];
                vv += v[a] * entry * v[b];
            }
        }
        fr_vec3 step = fr_scale(fr_add(fr_scale(first, vv * gu - uv * gv), fr_scale(second, uu * gv - uv * gu)),
                                1 / (uu * vv - uv * uv));
        if (fr_is_finite(step))
            point = fr_unit(fr_sub(point, step));
    }
    return point;
}

/* Longer edges come first, and are drawn more often. */
static size_t draw_edge(uint64_t *state, size_t count) {
    return fr_draw_index(state, fr_draw_index(state, count - 1) + 2);
}

int fr_find_candidates(fr_evidence evidence, fr_vec3 points[FR_MAX_CANDIDATES]) {
    fr_edge_quad quads[FR_CANDIDATE_QUADS];
    fr_evidence left = {memcpy(quads, evidence.quads, evidence.count * sizeof *quads), evidence.count};
    uint64_t state = 1;
    int found = 0;
    for (; found < FR_MAX_CANDIDATES; found++) {
        uint16_t unexplained[4 * FR_CANDIDATE_QUADS];
        size_t count = 0;
        for (size_t i = 0; i < 4 * left.count; i++)
            if (quads[i / 4].weight[i % 4] > 0)
                unexplained[count++] = (uint16_t)i;
        double best = 0;
        for (int trial = 0; trial < TRIALS && count >= 2; trial++) {
            fr_vec3 first = fr_evidence_line(left, unexplained[draw_edge(&state, count)]);
            fr_vec3 point = fr_cross(first, fr_evidence_line(left, unexplained[draw_edge(&state, count)]));
            if (fr_length(point) < 1e-3) /* one line */
                continue;
            point = fr_unit(point);
            double score = fr_evidence_score(left, &point, 1, 0);
            points[found] = score > best ? point : points[found];
            best = fmax(best, score);
        }
        if (best == 0)
            break;
        points[found] = refined(left, points[found]);
        for (size_t i = 0; i < left.count; i++) {
            quad misses = fr_evidence_misses(&quads[i], points[found], 0);
            for (int k = 0; k < 4; k++)
                quads[i].weight[k] = misses[k] < 5 ? 0 : quads[i].weight[k];
        }
    }
    return found;
}
