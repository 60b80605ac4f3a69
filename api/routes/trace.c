/* POST /v1/trace: where points go, stage by stage. */
#include "camera/conventions.h"
#include "drawing/cameras.h"
#include "math/mat4.h"
#include "routes/routes.h"
#include "schema/body.h"
#include "schema/bulk.h"
#include "schema/placement.h"
#include "schema/request.h"

static const char *const trace_request_keys[] = {
    API_RENDER_KEYS, API_PLACEMENT_KEYS, "view", "points", "lines", "polygons", "directions", "pixels", NULL};

typedef struct tracing {
    fr_pipeline pipeline;
    fr_mat4 world_from_model;
    io_writer writer;
} tracing;

static void write_vanishing_point(tracing *t, fr_vec3 direction) {
    io_write_vec2(&t->writer, NULL, fr_trace_direction(&t->pipeline, direction));
}

static void write_camera(tracing *t) {
    io_writer *writer = &t->writer;
    const fr_view *view = &t->pipeline.view;
    fr_conventions camera = fr_conventions_of(&t->pipeline);
    io_begin_object(writer, "camera");
    io_write_vec3(writer, "eye", camera.eye);
    io_write_vec3(writer, "u", camera.u);
    io_write_vec3(writer, "v", camera.v);
    io_write_vec3(writer, "n", camera.n);
    io_write_number(writer, "heading", camera.heading);
    io_write_number(writer, "pitch", camera.pitch);
    io_write_number(writer, "roll", camera.roll);
    io_write_number(writer, "near", view->near);
    io_write_number(writer, "far", view->far);
    io_write_number(writer, "canonical_focal_length", camera.canonical_focal_length);
    io_write_mat4(writer, "view", &view->view_from_world);
    io_write_mat4(writer, "projection", &view->clip_from_view);
    io_write_mat4(writer, "viewport", &t->pipeline.image_from_ndc);
    io_write_mat4(writer, "canonical", &camera.canonical_from_world);
    io_write_mat3(writer, "K", &camera.k);
    io_write_mat3(writer, "R", &camera.rotation);
    io_write_vec3(writer, "t", camera.translation);
    io_begin_array(writer, "planes");
    for (size_t i = 0; i < FR_COUNT(camera.planes); i++)
        io_write_vec4(writer, NULL, camera.planes[i]);
    io_end_array(writer);
    io_begin_array(writer, "vanishing_points");
    for (int axis = 0; axis < 3; axis++)
        write_vanishing_point(t, (fr_vec3){axis == 0, axis == 1, axis == 2});
    io_end_array(writer);
    io_end_object(writer);
}

static void write_point(io_writer *writer, const fr_traced_point *point) {
    io_begin_object(writer, NULL);
    io_write_vec3(writer, "world", point->world);
    io_write_vec3(writer, "camera", point->camera);
    io_write_vec3(writer, "canonical", point->canonical);
    io_write_vec4(writer, "clip", point->clip);
    io_write_vec3(writer, "ndc", point->ndc);
    io_write_vec3(writer, "image_plane", (fr_vec3){point->ndc.x, point->ndc.y, -1});
    io_write_vec2(writer, "pixel_plane", point->pixel_plane);
    io_write_vec2(writer, "image", point->image);
    io_write_number(writer, "pseudodepth", point->pseudodepth);
    io_write_bool(writer, "inside", point->inside);
    if (point->inside) {
        io_write_vec2(writer, "viewport_pixel", (fr_vec2){point->viewport_pixel.x, point->viewport_pixel.y});
        io_write_vec2(writer, "pixel", (fr_vec2){point->pixel.x, point->pixel.y});
        io_write_integer(writer, "index", point->index);
    }
    io_end_object(writer);
}

static void write_points(io_writer *writer, const fr_traced_point *points, size_t count) {
    io_begin_array(writer, "points");
    for (size_t i = 0; i < count && !writer->failed; i++)
        write_point(writer, &points[i]);
    io_end_array(writer);
}

static fr_vec3 vec3_at(const api_bulk *rows, size_t first) {
    return (fr_vec3){api_bulk_at(rows, first), api_bulk_at(rows, first + 1), api_bulk_at(rows, first + 2)};
}

/* Each traces the row of a bulk array that starts at the number `first`. */
typedef void row_tracer(tracing *t, const api_bulk *rows, size_t first);

static void trace_point(tracing *t, const api_bulk *rows, size_t first) {
    fr_traced_point point =
        fr_trace_point(&t->pipeline, fr_mat4_point(&t->world_from_model, vec3_at(rows, first)));
    write_point(&t->writer, &point);
}

static void trace_direction(tracing *t, const api_bulk *rows, size_t first) {
    write_vanishing_point(t, fr_mat4_direction(&t->world_from_model, vec3_at(rows, first)));
}

static void trace_pixel(tracing *t, const api_bulk *rows, size_t first) {
    fr_sight_line ray =
        fr_trace_pixel(&t->pipeline, (fr_vec2){api_bulk_at(rows, first), api_bulk_at(rows, first + 1)});
    io_begin_object(&t->writer, NULL);
    io_write_vec3(&t->writer, "origin", ray.origin);
    io_write_vec3(&t->writer, "direction", ray.direction);
    io_end_object(&t->writer);
}

static bool trace_rows(tracing *t, io_field field, size_t columns, row_tracer *trace) {
    api_bulk rows;
    if (!field.json || !api_read_bulk(field, columns, &rows))
        return !field.json;
    if (!io_count(field.context, rows.count / columns))
        return io_blame(field);
    io_begin_array(&t->writer, field.key);
    for (size_t first = 0; first < rows.count && !t->writer.failed; first += columns)
        trace(t, &rows, first);
    io_end_array(&t->writer);
    return !t->writer.failed;
}

/* Each writes the members of the object for one figure, whose corners are in the world. */
typedef bool figure_tracer(tracing *t, io_field field, const fr_vec3 *corners, size_t count);

static bool trace_line(tracing *t, io_field field, const fr_vec3 *ends, size_t count) {
    if (count != 2)
        return io_expected(field, "a pair of points");
    fr_traced_line line = fr_trace_line(&t->pipeline, ends[0], ends[1]);
    io_write_bool(&t->writer, "visible", line.visible);
    io_write_number(&t->writer, "t_in", line.visible ? line.t_in : NAN);
    io_write_number(&t->writer, "t_out", line.visible ? line.t_out : NAN);
    write_points(&t->writer, line.ends, line.visible ? 2 : 0);
    return true;
}

static bool trace_polygon(tracing *t, io_field field, const fr_vec3 *corners, size_t count) {
    if (count < 3)
        return io_expected(field, "a list of at least 3 points");
    fr_traced_point *points = fr_trace_polygon(&field.context->job, &t->pipeline, corners, count, &count);
    if (!points)
        return false;
    write_points(&t->writer, points, count);
    fr_free(points);
    return true;
}

static bool trace_figure(tracing *t, io_field field, figure_tracer *trace) {
    api_bulk rows;
    if (json_is_number(json_array_get(field.json, 0)) && json_array_size(field.json) <= 3)
        return io_expected(field, "a list of points, such as [[0, 0, 0], [1, 2, 3]]");
    if (!api_read_bulk(field, 3, &rows))
        return false;
    size_t count = rows.count / 3;
    fr_vec3 *corners = io_count(field.context, count) ? io_alloc(field.context, count, sizeof *corners) : NULL;
    if (!corners)
        return io_blame(field);
    for (size_t i = 0; i < count; i++)
        corners[i] = fr_mat4_point(&t->world_from_model, vec3_at(&rows, 3 * i));
    io_begin_object(&t->writer, NULL);
    if (!trace(t, field, corners, count))
        return false;
    io_end_object(&t->writer);
    return !t->writer.failed;
}

static bool trace_figures(tracing *t, io_field field, figure_tracer *trace) {
    size_t count;
    if (!field.json || !io_read_array(field, &count))
        return !field.json;
    io_begin_array(&t->writer, field.key);
    for (size_t i = 0; i < count; i++)
        if (!trace_figure(t, io_item(&field, i), trace))
            return false;
    io_end_array(&t->writer);
    return !t->writer.failed;
}

static bool trace_all(tracing *t, const io_field *root) {
    io_begin_object(&t->writer, NULL);
    write_camera(t);
    if (t->writer.failed || !trace_rows(t, io_member(root, "points"), 3, trace_point) ||
        !trace_figures(t, io_member(root, "lines"), trace_line) ||
        !trace_figures(t, io_member(root, "polygons"), trace_polygon) ||
        !trace_rows(t, io_member(root, "directions"), 3, trace_direction) ||
        !trace_rows(t, io_member(root, "pixels"), 2, trace_pixel))
        return false;
    io_end_object(&t->writer);
    return true;
}

bool api_route_trace(api_call *call) {
    tracing t = {.writer.job = &call->context.job};
    io_field root;
    api_plan plan;
    int64_t view = 0;
    if (!api_parse_request(call, &root) || !io_read_object(root, trace_request_keys) ||
        !api_read_placement(&root, &t.world_from_model) || !api_read_render_request(call, root, NULL, &plan))
        return false;
    api_end_stage(call, API_STAGE_PARSE);
    if (!api_resolve_cameras(&call->context, &plan) ||
        !io_read_integer(io_member(&root, "view"), 0, (int64_t)plan.view_count - 1, &view))
        return false;
    size_t frame = plan.arrangement == API_ONE_VIEW_A_FRAME ? (size_t)view : 0;
    const api_plan *still = api_plan_of_frame(&call->context.job, &call->context.arena, &plan, frame);
    if (!still)
        return false;
    api_end_stage(call, API_STAGE_RENDER);
    fr_view traced = api_plan_view(still, (size_t)view);
    t.pipeline = fr_pipeline_of(&traced, plan.options.raster, plan.spec.width, plan.spec.height);
    const fr_lens *lens = api_plan_lens(still, (size_t)view);
    fr_lens_map map;
    if (lens && !fr_lens_map_make(&call->context.job, lens, &traced, &map))
        return false;
    t.pipeline.lens = lens ? &map : NULL;
    if (!trace_all(&t, &root)) {
        fr_free(t.writer.text.data);
        return false;
    }
    api_end_stage(call, API_STAGE_ENCODE);
    return api_reply_json(call, &t.writer);
}
