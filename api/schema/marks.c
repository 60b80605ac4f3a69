#include "schema/marks.h"

#include <stdio.h>
#include <stdlib.h>

#include "schema/optional.h"

static const char *const axes_keys[] = {"x", "y", "z", NULL};
static const char *const axis_keys[] = {"lines", "point", "toward", NULL};
static const char *const known_length_keys[] = {"from", "to", "length", "vertical", NULL};
static const char *const principal_point_names[] = {"center", "estimate", NULL};

/* No pixels are held, so the photograph may be larger than any frame. */
enum { MAX_PHOTO_SIDE = 1 << 20 };

static bool read_side(io_field field, int *side) {
    return (*side || io_require(field, "that of the photograph in pixels, or the photograph as `image`")) &&
           io_read_int(field, 1, MAX_PHOTO_SIDE, side);
}

static bool read_lines(io_field field, fr_photo_axis *axis) {
    if (!io_read_array(field, &axis->line_count))
        return false;
    if (axis->line_count == 0)
        return io_invalid(field, "`lines` is empty; give at least two, or leave the axis out");
    fr_segment *lines = io_alloc(field.context, axis->line_count, sizeof *lines);
    axis->lines = lines;
    for (size_t i = 0; lines && i < axis->line_count; i++) {
        io_field item = io_item(&field, i);
        if (!fr_job_check_at(&field.context->job, i + 1) || !io_require(item, "a line [[x, y], [x, y]]") ||
            !io_read_matrix(item, 2, 2, (double *)&lines[i]))
            return false;
    }
    return lines != NULL;
}

static bool read_axis(io_field field, fr_photo_axis *axis) {
    int form;
    bool toward = true;
    if (!io_read_object(field, axis_keys) ||
        !io_read_choice(field, (const char *const[]){"lines", "point", NULL}, &form))
        return false;
    if (form < 0)
        return !field.json ||
               io_invalid(field, "the axis is empty; give two or more `lines`, or their `point`");
    if (form == 0 && io_has(&field, "toward"))
        return io_invalid(io_member(&field, "toward"),
                          "`toward` goes with `point`; draw the lines in the positive direction instead");
    if (form == 0)
        return read_lines(io_member(&field, "lines"), axis);
    if (!api_read_optional_vec2(io_member(&field, "point"), &axis->point) ||
        !io_read_bool(io_member(&field, "toward"), &toward))
        return false;
    axis->away = !toward;
    return true;
}

static bool read_axes(io_field field, fr_photo_marks *marks) {
    if (!io_read_object(field, axes_keys))
        return false;
    for (int i = 0; i < 3; i++)
        if (!read_axis(io_member(&field, axes_keys[i]), &marks->axes[i]))
            return false;
    return true;
}

static bool read_principal_point(io_field field, fr_photo_marks *marks) {
    int estimate = false;
    marks->estimate_principal_point &= !field.json;
    if (!json_is_string(field.json))
        return api_read_optional_vec2(field, &marks->principal_point);
    bool ok = io_read_enum(field, principal_point_names, &estimate);
    marks->estimate_principal_point = estimate;
    return ok;
}

bool api_read_segment(io_field field, const char *const *keys, fr_segment *segment, bool *vertical) {
    *vertical = false;
    io_field from = io_member(&field, "from");
    io_field to = io_member(&field, "to");
    return io_read_object(field, keys) && io_require(from, "a pixel [x, y]") &&
           io_read_vec2(from, &segment->from) && io_require(to, "a pixel [x, y]") &&
           io_read_vec2(to, &segment->to) && io_read_bool(io_member(&field, "vertical"), vertical);
}

static bool read_lengths(io_field field, fr_photo_marks *marks, fr_photo_options *options) {
    size_t count;
    if (!io_read_array(field, &count))
        return false;
    fr_known_length *lengths = io_alloc(field.context, 2 * count, sizeof *lengths);
    if (!lengths)
        return false;
    fr_known_length *heights = lengths + count;
    marks->lengths = lengths;
    options->heights = heights;
    for (size_t i = 0; i < count; i++) {
        io_field item = io_item(&field, i);
        io_field length = io_member(&item, "length");
        fr_known_length known = {0};
        bool vertical;
        if (!fr_job_check_at(&field.context->job, i + 1) ||
            !api_read_segment(item, known_length_keys, &known.segment, &vertical) ||
            !io_require(length, "the true distance between the two points") ||
            !io_read_number(length, &known.length))
            return false;
        *(vertical ? &heights[options->height_count++] : &lengths[marks->length_count++]) = known;
    }
    return true;
}

bool api_read_marks(const io_field *root, fr_photo_marks *marks, fr_photo_options *options) {
    io_field axes = io_member(root, "axes");
    bool pictured = options->edges || options->camera;
    return read_side(io_member(root, "width"), &marks->width) &&
           read_side(io_member(root, "height"), &marks->height) &&
           (pictured ||
            io_require(axes, "lines along two or three of x, y and z, or the photograph as `image`")) &&
           read_axes(axes, marks) && read_principal_point(io_member(root, "principal_point"), marks) &&
           api_read_optional(io_member(root, "focal_length"), &marks->focal_length) &&
           api_read_optional_vec2(io_member(root, "origin"), &marks->origin) &&
           read_lengths(io_member(root, "lengths"), marks, options);
}

/* The core numbers the heights after the lengths on the plane, and a request has them in any order. */
bool api_blame_marks(const io_field *root, const fr_photo_marks *marks) {
    static const char prefix[] = "/lengths/";
    fr_error *error = &root->context->job.error;
    if (strncmp(error->field, prefix, strlen(prefix)) != 0)
        return false;
    char *rest;
    size_t number = strtoul(error->field + strlen(prefix), &rest, 10);
    bool vertical = number >= marks->length_count;
    size_t before = vertical ? number - marks->length_count : number;
    io_field lengths = io_member(root, "lengths");
    size_t index = 0;
    for (; index < json_array_size(lengths.json); index++) {
        io_field item = io_item(&lengths, index);
        io_field flag = io_member(&item, "vertical");
        if (json_is_true(flag.json) == vertical && before-- == 0)
            break;
    }
    char field[sizeof error->field];
    snprintf(field, sizeof field, "%s%zu%.32s", prefix, index, rest);
    return fr_fail(&root->context->job, error->code, field, "%s", error->message);
}

void api_write_axes(io_writer *writer, const fr_photo_solution *solution) {
    io_begin_object(writer, "axes");
    for (int i = 0; i < 3; i++) {
        fr_photo_axis axis = fr_photo_used_axis(solution, i);
        if (!axis.line_count && !axis.point.given)
            continue;
        io_begin_object(writer, axes_keys[i]);
        if (axis.point.given) {
            io_write_vec2(writer, "point", axis.point.value);
            io_write_bool(writer, "toward", !axis.away);
        } else {
            io_begin_array(writer, "lines");
            for (size_t k = 0; k < axis.line_count && !writer->failed; k++) {
                io_begin_array(writer, NULL);
                io_write_vec2(writer, NULL, axis.lines[k].from);
                io_write_vec2(writer, NULL, axis.lines[k].to);
                io_end_array(writer);
            }
            io_end_array(writer);
        }
        io_end_object(writer);
    }
    io_end_object(writer);
}
