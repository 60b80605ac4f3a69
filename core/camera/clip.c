#include "camera/clip.h"

#include "math/vec.h"

const fr_vec4 fr_clip_volume[6] = {{1, 0, 0, 1},  {-1, 0, 0, 1}, {0, 1, 0, 1},
                                   {0, -1, 0, 1}, {0, 0, 1, 1},  {0, 0, -1, 1}};

unsigned fr_clip_outcode(fr_vec4 point, const fr_vec4 *planes, size_t plane_count) {
    unsigned code = 0;
    for (size_t i = 0; i < plane_count; i++)
        code |= (unsigned)!(fr_dot4(planes[i], point) >= 0) << i;
    return code;
}

/* Liang and Barsky, "A new concept and method for line clipping", 1984. */
bool fr_clip_line(fr_vec4 a, fr_vec4 b, const fr_vec4 *planes, size_t plane_count, double *t_in,
                  double *t_out) {
    unsigned a_outside = fr_clip_outcode(a, planes, plane_count);
    unsigned b_outside = fr_clip_outcode(b, planes, plane_count);
    *t_in = 0;
    *t_out = 1;
    if (a_outside & b_outside)
        return false;
    for (size_t i = 0; i < plane_count; i++) {
        if (!((a_outside | b_outside) >> i & 1))
            continue;
        double a_distance = fr_dot4(planes[i], a);
        double t = a_distance / (a_distance - fr_dot4(planes[i], b));
        if (a_outside >> i & 1)
            *t_in = t > *t_in ? t : *t_in;
        else
            *t_out = t < *t_out ? t : *t_out;
    }
    return *t_in <= *t_out;
}

fr_vec4 fr_clip_along(fr_vec4 a, fr_vec4 b, double t) {
    return t == 1 ? b : fr_add_scaled4(a, fr_add_scaled4(b, a, -1), t);
}

static fr_clip_vertex crossing(fr_vec4 inside, fr_vec4 outside, fr_vec4 plane) {
    double distance = fr_dot4(plane, inside);
    double t = distance / (distance - fr_dot4(plane, outside));
    return (fr_clip_vertex){fr_clip_along(inside, outside, t), -1};
}

/* Sutherland and Hodgman, "Reentrant polygon clipping", 1974. */
size_t fr_clip_polygon(const fr_clip_vertex *in, size_t count, fr_vec4 plane, fr_clip_vertex *out) {
    size_t written = 0;
    for (size_t i = 0; i < count; i++) {
        fr_vec4 start = in[i ? i - 1 : count - 1].position;
        fr_vec4 end = in[i].position;
        bool end_inside = fr_dot4(plane, end) >= 0;
        if ((fr_dot4(plane, start) >= 0) != end_inside)
            out[written++] = end_inside ? crossing(end, start, plane) : crossing(start, end, plane);
        if (end_inside)
            out[written++] = in[i];
    }
    return written;
}
