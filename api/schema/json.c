#include "schema/json.h"

#include <ctype.h>
#include <inttypes.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "text/encoding.h"

/* ---- jansson's memory ----------------------------------------------------------------------------------- */

typedef struct parser {
    fr_job *job;
    fr_arena *arena;
    size_t allocations;
    jmp_buf give_up;
} parser;

/* jansson's allocator takes no argument of ours. This is set only while it parses, so other users get malloc.
 */
static _Thread_local parser *active;

/* jansson 2.14 ignores a failure to grow its token buffer and then reads past the end, so it never gets NULL.
 * Jumping out loses nothing, as all that it holds is in the arena. */
static void *allocate(size_t size) {
    parser *state = active;
    if (!state)
        return malloc(size);
    void *block = fr_job_check_at(state->job, ++state->allocations)
                      ? fr_arena_alloc(state->arena, state->job, size, 1)
                      : NULL;
    if (!block)
        longjmp(state->give_up, 1);
    return block;
}

static void release(void *block) {
    if (!active)
        free(block);
}

static void install_allocator(void) {
    json_set_alloc_funcs(allocate, release);
}

/* False for a lack of time or memory. Bad text gives true, with a NULL tree. */
static bool load(parser *state, api_bytes text, size_t flags, json_t **tree, json_error_t *error) {
    static pthread_once_t installed = PTHREAD_ONCE_INIT;
    pthread_once(&installed, install_allocator);
    if (setjmp(state->give_up)) {
        active = NULL;
        return false;
    }
    active = state;
    *tree = json_loadb(text.data, text.size, flags | JSON_DECODE_ANY, error);
    active = NULL;
    return true;
}

/* ---- Where a byte is in the tree ------------------------------------------------------------------------ */

typedef struct level {
    bool is_object;
    size_t index;
    api_bytes key;
} level;

typedef struct trail {
    level levels[API_MAX_JSON_DEPTH + 1]; /* the first holds the root */
    int depth;
} trail;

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

/* Follows the brackets to the end of the text, and returns NULL; or returns the one that nests too deep. The
 * keys and indices are right only if it `counts` the commas, which takes several times as long. */
static const char *follow(api_bytes text, bool counts, trail *way) {
    const bool structural[256] = {
        ['"'] = true, [','] = counts, ['['] = true, [']'] = true, ['{'] = true, ['}'] = true};
    level *top = way->levels;
    *top = (level){0};
    for (const char *at = text.data, *end = at + text.size; at < end; at++) {
        if (!structural[(unsigned char)*at])
            continue;
        if (*at == ',') {
            top->index++;
            top->key.data = NULL;
        } else if (*at == '"') {
            const char *opening = at;
            at = closing_quote(opening, end);
            if (!top->key.data && at > opening)
                top->key = (api_bytes){opening + 1, (size_t)(at - opening - 1)};
        } else if (*at == ']' || *at == '}') {
            top -= top > way->levels;
        } else if (top == way->levels + API_MAX_JSON_DEPTH) {
            return at;
        } else {
            *++top = (level){.is_object = *at == '{'};
        }
    }
    way->depth = (int)(top - way->levels);
    return NULL;
}

static bool fail_not_finite(api_field field, const level *next, int remaining) {
    if (remaining == 0)
        return api_invalid(field, "%s is not a finite number; give one that is", api_field_name(field).text);
    char key[84];
    snprintf(key, sizeof key, "%.*s", API_SHOWN(next->key.data ? next->key : api_bytes_of("")));
    return fail_not_finite(api_child(&field, NULL, next->is_object ? key : NULL, next->index), next + 1,
                           remaining - 1);
}

/* ---- Parsing -------------------------------------------------------------------------------------------- */

/* As Python and JavaScript write them. `at` is in or just after the token. */
static bool is_not_finite(api_bytes text, size_t at) {
    static const char *const words[] = {"nan", "inf", "infinity"};
    size_t end = at;
    while (at > 0 && isalpha((unsigned char)text.data[at - 1]))
        at--;
    while (end < text.size && isalpha((unsigned char)text.data[end]))
        end++;
    for (size_t i = 0; i < FR_COUNT(words); i++)
        if (end - at == strlen(words[i]) && strncasecmp(text.data + at, words[i], end - at) == 0)
            return true;
    return false;
}

static const char *cure_for(const json_error_t *error) {
    switch (json_error_code(error)) {
    case json_error_premature_end_of_input:
        return "it is cut short, or a bracket or a quote is not closed";
    case json_error_duplicate_key:
        return "keep one of the two";
    case json_error_end_of_input_expected:
        return "remove what follows the closing bracket";
    default:
        return "JSON needs double quotes and decimal points, and has no comments or trailing commas";
    }
}

static bool fail_parsing(api_field root, api_bytes text, const char *what, const json_error_t *error) {
    size_t at = FR_MIN((size_t)error->position, text.size);
    enum json_error_code code = json_error_code(error);
    if (code == json_error_numeric_overflow || (code == json_error_invalid_syntax && is_not_finite(text, at))) {
        trail way = {0};
        follow((api_bytes){text.data, at}, true, &way);
        return fail_not_finite(root, way.levels + 1, way.depth);
    }
    const char *cause = code == json_error_null_character ? "a string holds \\u0000" : error->text;
    return api_fail_at_line(root.context, API_UNREADABLE, (uint64_t)FR_MAX(error->line, 1),
                            "%s is not valid JSON: %s, at column %d; %s", what, cause, error->column,
                            cure_for(error));
}

static bool parse_text(api_context *context, fr_arena *arena, api_bytes text, const char *what, size_t flags,
                       api_field *root) {
    *root = (api_field){.context = context};
    trail way;
    const char *too_deep = follow(text, false, &way);
    if (too_deep)
        return api_fail_at_line(context, FR_LIMIT_EXCEEDED, api_text_line(text, too_deep),
                                "%s nests more than %d deep; flatten it", what, API_MAX_JSON_DEPTH);
    parser state = {.job = &context->job, .arena = arena};
    json_t *tree;
    json_error_t error;
    if (!load(&state, text, flags, &tree, &error))
        return false;
    /* Taking every integer as a real is slower, so it waits for one that passes 64 bits. */
    if (!tree && json_error_code(&error) == json_error_numeric_overflow &&
        !load(&state, text, flags | JSON_DECODE_INT_AS_REAL, &tree, &error))
        return false;
    root->json = json_is_null(tree) ? NULL : tree;
    return tree || fail_parsing(*root, text, what, &error);
}

bool api_parse_json(api_context *context, fr_arena *arena, api_bytes text, const char *what, api_field *root) {
    return api_text_decode(&context->job, arena, text, &text) &&
           parse_text(context, arena, text, what, 0, root);
}

static bool starts_an_object(api_bytes text) {
    size_t at = 0;
    while (at < text.size && isspace((unsigned char)text.data[at]))
        at++;
    return at < text.size && text.data[at] == '{';
}

bool api_parse_request(api_call *call, api_field *root) {
    api_context *context = &call->context;
    const api_part *part = api_find_part(call, "request");
    if (call->request.part_count && !part)
        return api_fail(context, API_UNREADABLE, "the form has no part named `request`; put the JSON in one");
    api_bytes text = part ? part->bytes : call->request.body;
    if (text.size == 0)
        return api_fail(context, API_UNREADABLE, "the request is empty; send a JSON object as the body");
    if (text.size > context->limits.max_json)
        return api_fail(context, FR_LIMIT_EXCEEDED,
                        "the JSON has %zu bytes, over the limit of %" PRIu64
                        "; upload large meshes as assets, or raise --max-json",
                        text.size, context->limits.max_json);
    if (!api_text_decode(&context->job, &context->arena, text, &text))
        return false;
    if (!starts_an_object(text))
        return api_fail_at_line(
            context, API_UNREADABLE, 1,
            "the request is not a JSON object; send one (with curl, -d @file.json), or post "
            "a model file to /v1/preview");
    return parse_text(context, &context->arena, text, "the request", JSON_REJECT_DUPLICATES, root);
}
