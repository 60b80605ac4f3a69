#include "io/models/gltf/animations.h"

#include <math.h>

#include "io/json/suggest.h"
#include "io/models/gltf/accessor.h"
#include "io/models/gltf/nodes.h"

static const char *const paths[] = {"translation", "rotation", "scale", "weights", NULL};
static const char *const interpolations[] = {"LINEAR", "STEP", "CUBICSPLINE", NULL};

/* Channels often share their times, and a file could make thousands of them share one long list. */
static const float *read_numbers(io_gltf *gltf, io_map *known, io_field reference,
                                 const io_gltf_accessor *accessor) {
    uintptr_t key = (uintptr_t)accessor;
    void **numbers =
        io_map_slot(known, &gltf->reader->scratch, gltf->job, (io_bytes){(const char *)&key, sizeof key});
    if (!numbers || *numbers)
        return numbers ? *numbers : NULL;
    float *read =
        io_gltf_read_floats(gltf, accessor, (io_gltf_rows){accessor->count, NULL}, accessor->shape, 0);
    for (size_t i = 0; read && i < accessor->count * accessor->shape; i++)
        if (!isfinite(read[i])) {
            io_set_field_error(reference, FR_INVALID_VALUE, "a key has a number that is not finite");
            return NULL;
        }
    return *numbers = read;
}

static bool read_times(io_gltf *gltf, io_map *known, io_field input, fr_channel *channel) {
    const io_gltf_accessor *accessor = io_gltf_leading_accessor_at(gltf, input, IO_GLTF_SCALAR);
    if (!accessor || !(channel->times = read_numbers(gltf, known, input, accessor)))
        return false;
    channel->key_count = accessor->count;
    for (size_t i = 1; i < channel->key_count; i++)
        if (channel->times[i] < channel->times[i - 1])
            return io_invalid(input, "key %zu is earlier than the one before it", i);
    return channel->key_count > 0 || io_invalid(input, "there are no keys");
}

static bool read_values(io_gltf *gltf, io_map *known, io_field output, fr_channel *channel) {
    static const io_gltf_shape shapes[] = {IO_GLTF_VEC3, IO_GLTF_VEC4, IO_GLTF_VEC3, IO_GLTF_SCALAR};
    io_gltf_shape shape = shapes[channel->path];
    size_t rows = channel->key_count * (channel->interpolation == FR_CUBIC_SPLINE ? 3 : 1);
    const io_gltf_accessor *accessor = io_gltf_accessor_at(gltf, output, shape, shape, rows);
    if (!accessor)
        return false;
    if (!accessor->data && accessor->count / rows > UINT16_MAX)
        return io_invalid(output, "the values have no buffer, and far outnumber the keys");
    channel->width = channel->path == FR_PATH_WEIGHTS ? accessor->count / rows : shape;
    channel->values = read_numbers(gltf, known, output, accessor);
    return channel->values != NULL;
}

/* Adds nothing for a node that does not matter to what is drawn. */
static bool add_channel(io_gltf *gltf, io_map *known, const io_field *samplers, io_field item,
                        fr_channel *channels, fr_clip *clip) {
    io_field target = io_member(&item, "target");
    const char *path_name = json_string_value(io_member(&target, "path").json);
    int path = path_name ? io_find_name(path_name, paths) : -1;
    if (path < 0 || !io_has(&target, "node")) {
        clip->partial = true;
        return true;
    }
    io_field node;
    size_t index = SIZE_MAX;
    if (!io_gltf_follow(gltf, io_member(&target, "node"), IO_GLTF_NODES, &node) ||
        !io_gltf_read_size(io_member(&item, "sampler"), &index))
        return false;
    if (index >= json_array_size(samplers->json))
        return io_invalid(item, "the channel names no sampler of its animation");
    io_field sampler = io_item(samplers, index);
    int interpolation = FR_LINEAR;
    if (!io_read_enum(io_member(&sampler, "interpolation"), interpolations, &interpolation))
        return false;
    fr_channel channel = {io_gltf_rig_index(gltf, node), path, .interpolation = interpolation};
    if (!read_times(gltf, known, io_member(&sampler, "input"), &channel))
        return false;
    clip->duration = fmax(clip->duration, channel.times[channel.key_count - 1]);
    if (channel.node == FR_NO_PARENT)
        return true;
    if (!read_values(gltf, known, io_member(&sampler, "output"), &channel))
        return false;
    channels[clip->channel_count++] = channel;
    return true;
}

static bool read_clip(io_gltf *gltf, io_map *known, io_field item, fr_clip *clip) {
    io_context *context = gltf->reader->context;
    const char *name = json_string_value(io_member(&item, "name").json);
    io_field list = io_member(&item, "channels");
    io_field samplers = io_member(&item, "samplers");
    size_t count = json_array_size(list.json);
    fr_channel *channels = io_alloc(context, count, sizeof *channels);
    *clip = (fr_clip){.name = io_printf(context, "%s", name ? name : ""), .channels = channels};
    bool ok = channels && clip->name;
    for (size_t i = 0; ok && i < count; i++)
        ok = fr_job_check(gltf->job) && add_channel(gltf, known, &samplers, io_item(&list, i), channels, clip);
    const fr_error *error = &gltf->job->error;
    if (ok || error->code == FR_OUT_OF_MEMORY || error->code == FR_DEADLINE_EXCEEDED)
        return ok;
    clip->fault = io_printf(context, "at %s: %s", error->field, error->message);
    if (clip->fault)
        io_clear_error(context);
    return clip->fault != NULL;
}

bool io_gltf_add_animations(io_gltf *gltf) {
    if (!gltf->rig)
        return true;
    size_t count = gltf->rig->clip_count = io_gltf_count(gltf, IO_GLTF_ANIMATIONS);
    fr_clip *clips = io_alloc(gltf->reader->context, count, sizeof *clips);
    gltf->rig->clips = clips;
    io_map known = {0};
    fr_arena_free(&gltf->work);
    bool ok = clips != NULL;
    for (size_t i = 0; ok && i < count; i++)
        ok = read_clip(gltf, &known, io_gltf_item(gltf, IO_GLTF_ANIMATIONS, i), &clips[i]);
    return ok && io_gltf_keep_work(gltf);
}
