/* POST /v1/preview and GET /v1/assets/{id}/preview. The query's keys are those of a render request, its orbit
 * and its material, all on one level, and the same readers take them. */
#include <limits.h>
#include <strings.h>

#include "api.h"
#include "drawing/draw.h"
#include "io/json/parse.h"
#include "io/json/suggest.h"
#include "math/mat4.h"
#include "routes/etag.h"
#include "routes/routes.h"
#include "routes/upload.h"
#include "schema/motion.h"
#include "schema/optional.h"
#include "schema/output_spec.h"
#include "schema/parameters.h"
#include "schema/plate.h"
#include "schema/request.h"
#include "schema/scene.h"
#include "schema/unshown.h"
#include "signature.h"

static const char *const preview_query_keys[] = {
    "width",     "height",      "format",     "background",  "color",      "view",     "azimuth",
    "elevation", "up",          "projection", "antialias",   "wireframe",  "edges",    "turntable",
    "fps",       "compression", "quality",    "line_width",  "point_size", "lossless", "size",
    "margin",    "fov_y",       "distance",   "environment", "ground",     "plate",    "animation",
    "time",      "variant",     "lights",     API_LOOK_KEYS, NULL};

static const char *const preview_projection_names[] = {"perspective", "orthographic", "oblique",
                                                       "cavalier",    "cabinet",      NULL};
static const fr_projection projections[] = {{.type = FR_PROJECTION_PERSPECTIVE},
                                            {.type = FR_PROJECTION_ORTHOGRAPHIC},
                                            {.type = FR_PROJECTION_OBLIQUE},
                                            {.type = FR_PROJECTION_OBLIQUE},
                                            {.type = FR_PROJECTION_OBLIQUE, .ratio = {true, 0.5}}};

enum { LONGEST_OPTION = 1024 };

typedef struct preview {
    io_field query;
    api_plan plan;
    api_material_override override;
    fr_camera camera;
    fr_look_options *look;
    const char *environment_source; /* or NULL */
} preview;

/* The ways of a URL: a colour may leave out its "#", and a switch may be 1, 0, just its name, or
 * Python's True and False. */
static const char *spell_out(io_context *context, const char *name, const char *value) {
    bool is_color = io_find_name(name, (const char *const[]){"background", "color", "edges", NULL}) >= 0;
    bool is_switch =
        io_find_name(name, (const char *const[]){"wireframe", "edges", "lossless", "ground", NULL}) >= 0;
    size_t size = strlen(value);
    if (is_switch && (size == 0 || strcmp(value, "1") == 0 || strcasecmp(value, "true") == 0))
        return "true";
    if (is_switch && (strcmp(value, "0") == 0 || strcasecmp(value, "false") == 0))
        return "false";
    if (is_color && size == 0) {
        io_set_field_error(io_member(&(io_field){.context = context}, name), FR_INVALID_VALUE,
                           "`%s` is empty; a \"#\" ends a URL, so leave it out or write it as %%23", name);
        return NULL;
    }
    if (is_color && strspn(value, "0123456789abcdefABCDEF") == size)
        return io_printf(context, "#%s", value);
    return value;
}

/* A form may hold options beside its files. A browser also sends buttons, and fields that were left blank. */
static bool is_option(const api_part *part) {
    return !part->filename && part->bytes.size && io_find_name(part->name, preview_query_keys) >= 0;
}

static bool add_option(io_context *context, api_parameter *options, size_t *count, const char *name,
                       io_bytes value) {
    bool may_be_long = strcmp(name, "environment") == 0 || strcmp(name, "time") == 0; /* a data: URI, a list */
    size_t longest = may_be_long ? INT_MAX : LONGEST_OPTION;
    const char *text = io_printf(context, "%.*s", (int)FR_MIN(value.size, longest), value.data);
    const char *spelt = text ? spell_out(context, name, text) : NULL;
    options[(*count)++] = (api_parameter){name, spelt};
    return spelt != NULL;
}

/* As from `curl -F environment=@park.hdr`. */
static bool is_environment_file(const api_part *part) {
    return part->filename && part->bytes.size && strcmp(part->name, "environment") == 0;
}

/* A query gives an object as its JSON text. */
static bool unfold_object(io_field *field) {
    const char *text = json_string_value(field->json);
    if (!text || text[0] != '{')
        return true;
    io_field object;
    if (!io_parse_json(field->context, &field->context->arena, io_bytes_of(text), field->key, &object))
        return io_blame(*field);
    field->json = object.json;
    return true;
}

static bool parse_query(api_call *call, io_field *query) {
    io_context *context = &call->context;
    const api_request *request = &call->request;
    api_parameter *options = io_alloc(context, request->query_count + request->part_count, sizeof *options);
    size_t count = 0;
    bool ok = options != NULL;
    for (size_t i = 0; ok && i < request->query_count; i++) {
        api_parameter given = request->query[i];
        bool tessellates = strcmp(given.name, "tessellation") == 0,
             posts = strcmp(request->method, "POST") == 0;
        if (tessellates && !posts)
            return fr_fail(
                &context->job, FR_INVALID_VALUE, "/tessellation",
                "an asset is tessellated when it is uploaded; give `tessellation` to POST /v1/assets");
        bool of_upload = posts && (tessellates || strcmp(given.name, "name") == 0);
        bool grants_access = call->route->cacheable && api_is_access_parameter(given.name);
        if (given.name[0] && !of_upload && !grants_access) /* it is empty after a last "&" */
            ok = add_option(context, options, &count, given.name, io_bytes_of(given.value ? given.value : ""));
    }
    for (size_t i = 0; ok && i < request->part_count; i++)
        if (is_option(&request->parts[i]))
            ok = add_option(context, options, &count, request->parts[i].name, request->parts[i].bytes);
        else if (is_environment_file(&request->parts[i]))
            ok = add_option(context, options, &count, "environment", io_bytes_of(request->parts[i].filename));
    return ok && api_parse_parameters(context, options, count, "the query", preview_query_keys, query);
}

/* It makes a named view a perspective one, as in a request. */
static bool read_field_of_view(io_field field, fr_projection *projection) {
    if (!field.json)
        return true;
    if (projection->type != FR_PROJECTION_DEFAULT && projection->type != FR_PROJECTION_PERSPECTIVE)
        return io_invalid(field, "a parallel projection has no `fov_y`; leave out that or `projection`");
    projection->type = FR_PROJECTION_PERSPECTIVE;
    return api_read_optional(field, &projection->fov_y);
}

static bool read_camera(const io_field *query, fr_camera *camera) {
    int projection = -1;
    if (!api_read_orbit_fields(query, &camera->orbit) ||
        !io_read_enum(io_member(query, "projection"), preview_projection_names, &projection))
        return false;
    if (projection >= 0)
        camera->projection = projections[projection];
    bool posed = io_has(query, "view") || io_has(query, "azimuth") || io_has(query, "elevation");
    camera->pose = posed ? FR_POSE_ORBIT : FR_POSE_AUTOMATIC;
    return read_field_of_view(io_member(query, "fov_y"), &camera->projection);
}

static bool read_look(api_call *call, preview *asked) {
    api_surroundings fields = {io_member(&asked->query, "environment"), io_member(&asked->query, "ground"),
                               .preview = true};
    if (!unfold_object(&fields.environment) || !unfold_object(&fields.ground))
        return false;
    json_t *image = io_member(&fields.environment, "image").json;
    asked->environment_source = json_string_value(image ? image : fields.environment.json);
    asked->look = api_read_look(call, &asked->query, &fields);
    return asked->look != NULL;
}

static bool read_query(api_call *call, preview *asked) {
    *asked = (preview){0};
    io_field *query = &asked->query;
    int width = API_DEFAULT_SIDE, height = API_DEFAULT_SIDE;
    return parse_query(call, query) && api_read_size_field(query, &width, &height) &&
           api_read_output_spec_of_size(call, *query, width, height, &asked->plan.spec) &&
           api_read_render_options(*query, &asked->plan.options) &&
           api_read_background(call, io_member(query, "background"), &asked->plan.background) &&
           api_read_material_fields(call, *query, &asked->override) && read_camera(query, &asked->camera) &&
           read_look(call, asked);
}

static bool is_colorless(const io_model *model) {
    for (const fr_placed *each = model->instances; each < model->instances + model->instance_count; each++)
        if (each->material->own_color || each->material->maps[FR_SLOT_COLOR].texture ||
            fr_mesh_describe(each->mesh)->has_colors)
            return false;
    return true;
}

/* With no surfaces, single pixels of light grey would leave the picture all but blank. Points get about half
 * the spacing that they would have if spread evenly, and the grey shows on a white page and on a dark one. The
 * studio look shades a cloud, so there its points are large enough to close into a surface. */
static void embolden(const io_model *model, const api_output_spec *spec, fr_look look,
                     api_material_override *override) {
    if (model->triangles)
        return;
    double side = FR_MIN(spec->width, spec->height);
    bool solid = look == FR_LOOK_STUDIO && model->points >= 1000;
    if (model->points) {
        double size = fmin(side * (solid ? 1.8 : 0.5) / sqrt((double)model->points), side / 64);
        api_material_override_default_point_size(override, (float)fmax(round(size), 1));
    }
    if (is_colorless(model) && !solid)
        api_material_override_default_color(override, fr_color_from_srgb(0.5, 0.5, 0.5, 1));
}

static bool draw_model(api_call *call, preview *asked, const io_model *model) {
    io_context *context = &call->context;
    api_plan *plan = &asked->plan;
    if (!api_read_plate(io_member(&asked->query, "plate"), true, &model))
        return false;
    embolden(model, &plan->spec, asked->look->look, &asked->override);
    api_object object = {.model = model,
                         .world_from_object = fr_mat4_identity(),
                         .id = 1,
                         .override =
                             asked->override.properties || asked->override.others ? &asked->override : NULL};
    api_scene scene;
    if (!api_make_lone_scene(&asked->query, object, &scene) || !api_read_motion(asked->query, &scene, plan))
        return false;
    asked->camera.z_up = scene.setting.z_up;
    if (model->up && strcmp(model->up, "x") == 0 && !asked->camera.orbit.up.given)
        asked->camera.orbit.up = (fr_optional_vec3){true, {1, 0, 0}};
    if (model->up && strcmp(model->up, "-y") == 0 && !asked->camera.orbit.up.given)
        asked->camera.orbit.up = (fr_optional_vec3){true, {0, -1, 0}};
    api_stand_look(asked->look, &asked->camera);
    plan->options.look = asked->look;
    api_warn_of_unshown(&asked->query, asked->look->look, &scene.drawn);
    if (api_plan_camera(context, &asked->camera, "", plan) && api_draw(call, plan, NULL))
        return true;
    const fr_error *error = &context->job.error;
    io_bytes field = io_bytes_of(error->field);
    if (io_bytes_start_with(field, "/orbit/") || io_bytes_start_with(field, "/projection/"))
        fr_set_error(&context->job, error->code, strchr(error->field + 1, '/'), "%s", error->message);
    return false;
}

/* The environment's file is no part of the model. */
static bool leave_out_environment(const preview *asked, io_model_options *options) {
    const char *source = asked->environment_source;
    if (!source || options->file_count == 1)
        return true;
    io_file *files = io_alloc(asked->query.context, options->file_count, sizeof *files);
    size_t count = 0;
    for (size_t i = 0; files && i < options->file_count; i++)
        if (!io_bytes_are(options->files[i].name, source))
            files[count++] = options->files[i];
    if (count) {
        options->files = files;
        options->file_count = count;
    }
    return files != NULL;
}

bool api_route_preview(api_call *call) {
    preview asked;
    io_model_options options = {0};
    if (!read_query(call, &asked) ||
        !(options.files = api_uploaded_files(call, "a model or a ZIP", &options.file_count)) ||
        !leave_out_environment(&asked, &options))
        return false;
    options.reused = api_output_spec_reuses(&asked.plan.spec);
    options.plain_only =
        asked.look->look == FR_LOOK_PLAIN && !io_has(&asked.query, "look") && !io_has(&asked.query, "variant");
    const io_model *model =
        io_model_read(&call->context, options.file_count == 1 ? options.files : NULL, &options);
    return model ? draw_model(call, &asked, model) : api_blame_upload(call);
}

bool api_route_asset_preview(api_call *call) {
    preview asked;
    if (!read_query(call, &asked))
        return false;
    const api_asset *asset = api_assets_get(&call->context, call->sources.assets, call->path_id);
    if (!asset)
        return false;
    if (!asset->model)
        return io_fail(&call->context, FR_INVALID_VALUE,
                       "asset %s is an image (%s), and only a model has a preview; use it as %s",
                       asset->id.text, asset->format,
                       asset->image ? "a texture or a background" : "an `environment`");
    return !api_reply_preview_etag(call, asset->id.text) ||
           (io_count(&call->context, asset->model->counted) && draw_model(call, &asked, asset->model));
}
