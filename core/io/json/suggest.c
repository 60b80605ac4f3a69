#include "io/json/suggest.h"

#include <stdio.h>
#include <string.h>

#include "base/job.h"

enum { LONGEST = 40 };

static bool alike(char a, char b) {
    return (a | 0x20) == (b | 0x20);
}

/* Edits from one to the other, where a swap of neighbours is one and letter case is none (Damerau's optimal
 * string alignment). */
static int distance(const char *a, const char *b) {
    int rows = (int)strnlen(a, LONGEST);
    int columns = (int)strnlen(b, LONGEST);
    int edits[LONGEST + 1][LONGEST + 1] = {{0}};
    for (int i = 0; i <= rows; i++)
        for (int j = 0; j <= columns; j++) {
            int best = i + j;
            if (i > 0 && j > 0) {
                int changed = edits[i - 1][j - 1] + !alike(a[i - 1], b[j - 1]);
                int added = FR_MIN(edits[i - 1][j], edits[i][j - 1]) + 1;
                best = FR_MIN(changed, added);
            }
            if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1]))
                best = FR_MIN(best, edits[i - 2][j - 2] + 1);
            edits[i][j] = best;
        }
    return edits[rows][columns];
}

/* As "fov" is to "fov_y", and "rotation" to "rotate". */
static bool share_a_stem(const char *a, const char *b) {
    size_t shared = 0;
    while (a[shared] && b[shared] && alike(a[shared], b[shared]))
        shared++;
    return shared >= 5 || (shared >= 3 && (!a[shared] || !b[shared]));
}

static const char *nearest(const char *given, const char *const *names) {
    const char *found = NULL;
    int least = LONGEST + 1;
    for (; *names; names++) {
        int edits = distance(given, *names);
        bool near = 3 * edits <= (int)strlen(*names) + 1 || share_a_stem(given, *names);
        if (near && edits < least) {
            least = edits;
            found = *names;
        }
    }
    return found;
}

/* A name of ours, and the words that lead to it, each with a space before and after. */
typedef struct lead {
    const char *name, *words;
} lead;

/* What other programs call the same thing. */
static const lead SYNONYMS[] = {{"eye", " position location origin "},
                                {"target", " look_at lookat lookAt center focal_point "},
                                {"translate", " position location offset "},
                                {"transform", " matrix pose "},
                                {"positions", " vertices verts "},
                                {"triangles", " faces indices "},
                                {"uvs", " texcoords "},
                                {"objects", " models nodes "},
                                {"antialias", " samples msaa aa "},
                                {"color", " base_color diffuse albedo "},
                                {"fov_y", " yfov vfov "},
                                {"box", " cube "},
                                {"id", " mask segmentation label "},
                                {NULL, NULL}};

/* Keys that are often written one level too high. */
static const lead MEMBERS[] = {
    {"scene", " objects meshes lights clip_planes "},
    {"camera", " eye target orbit projection extrinsics "},
    {"projection", " type fov fov_y aspect near far K fx fy cx cy "},
    {"orbit", " azimuth elevation distance margin "},
    {"extrinsics", " R rvec t "},
    {"material", " color shading metallic roughness emissive texture double_sided wireframe edges line_width "
                 "point_size "},
    {"mesh", " positions triangles polygons normals uvs smooth_angle "},
    {NULL, NULL}};

static const char *follow(const lead *leads, const char *given, const char *const *names) {
    char word[LONGEST + 3];
    snprintf(word, sizeof word, " %.*s ", LONGEST, given);
    for (; leads->name; leads++)
        if (strstr(leads->words, word) && io_find_name(leads->name, names) >= 0)
            return leads->name;
    return NULL;
}

io_suggestion io_suggest(const char *given, const char *const *names) {
    io_suggestion suggestion = {"leave it out"};
    const char *near = follow(SYNONYMS, given, names);
    near = near ? near : nearest(given, names);
    if (near) {
        snprintf(suggestion.text, sizeof suggestion.text, "did you mean `%s`?", near);
        return suggestion;
    }
    size_t used = 0;
    for (size_t i = 0; names[i] && used < sizeof suggestion.text; i++)
        used += (size_t)snprintf(suggestion.text + used, sizeof suggestion.text - used, "%s%s",
                                 i ? ", " : "use one of ", names[i]);
    return suggestion;
}

io_suggestion io_suggest_key(const char *given, const char *const *keys) {
    const char *holder = follow(MEMBERS, given, keys);
    if (!holder)
        return io_suggest(given, keys);
    io_suggestion suggestion;
    snprintf(suggestion.text, sizeof suggestion.text, "it belongs in `%s`", holder);
    return suggestion;
}

int io_find_name(const char *given, const char *const *names) {
    for (int i = 0; names[i]; i++)
        if (strcmp(given, names[i]) == 0)
            return i;
    return -1;
}
