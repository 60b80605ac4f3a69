#include "schema/output_spec.h"

#include <inttypes.h>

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
    uint64_t fitting = limit / (uint64_t)spec->width / (uint64_t)spec->height;
    if (fitting == 0)
        return io_fail_field(io_member(&root, "width"), FR_LIMIT_EXCEEDED,
                             "%d x %d is over the limit of %" PRIu64
                             " pixels; lower `width` or `height`, or raise --max-pixels",
                             spec->width, spec->height, limit);
    if (spec->frame_count > fitting)
        return io_fail_field(batch_field(&root), FR_LIMIT_EXCEEDED,
                             "%zu frames of %d x %d are over the limit of %" PRIu64
                             " pixels; ask for at most %" PRIu64 " at a time, or raise --max-pixels",
                             spec->frame_count, spec->width, spec->height, limit, fitting);
    return true;
}

static bool read_frame_count(io_field root, api_output_spec *spec) {
    io_field field = batch_field(&root);
    spec->batch = field.json != NULL;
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
    return api_format_named("png");
}

static bool read_format(io_field field, api_output_spec *spec) {
    const char *names[API_MAX_FORMATS] = {0};
    for (size_t i = 0; api_formats[i].name; i++)
        names[i] = api_formats[i].name;
    int row = -1;
    if (!io_read_enum(field, names, &row))
        return false;
    const api_format *format = spec->format = row < 0 ? default_format(spec) : &api_formats[row];
    const char *name = format->name;
    fr_output output = spec->outputs[0];
    if (spec->output_count > 1 && !format->many_outputs)
        return io_invalid(field, "the format %s holds one output, not %zu; use npz or json", name,
                          spec->output_count);
    if ((format->holds == API_COLOR_ONLY && output != FR_OUTPUT_COLOR) ||
        (format->holds == API_PNG_OUTPUTS && !api_output_kinds[output].png_form))
        return io_invalid(field, "the format %s cannot hold `%s`; set `format` to npy, npz, raw or json", name,
                          fr_output_names[output]);
    if (spec->frame_count > 1 && !format->many_frames)
        return io_invalid(field, "the format %s holds one frame, not %zu; use apng, npy, npz, raw or json",
                          name, spec->frame_count);
    return true;
}

bool api_read_output_spec_of_size(io_field root, int width, int height, api_output_spec *spec) {
    *spec = (api_output_spec){.width = width,
                              .height = height,
                              .outputs = {FR_OUTPUT_COLOR},
                              .output_count = 1,
                              .quality = 90,
                              .depth_scale = 1000,
                              .fps = 20};
    int compression = IO_PNG_FAST;
    bool ok = read_frame_count(root, spec) && read_size(root, spec) &&
              read_outputs(io_member(&root, "outputs"), spec) &&
              read_format(io_member(&root, "format"), spec) &&
              io_read_enum(io_member(&root, "compression"), compression_names, &compression) &&
              io_read_int(io_member(&root, "quality"), 1, 100, &spec->quality) &&
              io_read_positive(io_member(&root, "depth_scale"), &spec->depth_scale) &&
              io_read_between(io_member(&root, "fps"), 0.001, 1000, &spec->fps);
    spec->compression = compression;
    return ok;
}

bool api_read_output_spec(io_field root, api_output_spec *spec) {
    return api_read_output_spec_of_size(root, 512, 512, spec);
}
