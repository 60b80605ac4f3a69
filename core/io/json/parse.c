#include "io/json/parse.h"

#include <ctype.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

#include "io/json/extract.h"
#include "io/json/mistakes.h"
#include "io/json/trail.h"
#include "io/text/encoding.h"

/* ---- jansson's memory ----------------------------------------------------------------------------------- */

typedef struct parser {
    fr_job *job;
    fr_arena *arena;
    size_t allocations;
    jmp_buf give_up;
} parser;

/* jansson's allocator takes no argument of ours. This is set only while it parses; other users get malloc. */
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
static bool load(parser *state, io_bytes text, size_t flags, json_t **tree, json_error_t *error) {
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

/* ---- Errors -------------------------------------------------------------------------------------------- */

/* People type requests, whereas programs write the other texts. */
static const char REQUEST[] = "the request";

static bool fail_not_finite(io_field field, const io_level *next, int remaining) {
    if (remaining == 0)
        return io_invalid(field, "%s is not a finite number; give one that is", io_field_name(field).text);
    char key[84];
    snprintf(key, sizeof key, "%.*s", IO_SHOWN(next->key.data ? next->key : io_bytes_of("")));
    return fail_not_finite(io_child(&field, NULL, next->is_object ? key : NULL, next->index), next + 1,
                           remaining - 1);
}

/* As Python and JavaScript write them. `at` is in or just after the token. */
static bool is_not_finite(io_bytes text, size_t at) {
    static const char *const words[] = {"nan", "inf", "infinity"};
    size_t end = at;
    while (at > 0 && isalpha((unsigned char)text.data[at - 1]))
        at--;
    while (end < text.size && isalpha((unsigned char)text.data[end]))
        end++;
    for (size_t i = 0; i < FR_COUNT(words); i++)
        if (io_bytes_are_in_any_case((io_bytes){text.data + at, end - at}, words[i]))
            return true;
    return false;
}

static const char *cure_for(const json_error_t *error) {
    switch (json_error_code(error)) {
    case json_error_premature_end_of_input:
        return "it is cut short, or a bracket or a quote is not closed";
    case json_error_null_character:
        return "remove that character";
    case json_error_duplicate_key:
        return "keep one of the two";
    case json_error_end_of_input_expected:
        return "remove what follows the closing bracket";
    default:
        return "JSON needs double quotes and decimal points, and has no comments or trailing commas";
    }
}

static bool fail_parsing(io_field root, io_bytes text, const char *what, const json_error_t *error) {
    size_t at = FR_MIN((size_t)error->position, text.size);
    enum json_error_code code = json_error_code(error);
    if (code == json_error_numeric_overflow || (code == json_error_invalid_syntax && is_not_finite(text, at))) {
        io_trail trail = {.rest = {text.data, at}};
        while (io_trail_enter(&trail))
            continue;
        return fail_not_finite(root, trail.levels + 1, trail.depth);
    }
    const char *mistake = strcmp(what, REQUEST) == 0 ? io_mistake_within(text, at) : NULL;
    if (mistake)
        return io_fail_at_line(root.context, IO_UNREADABLE, (uint64_t)FR_MAX(error->line, 1),
                               "%s is not valid JSON near column %d: %s", what, error->column, mistake);
    const char *cause = code == json_error_null_character ? "a string holds \\u0000" : error->text;
    return io_fail_at_line(root.context, IO_UNREADABLE, (uint64_t)FR_MAX(error->line, 1),
                           "%s is not valid JSON: %s, at column %d; %s", what, cause, error->column,
                           cure_for(error));
}

/* ---- Parsing ------------------------------------------------------------------------------------------- */

/* Checks the depth, and extracts the arrays of meshes if there is an extractor. */
static bool scan(io_context *context, io_bytes text, const char *what, io_extractor *extractor) {
    io_trail trail = {.rest = text};
    for (size_t step = 1; io_trail_enter(&trail); step++) {
        if (trail.depth > IO_MAX_JSON_DEPTH)
            return io_fail_at_line(context, FR_LIMIT_EXCEEDED, io_text_line(text, trail.rest.data),
                                   "%s nests more than %d deep; flatten it", what, IO_MAX_JSON_DEPTH);
        if (!fr_job_check_at(&context->job, step) || (extractor && !io_extract_array(extractor, &trail)))
            return false;
    }
    return true;
}

static bool build_tree(fr_arena *arena, io_bytes text, const char *what, size_t flags, io_field *root) {
    parser state = {.job = &root->context->job, .arena = arena};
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

bool io_parse_json(io_context *context, fr_arena *arena, io_bytes text, const char *what, io_field *root) {
    *root = (io_field){.context = context};
    return io_text_decode(&context->job, arena, text, &text) && scan(context, text, what, NULL) &&
           build_tree(arena, text, what, 0, root);
}

static bool build_request(io_bytes text, io_field *root) {
    return build_tree(&root->context->arena, text, REQUEST, JSON_REJECT_DUPLICATES, root);
}

static bool parse_with_extractor(io_extractor *extractor, io_bytes text, io_field *root) {
    if (!scan(root->context, text, REQUEST, extractor))
        return false;
    if (extractor->remainder.size == 0)
        return build_request(text, root);
    if (io_extract_finish(extractor, text, root) &&
        build_request((io_bytes){extractor->remainder.data, extractor->remainder.size}, root))
        return true;
    /* Only the text as it was sent can give a syntax error its line and column. */
    return root->context->job.error.code == IO_UNREADABLE && build_request(text, root);
}

bool io_parse_request_json(io_context *context, io_bytes text, io_field *root) {
    *root = (io_field){.context = context};
    io_extractor extractor = {.context = context, .copied = text.data};
    bool ok = parse_with_extractor(&extractor, text, root);
    fr_free(extractor.remainder.data);
    fr_free(extractor.arrays.data);
    return ok;
}

bool io_parse_frame(fr_arena *arena, io_field *item) {
    io_bytes own;
    io_bytes whole;
    if (!io_find_postponed(*item, &own, &whole))
        return true;
    if (build_tree(arena, own, REQUEST, JSON_REJECT_DUPLICATES, item))
        return true;
    int code = item->context->job.error.code;
    if (code == IO_UNREADABLE) /* for its line and column */
        build_request(whole, &(io_field){.context = item->context});
    return false;
}
