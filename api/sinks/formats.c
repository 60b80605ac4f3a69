#include "sinks/formats.h"

#include <assert.h>

/* clang-format off */
const api_format api_formats[] = {
    {"png", "image/png", {".png"}, &api_png_sink, .holds = API_PNG_OUTPUTS},
    {"jpeg", "image/jpeg", {".jpg", ".jpeg"}, &api_jpeg_sink, .holds = API_COLOR_ONLY},
    {"apng", "image/apng", {".png", ".apng"}, &api_apng_sink, API_PNG_OUTPUTS, .many_frames = true},
    {"webp", "image/webp", {".webp"}, &api_webp_sink, API_COLOR_ONLY, .many_frames = true},
    {"raw", "application/octet-stream", {".raw"}, &api_raw_sink, .many_frames = true},
    /* This ending keeps replies apart from requests. */
    {"json", "application/json", {".reply.json", ".json"}, &api_json_sink, .many_frames = true,
     .many_outputs = true},
    {"npy", "application/x-npy", {".npy"}, &api_npy_sink, .many_frames = true},
    {"npz", "application/x-npz", {".npz"}, &api_npz_sink, .many_frames = true, .many_outputs = true},
    {"tar", "application/x-tar", {".tar"}, &api_tar_sink, .many_frames = true, .many_outputs = true},
    {0}};
/* clang-format on */

static_assert(FR_COUNT(api_formats) <= API_MAX_FORMATS, "a list of the formats' names must have room");

const api_format *api_format_named(const char *name) {
    for (const api_format *format = api_formats; format->name; format++)
        if (strcmp(format->name, name) == 0)
            return format;
    return NULL;
}
