#include "io/models/model.h"

#include "io/models/find.h"
#include "io/models/foreign.h"
#include "io/models/formats.h"
#include "io/models/gzip.h"
#include "io/models/mtl.h"
#include "io/models/zip.h"

static bool take_parts(io_reader *reader) {
    uint32_t only;
    if (!reader->parts.size && !io_reader_add_part(reader, io_bytes_of("model"), &only))
        return false;
    fr_buffer parts = reader->parts;
    reader->parts = (fr_buffer){0};
    reader->model->parts = parts.data;
    reader->model->part_count = parts.size / sizeof(const char *);
    return io_adopt(reader->context, parts.data);
}

static bool take_instances(io_reader *reader) {
    io_model *model = reader->model;
    fr_buffer instances = reader->instances;
    reader->instances = (fr_buffer){0};
    if (!io_adopt(reader->context, instances.data))
        return false;
    model->instances = instances.data;
    model->instance_count = instances.size / sizeof(fr_placed);
    for (size_t i = 0; i < model->instance_count; i++) {
        const fr_mesh_info *info = fr_mesh_describe(model->instances[i].mesh);
        model->triangles += info->triangles;
        model->lines += info->lines;
        model->points += info->points;
    }
    model->triangles -= FR_MIN(reader->pieces, model->triangles);
    model->bounds = fr_snapshot_bounds(
        &(fr_snapshot){.instances = model->instances, .instance_count = model->instance_count});
    return fr_job_check(&reader->context->job);
}

static bool read_model(io_reader *reader, const io_model_format *own, bool may_be_empty) {
    io_context *context = reader->context;
    const io_model_format *format = own ? own : io_model_format_of(&reader->file);
    if (!format)
        return io_refuse_foreign(context, reader->file.content);
    uint64_t counted_before = context->counted;
    io_model *model = reader->model = io_zeroed(context, 1, sizeof *model);
    if (!model || !format->read(reader) || !take_instances(reader) || !take_parts(reader))
        return false;
    model->format = format->name;
    model->z_up = model->up ? strcmp(model->up, "z") == 0 : format->z_up;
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
    fr_free(reader->parts.data);
    fr_arena_free(&reader->scratch);
}

/* Also ends the reader. */
static const io_model *find_and_read(io_reader *reader, const io_file *file, const io_model_options *options) {
    fr_job *job = &reader->context->job;
    const io_model_format *own = options->own_format;
    if (own && file && own->recognise(file->content, file->content))
        reader->file = *file;
    else
        own = NULL;
    bool found = own || io_find_model(reader, file, options);
    bool ok = found && read_model(reader, own, options->may_be_empty);
    /* A line or a byte means nothing without the file that it is in. */
    bool is_known = file && !reader->files.outer && file->content.data == reader->file.content.data;
    if (found && !ok && reader->file.name.size && !is_known)
        fr_set_error(job, job->error.code, NULL, "%s (in \"%.*s\")", job->error.message,
                     IO_SHOWN(reader->file.name));
    end_reader(reader);
    return ok ? reader->model : NULL;
}

const io_model *io_model_read(io_context *context, const io_file *file, const io_model_options *options) {
    static const io_model_options defaults = {0};
    options = options ? options : &defaults;
    io_reader reader = {.context = context,
                        .reused = options->reused,
                        .labels = options->labels,
                        .plain_only = options->plain_only,
                        .conversions = options->conversions,
                        .describe_only = options->describe_only,
                        .scratch.budget = context->job.budget};
    return find_and_read(&reader, file, options);
}

const io_model *io_reader_include(const io_reader *outer, const io_file *file) {
    io_reader reader = {.context = outer->context,
                        .reused = outer->reused,
                        .labels = outer->labels,
                        .plain_only = outer->plain_only,
                        .conversions = outer->conversions,
                        .describe_only = outer->describe_only,
                        .scratch.budget = outer->scratch.budget,
                        .files = {.latest = outer->files.latest, .outer = &outer->files}};
    return find_and_read(&reader, file, &(io_model_options){.may_be_empty = true});
}

/* A damaged file names none, and leaves its fault to the reading. */
static bool unpack_for_references(io_reader *reader) {
    io_context *context = reader->context;
    uint64_t allowance = io_zip_allowance(&context->limits, reader->file.content);
    if (io_gzip_unpack(context, &reader->scratch, &reader->file, &allowance))
        return true;
    if (context->job.error.code != IO_UNREADABLE)
        return false;
    io_clear_error(context);
    return true;
}

bool io_model_references(io_context *context, const io_file *file, io_reference_visitor *visit, void *user) {
    io_reader reader = {.context = context, .file = *file, .scratch.budget = context->job.budget};
    bool ok = !io_is_gzip(file->content) || unpack_for_references(&reader);
    const io_model_format *format = ok ? io_model_format_of(&reader.file) : NULL;
    if (format && format->references)
        ok = format->references(&reader, visit, user);
    else if (ok && reader.file.content.size && io_mtl_recognise(reader.file.content))
        ok = io_mtl_references(&reader, visit, user);
    end_reader(&reader);
    return ok;
}
