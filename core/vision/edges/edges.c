#include "vision/edges/edges.h"

#include "base/sort.h"
#include "frusta/draw.h"
#include "math/vec.h"

/* The longest are kept, which bounds the time of all that follows. */
enum { MAX_EDGES = 1536 };

static double squared_length(const fr_edge *edge) {
    fr_vec2 span = fr_sub2(edge->segment.to, edge->segment.from);
    return fr_dot2(span, span);
}

static bool is_longer(const void *a, const void *b, const void *user) {
    (void)user;
    return squared_length(a) > squared_length(b);
}

static fr_vec2 enlarged(fr_vec2 pixel, fr_vec2 scale) {
    return (fr_vec2){(pixel.x + 0.5) * scale.x - 0.5, (pixel.y + 0.5) * scale.y - 0.5};
}

/* In the photograph's pixels, of which one of the grey picture spans `scale`. */
static bool find_at(fr_job *job, const fr_grey *grey, fr_vec2 scale, fr_buffer *found) {
    if (!fr_find_segments(job, grey, found))
        return false;
    fr_edge *edges = found->data;
    for (size_t i = 0; i < found->size / sizeof(fr_edge); i++)
        edges[i].segment =
            (fr_segment){enlarged(edges[i].segment.from, scale), enlarged(edges[i].segment.to, scale)};
    return true;
}

/* An edge that is whole counts for more than its pieces. */
static double worth(const fr_buffer *found) {
    const fr_edge *edges = found->data;
    double sum = 0;
    for (size_t i = 0; i < found->size / sizeof(fr_edge); i++)
        sum += squared_length(&edges[i]);
    return sum;
}

/* A blurred, noisy or enlarged photograph shows its edges better when it is smaller. */
static bool try_smaller(fr_job *job, const fr_grey *grey, fr_vec2 scale, fr_buffer *found) {
    if (grey->width * grey->height < 800 * 500)
        return true;
    fr_grey half = {0};
    fr_buffer smaller = {0};
    scale = (fr_vec2){2 * scale.x, 2 * scale.y};
    bool ok = fr_grey_halve(job, grey, &half) && find_at(job, &half, scale, &smaller);
    fr_free(half.pixels);
    bool better = ok && worth(&smaller) > worth(found);
    fr_free(better ? found->data : smaller.data);
    *found = better ? smaller : *found;
    return ok;
}

static fr_edges *keep_longest(fr_job *job, const fr_buffer *found, int width, int height) {
    size_t count = found->size / sizeof(fr_edge);
    if (count && !fr_sort(job, found->data, count, sizeof(fr_edge), is_longer, NULL))
        return NULL;
    count = FR_MIN(count, MAX_EDGES);
    fr_edges *edges = fr_alloc(job, 1, sizeof *edges + count * sizeof(fr_edge));
    if (!edges)
        return NULL;
    *edges = (fr_edges){width, height, count};
    if (count)
        memcpy(edges->items, found->data, count * sizeof(fr_edge));
    return edges;
}

fr_edges *fr_edges_find_in_grey(fr_job *job, const fr_grey *grey, int width, int height) {
    fr_vec2 scale = {(double)width / grey->width, (double)height / grey->height};
    fr_buffer found = {0};
    bool ok = find_at(job, grey, scale, &found) && try_smaller(job, grey, scale, &found);
    fr_edges *edges = ok ? keep_longest(job, &found, width, height) : NULL;
    fr_free(found.data);
    return edges;
}

fr_edges *fr_edges_find(fr_job *job, const fr_image *image) {
    if (image->width < 1 || image->height < 1 || image->width > FR_MAX_SIDE || image->height > FR_MAX_SIDE) {
        fr_set_error(job, FR_LIMIT_EXCEEDED, NULL,
                     "the photograph is %dx%d; resize it to 1 to %d pixels a side", image->width, image->height,
                     FR_MAX_SIDE);
        return NULL;
    }
    fr_grey grey;
    fr_edges *edges = fr_grey_from_image(job, image, &grey)
                          ? fr_edges_find_in_grey(job, &grey, image->width, image->height)
                          : NULL;
    fr_free(grey.pixels);
    return edges;
}

void fr_edges_destroy(fr_edges *edges) {
    fr_free(edges);
}

size_t fr_edges_count(const fr_edges *edges) {
    return edges->count;
}

fr_segment fr_edges_segment(const fr_edges *edges, size_t index) {
    assert(index < edges->count);
    return edges->items[index].segment;
}
