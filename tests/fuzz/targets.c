/* libFuzzer's entry points. `--target=NAME` picks what the input stands for; see input.h for its side files.
 *
 *     request    a line with a path and its query, then the body
 *     form       the same line, a line with the Content-Type, then the body as it is sent
 *     3mf        the parts of the package, starting with 3D/3dmodel.model
 *     photograph an image to calibrate
 *     fspy       the JSON of a project
 *     the rest   a file of that format
 *
 * A model or an image that loads is also drawn, so that the renderer meets odd geometry. */
#include <stdio.h>
#include <stdlib.h>

#include "exercise.h"
#include "input.h"
#include "io/byte_order.h"
#include "io/photo/fspy.h"
#include "mutate_json.h"

int LLVMFuzzerInitialize(const int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);

enum { MAX_PARAMETERS = 16 };

/* Splits "/path?name=value&name" in place. */
static void set_target(api_request *request, char *target, api_parameter query[MAX_PARAMETERS]) {
    request->path = strsep(&target, "?");
    request->query = query;
    while (target && request->query_count < MAX_PARAMETERS) {
        char *value = strsep(&target, "&");
        const char *name = strsep(&value, "=");
        query[request->query_count++] = (api_parameter){name, value};
    }
}

static void send_to(io_bytes target, api_request request, const char *form_type, uint64_t luck) {
    api_parameter query[MAX_PARAMETERS];
    char *text = strndup(target.data, target.size);
    request.method = "POST";
    set_target(&request, text, query);
    fuzz_exercise(&request, form_type, luck);
    free(text);
}

/* One file is a plain body, and several are a form. */
static void post(io_bytes target, const api_part *parts, size_t count, uint64_t luck) {
    api_request plain = {.body = parts[0].bytes};
    api_request form = {.parts = parts, .part_count = count};
    send_to(target, count == 1 ? plain : form, NULL, luck);
}

static void preview(const api_part *parts, size_t count, uint64_t luck) {
    static const char *const targets[] = {"/v1/preview?width=16&height=12",
                                          "/v1/preview?width=9&height=17&antialias=1&view=top",
                                          "/v1/preview?width=12&height=12&edges=black",
                                          "/v1/preview?width=12&height=12&wireframe=true", "/v1/assets"};
    post(io_bytes_of(targets[luck % FR_COUNT(targets)]), parts, count, luck / FR_COUNT(targets));
}

/* False if no line ends in `bytes`. */
static bool take_line(io_bytes *bytes, io_bytes *line) {
    const char *end = memchr(bytes->data, '\n', bytes->size);
    if (!end)
        return false;
    *line = (io_bytes){bytes->data, (size_t)(end - bytes->data)};
    *bytes = (io_bytes){end + 1, bytes->size - line->size - 1};
    return true;
}

static void fuzz_request(io_bytes bytes, uint64_t luck) {
    io_bytes target;
    if (!take_line(&bytes, &target))
        return;
    fuzz_input input;
    fuzz_split(bytes, "request", &input);
    for (size_t i = 0; i < input.count; i++)
        if (!strchr(input.parts[i].name, '.'))
            input.parts[i].filename = NULL;
    size_t skipped = input.count > 1 && input.parts[0].bytes.size == 0; /* a form without JSON */
    post(target, input.parts + skipped, input.count - skipped, luck);
    fuzz_input_free(&input);
}

static void fuzz_form(io_bytes bytes, uint64_t luck) {
    io_bytes target;
    io_bytes type;
    if (!take_line(&bytes, &target) || !take_line(&bytes, &type))
        return;
    char *form_type = strndup(type.data, type.size);
    fuzz_input input;
    fuzz_split(bytes, "body", &input);
    send_to(target, (api_request){.body = input.parts[0].bytes}, form_type, luck);
    fuzz_input_free(&input);
    free(form_type);
}

static void fuzz_image(io_bytes bytes, uint64_t luck) {
    static const char *const uses[][2] = {
        {"/v1/warp", "{\"image\": \"image\", \"matrix\": [[0.4, 0, 0], [0, 1, 0], [0, 0, 1]]}"},
        {"/v1/render", "{\"width\": 9, \"height\": 7, \"background\": {\"image\": \"image\"}}"},
        {"/v1/render", "{\"width\": 9, \"height\": 7, \"scene\": {\"objects\": ["
                       "{\"shape\": \"plane\", \"material\": {\"texture\": \"image\"}}]}}"}};
    const char *const *use = uses[luck % FR_COUNT(uses)];
    fuzz_input input;
    fuzz_split(bytes, "image", &input);
    fuzz_mend_png(input.parts[0].bytes);
    api_part parts[] = {{"request", NULL, io_bytes_of(use[1])}, input.parts[0]};
    post(io_bytes_of(use[0]), parts, FR_COUNT(parts), luck / FR_COUNT(uses));
    fuzz_input_free(&input);
}

static void fuzz_environment(io_bytes bytes, uint64_t luck) {
    static const char request[] =
        "{\"width\": 9, \"height\": 7, \"scene\": {\"objects\": [{\"shape\": \"box\"}], "
        "\"ground\": true, \"environment\": {\"image\": \"image\", \"visible\": true}}}";
    fuzz_input input;
    fuzz_split(bytes, "image", &input);
    api_part parts[] = {{"request", NULL, io_bytes_of(request)}, input.parts[0]};
    post(io_bytes_of("/v1/render"), parts, FR_COUNT(parts), luck);
    fuzz_input_free(&input);
}

static void fuzz_photograph(io_bytes bytes, uint64_t luck) {
    static const char *const targets[] = {"/v1/calibrate", "/v1/calibrate?format=fspy&focal_length=70"};
    fuzz_input input;
    fuzz_split(bytes, "image", &input);
    fuzz_mend_png(input.parts[0].bytes);
    post(io_bytes_of(targets[luck % FR_COUNT(targets)]), input.parts, 1, luck / FR_COUNT(targets));
    fuzz_input_free(&input);
}

/* The header is made to fit the JSON, as a mutated one never would. */
static void fuzz_fspy(io_bytes bytes, uint64_t luck) {
    uint8_t header[IO_FSPY_HEADER_BYTES] = {'f', 's', 'p', 'y', IO_FSPY_VERSION};
    io_put_little(header + 8, 4, bytes.size);
    char *file = malloc(sizeof header + bytes.size);
    if (!file)
        return;
    memcpy(file, header, sizeof header);
    memcpy(file + sizeof header, bytes.data, bytes.size);
    api_part project = {.bytes = {file, sizeof header + bytes.size}};
    post(io_bytes_of(luck % 2 ? "/v1/calibrate" : "/v1/calibrate?format=fspy"), &project, 1, luck / 2);
    free(file);
}

static void fuzz_model(io_bytes bytes, uint64_t luck) {
    fuzz_input input;
    fuzz_split(bytes, "model", &input);
    preview(input.parts, input.count, luck);
    fuzz_input_free(&input);
}

static void fuzz_3mf(io_bytes bytes, uint64_t luck) {
    fuzz_input input;
    fuzz_split(bytes, "3D/3dmodel.model", &input);
    api_part package = {.bytes = fuzz_zip(&input)};
    preview(&package, 1, luck);
    free((void *)package.bytes.data);
    fuzz_input_free(&input);
}

/* Formats are told apart by content, so most targets differ only in their seeds and dictionary. */
static const struct target {
    const char *name;
    void (*run)(io_bytes bytes, uint64_t luck);
    bool has_json;
} targets[] = {{"request", fuzz_request, true},
               {"form", fuzz_form, false},
               {"stl", fuzz_model, false},
               {"obj", fuzz_model, false},
               {"ply", fuzz_model, false},
               {"gltf", fuzz_model, true},
               {"off", fuzz_model, false},
               {"las", fuzz_model, false},
               {"pcd", fuzz_model, false},
               {"xyz", fuzz_model, false},
               {"urdf", fuzz_model, false},
               {"3mf", fuzz_3mf, false},
               {"zip", fuzz_model, false},
               {"png", fuzz_image, false},
               {"jpeg", fuzz_image, false},
               {"webp", fuzz_image, false},
               {"hdr", fuzz_environment, false},
               {"exr", fuzz_environment, false},
               {"photograph", fuzz_photograph, false},
               {"fspy", fuzz_fspy, true}};

/* libFuzzer gives a target no argument of ours. */
static const struct target *chosen;

int LLVMFuzzerInitialize(const int *argc, char ***argv) {
    static const char flag[] = "--target=";
    for (int i = 1; i < *argc; i++)
        for (size_t k = 0; k < FR_COUNT(targets); k++)
            if (strncmp((*argv)[i], flag, strlen(flag)) == 0 &&
                strcmp((*argv)[i] + strlen(flag), targets[k].name) == 0)
                chosen = &targets[k];
    if (chosen)
        return 0;
    fputs("give one of", stderr);
    for (size_t k = 0; k < FR_COUNT(targets); k++)
        fprintf(stderr, " %s%s", flag, targets[k].name);
    fputs("\n", stderr);
    exit(2);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    uint64_t luck = 0xCBF29CE484222325; /* FNV-1a, so that an input always has the same */
    for (size_t i = 0; i < size; i++)
        luck = (luck ^ data[i]) * 0x100000001B3;
    chosen->run((io_bytes){(const char *)data, size}, luck >> 16);
    return 0;
}

/* Two times in three, it changes the tree of the JSON in the first file instead of any bytes. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed) {
    size_t end = fuzz_first_size((io_bytes){(const char *)data, size});
    char *start = chosen->has_json && seed % 3 != 0 ? memchr(data, '{', end) : NULL;
    size_t before = start ? (size_t)(start - (char *)data) : 0;
    char *changed = start ? fuzz_mutate_json((io_bytes){start, end - before}, seed) : NULL;
    if (!changed)
        return LLVMFuzzerMutate(data, size, max_size);
    io_bytes json = io_bytes_of(changed);
    size_t new_size = before + json.size + size - end;
    bool fits = new_size <= max_size;
    if (fits) {
        memmove(start + json.size, data + end, size - end);
        memcpy(start, json.data, json.size);
    }
    free(changed);
    return fits ? new_size : LLVMFuzzerMutate(data, size, max_size);
}
