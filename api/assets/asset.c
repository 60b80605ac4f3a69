#include "assets/asset.h"

#include <stdatomic.h>

#include "io/images/image.h"
#include "io/images/radiance.h"
#include "schema/mesh.h"

typedef struct prepared {
    api_asset asset;
    atomic_size_t holders;
    fr_arena arena; /* holds all else, and its budget pays for this struct too */
    fr_image image;
    fr_texture *_Atomic texture;
    fr_environment *_Atomic environment;
    const char *warnings[IO_MAX_WARNINGS];
    size_t warning_count;
} prepared;

static bool keep_photograph(io_context *own, io_bytes file, api_asset *asset) {
    asset->photograph = (io_photograph){.image = asset->image, .exif = io_image_exif(file)};
    if (strcmp(asset->format, "jpeg") != 0)
        return true;
    char *copy = io_alloc(own, file.size, 1);
    if (copy)
        asset->photograph.file = (io_bytes){memcpy(copy, file.data, file.size), file.size};
    return copy != NULL;
}

/* Frees the picture. */
static const fr_environment *keep_environment(fr_job *job, prepared *self, io_radiance picture) {
    fr_environment *made = fr_environment_create(job, picture.width, picture.height, picture.rgb), *none = NULL;
    fr_free(picture.rgb);
    if (made && !atomic_compare_exchange_strong(&self->environment, &none, made))
        fr_environment_destroy(made);
    return made ? self->environment : NULL;
}

static bool read_high_range(io_context *own, io_bytes file, bool describe_only, prepared *self) {
    io_radiance picture;
    if (!io_radiance_read(own, file, &picture))
        return false;
    self->asset.width = picture.width;
    self->asset.height = picture.height;
    return describe_only ? io_adopt(own, picture.rgb) : keep_environment(&own->job, self, picture) != NULL;
}

static bool read_upload(io_context *own, const api_upload *upload, bool describe_only,
                        io_conversions *conversions, prepared *self) {
    api_asset *asset = &self->asset;
    const io_file *lone = upload->count == 1 ? upload->files : NULL;
    asset->format = lone ? io_image_format(lone->content) : NULL;
    if (asset->format && io_is_high_range(lone->content))
        return read_high_range(own, lone->content, describe_only, self);
    if (asset->format) {
        asset->image = &self->image;
        return io_image_read(own, lone->content, IO_IMAGE_UPRIGHT, &self->image) &&
               io_adopt(own, self->image.pixels) && keep_photograph(own, lone->content, asset);
    }
    io_model_options options = {.files = upload->files,
                                .file_count = lone ? 0 : upload->count,
                                .own_format = &api_mesh_format,
                                .reused = !describe_only,
                                .describe_only = describe_only,
                                .conversions = conversions};
    asset->model = io_model_read(own, lone, &options);
    if (asset->model)
        asset->format = asset->model->format;
    return asset->model != NULL;
}

static bool keep_warnings(io_context *own, prepared *self) {
    for (size_t i = 0; i < own->warnings.count; i++) {
        self->warnings[i] = io_printf(own, "%s", own->warnings.texts[i]);
        if (!self->warnings[i])
            return false;
    }
    self->warning_count = own->warnings.count;
    return true;
}

/* What the request holds is taken off the limit, so that an asset that can never fit beside its own upload is
 * too large, and not told to try again. */
static fr_budget *create_budget(io_context *context, fr_budget *parent) {
    size_t limit = context->limits.max_memory;
    size_t held = context->job.budget ? fr_budget_used(context->job.budget) : 0;
    fr_budget *budget =
        fr_budget_create(&(fr_budget_options){.limit = limit > held ? limit - held : 1, .parent = parent});
    if (!budget)
        io_fail(context, FR_OUT_OF_MEMORY, "the system has no memory for the asset");
    return budget;
}

/* The asset's budget paid for what was made, and must not go on paying. */
static bool move_conversions(io_context *context, const fr_buffer *made, io_bytes *moved) {
    char *copy = made->size ? io_alloc(context, made->size, 1) : NULL;
    *moved = copy ? (io_bytes){memcpy(copy, made->data, made->size), made->size} : (io_bytes){0};
    return copy || !made->size;
}

api_asset *api_asset_prepare(io_context *context, fr_budget *parent, const api_upload *upload,
                             bool describe_only, io_bytes *conversions) {
    fr_budget *budget = create_budget(context, parent);
    prepared *self = budget ? fr_alloc_from(budget, &context->job, 1, sizeof *self) : NULL;
    if (!self) {
        fr_budget_destroy(budget);
        return NULL;
    }
    *self = (prepared){.asset = {.id = upload->id, .bytes = upload->bytes}, .holders = 1};
    io_context own = {.job = context->job, .arena.budget = budget, .limits = context->limits};
    own.job.budget = budget;
    io_conversions converted = {.known = *conversions};
    bool read = read_upload(&own, upload, describe_only, &converted, self) && keep_warnings(&own, self);
    bool done = read && move_conversions(context, &converted.made, conversions);
    fr_free(converted.made.data);
    self->arena = own.arena;
    if (self->asset.image) {
        self->asset.width = self->image.width;
        self->asset.height = self->image.height;
    }
    if (done)
        return &self->asset;
    if (!read) {
        context->job.error = own.job.error;
        context->place = own.place;
    }
    api_asset_release(&self->asset);
    return NULL;
}

void api_asset_hold(api_asset *asset) {
    ((prepared *)asset)->holders++;
}

void api_asset_release(api_asset *asset) {
    prepared *self = (prepared *)asset;
    if (--self->holders > 0)
        return;
    fr_budget *budget = self->arena.budget;
    if (self->texture)
        fr_texture_destroy(self->texture);
    fr_environment_destroy(self->environment);
    fr_arena_free(&self->arena);
    fr_free(self);
    fr_budget_destroy(budget);
}

size_t api_asset_holders(const api_asset *asset) {
    return ((const prepared *)asset)->holders;
}

size_t api_asset_size(const api_asset *asset) {
    return fr_budget_used(((const prepared *)asset)->arena.budget);
}

void api_asset_warn(const api_asset *asset, io_context *context) {
    const prepared *self = (const prepared *)asset;
    for (size_t i = 0; i < self->warning_count; i++)
        io_warn(context, "%s", self->warnings[i]);
}

/* Two requests may both make it. That wastes less than having one wait, past its deadline, for the other. */
const fr_texture *api_asset_texture(fr_job *job, const api_asset *asset) {
    prepared *self = (prepared *)asset;
    if (self->texture)
        return self->texture;
    fr_job own = *job;
    own.budget = self->arena.budget;
    fr_texture *made = fr_texture_create(&own, &self->image, FR_TEXTURE_COLOR), *none = NULL;
    if (!made) {
        job->error = own.error;
        return NULL;
    }
    if (!atomic_compare_exchange_strong(&self->texture, &none, made))
        fr_texture_destroy(made);
    return self->texture;
}

const fr_environment *api_asset_environment(fr_job *job, const api_asset *asset) {
    prepared *self = (prepared *)asset;
    if (self->environment)
        return self->environment;
    fr_job own = *job;
    own.budget = self->arena.budget;
    io_radiance picture;
    const fr_environment *made =
        io_radiance_of_image(&own, &self->image, &picture) ? keep_environment(&own, self, picture) : NULL;
    job->error = own.error;
    return made;
}
