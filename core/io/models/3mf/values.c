#include "io/models/3mf/values.h"

#include "io/models/3mf/xml.h"
#include "io/models/scanner.h"
#include "io/text/base64.h"
#include "math/srgb.h"

uint32_t api_3mf_index(const char **attributes, const char *name) {
    const char *text = api_xml_attribute(attributes, name);
    if (!text)
        return API_3MF_NONE;
    api_scanner scanner = api_scanner_of(api_bytes_of(text));
    int64_t index;
    bool valid = api_scan_more(&scanner) && api_scan_digits(&scanner, &index) &&
                 api_scan_is_boundary(&scanner, scanner.at) && index >= 0 && index < API_3MF_NONE;
    return valid ? (uint32_t)index : API_3MF_NONE;
}

bool api_3mf_numbers(const char *text, double *numbers, int count) {
    api_scanner scanner = api_scanner_of(api_bytes_of(text ? text : ""));
    for (int i = 0; i < count; i++)
        if (!api_scan_number(&scanner, &numbers[i]))
            return false;
    return !api_scan_more(&scanner);
}

bool api_3mf_color(const char *text, fr_color *color) {
    size_t size = text && text[0] == '#' ? strlen(text) : 0;
    if (size != 7 && size != 9)
        return false;
    int bytes[4] = {0, 0, 0, 255};
    for (size_t i = 0; i < size / 2; i++) {
        int high = api_hex_digit(text[2 * i + 1]);
        int low = api_hex_digit(text[2 * i + 2]);
        if (high < 0 || low < 0)
            return false;
        bytes[i] = 16 * high + low;
    }
    const float *linear = fr_linear_from_byte();
    *color = (fr_color){linear[bytes[0]], linear[bytes[1]], linear[bytes[2]], (float)bytes[3] / 255};
    return true;
}

bool api_3mf_refuse(api_context *context, const char **attributes, const char *name, const char *expected) {
    const char *text = api_xml_attribute(attributes, name);
    if (!text)
        return api_fail(context, API_UNREADABLE, "3MF: the attribute %s is missing; export the model again",
                        name);
    return api_fail(context, API_UNREADABLE, "3MF: %s=\"%.80s\" is not %s; export the model again", name, text,
                    expected);
}
