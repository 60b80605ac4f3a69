#include "schema/marks.h"

#include "schema/optional.h"

static const char *const axes_keys[] = {"x", "y", "z", NULL};
static const char *const axis_keys[] = {"lines", "point", "toward", NULL};
static const char *const known_length_keys[] = {"from", "to", "length", NULL};
static const char *const principal_point_names[] = {"center", "estimate", NULL};

/* No pixels are held, so the photograph may be larger than any frame. */
enum { MAX_PHOTO_SIDE = 1 << 20 };

static bool read_side(io_field field, int *side) {
    return io_require(field, "that of the photograph in pixels") && io_read_int(field, 1, MAX_PHOTO_SIDE, side);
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
    if (!io_require(field, "lines along two or three of x, y and z") || !io_read_object(field, axes_keys))
        return false;
    for (int i = 0; i < 3; i++)
        if (!read_axis(io_member(&field, axes_keys[i]), &marks->axes[i]))
            return false;
    return true;
}

static bool read_principal_point(io_field field, fr_photo_marks *marks) {
    int estimate = false;
    if (!json_is_string(field.json))
        return api_read_optional_vec2(field, &marks->principal_point);
    bool ok = io_read_enum(field, principal_point_names, &estimate);
    marks->estimate_principal_point = estimate;
    return ok;
}

bool api_read_segment(io_field field, const char *const *keys, fr_segment *segment) {
    io_field from = io_member(&field, "from");
    io_field to = io_member(&field, "to");
    return io_read_object(field, keys) && io_require(from, "a pixel [x, y]") &&
           io_read_vec2(from, &segment->from) && io_require(to, "a pixel [x, y]") &&
           io_read_vec2(to, &segment->to);
}

static bool read_lengths(io_field field, fr_photo_marks *marks) {
    if (!io_read_array(field, &marks->length_count))
        return false;
    fr_known_length *lengths = io_alloc(field.context, marks->length_count, sizeof *lengths);
    marks->lengths = lengths;
    for (size_t i = 0; lengths && i < marks->length_count; i++) {
        io_field item = io_item(&field, i);
        io_field length = io_member(&item, "length");
        if (!fr_job_check_at(&field.context->job, i + 1) ||
            !api_read_segment(item, known_length_keys, &lengths[i].segment) ||
            !io_require(length, "the true distance between the two points") ||
            !io_read_number(length, &lengths[i].length))
            return false;
    }
    return lengths != NULL;
}

bool api_read_marks(const io_field *root, fr_photo_marks *marks) {
    *marks = (fr_photo_marks){0};
    return read_side(io_member(root, "width"), &marks->width) &&
           read_side(io_member(root, "height"), &marks->height) && read_axes(io_member(root, "axes"), marks) &&
           read_principal_point(io_member(root, "principal_point"), marks) &&
           api_read_optional(io_member(root, "focal_length"), &marks->focal_length) &&
           api_read_optional_vec2(io_member(root, "origin"), &marks->origin) &&
           read_lengths(io_member(root, "lengths"), marks);
}
