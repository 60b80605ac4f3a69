/* Help for a name that is not known. */
#ifndef IO_JSON_SUGGEST_H
#define IO_JSON_SUGGEST_H

typedef struct io_suggestion {
    char text[384];
} io_suggestion;

/* "did you mean `x`?" if one of the NULL-ended `names` is near `given`, and else "use one of x, y, z". */
io_suggestion io_suggest(const char *given, const char *const *names);

/* The same for a key of a JSON object, which may also belong in one of the object's members. */
io_suggestion io_suggest_key(const char *given, const char *const *keys);

/* The index of `given` in the NULL-ended `names`, or -1. */
int io_find_name(const char *given, const char *const *names);

#endif
