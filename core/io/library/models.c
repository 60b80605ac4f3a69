/* The models of frusta/io.h. */
#include "io/disk/paths.h"
#include "io/disk/read.h"
#include "io/disk/side_files.h"
#include "io/library/call.h"
#include "io/models/model.h"

typedef struct loaded_model {
    fr_model model; /* first, as a caller holds its address */
    fr_model_info info;
    fr_arena arena; /* holds all that they refer to */
} loaded_model;

static bool describe_rig(io_context *context, const fr_rig *rig, fr_model_info *info) {
    const char **names = io_alloc(context, rig->clip_count, sizeof *names);
    double *durations = io_alloc(context, rig->clip_count, sizeof *durations);
    if (!names || !durations)
        return false;
    for (size_t i = 0; i < rig->clip_count; i++) {
        names[i] = rig->clips[i].name;
        durations[i] = rig->clips[i].duration;
    }
    info->animations = names;
    info->durations = durations;
    info->animation_count = rig->clip_count;
    info->joints = rig->value_names;
    info->joint_count = rig->value_count;
    return true;
}

static bool describe(io_context *context, const io_model *model, fr_model_info *info) {
    const char **warnings = io_alloc(context, context->warnings.count, sizeof *warnings);
    *info = (fr_model_info){.format = model->format,
                            .z_up = model->z_up,
                            .up = model->up,
                            .units = model->units,
                            .triangles = model->triangles,
                            .lines = model->lines,
                            .points = model->points,
                            .bounds = model->bounds,
                            .parts = model->parts,
                            .part_count = model->part_count,
                            .warnings = warnings,
                            .warning_count = context->warnings.count};
    for (size_t i = 0; warnings && i < info->warning_count; i++)
        if (!(warnings[i] = io_printf(context, "%s", context->warnings.texts[i])))
            return false;
    return warnings && (!model->rig || describe_rig(context, model->rig, info));
}

/* The model gets an arena of its own, and the files stay behind in the context's. */
static fr_model *read_model(io_context *context, const io_file *files, size_t count, bool reused) {
    fr_arena of_files = context->arena;
    context->arena = (fr_arena){.budget = of_files.budget};
    io_model_options options = {.files = files, .file_count = count > 1 ? count : 0, .reused = reused};
    const io_model *model = io_model_read(context, files, &options);
    fr_model_info info;
    loaded_model *loaded =
        model && describe(context, model, &info) ? fr_alloc(&context->job, 1, sizeof *loaded) : NULL;
    if (loaded)
        *loaded = (loaded_model){io_model_drawn(model), info, context->arena};
    else
        fr_arena_free(&context->arena);
    context->arena = of_files;
    return loaded ? &loaded->model : NULL;
}

static const io_file *read_from_disk(io_context *context, const char *path, const char *side_folder,
                                     size_t *count) {
    io_disk_file model = {.name = path + io_folder_length(path), .path = path};
    io_gathered found;
    if (!io_read_file(context, path, &model.content) ||
        !io_gather_side_files(context, model, side_folder, NULL, &found))
        return NULL;
    io_file *files = io_alloc(context, found.count, sizeof *files);
    for (size_t i = 0; files && i < found.count; i++)
        files[i] = (io_file){io_bytes_of(found.files[i].name), found.files[i].content};
    *count = found.count;
    return files;
}

fr_model *fr_model_load(fr_job *job, const char *path, const fr_read_options *options) {
    io_context context;
    fr_read_options known;
    size_t count = 0;
    const io_file *files = io_begin_reading(&context, job, options, &known)
                               ? read_from_disk(&context, path, known.side_folder, &count)
                               : NULL;
    fr_model *model = files ? read_model(&context, files, count, known.reused) : NULL;
    io_end_call(&context, job, path, model != NULL);
    return model;
}

static const io_file *take_from_memory(io_context *context, const fr_file *given, size_t count) {
    if (count == 0) {
        io_fail(context, FR_INVALID_VALUE, "there are no files; give the model as the first");
        return NULL;
    }
    io_file *files = io_alloc(context, count, sizeof *files);
    for (size_t i = 0; files && i < count; i++)
        files[i] = (io_file){io_bytes_of(given[i].name ? given[i].name : ""),
                             {given[i].size ? given[i].data : "", given[i].size}};
    return files;
}

fr_model *fr_model_read(fr_job *job, const fr_file *files, size_t count, const fr_read_options *options) {
    io_context context;
    fr_read_options known;
    const io_file *taken =
        io_begin_reading(&context, job, options, &known) ? take_from_memory(&context, files, count) : NULL;
    fr_model *model = taken ? read_model(&context, taken, count, known.reused) : NULL;
    io_end_call(&context, job, count ? files->name : NULL, model != NULL);
    return model;
}

void fr_model_destroy(fr_model *model) {
    if (model)
        fr_arena_free(&((loaded_model *)model)->arena);
    fr_free(model);
}

const fr_model_info *fr_model_describe(const fr_model *model) {
    return &((const loaded_model *)model)->info;
}
