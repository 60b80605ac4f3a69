#include "io/models/model.h"

#include "io/models/foreign.h"
#include "io/models/formats.h"
#include "io/models/mtl.h"
#include "io/models/zip.h"

/* A 3MF is an archive itself, and may come in another. */
enum { MAX_ARCHIVE_DEPTH = 2 };

static bool index_files(io_reader *reader, const io_file *files, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!fr_job_check_at(&reader->context->job, i) ||
            (!io_file_is_litter(files[i].name) &&
             !io_file_index_add(&reader->files, &reader->scratch, &reader->context->job, &files[i])))
            return false;
    return true;
}

static bool choose_among(io_reader *reader, const io_file *files, size_t count, const char *holder) {
    const io_file *chosen = io_model_choose(reader->context, files, count);
    if (!chosen)
        return io_fail(reader->context, IO_UNSUPPORTED_FORMAT,
                       "the %s holds no model; put an STL, OBJ, PLY, glTF, GLB or 3MF file in it", holder);
    reader->file = *chosen;
    return true;
}

/* Replaces an archive by the model in it. The nearer a file is to the model, the sooner it is indexed. */
static bool open_archives(io_reader *reader, uint64_t allowance, int depth) {
    if (!io_is_zip(reader->file.content))
        return true;
    if (depth == MAX_ARCHIVE_DEPTH)
        return io_fail(reader->context, FR_LIMIT_EXCEEDED,
                       "ZIP: archives are nested more than %d deep; unpack the outer ones", MAX_ARCHIVE_DEPTH);
    const io_file *files;
    size_t count;
    return io_zip_unpack(reader->context, &reader->scratch, reader->file.content, &allowance, &files, &count) &&
           choose_among(reader, files, count, "ZIP") && open_archives(reader, allowance, depth + 1) &&
           index_files(reader, files, count);
}

static bool find_model(io_reader *reader, const io_file *file, const io_model_options *options) {
    if (file || options->file_count == 1)
        reader->file = file ? *file : options->files[0];
    else if (!choose_among(reader, options->files, options->file_count, "form"))
        return false;
    return open_archives(reader, io_zip_allowance(&reader->context->limits, reader->file.content), 0) &&
           index_files(reader, options->files, options->file_count);
}

static bool take_instances(io_reader *reader) {
    io_model *model = reader->model;
    fr_buffer instances = reader->instances;
    reader->instances = (fr_buffer){0};
    if (!io_adopt(reader->context, instances.data))
        return false;
    model->instances = instances.data;
    model->instance_count = instances.size / sizeof(fr_instance);
    for (size_t i = 0; i < model->instance_count; i++) {
        const fr_mesh_info *info = fr_mesh_describe(model->instances[i].mesh);
        model->triangles += info->triangles;
        model->lines += info->lines;
        model->points += info->points;
    }
    model->bounds =
        fr_scene_bounds(&(fr_scene){.instances = model->instances, .instance_count = model->instance_count});
    return fr_job_check(&reader->context->job);
}

static bool read_model(io_reader *reader, bool may_be_empty) {
    io_context *context = reader->context;
    const io_model_format *format = io_model_format_of(reader->file.content);
    if (!format)
        return io_refuse_foreign(context, reader->file.content);
    uint64_t counted_before = context->counted;
    io_model *model = reader->model = io_zeroed(context, 1, sizeof *model);
    if (!model || !format->read(reader) || !take_instances(reader))
        return false;
    model->format = format->name;
    model->z_up = format->z_up;
    model->counted = context->counted - counted_before;
    if (model->triangles + model->lines + model->points == 0 && !may_be_empty)
        return io_fail(context, FR_INVALID_VALUE, "the %s file has nothing to draw: %s", format->name,
                       reader->why_empty
                           ? reader->why_empty
                           : "no face, line or point with finite positions; export it again with its geometry");
    return true;
}

static void end_reader(io_reader *reader) {
    fr_free(reader->instances.data);
    fr_arena_free(&reader->scratch);
}

const io_model *io_model_read(io_context *context, const io_file *file, const io_model_options *options) {
    static const io_model_options defaults = {0};
    options = options ? options : &defaults;
    io_reader reader = {.context = context,
                        .reused = options->reused,
                        .labels = options->labels,
                        .describe_only = options->describe_only,
                        .scratch.budget = context->job.budget};
    bool found = find_model(&reader, file, options);
    bool ok = found && read_model(&reader, options->may_be_empty);
    /* A line or a byte means nothing without the file that it is in. */
    if (found && !ok && reader.file.name.size && (!file || file->content.data != reader.file.content.data))
        fr_set_error(&context->job, context->job.error.code, NULL, "%s (in \"%.*s\")",
                     context->job.error.message, IO_SHOWN(reader.file.name));
    end_reader(&reader);
    return ok ? reader.model : NULL;
}

bool io_model_references(io_context *context, io_bytes content, io_reference_visitor *visit, void *user) {
    io_reader reader = {.context = context, .file.content = content, .scratch.budget = context->job.budget};
    const io_model_format *format = io_model_format_of(content);
    bool ok = true;
    if (format && format->references)
        ok = format->references(&reader, visit, user);
    else if (content.size && io_mtl_recognise(content))
        ok = io_mtl_references(&reader, visit, user);
    end_reader(&reader);
    return ok;
}
