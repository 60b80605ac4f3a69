#include "schema/output_spec.h"

#include <inttypes.h>
#include <stdlib.h>

#include "accept.h"
#include "io/images/webp.h"
#include "schema/motion.h"

static const char *const compression_names[] = {"fast", "small", NULL};

static bool read_side(io_field field, int *side) {
    if (json_number_value(field.json) > FR_MAX_SIDE)
        return io_fail_field(field, FR_LIMIT_EXCEEDED, "%s is %.15g, over the limit of a side; use at most %d",
                             io_field_name(field).text, json_number_value(field.json), FR_MAX_SIDE);
    return io_read_int(field, 1, FR_MAX_SIDE, side);
}

static io_field batch_field(const io_field *root) {
    return io_member(root, io_has(root, "frames") ? "frames" : "turntable");
}

static bool read_size(io_field root, api_output_spec *spec) {
    if (!read_side(io_member(&root, "width"), &spec->width) ||
        !read_side(io_member(&root, "height"), &spec->height))
        return false;
    uint64_t limit = root.context->limits.max_pixels;
    if ((uint64_t)spec->width * (uint64_t)spec->height > limit)
        return io_fail_field(io_member(&root, "width"), FR_LIMIT_EXCEEDED,
                             "%d x %d is over the limit of %" PRIu64
                             " pixels; lower `width` or `height`, or raise --max-pixels",
                             spec->width, spec->height, limit);
    return true;
}

/* A stream's limit holds for each frame. */
static bool check_batch_size(io_field root, const api_output_spec *spec) {
    uint64_t limit = root.context->limits.max_pixels;
    uint64_t fitting = limit / (uint64_t)spec->width / (uint64_t)spec->height;
    if (spec->frame_count > fitting && !api_format_streams(spec->format))
        return io_fail_field(batch_field(&root), FR_LIMIT_EXCEEDED,
                             "%zu frames of %d x %d are over the limit of %" PRIu64
                             " pixels; ask for at most %" PRIu64
                             " at a time, stream them with the format tar, or raise --max-pixels",
                             spec->frame_count, spec->width, spec->height, limit, fitting);
    return true;
}

static bool read_frame_count(io_field root, api_output_spec *spec) {
    io_field field = batch_field(&root);
    spec->batch |= field.json || api_has_frame_lists(&root);
    if (io_has(&root, "frames"))
        return io_read_array(field, &spec->frame_count) &&
               (spec->frame_count || io_invalid(field, "`frames` is empty; give at least one camera"));
    int64_t steps = 1;
    bool ok = io_read_integer(field, 1, (int64_t)1 << 53, &steps) ||
              io_expected(field, "a count of frames, at least 1");
    spec->frame_count = (size_t)steps;
    return ok;
}

static bool read_outputs(io_field field, api_output_spec *spec) {
    bool single = json_is_string(field.json);
    size_t count = 1;
    if (!field.json || (!single && !io_read_array(field, &count)))
        return !field.json;
    if (count == 0)
        return io_invalid(field, "`outputs` is empty; name at least one, such as \"color\" or \"depth\"");
    unsigned seen = 0;
    for (size_t i = 0; i < count; i++) {
        io_field item = single ? field : io_item(&field, i);
        int output = 0;
        if (!io_require(item, "the name of an output") || !io_read_enum(item, fr_output_names, &output))
            return false;
        if (seen >> output & 1)
            return io_invalid(item, "`outputs` names `%s` twice; keep one", fr_output_names[output]);
        seen |= 1U << output;
        spec->outputs[i] = output;
    }
    spec->output_count = count;
    return true;
}

static const api_format *default_format(const api_output_spec *spec) {
    if (spec->output_count > 1)
        return api_format_named("npz");
    if (spec->batch)
        return api_format_named(spec->outputs[0] == FR_OUTPUT_COLOR ? "apng" : "npz");
    if (spec->outputs[0] > FR_OUTPUT_PRIMITIVE && !api_output_kinds[spec->outputs[0]].png_form)
        return api_format_named("npy");
    return api_format_named("png");
}

static bool is_webp(const api_output_spec *spec) {
    return spec->format->sink == &api_webp_sink;
}

static bool fits_webp(const api_output_spec *spec) {
    return FR_MAX(spec->width, spec->height) <= IO_WEBP_MAX_SIDE;
}

static const api_format *negotiate_format(api_call *call, const api_output_spec *spec) {
    api_reply_header(call, "Vary", "Accept");
    bool is_picture = spec->output_count == 1 && spec->outputs[0] == FR_OUTPUT_COLOR;
    return is_picture && fits_webp(spec) && api_accepts_by_name(call->request.accept, "image/webp")
               ? api_format_named("webp")
               : default_format(spec);
}

static bool choose_format(api_call *call, io_field field, api_output_spec *spec) {
    const char *names[API_MAX_FORMATS + 2] = {0};
    int count = 0;
    for (; api_formats[count].name; count++)
        names[count] = api_formats[count].name;
    names[count] = "jpg";
    names[count + 1] = "auto";
    int row = -1;
    if (!io_read_enum(field, names, &row))
        return false;
    spec->format = row < 0        ? default_format(spec)
                   : row < count  ? &api_formats[row]
                   : row == count ? api_format_named("jpeg")
                                  : negotiate_format(call, spec);
    return true;
}

static bool check_frames_fit(io_field format_field, const api_output_spec *spec) {
    return spec->frame_count == 1 || spec->format->many_frames ||
           io_invalid(format_field,
                      "the format %s holds one frame, not %zu; use apng, webp, npy, npz, raw, json or tar",
                      spec->format->name, spec->frame_count);
}

bool api_set_frame_count(io_field root, size_t count, const char *pointer, api_output_spec *spec) {
    fr_job *job = &root.context->job;
    spec->frame_count = count;
    return check_frames_fit(io_member(&root, "format"), spec) &&
           (check_batch_size(root, spec) || fr_fail(job, job->error.code, pointer, "%s", job->error.message));
}

static bool read_format(api_call *call, io_field field, api_output_spec *spec) {
    if (!choose_format(call, field, spec))
        return false;
    const api_format *format = spec->format;
    const char *name = format->name;
    fr_output output = spec->outputs[0];
    if (spec->output_count > 1 && !format->many_outputs)
        return io_invalid(field, "the format %s holds one output, not %zu; use npz, json or tar", name,
                          spec->output_count);
    if ((format->holds == API_COLOR_ONLY && output != FR_OUTPUT_COLOR) ||
        (format->holds == API_PNG_OUTPUTS && !api_output_kinds[output].png_form))
        return io_invalid(field, "the format %s cannot hold `%s`; set `format` to npy, npz, raw or json", name,
                          fr_output_names[output]);
    if (!check_frames_fit(field, spec))
        return false;
    return !is_webp(spec) || fits_webp(spec) ||
           io_invalid(field, "a WebP has at most %d pixels a side; use png, or a smaller size",
                      IO_WEBP_MAX_SIDE);
}

static bool read_quality(io_field root, api_output_spec *spec) {
    spec->quality = is_webp(spec) ? 80 : 90;
    if (!io_read_int(io_member(&root, "quality"), 1, 100, &spec->quality))
        return false;
    spec->lossless = spec->quality == 100;
    io_field lossless = io_member(&root, "lossless");
    return io_read_bool(lossless, &spec->lossless) &&
           (!json_is_true(lossless.json) || spec->format->sink != &api_jpeg_sink ||
            io_invalid(lossless, "a JPEG is never lossless; set `format` to webp or png"));
}

static bool parse_side(const char *text, char **end, int *side) {
    long number = strtol(text, end, 10);
    *side = (int)FR_MIN(FR_MAX(number, 0), FR_MAX_SIDE + 1);
    return *side > 0 && *end == text + strspn(text, "0123456789");
}

bool api_parse_size(const char *text, int *width, int *height) {
    char *end;
    if (!parse_side(text, &end, width))
        return false;
    *height = *width;
    return !*end || ((*end == 'x' || *end == 'X') && parse_side(end + 1, &end, height) && !*end);
}

bool api_read_size_field(const io_field *root, int *width, int *height) {
    io_field field = io_member(root, "size");
    if (field.json && (io_has(root, "width") || io_has(root, "height")))
        return io_invalid(field, "`size` gives both `width` and `height`; keep it or them");
    if (!json_is_string(field.json))
        return read_side(field, width) && read_side(field, height);
    if (!api_parse_size(json_string_value(field.json), width, height))
        return io_expected(field, "pixels, such as 256 or 320x200");
    return FR_MAX(*width, *height) <= FR_MAX_SIDE ||
           io_fail_field(field, FR_LIMIT_EXCEEDED, "`size` is over the limit of a side; use at most %d",
                         FR_MAX_SIDE);
}

static bool read_spec(api_call *call, io_field root, int width, int height, bool batch, api_output_spec *spec) {
    *spec = (api_output_spec){.width = width,
                              .height = height,
                              .batch = batch,
                              .outputs = {FR_OUTPUT_COLOR},
                              .output_count = 1,
                              .depth_scale = 1000,
                              .fps = 20};
    int compression = IO_PNG_FAST;
    bool ok = read_frame_count(root, spec) && read_size(root, spec) &&
              read_outputs(io_member(&root, "outputs"), spec) &&
              read_format(call, io_member(&root, "format"), spec) && check_batch_size(root, spec) &&
              io_read_enum(io_member(&root, "compression"), compression_names, &compression) &&
              read_quality(root, spec) &&
              io_read_positive(io_member(&root, "depth_scale"), &spec->depth_scale) &&
              io_read_between(io_member(&root, "fps"), 0.001, 1000, &spec->fps);
    spec->compression = compression;
    return ok;
}

bool api_read_output_spec_of_size(api_call *call, io_field root, int width, int height, api_output_spec *spec) {
    return read_spec(call, root, width, height, false, spec);
}

bool api_read_output_spec(api_call *call, io_field root, bool batch, api_output_spec *spec) {
    return read_spec(call, root, API_DEFAULT_SIDE, API_DEFAULT_SIDE, batch, spec);
}
