#include "photo/calibration.h"

#include <math.h>
#include <stdio.h>

static const struct {
    unsigned doubt;
    const char *text;
} DOUBTS[] = {
    {FR_DOUBT_FOCAL_LENGTH,
     "the lines are nearly parallel or close together, so they barely fix the focal length; mark "
     "longer ones farther apart, add an axis, or give focal_length"},
    {FR_DOUBT_PRINCIPAL_POINT,
     "the lines barely fix the principal point, or put it outside the photograph; give "
     "principal_point, or leave it out for the centre"},
    {FR_DOUBT_ROTATION, "the lines barely fix the rotation; mark longer ones, farther apart"},
    {FR_DOUBT_FIT,
     "no camera fits the lines well (see rms); check that each runs along its axis and that the axes are "
     "perpendicular, and give principal_point if the photograph was cropped"},
    {FR_DOUBT_DIRECTION,
     "some lines of an axis run against the others, and the majority was followed; draw each in "
     "the axis's positive direction"},
    {FR_DOUBT_EVEN_SPLIT,
     "half the lines of an axis run each way, so its first line gave the positive direction"},
    {FR_DOUBT_REVERSED_X,
     "the axes were left-handed, so x was reversed; to keep it, reverse the lines of another"},
    {FR_DOUBT_REVERSED_Y,
     "the axes were left-handed, so y was reversed; to keep it, reverse the lines of another"},
    {FR_DOUBT_REVERSED_Z,
     "the axes were left-handed, so z was reversed; to keep it, reverse the lines of another"},
    {FR_DOUBT_SCALE,
     "the known lengths disagree by over 2% about the scale, and the camera takes the best single "
     "one; check them, and that their ends lie on the plane z = 0"},
    {FR_DOUBT_PLANE,
     "the origin is on the horizon of the plane z = 0, so there is no homography; set origin to the "
     "pixel of a point of that plane"},
    {FR_DOUBT_PRIOR_ONLY,
     "the lines barely fix the focal length, as in a one-point view, so it rests on the EXIF data; give "
     "focal_length if the photograph was cropped"},
    {FR_DOUBT_NO_STRUCTURE,
     "the picture has no lines along perpendicular axes, so only the focal length is known, from the EXIF "
     "data; the rotation is just that of a level camera. Mark lines in `axes` to find the true one"},
    {FR_DOUBT_EDGES_DISAGREE,
     "the photograph's own edges point to another camera than the marks do, and the marks were followed; check "
     "that each lies along an edge of its axis"},
};

bool api_calibration_open(io_context *context, io_photograph photograph, bool afresh, api_calibration *c) {
    c->pictured = true;
    c->photograph = photograph;
    if (io_fspy_recognise(photograph.file)) {
        if (!io_fspy_read(context, photograph.file, &c->project))
            return false;
        c->photograph = io_photograph_of_file(c->project.picture);
        if (c->project.solved && !afresh) {
            c->marks = c->project.marks;
            c->options.camera = &c->project.camera;
            return true;
        }
        if (!afresh)
            io_warn(context, "the fSpy project has no camera, so one was found from its photograph");
    }
    return io_photograph_find_edges(context, &c->photograph, &c->marks, &c->options);
}

static const char *place_of(fr_segment line, const fr_photo_marks *marks) {
    static const char *const places[3][3] = {{"top left", "top", "top right"},
                                             {"left", "middle", "right"},
                                             {"bottom left", "bottom", "bottom right"}};
    double x = (line.from.x + line.to.x) / (2.0 * marks->width);
    double y = (line.from.y + line.to.y) / (2.0 * marks->height);
    return places[(y > 0.33) + (y > 0.67)][(x > 0.33) + (x > 0.67)];
}

static const char *advise(io_context *context, const api_calibration *c) {
    fr_interval interval = fr_photo_focal_interval(c->solution);
    fr_segment line;
    int axis = fr_photo_best_next_line(c->solution, &line);
    char cure[128] = "give focal_length, as more lines would hardly help";
    if (axis >= 0)
        snprintf(cure, sizeof cure, "add %s along %c near the %s of the picture, or give focal_length",
                 fr_photo_used_axis(c->solution, axis).line_count ? "a long line" : "two long lines, one",
                 "xyz"[axis], place_of(line, &c->marks));
    return io_printf(context, "the focal length is uncertain, from %.0f to %.0f pixels; %s", interval.low,
                     interval.high, cure);
}

/* Calls `tell` with each warning that a reply lists. A reply to marks alone has the advice only under its own
 * key, as users' golden suites compare its list. */
static void list_warnings(const api_calibration *c, void (*tell)(void *user, const char *text), void *user) {
    const fr_calibration *calibration = fr_photo_calibration(c->solution);
    for (size_t i = 0; i < FR_COUNT(DOUBTS); i++)
        if (calibration->doubts & DOUBTS[i].doubt)
            tell(user, DOUBTS[i].text);
    if (calibration->doubts & FR_DOUBT_PRIOR_OVERRULED) {
        char text[IO_WARNING_SIZE];
        snprintf(
            text, sizeof text,
            "the EXIF data gives a focal length of %.0f pixels, but the lines show %.0f and were followed; the "
            "photograph may have been cropped. Give focal_length to overrule them",
            c->options.expected_focal_length, calibration->camera.projection.intrinsics.fx);
        tell(user, text);
    }
    if (c->advice && c->pictured)
        tell(user, c->advice);
}

static void warn(void *context, const char *text) {
    io_warn(context, "%s", text);
}

static void write_text(void *writer, const char *text) {
    io_write_string(writer, NULL, text);
}

static void destroy(void *solution) {
    fr_photo_solution_destroy(solution);
}

bool api_calibration_solve(io_context *context, api_calibration *c) {
    c->options.size = sizeof c->options;
    fr_photo_solution *solution = fr_photo_solve(&context->job, &c->marks, &c->options);
    if (!solution || !fr_arena_defer(&context->arena, &context->job, destroy, solution))
        return false;
    c->solution = solution;
    if (fr_photo_calibration(solution)->doubts & FR_DOUBT_WIDE_INTERVAL && !(c->advice = advise(context, c)))
        return false;
    list_warnings(c, warn, context);
    if (c->advice)
        warn(context, c->advice);
    return true;
}

void api_calibration_write_warnings(io_writer *writer, const api_calibration *calibration) {
    io_begin_array(writer, "warnings");
    list_warnings(calibration, write_text, writer);
    io_end_array(writer);
}
