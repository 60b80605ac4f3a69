#include "vision/manhattan/support.h"

#include "math/vec.h"

/* The lines of an axis in a reply. More would hardly change a camera that is fitted to them. */
enum { MAX_LINES = 100 };

/* An edge runs along an axis if the square of its miss, in units of its error, is less. */
static const double HIT = 6;

/* The axis that an edge runs along, or -1. One near the horizon may suit two, and then tells of neither. */
static int axis_of(fr_evidence evidence, size_t edge, const fr_vec3 points[3], double distortion) {
    int found = -1;
    for (int axis = 0; axis < 3; axis++) {
        if (!(fr_evidence_misses(&evidence.quads[edge / 4], points[axis], distortion)[edge % 4] < HIT))
            continue;
        if (found >= 0)
            return -1;
        found = axis;
    }
    return found;
}

/* About the chance of so many hits, where `expected` are usual: the first term of Poisson's tail. */
static double chance_of(int hits, double expected) {
    if (hits <= expected)
        return 1;
    double chance = 1;
    double share = fr_growth(-expected / hits) * expected;
    for (int i = 1; i <= hits; i++)
        chance *= share / i;
    return chance;
}

/* Whether a longer edge runs close beside this one or in line with it, as the two sides of a pole do. */
static bool has_twin(fr_evidence evidence, size_t edge) {
    fr_vec3 line = fr_evidence_line(evidence, edge);
    for (size_t i = 0; i < edge; i++) {
        const fr_edge_quad *q = &evidence.quads[i / 4];
        double x = evidence.quads[edge / 4].x[edge % 4] - q->x[i % 4];
        double y = evidence.quads[edge / 4].y[edge % 4] - q->y[i % 4];
        if (fabs(x * q->normal_x[i % 4] + y * q->normal_y[i % 4]) < 0.02 &&
            x * x + y * y < 9 * q->reach[i % 4] &&
            fabs(line.x * q->normal_y[i % 4] - line.y * q->normal_x[i % 4]) < 0.05)
            return true;
    }
    return false;
}

/* An a contrario test, as in Desolneux, Moisan and Morel: the search could have made a camera from any four
 * edges, so the hits must be rarer than one in that many; and a million times rarer still, as the fit also
 * bends the lens to suit them. Long edges may be few among much clutter, so the longest 8, 16, 32 and so on are
 * tried too. */
bool fr_manhattan_is_supported(const fr_manhattan_problem *problem, const fr_edges *edges,
                               const fr_manhattan *model) {
    fr_vec3 points[3];
    fr_manhattan_points(model, points);
    int hits[3] = {0};
    double expected = 0;
    size_t count = 0;
    for (size_t i = 0; i < edges->count; i++) {
        bool fresh = !has_twin(problem->evidence, i);
        int axis = fresh ? axis_of(problem->evidence, i, points, model->distortion) : -1;
        if (axis >= 0)
            hits[axis]++;
        count += fresh;
        expected += fresh * 2 * sqrt(HIT / problem->evidence.quads[i / 4].precision[i % 4]) / FR_PI;
        if (i + 1 < edges->count && (!fresh || count < 8 || count & (count - 1)))
            continue;
        double false_alarms = (double)count * (double)count * (double)count * (double)count;
        int supported = 0;
        for (axis = 0; axis < 3; axis++) {
            double chance = problem->marked[axis].line_count ? 1e-6 : chance_of(hits[axis], expected);
            false_alarms *= chance;
            supported += chance < 1e-3;
        }
        if (supported >= 2 && false_alarms < 1e-6)
            return true;
    }
    return !!problem->marked[0].line_count + !!problem->marked[1].line_count +
               !!problem->marked[2].line_count >=
           2;
}

/* To a hundredth of a pixel, which is finer than an edge is known, and short to write. */
static fr_vec2 rounded(fr_vec2 pixel) {
    return (fr_vec2){floor(100 * pixel.x + 0.5) / 100, floor(100 * pixel.y + 0.5) / 100};
}

static bool is_near(fr_vec2 a, fr_vec2 b) {
    return fabs(a.x - b.x) + fabs(a.y - b.y) < 2;
}

/* A user who corrects the lines of a reply sends most of them back. */
static bool is_marked(const fr_photo_axis *marked, fr_segment line) {
    for (const fr_segment *mark = marked->lines; mark < marked->lines + marked->line_count; mark++)
        if (is_near(mark->from, line.from) || is_near(mark->to, line.to))
            return true;
    return false;
}

bool fr_manhattan_add_edges(fr_job *job, const fr_manhattan_problem *problem, const fr_edges *edges,
                            const fr_manhattan *model, fr_photo_axis axes[3]) {
    fr_vec3 points[3];
    fr_segment *lines[3];
    size_t counts[3];
    fr_manhattan_points(model, points);
    for (int axis = 0; axis < 3; axis++) {
        counts[axis] = axes[axis].line_count;
        lines[axis] =
            fr_realloc(job, (void *)axes[axis].lines, FR_MAX(counts[axis], MAX_LINES), sizeof(fr_segment));
        if (!lines[axis])
            return false;
        axes[axis].lines = lines[axis];
    }
    for (size_t i = 0; i < edges->count; i++) {
        int axis = axis_of(problem->evidence, i, points, model->distortion);
        if (axis < 0 || counts[axis] >= MAX_LINES || axes[axis].point.given)
            continue;
        fr_segment line = {rounded(edges->items[i].segment.from), rounded(edges->items[i].segment.to)};
        if (!fr_segment_runs_toward(problem->frame, line, points[axis]))
            line = (fr_segment){line.to, line.from};
        if (!is_marked(&axes[axis], line))
            lines[axis][counts[axis]++] = line;
    }
    for (int axis = 0; axis < 3; axis++)
        if (counts[axis] >= 2)
            axes[axis].line_count = counts[axis];
    return true;
}
