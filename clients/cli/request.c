#include "request.h"

#include <ctype.h>
#include <unistd.h>

#include "io/disk/paths.h"
#include "io/disk/read.h"
#include "io/images/image.h"
#include "io/json/parse.h"
#include "io/models/formats.h"
#include "io/photo/fspy.h"
#include "io/text/base64.h"
#include "io/text/encoding.h"
#include "overrides.h"
#include "schema/look.h"

static bool is_asset_id(const char *source) {
    return strlen(source) == 64 && strspn(source, "0123456789abcdef") == 64;
}

/* A request's author is trusted with any path, unlike a model's. */
static bool add_source(cli_form *form, const char *request_path, io_field field) {
    io_context *context = form->context;
    const char *source = json_string_value(field.json);
    if (is_asset_id(source) || io_is_data_uri(io_bytes_of(source)) || cli_form_has(form, source))
        return true;
    int folder = *source == '/' ? 0 : io_folder_length(request_path);
    const char *path = io_printf(context, "%.*s%s", folder, request_path, source);
    if (!path)
        return false;
    const char *name = path + folder; /* the source again, but outliving the tree */
    io_bytes content;
    if (!io_read_file(context, io_is_standard_stream(path) ? "./-" : path, &content))
        return io_fail_field(field, context->job.error.code, "%s: %s", path, context->job.error.message);
    return cli_form_add_with_side_files(form, name, path, content) || io_blame(field);
}

/* A word that names no file is left to the route, which knows the built-in names and suggests the nearest. */
static bool is_environment_file(const char *source) {
    return !api_is_builtin_environment(source) && (strpbrk(source, "./") || access(source, F_OK) == 0);
}

static bool is_source(io_field field) {
    return json_is_string(field.json) && field.key &&
           (strcmp(field.key, "texture") == 0 || strcmp(field.key, "image") == 0 ||
            (strcmp(field.key, "environment") == 0 && is_environment_file(json_string_value(field.json))) ||
            (strcmp(field.key, "model") == 0 && field.parent->parent)); /* at the top, it is a homography's */
}

/* The parser has bounded the depth. */
static bool add_sources(cli_form *form, const char *request_path, io_field field) {
    if (is_source(field))
        return add_source(form, request_path, field);
    for (size_t i = 0; i < json_array_size(field.json); i++)
        if (!add_sources(form, request_path, io_item(&field, i)))
            return false;
    for (void *at = json_object_iter(field.json); at; at = json_object_iter_next(field.json, at))
        if (!add_sources(form, request_path, io_member(&field, json_object_iter_key(at))))
            return false;
    return true;
}

/* --environment may name a file, or be an object whose `image` does. */
static bool add_environment(cli_form *form, const char *flag) {
    if (!flag)
        return true;
    json_t *root =
        json_pack("{s:o?}", "environment", flag[0] == '{' ? json_loads(flag, 0, NULL) : json_string(flag));
    bool added = add_sources(form, "", (io_field){.context = form->context, .json = root});
    json_decref(root);
    return added;
}

static bool mentions(io_bytes text, const char *key) {
    return memmem(text.data, text.size, key, strlen(key)) != NULL;
}

/* A large mesh takes longer to parse than to draw, so a request is parsed here only if it may need something.
 */
static bool may_need_work(const cli_options *options, const char *format, io_bytes text) {
    bool chooses_format = mentions(text, "\"format\"") || mentions(text, "\"outputs\"");
    return options->parameter_count || (format && (chooses_format || strcmp(format, "png") != 0)) ||
           mentions(text, "\"model\"") || mentions(text, "\"texture\"") || mentions(text, "\"image\"") ||
           mentions(text, "\"environment\"");
}

/* `root` stays absent for text that is not JSON: the route says so, as it does to any client. */
static bool parse(io_context *context, fr_arena *tree, io_bytes text, io_field *root) {
    if (text.size > context->limits.max_json)
        return io_fail(context, FR_LIMIT_EXCEEDED,
                       "the JSON has %zu bytes, which is too many; raise --max-json", text.size);
    if (io_parse_json(context, tree, text, "the request", root))
        return true;
    bool syntax_error = context->place.unit == IO_AT_LINE;
    context->place = (io_place){0};
    return syntax_error;
}

static bool fill_from_request(cli_form *form, const cli_options *options, const char *path, const char *format,
                              io_bytes text) {
    io_context *context = form->context;
    fr_arena tree = {.budget = context->job.budget};
    io_field root = {0};
    bool filled = io_text_decode(&context->job, &context->arena, text, &text) &&
                  (!may_need_work(options, format, text) || parse(context, &tree, text, &root)) &&
                  (!json_is_object(root.json) || cli_apply_flags(context, options, format, root.json, &text)) &&
                  cli_form_add(form, (api_part){.name = "request", .bytes = text}, path) &&
                  add_environment(form, cli_parameter(options, "environment")) && add_sources(form, path, root);
    fr_arena_free(&tree);
    return filled;
}

static bool fill_from_image(cli_form *form, const cli_options *options, const char *path, const char *format,
                            io_bytes image) {
    if (options->command->kind == CLI_WARP && !cli_parameter(options, "quad") &&
        !cli_parameter(options, "upright"))
        return io_fail(form->context, FR_INVALID_VALUE,
                       "this is an image; give its corners with --quad, or straighten it with --upright");
    return cli_form_add(form, (api_part){"file", "image", image}, path) &&
           fill_from_request(form, options, path, format, io_bytes_of("{\"image\": \"image\"}"));
}

static bool set_query(api_call *call, const cli_options *options, const char *format) {
    size_t count = options->parameter_count;
    api_parameter *query = io_alloc(&call->context, count + 1, sizeof *query);
    if (!query)
        return false;
    memcpy(query, options->parameters, count * sizeof *query);
    /* The default is a PNG already: still, or animated for a turntable. */
    if (format && strcmp(format, "png") != 0 && !cli_parameter(options, "format"))
        query[count++] = (api_parameter){"format", format};
    call->request.query = query;
    call->request.query_count = count;
    return true;
}

static bool is_request(io_bytes content) {
    io_text_sample sample;
    io_bytes text = io_text_peek(content, &sample);
    size_t at = 0;
    while (at < text.size && isspace((unsigned char)text.data[at]))
        at++;
    return at < text.size && text.data[at] == '{' && !io_model_recognise(content);
}

static bool fill_form(api_call *call, const cli_options *options, const cli_command *command, const char *path,
                      const char *format, cli_form *form) {
    io_bytes content;
    if (!io_read_file(&call->context, path, &content))
        return false;
    if (!content.size)
        return io_fail(&call->context, IO_UNREADABLE, "the file is empty");
    if (command->kind == CLI_INFO || (command->kind == CLI_RENDER && !is_request(content))) {
        call->request.path = command->kind == CLI_INFO ? "/v1/assets" : "/v1/preview";
        return set_query(call, options, format) &&
               cli_form_add_with_side_files(form, path + io_folder_length(path), path, content) &&
               add_environment(form, cli_parameter(options, "environment"));
    }
    call->request.path = command->route;
    if ((command->kind & (CLI_WARP | CLI_CALIBRATE) && io_image_format(content)) ||
        (command->kind == CLI_CALIBRATE && io_fspy_recognise(content)))
        return fill_from_image(form, options, path, format, content);
    return fill_from_request(form, options, path, format, content);
}

bool cli_build_request(api_call *call, const cli_options *options, const cli_command *command, const char *path,
                       const char *format, cli_form *form) {
    *form = (cli_form){.context = &call->context, .side_folder = options->side_files};
    api_request *request = &call->request;
    request->method = "POST";
    if (!fill_form(call, options, command, path, format, form))
        return false;
    const api_part *first = form->parts;
    if (form->count == 1 &&
        !(first->filename && io_file_needs_name(&(io_file){io_bytes_of(first->filename), first->bytes}))) {
        request->body = form->parts[0].bytes;
    } else {
        request->parts = form->parts;
        request->part_count = form->count;
    }
    return true;
}
