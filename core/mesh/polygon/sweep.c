/* A line sweeps up the contour, cuts it into monotone pieces and triangulates each as it goes (Garey, Johnson,
 * Preparata and Tarjan, 1978). Corners that coincide are one event, and inside is where the winding number is
 * positive, so cuts, spikes and places where the contour touches itself are no special cases. */
#include <string.h>

#include "base/sort.h"
#include "mesh/polygon/sweep_line.h"

#define NONE FR_NO_EDGE

/* For each corner: how often an edge may run through one, and the links that all chains can then need. */
enum { PASSES = 2, LINKS = 4 + PASSES };

enum { PREFETCH = 8 }; /* events ahead */

typedef enum side { LEFT, RIGHT } side;

typedef struct link {
    uint32_t corner, below;
} link;

/* The corners of a monotone piece that still wait for triangles: a stack that runs up one of its sides. */
typedef struct chain {
    uint32_t top; /* NONE for no chain */
    side side;
} chain;

/* An edge on the sweep line, and the gap to its right. A gap inside the contour has one chain, or two that end
 * in the same corner where two gaps have just merged. */
typedef struct edge {
    int step;    /* of the winding number, from left to right */
    int winding; /* in the gap */
    chain chains[2];
} edge;

typedef struct sweep {
    fr_area uncovered;
    fr_job *job;
    const fr_contour *contour;
    uint32_t corner; /* of the current event */
    fr_sweep_line line;
    edge *edges;                    /* edge i + 1 leaves corner i; edge 0 stands left of all */
    uint32_t *rising, rising_count; /* the edges that go on from the event */
    uint32_t ending_count, ending;  /* how many end at the event, and one of them */
    link *links;
    uint32_t link_count, passes_left;
    uint32_t *triangles, triangle_count;
    bool crossed;
} sweep;

static const chain NO_CHAIN = {NONE, LEFT};

static chain pushed(sweep *s, uint32_t below, uint32_t corner, side on) {
    s->links[s->link_count] = (link){corner, below};
    return (chain){s->link_count++, on};
}

/* Joins the event to the top two corners of a chain, for as long as that makes a triangle inside it. */
static chain cut(sweep *s, chain from) {
    for (uint32_t below; (below = s->links[from.top].below) != NONE; from.top = below) {
        uint32_t a = s->links[from.side == LEFT ? from.top : below].corner;
        uint32_t b = s->links[from.side == LEFT ? below : from.top].corner;
        fr_area area = fr_contour_area(s->contour, a, b, s->corner);
        if (area <= 0 || s->triangle_count == s->contour->count - 2)
            break;
        memcpy(s->triangles + 3 * s->triangle_count++, (uint32_t[]){a, b, s->corner}, sizeof(uint32_t[3]));
        s->uncovered -= area;
    }
    return from;
}

static chain extended(sweep *s, chain from, side on) {
    uint32_t rest = cut(s, from).top;
    if (from.side != on) {
        rest = from.top;
        s->links[rest].below = NONE;
    }
    return pushed(s, rest, s->corner, on);
}

static void close_gap(sweep *s, const edge *gap) {
    for (int i = 0; i < 2 && gap->chains[i].top != NONE; i++)
        cut(s, gap->chains[i]);
}

/* The chain that goes on when the event lies on one side of a gap. */
static chain touched(sweep *s, const edge *gap, side on) {
    if (gap->chains[0].top == NONE)
        return NO_CHAIN;
    if (gap->chains[1].top == NONE)
        return extended(s, gap->chains[0], on);
    cut(s, gap->chains[on]);
    return extended(s, gap->chains[!on], on);
}

/* The chains to the left and right of an event in the middle of a gap. */
static void split(sweep *s, const edge *gap, chain parts[2]) {
    parts[LEFT] = gap->chains[0];
    parts[RIGHT] = gap->chains[1];
    if (parts[LEFT].top == NONE)
        return;
    if (parts[RIGHT].top == NONE) {
        chain whole = parts[LEFT];
        parts[!whole.side] = whole;
        parts[whole.side] = pushed(s, NONE, s->links[whole.top].corner, whole.side);
    }
    parts[LEFT] = extended(s, parts[LEFT], RIGHT);
    parts[RIGHT] = extended(s, parts[RIGHT], LEFT);
}

static bool reaches_event(const sweep *s, uint32_t index) {
    const fr_sweep_edge *edges = s->line.edges;
    return index != 0 && index != NONE &&
           fr_points_area(edges[index].low, edges[index].high, s->contour->points[s->corner]) == 0;
}

static bool is_lower(const void *a, const void *b, const void *contour) {
    return fr_contour_compare(contour, *(const uint32_t *)a, *(const uint32_t *)b) < 0;
}

/* Of two edges that overlap, the one that leaves the inside comes first, so the gap between them is outside. */
static bool rises_further_left(const void *first, const void *second, const void *user) {
    const sweep *s = user;
    uint32_t a = *(const uint32_t *)first, b = *(const uint32_t *)second;
    fr_area area = fr_points_area(s->contour->points[s->corner], s->line.edges[b].high, s->line.edges[a].high);
    return area != 0 ? area > 0 : s->edges[a].step < s->edges[b].step;
}

/* Notes the edges that rise from a corner, and those that end there. */
static void meet_corner(sweep *s, uint32_t corner) {
    const fr_contour *contour = s->contour;
    uint32_t previous = corner ? corner - 1 : contour->count - 1;
    uint32_t ends[2] = {previous, corner + 1 < contour->count ? corner + 1 : 0};
    for (int i = 0; i < 2; i++) {
        int64_t rise = fr_contour_compare(contour, ends[i], corner);
        uint32_t index = 1 + (i ? corner : previous);
        if (rise < 0) {
            s->ending_count++;
            s->ending = index;
        } else if (rise > 0) {
            s->edges[index].step = i ? -1 : 1;
            s->line.edges[index].low = contour->points[corner];
            s->line.edges[index].high = contour->points[ends[i]];
            s->rising[s->rising_count++] = index;
        }
    }
}

/* The edge before those that reach the event. Only where none ends is there a need to search. */
static uint32_t find_left(sweep *s) {
    if (s->ending_count == 0)
        return fr_sweep_line_find(&s->line, s->contour->points[s->corner]);
    uint32_t left = s->ending;
    while (reaches_event(s, left))
        left = s->line.edges[left].previous;
    return left;
}

/* Takes the edges that reach the event off the line, and closes the gaps between them. One that runs through
 * the event rises again from it. Returns the last, or NULL. */
static const edge *remove_reaching(sweep *s, uint32_t left) {
    fr_contour_point event = s->contour->points[s->corner];
    const edge *last = NULL;
    for (uint32_t index; reaches_event(s, index = s->line.edges[left].next);) {
        if (last)
            close_gap(s, last);
        last = &s->edges[index];
        fr_sweep_line_remove(&s->line, index);
        if (s->line.edges[index].high.x == event.x && s->line.edges[index].high.y == event.y) {
            s->ending_count--;
        } else if (s->passes_left > 0) {
            s->passes_left--;
            s->rising[s->rising_count++] = index;
        } else {
            s->crossed = true;
        }
    }
    s->crossed |= s->ending_count != 0;
    return last;
}

static void insert_rising(sweep *s, uint32_t left, const chain parts[2]) {
    s->edges[left].chains[0] = parts[LEFT];
    s->edges[left].chains[1] = s->rising_count ? NO_CHAIN : parts[RIGHT];
    for (uint32_t i = 0; i < s->rising_count; left = s->rising[i++]) {
        edge *added = &s->edges[s->rising[i]];
        added->winding = s->edges[left].winding + added->step;
        added->chains[0] = added->chains[1] = NO_CHAIN;
        if (i + 1 == s->rising_count)
            added->chains[0] = parts[RIGHT];
        else if (added->winding > 0)
            added->chains[0] = pushed(s, NONE, s->corner, LEFT);
        fr_sweep_line_insert(&s->line, left, s->rising[i]);
    }
}

static bool pass_event(sweep *s) {
    uint32_t left = find_left(s);
    const edge *last = remove_reaching(s, left);
    if (s->crossed)
        return true;
    chain parts[2];
    if (last) {
        parts[LEFT] = touched(s, &s->edges[left], RIGHT);
        parts[RIGHT] = touched(s, last, LEFT);
    } else {
        split(s, &s->edges[left], parts);
    }
    if (!fr_sort(s->job, s->rising, s->rising_count, sizeof *s->rising, rises_further_left, s))
        return false;
    insert_rising(s, left, parts);
    return true;
}

/* The sweep meets the corners of a large contour in an order that no cache foresees. */
FR_INLINE void prefetch_corner(const sweep *s, uint32_t corner) {
    __builtin_prefetch(&s->contour->points[corner]);
    for (uint32_t index = corner; index <= corner + 1; index++) {
        __builtin_prefetch(&s->edges[index]);
        __builtin_prefetch(&s->line.edges[index]);
    }
}

static bool pass_events(sweep *s, uint32_t *corners) {
    const fr_contour *contour = s->contour;
    for (uint32_t i = 0; i < contour->count; i++) {
        corners[i] = i;
        s->uncovered += fr_contour_area(contour, 0, i ? i - 1 : 0, i);
    }
    if (!fr_sort(s->job, corners, contour->count, sizeof *corners, is_lower, contour))
        return false;
    for (uint32_t i = 0, event = 1; i < contour->count && !s->crossed; event++) {
        prefetch_corner(s, corners[FR_MIN(i + PREFETCH, contour->count - 1)]);
        s->corner = corners[i];
        s->rising_count = 0;
        while (i < contour->count && fr_contour_compare(contour, corners[i], s->corner) == 0)
            meet_corner(s, corners[i++]);
        if (!fr_job_check_at(s->job, event) || !pass_event(s))
            return false;
    }
    return true;
}

bool fr_contour_sweep(fr_job *job, fr_arena *scratch, const fr_contour *contour, uint32_t *triangles,
                      bool *crossed) {
    size_t count = contour->count;
    sweep s = {.job = job, .contour = contour, .passes_left = PASSES * contour->count, .triangles = triangles};
    uint32_t *corners = fr_arena_alloc(scratch, job, 2 * count, sizeof *corners);
    fr_sweep_edge *nodes = corners ? fr_arena_alloc(scratch, job, count + 1, sizeof *nodes) : NULL;
    s.edges = nodes ? fr_arena_alloc(scratch, job, count + 1, sizeof *s.edges) : NULL;
    s.links = s.edges ? fr_arena_alloc(scratch, job, LINKS * count, sizeof *s.links) : NULL;
    if (!s.links)
        return false;
    s.rising = corners + count;
    s.line = fr_sweep_line_begin(nodes);
    s.edges[0] = (edge){.chains = {NO_CHAIN, NO_CHAIN}};
    if (!pass_events(&s, corners))
        return false;
    /* A crossing that no event ran into still shows here, as triangles that do not add up to the area. */
    *crossed = s.crossed || s.uncovered != 0;
    memset(triangles + 3 * s.triangle_count, 0, (count - 2 - s.triangle_count) * sizeof(uint32_t[3]));
    return true;
}
