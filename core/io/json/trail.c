#include "io/json/trail.h"

#include <assert.h>

static const char *closing_quote(const char *opening, const char *end) {
    for (const char *at = opening; (at = memchr(at + 1, '"', (size_t)(end - at - 1)));) {
        const char *run = at;
        while (run[-1] == '\\')
            run--;
        if ((at - run) % 2 == 0)
            return at;
    }
    return end - 1;
}

bool io_trail_enter(io_trail *trail) {
    assert(trail->depth <= IO_MAX_JSON_DEPTH);
    for (const char *at = trail->rest.data, *end = at + trail->rest.size; at < end; at++) {
        io_level *level = &trail->levels[trail->depth];
        if (*at == ',') {
            level->index++;
            level->key = (io_bytes){0};
        } else if (*at == '"') {
            const char *opening = at;
            at = closing_quote(opening, end);
            if (level->is_object && !level->key.data && at > opening)
                level->key = (io_bytes){opening + 1, (size_t)(at - opening - 1)};
        } else if (*at == ']' || *at == '}') {
            trail->depth -= trail->depth > 0;
        } else if (*at == '[' || *at == '{') {
            trail->levels[++trail->depth] = (io_level){.is_object = *at == '{'};
            trail->rest = (io_bytes){at + 1, (size_t)(end - at - 1)};
            return true;
        }
    }
    return false;
}
