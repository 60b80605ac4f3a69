#include "mutate_json.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_SPOTS = 4096, REMEMBERED = 4096, KEY_SIZE = 48 };

/* A value in the tree. `owner` is the key of the nearest member above it, which tells what kind of thing holds
 * it. */
typedef struct spot {
    json_t *parent, *value;
    const char *owner, *key; /* the key is NULL in an array */
    size_t index;
} spot;

typedef struct spot_list {
    spot items[MOST_SPOTS];
    size_t count;
} spot_list;

typedef struct member {
    char owner[KEY_SIZE], key[KEY_SIZE];
    json_t *value;
} member;

/* libFuzzer gives a mutator no place for state. */
static member remembered[REMEMBERED];

static size_t below(unsigned *seed, size_t count) {
    return (size_t)rand_r(seed) % count;
}

static void gather(json_t *parent, const char *owner, spot_list *spots) {
    const char *key;
    size_t index;
    json_t *value;
    json_object_foreach(parent, key, value) {
        if (spots->count < MOST_SPOTS)
            spots->items[spots->count++] = (spot){parent, value, owner, key, 0};
        gather(value, key, spots);
    }
    json_array_foreach(parent, index, value) {
        if (spots->count < MOST_SPOTS)
            spots->items[spots->count++] = (spot){parent, value, owner, NULL, index};
        gather(value, owner, spots);
    }
}

static void remember(const spot *seen, unsigned *seed) {
    if (!seen->key)
        return;
    member *slot = &remembered[below(seed, REMEMBERED)];
    json_decref(slot->value);
    slot->value = json_deep_copy(seen->value);
    snprintf(slot->owner, KEY_SIZE, "%s", seen->owner);
    snprintf(slot->key, KEY_SIZE, "%s", seen->key);
}

/* Gives the spot's object a member that one of its kind has had. */
static void graft(const spot *at, unsigned *seed) {
    size_t start = below(seed, REMEMBERED);
    for (size_t i = 0; i < REMEMBERED && at->key; i++) {
        const member *each = &remembered[(start + i) % REMEMBERED];
        if (each->value && strcmp(each->owner, at->owner) == 0) {
            json_object_set_new(at->parent, each->key, json_deep_copy(each->value));
            return;
        }
    }
}

static json_t *change_number(double old, unsigned *seed) {
    static const double edges[] = {0,     1,     -1,    2,     3,     0.5,   90,           180,          255,
                                   256,   16384, 65535, 65536, 1e-7,  1e-38, 1e-45,        1e-160,       5e-324,
                                   1e7,   -1e7,  1e19,  3e38,  -3e38, 1e39,  2147483648.0, 4294967295.0, 1e160,
                                   1e308, -1e308};
    const double choices[] = {edges[below(seed, FR_COUNT(edges))],
                              edges[below(seed, FR_COUNT(edges))],
                              (double)below(seed, 12),
                              old + 1,
                              old - 1,
                              -old,
                              old / 2,
                              old / 1.000001};
    double value = choices[below(seed, FR_COUNT(choices))];
    bool whole = value > -1e15 && value < 1e15 && value == (double)(json_int_t)value;
    return whole ? json_integer((json_int_t)value) : json_real(value);
}

static void replace(const spot *at, json_t *value) {
    if (at->key)
        json_object_set_new(at->parent, at->key, value);
    else
        json_array_set_new(at->parent, at->index, value);
}

static void mutate(const spot_list *spots, unsigned *seed) {
    const spot *at = &spots->items[below(seed, spots->count)];
    size_t choice = below(seed, 10);
    if (choice == 0 && at->key)
        json_object_del(at->parent, at->key);
    else if (choice == 0)
        json_array_remove(at->parent, at->index);
    else if (choice == 1)
        replace(at, json_deep_copy(spots->items[below(seed, spots->count)].value));
    else if (choice > 4 && json_is_number(at->value))
        replace(at, change_number(json_number_value(at->value), seed));
    else if (at->key)
        graft(at, seed);
    else
        json_array_insert_new(at->parent, at->index, json_deep_copy(at->value));
}

char *fuzz_mutate_json(io_bytes text, unsigned seed) {
    static spot_list spots;
    json_t *root = json_loadb(text.data, text.size, 0, NULL);
    char *changed = NULL;
    spots.count = 0;
    if (json_is_object(root))
        gather(root, "", &spots);
    if (spots.count > 0) {
        for (int i = 0; i < 2; i++)
            remember(&spots.items[below(&seed, spots.count)], &seed);
        mutate(&spots, &seed);
        changed = json_dumps(root, JSON_COMPACT);
    }
    json_decref(root);
    return changed;
}
