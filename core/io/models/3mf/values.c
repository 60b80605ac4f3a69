#include "io/models/3mf/values.h"

#include "io/models/scanner.h"
#include "io/models/xml.h"
#include "io/text/base64.h"
#include "math/srgb.h"

uint32_t io_3mf_index(const char **attributes, const char *name) {
    const char *text = io_xml_attribute(attributes, name);
    if (!text)
        return IO_3MF_NONE;
    io_scanner scanner = io_scanner_of(io_bytes_of(text));
    int64_t index;
    bool valid = io_scan_more(&scanner) && io_scan_digits(&scanner, &index) &&
                 io_scan_is_boundary(&scanner, scanner.at) && index >= 0 && index < IO_3MF_NONE;
    return valid ? (uint32_t)index : IO_3MF_NONE;
}

bool io_3mf_numbers(const char *text, double *numbers, int count) {
    io_scanner scanner = io_scanner_of(io_bytes_of(text ? text : ""));
    for (int i = 0; i < count; i++)
        if (!io_scan_number(&scanner, &numbers[i]))
            return false;
    return !io_scan_more(&scanner);
}

bool io_3mf_color(const char *text, fr_color *color) {
    size_t size = text && text[0] == '#' ? strlen(text) : 0;
    if (size != 7 && size != 9)
        return false;
    int bytes[4] = {0, 0, 0, 255};
    for (size_t i = 0; i < size / 2; i++) {
        int high = io_hex_digit(text[2 * i + 1]);
        int low = io_hex_digit(text[2 * i + 2]);
        if (high < 0 || low < 0)
            return false;
        bytes[i] = 16 * high + low;
    }
    const float *linear = fr_linear_from_byte();
    *color = (fr_color){linear[bytes[0]], linear[bytes[1]], linear[bytes[2]], (float)bytes[3] / 255};
    return true;
}

bool io_3mf_refuse(io_context *context, const char **attributes, const char *name, const char *expected) {
    const char *text = io_xml_attribute(attributes, name);
    if (!text)
        return io_fail(context, IO_UNREADABLE, "3MF: the attribute %s is missing; export the model again",
                       name);
    return io_fail(context, IO_UNREADABLE, "3MF: %s=\"%.80s\" is not %s; export the model again", name, text,
                   expected);
}
