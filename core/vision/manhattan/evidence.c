#include "vision/manhattan/evidence.h"

#include "math/vec.h"

typedef int32_t quad_bits __attribute__((vector_size(16)));

/* The edges of one wall share its errors, so each counts as far less than an independent witness. A longer one
 * is likelier to belong to the building. */
static double weight_of(double length) {
    return 0.1 * sqrt(length / 0.1);
}

bool fr_evidence_create(fr_job *job, const fr_edges *edges, fr_photo_frame frame, fr_evidence *evidence) {
    evidence->count = (edges->count + 3) / 4;
    evidence->quads = fr_alloc(job, evidence->count, sizeof(fr_edge_quad));
    for (size_t i = 0; evidence->quads && i < 4 * evidence->count; i++) {
        const fr_edge *edge = &edges->items[FR_MIN(i, edges->count - 1)];
        fr_vec3 from = fr_photo_point(frame, edge->segment.from);
        fr_vec3 span = fr_sub(fr_photo_point(frame, edge->segment.to), from);
        double length = fr_length(span);
        fr_edge_quad *q = &evidence->quads[i / 4];
        q->x[i % 4] = (float)(from.x + span.x / 2);
        q->y[i % 4] = (float)(from.y + span.y / 2);
        q->normal_x[i % 4] = (float)(-span.y / length);
        q->normal_y[i % 4] = (float)(span.x / length);
        q->reach[i % 4] = (float)(length * length / 4);
        q->variance[i % 4] = (float)edge->variance;
        q->weight[i % 4] = i < edges->count ? (float)weight_of(length) : 0;
    }
    return evidence->quads != NULL;
}

void fr_evidence_blur(fr_evidence evidence, double angle) {
    /* The peak of t's density over clutter's, times the prior odds of one axis against clutter. */
    const float peak = 0.5F;
    for (fr_edge_quad *q = evidence.quads; q < evidence.quads + evidence.count; q++) {
        q->precision = 1 / (q->variance + (float)(angle * angle));
        for (int i = 0; i < 4; i++)
            q->odds[i] = peak * sqrtf(q->precision[i]);
    }
}

/* From the edges' middles toward a point. The sine of the angle by which they miss it is `across` over the root
 * of `square`. */
typedef struct sight {
    quad x, y, across, square;
    quad bend; /* the change of `across` with the distortion */
} sight;

FR_INLINE sight sight_of(const fr_edge_quad *q, quad point, bool bent) {
    sight s = {.x = point[0] - q->x * point[2], .y = point[1] - q->y * point[2]};
    s.across = s.x * q->normal_x + s.y * q->normal_y;
    s.square = s.x * s.x + s.y * s.y + 1e-12F;
    if (!bent)
        return s;
    quad radial = q->x * q->normal_x + q->y * q->normal_y;
    quad tangential = q->x * q->normal_y - q->y * q->normal_x;
    s.bend = -radial * (2 * tangential * (s.x * q->normal_y - s.y * q->normal_x) +
                        (q->x * q->x + q->y * q->y) * point[2]);
    s.across += point[3] * s.bend;
    return s;
}

static quad packed(fr_vec3 point, double distortion) {
    return (quad){(float)point.x, (float)point.y, (float)point.z, (float)distortion};
}

/* The square of the miss in units of the edge's error, times s.square. An edge cannot reach its own vanishing
 * point, so one that does misses it by far. */
FR_INLINE quad scaled_miss(const fr_edge_quad *q, sight s, quad point) {
    quad_bits within = q->reach * (point[2] * point[2]) > s.square;
    return (s.across * s.across + (quad)(within & (quad_bits)s.square)) * q->precision;
}

/* The root of t's density, over that at its peak. */
FR_INLINE quad closeness_of(const fr_edge_quad *q, sight s, quad point) {
    return 3 * s.square / (3 * s.square + scaled_miss(q, s, point));
}

quad fr_evidence_misses(const fr_edge_quad *edges, fr_vec3 point, double distortion) {
    sight s = sight_of(edges, packed(point, distortion), true);
    return scaled_miss(edges, s, packed(point, distortion)) / s.square;
}

/* For values of at least 1, to within 0.006: the exponent, and a parabola through the mantissa. */
FR_INLINE quad rough_log(quad value) {
    quad fraction = (quad)(((quad_bits)value & 0x7fffff) | 0x3f800000) - 1;
    quad exponent = __builtin_convertvector(((quad_bits)value >> 23) - 127, quad);
    return (exponent + fraction * (1.3466F - 0.3466F * fraction)) * 0.693147F;
}

static double total(quad sums) {
    return (double)sums[0] + sums[1] + sums[2] + sums[3];
}

FR_INLINE double score_of(fr_evidence evidence, const quad *points, int count, bool bent) {
    quad score = {0};
    for (const fr_edge_quad *q = evidence.quads; q < evidence.quads + evidence.count; q++) {
        quad density = {0};
        for (int i = 0; i < count; i++) {
            quad closeness = closeness_of(q, sight_of(q, points[i], bent), points[i]);
            density += closeness * closeness;
        }
        score += q->weight * rough_log(1 + q->odds * density);
    }
    return total(score);
}

/* Most calls are for guesses, which have no distortion. */
double fr_evidence_score(fr_evidence evidence, const fr_vec3 *points, int count, double distortion) {
    quad all[3];
    for (int i = 0; i < count; i++)
        all[i] = packed(points[i], distortion);
    return distortion == 0 ? score_of(evidence, all, count, false) : score_of(evidence, all, count, true);
}

typedef struct quad_equations {
    quad matrix[4][4], gradient[4];
} quad_equations;

FR_INLINE void add_edges(quad_equations *sums, const fr_edge_quad *q, sight s, quad weight) {
    quad inverse_square = 1 / s.square;
    quad turned = s.across * inverse_square;
    quad x = q->normal_x - turned * s.x;
    quad y = q->normal_y - turned * s.y;
    quad rates[4] = {x, y, -(x * q->x + y * q->y), s.bend};
    FR_UNROLL
    for (int a = 0; a < 4; a++) {
        quad weighted = rates[a] * (weight * inverse_square);
        sums->gradient[a] += weighted * s.across;
        FR_UNROLL
        for (int b = 0; b <= a; b++)
            sums->matrix[a][b] += weighted * rates[b];
    }
}

void fr_evidence_equations(fr_evidence evidence, const fr_vec3 *points, int count, double distortion,
                           fr_axis_equations *equations) {
    quad_equations sums[3] = {0};
    quad all[3];
    for (int i = 0; i < count; i++)
        all[i] = packed(points[i], distortion);
    for (const fr_edge_quad *q = evidence.quads; q < evidence.quads + evidence.count; q++) {
        sight sights[3];
        quad closeness[3];
        quad density = {0};
        for (int i = 0; i < count; i++) {
            sights[i] = sight_of(q, all[i], true);
            closeness[i] = closeness_of(q, sights[i], all[i]);
            density += closeness[i] * closeness[i];
        }
        quad share = q->weight * q->precision * q->odds * (4.0F / 3) / (1 + q->odds * density);
        for (int i = 0; i < count; i++)
            add_edges(&sums[i], q, sights[i], share * closeness[i] * closeness[i] * closeness[i]);
    }
    for (int i = 0; i < count; i++)
        for (int a = 0; a < 4; a++) {
            equations[i].gradient[a] += total(sums[i].gradient[a]);
            for (int b = 0; b <= a; b++)
                equations[i].matrix[a][b] += total(sums[i].matrix[a][b]);
        }
}

fr_vec3 fr_evidence_line(fr_evidence evidence, size_t index) {
    const fr_edge_quad *q = &evidence.quads[index / 4];
    fr_vec3 normal = {q->normal_x[index % 4], q->normal_y[index % 4], 0};
    normal.z = -(normal.x * q->x[index % 4] + normal.y * q->y[index % 4]);
    return normal;
}
