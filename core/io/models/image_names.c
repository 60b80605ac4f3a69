#include "io/models/image_names.h"

#include "io/text/encoding.h"
#include "io/text/names.h"

/* With its dot, or 0. Those that cannot be read count too, so that the warning gives the true reason. */
static size_t extension_size(io_bytes rest) {
    static const char *const extensions[] = {".png", ".jpg", ".jpeg", ".webp", ".tga",
                                             ".bmp", ".gif", ".tiff", ".tif",  ".dds"};
    for (size_t i = 0; rest.size > 1 && rest.data[1] > '9' && i < FR_COUNT(extensions); i++)
        if (io_bytes_start_in_any_case(rest, extensions[i]))
            return strlen(extensions[i]);
    return 0;
}

/* In every format, a name comes after a quote, a bracket or a byte that is not text. */
static io_bytes name_before(const char *first, const char *end) {
    const char *start = end;
    while (start > first && end - start < IO_MAX_NAME && (uint8_t)start[-1] >= ' ' &&
           !strchr("\"<>", start[-1]))
        start--;
    while (*start == ' ' || *start == '\'')
        start++;
    return (io_bytes){start, (size_t)(end - start)};
}

bool io_visit_image_names(io_reader *reader, io_reference_visitor *visit, void *user) {
    io_bytes text = reader->file.content;
    bool wide = io_bytes_start_with(text, "\xFF\xFE") || io_bytes_start_with(text, "\xFE\xFF");
    if (wide && !io_text_decode(&reader->context->job, &reader->scratch, text, &text))
        return false;
    const char *end = text.data + text.size;
    for (const char *dot = text.data; (dot = memchr(dot, '.', (size_t)(end - dot))); dot++) {
        size_t size = extension_size((io_bytes){dot, (size_t)(end - dot)});
        char name[2 * IO_MAX_NAME];
        if (size && !visit(user, (io_bytes){name, io_text_repair(name_before(text.data, dot + size), name)}))
            return false;
    }
    return true;
}
