/* OpenEXR pictures, in scanlines or tiles. OpenEXRCore parses the file and decompresses each chunk. Its bytes
 * are then a row of each channel in turn, for every row. */
#include <math.h>
#include <openexr.h>
#include <stdio.h>

#include "frusta/draw.h"
#include "io/images/radiance.h"

enum { MOST_CHANNELS = 64 };

typedef struct exr_reader {
    io_context *context;
    io_bytes file;
    char cause[160]; /* the library's first complaint */
    exr_context_t library;
    const exr_attr_chlist_t *channels;
    int sources[3]; /* the channels that give red, green and blue */
    io_radiance *picture;
} exr_reader;

static int64_t read_bytes(exr_const_context_t library, void *user, void *buffer, uint64_t size, uint64_t offset,
                          exr_stream_error_func_ptr_t complain) {
    (void)library;
    (void)complain;
    io_bytes file = ((const exr_reader *)user)->file;
    if (offset >= file.size)
        return 0;
    size = FR_MIN(size, file.size - offset);
    memcpy(buffer, file.data + offset, size);
    return (int64_t)size;
}

static int64_t file_size(exr_const_context_t library, void *user) {
    (void)library;
    return (int64_t)((const exr_reader *)user)->file.size;
}

static void note_cause(exr_const_context_t library, exr_result_t code, const char *message) {
    (void)code;
    void *user = NULL;
    if (library && exr_get_user_data(library, &user) == EXR_ERR_SUCCESS && user &&
        !((exr_reader *)user)->cause[0])
        snprintf(((exr_reader *)user)->cause, sizeof((exr_reader *)user)->cause, "%s", message);
}

static bool check(exr_reader *r, exr_result_t result) {
    if (result == EXR_ERR_FEATURE_NOT_IMPLEMENTED)
        return io_fail(
            r->context, IO_UNSUPPORTED_FORMAT,
            "the installed OpenEXR library cannot undo this image's compression; save it with ZIP or PIZ");
    return result == EXR_ERR_SUCCESS ||
           io_fail(r->context, IO_UNREADABLE, "the OpenEXR image is damaged or cut short (%s); export it again",
                   r->cause[0] ? r->cause : "its pixels cannot be decoded");
}

static bool refuse(exr_reader *r, const char *what) {
    return io_fail(r->context, IO_UNSUPPORTED_FORMAT,
                   "the OpenEXR image %s; save it as a flat, equirectangular picture with R, G and B channels",
                   what);
}

/* A channel of that name, or else of the first layer that has one. */
static int find_channel(const exr_attr_chlist_t *channels, char name) {
    int found = -1;
    for (int i = channels->num_channels; i-- > 0;) {
        const exr_attr_string_t *text = &channels->entries[i].name;
        if (text->length == 1 && text->str[0] == name)
            return i;
        if (text->length > 1 && text->str[text->length - 1] == name && text->str[text->length - 2] == '.')
            found = i;
    }
    return found;
}

static bool choose_channels(exr_reader *r) {
    if (!check(r, exr_get_channels(r->library, 0, &r->channels)))
        return false;
    if (r->channels->num_channels > MOST_CHANNELS)
        return refuse(r, "has over 64 channels");
    for (int i = 0; i < r->channels->num_channels; i++)
        if (r->channels->entries[i].x_sampling != 1 || r->channels->entries[i].y_sampling != 1)
            return refuse(r, "has subsampled channels");
    for (int i = 0; i < 3; i++) {
        r->sources[i] = find_channel(r->channels, "RGB"[i]);
        if (r->sources[i] < 0 && (r->sources[i] = find_channel(r->channels, 'Y')) < 0)
            return refuse(r, "has no colours");
    }
    return true;
}

static size_t value_size(const exr_attr_chlist_entry_t *channel) {
    return channel->pixel_type == EXR_PIXEL_HALF ? 2 : 4;
}

/* The bytes of a pixel's first `count` channels. */
static size_t size_of_channels(const exr_reader *r, int count) {
    size_t size = 0;
    for (int i = 0; i < count; i++)
        size += value_size(&r->channels->entries[i]);
    return size;
}

static float read_value(const uint8_t *bytes, exr_pixel_type_t type) {
    uint32_t bits = bytes[0] | (uint32_t)bytes[1] << 8;
    float value;
    if (type != EXR_PIXEL_HALF) {
        bits |= (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
        memcpy(&value, &bits, sizeof value);
        return type == EXR_PIXEL_FLOAT ? value : (float)bits;
    }
    uint32_t exponent = bits >> 10 & 31;
    uint32_t wide = (exponent == 31 ? 255 : exponent + 112) << 23 | (bits & 1023) << 13;
    memcpy(&value, &wide, sizeof value);
    value = exponent ? value : (float)(bits & 1023) * 0x1p-24F;
    return bits >> 15 ? -value : value;
}

static void store_rows(const exr_reader *r, const uint8_t *bytes, fr_rect rect) {
    size_t row_size = size_of_channels(r, r->channels->num_channels) * rect.width;
    for (int i = 0; i < 3; i++) {
        const exr_attr_chlist_entry_t *channel = &r->channels->entries[r->sources[i]];
        const uint8_t *row = bytes + size_of_channels(r, r->sources[i]) * rect.width;
        for (int y = rect.y; y < rect.y + rect.height; y++, row += row_size) {
            float *to = r->picture->rgb + 3 * ((size_t)y * r->picture->width + rect.x) + i;
            for (size_t x = 0; x < (size_t)rect.width; x++)
                to[3 * x] = read_value(row + x * value_size(channel), channel->pixel_type);
        }
    }
}

/* The library's own buffers hold the chunk up to three times. */
static bool read_chunk(exr_reader *r, const exr_chunk_info_t *chunk, fr_rect rect) {
    size_t size = size_of_channels(r, r->channels->num_channels) * rect.width * rect.height;
    exr_compression_t compression = chunk->compression;
    if (chunk->width != rect.width || chunk->height != rect.height || chunk->unpacked_size != size ||
        chunk->packed_size == 0 || chunk->packed_size > size ||
        (compression == EXR_COMPRESSION_NONE && chunk->packed_size != size))
        return check(r, EXR_ERR_BAD_CHUNK_LEADER);
    fr_job *job = &r->context->job;
    if (!fr_job_check(job) || !fr_budget_reserve(job->budget, job, 3 * size))
        return false;
    exr_decode_pipeline_t decoder = {0};
    bool ok = check(r, exr_decoding_initialize(r->library, 0, chunk, &decoder)) &&
              check(r, exr_decoding_choose_default_routines(r->library, 0, &decoder));
    decoder.unpack_and_convert_fn = NULL;
    if (chunk->packed_size == size) /* it is stored as it is */
        decoder.decompress_fn = NULL;
    ok = ok && check(r, exr_decoding_run(r->library, 0, &decoder));
    if (ok)
        store_rows(r, chunk->packed_size == size ? decoder.packed_buffer : decoder.unpacked_buffer, rect);
    exr_decoding_destroy(r->library, &decoder);
    fr_budget_release(job->budget, 3 * size);
    return ok;
}

/* Of a file with mipmaps, the largest. */
static bool read_chunks(exr_reader *r, bool tiled, int first_row) {
    int width = r->picture->width;
    int height = r->picture->height;
    int32_t across = width;
    int32_t down = 0;
    if (!check(r, tiled ? exr_get_tile_sizes(r->library, 0, 0, 0, &across, &down)
                        : exr_get_scanlines_per_chunk(r->library, 0, &down)) ||
        !check(r, across > 0 && down > 0 ? EXR_ERR_SUCCESS : EXR_ERR_INVALID_ATTR))
        return false;
    for (int64_t y = 0; y < height; y += down)
        for (int64_t x = 0; x < width; x += across) {
            exr_chunk_info_t chunk;
            fr_rect rect = {(int)x, (int)y, (int)FR_MIN(across, width - x), (int)FR_MIN(down, height - y)};
            if (!check(r, tiled ? exr_read_tile_chunk_info(r->library, 0, rect.x / across, rect.y / down, 0, 0,
                                                           &chunk)
                                : exr_read_scanline_chunk_info(r->library, 0, first_row + rect.y, &chunk)) ||
                !read_chunk(r, &chunk, rect))
                return false;
        }
    return true;
}

static bool read_picture(exr_reader *r) {
    exr_storage_t storage;
    exr_attr_box2i_t window;
    if (!check(r, exr_get_storage(r->library, 0, &storage)) ||
        !check(r, exr_get_data_window(r->library, 0, &window)))
        return false;
    if (storage != EXR_STORAGE_SCANLINE && storage != EXR_STORAGE_TILED)
        return refuse(r, "holds deep samples");
    int32_t corners[4]; /* the library's releases name their members differently */
    memcpy(corners, &window, sizeof corners);
    return choose_channels(r) &&
           io_radiance_allocate(r->context, "OpenEXR", (int64_t)corners[2] - corners[0] + 1,
                                (int64_t)corners[3] - corners[1] + 1, r->picture) &&
           read_chunks(r, storage == EXR_STORAGE_TILED, corners[1]);
}

bool io_exr_decode(io_context *context, io_bytes file, io_radiance *picture) {
    exr_reader r = {.context = context, .file = file, .picture = picture};
    exr_context_initializer_t start = {.size = sizeof start,
                                       .error_handler_fn = note_cause,
                                       .user_data = &r,
                                       .read_fn = read_bytes,
                                       .size_fn = file_size,
                                       .max_tile_width = FR_MAX_SIDE,
                                       .max_tile_height = FR_MAX_SIDE};
    bool ok = check(&r, exr_start_read(&r.library, "environment", &start)) && read_picture(&r);
    exr_finish(&r.library);
    return ok;
}
