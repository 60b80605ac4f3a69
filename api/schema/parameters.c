#include "schema/parameters.h"

#include <math.h>
#include <stdlib.h>

#include "io/json/parse.h"
#include "io/json/suggest.h"
#include "io/json/writer.h"

/* How many numbers the text lists, or 0 if it is anything else. It writes them too, unless `writer` is NULL. A
 * "+" in a query arrives as a space. */
static size_t list_numbers(const char *text, io_writer *writer, const char *name) {
    if (text[strspn(text, "0123456789+-.eE, \t\r\n")])
        return 0;
    for (size_t count = 1;; text++, count++) {
        char *end;
        double number = strtod(text, &end);
        if (end == text || !isfinite(number))
            return 0;
        if (writer)
            io_write_number(writer, name, number);
        text = end + strspn(end, " \t\r\n");
        if (*text != ',')
            return *text ? 0 : count;
    }
}

static void write_list(io_writer *writer, const char *name, const char *value) {
    io_begin_array(writer, name);
    list_numbers(value, writer, NULL);
    io_end_array(writer);
}

static void write_parameter(io_writer *writer, const char *name, const char *value) {
    size_t count = list_numbers(value, NULL, NULL);
    if (count == 1)
        list_numbers(value, writer, name);
    else if (count > 1)
        write_list(writer, name, value);
    else if (strcmp(value, "true") == 0 || strcmp(value, "false") == 0)
        io_write_bool(writer, name, value[0] == 't');
    else
        io_write_string(writer, name, value);
}

/* Known names that do not repeat are few, which bounds the inner loop. */
static bool check_names(io_field root, const api_parameter *parameters, size_t count, const char *what,
                        const char *const *keys) {
    for (size_t i = 0; i < count; i++) {
        const char *name = parameters[i].name;
        if (io_find_name(name, keys) < 0)
            return io_fail_field(io_member(&root, name), IO_UNKNOWN_KEY, "%s has no key `%.60s`; %s", what,
                                 name, io_suggest(name, keys).text);
        for (size_t earlier = 0; earlier < i; earlier++)
            if (strcmp(parameters[earlier].name, name) == 0)
                return io_invalid(io_member(&root, name), "%s has `%s` twice; keep one", what, name);
    }
    return true;
}

bool api_parse_parameters(io_context *context, const api_parameter *parameters, size_t count, const char *what,
                          const char *const *keys, io_field *root) {
    if (!check_names((io_field){.context = context}, parameters, count, what, keys))
        return false;
    io_writer writer = {.job = &context->job};
    io_begin_object(&writer, NULL);
    for (size_t i = 0; i < count; i++)
        write_parameter(&writer, parameters[i].name, parameters[i].value ? parameters[i].value : "");
    io_end_object(&writer);
    bool ok = !writer.failed && io_parse_json(context, &context->arena,
                                              (io_bytes){writer.text.data, writer.text.size}, what, root);
    fr_free(writer.text.data);
    return ok;
}
