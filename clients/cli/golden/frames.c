#include "golden/frames.h"

#include <isa-l/crc.h>
#include <png.h>

#include "io/byte_order.h"
#include "io/images/image.h"

enum {
    CHUNK_FRAME = 12,                 /* a chunk's length, type and checksum */
    HEAD_SIZE = 8 + 13 + CHUNK_FRAME, /* the signature and IHDR */
    DEPTH_AT = 24,                    /* in IHDR, with the colour type after it */
    SEQUENCE_SIZE = 4                 /* the number that starts an fdAT */
};

enum { RIFF_HEADER = 12, RIFF_CHUNK_HEADER = 8 };

static bool is_png(io_bytes file) {
    return file.size >= HEAD_SIZE && io_bytes_start_with(file, "\x89PNG");
}

/* Takes the next chunk from `rest`; false at the end, or where the file is cut short. */
static bool next_chunk(io_bytes *rest, io_bytes *type, io_bytes *data) {
    if (rest->size < CHUNK_FRAME)
        return false;
    *type = (io_bytes){rest->data + 4, 4};
    *data = (io_bytes){rest->data + 8, io_get_big(rest->data, 4)};
    if (data->size > rest->size - CHUNK_FRAME)
        return false;
    *rest = (io_bytes){data->data + data->size + 4, rest->size - CHUNK_FRAME - data->size};
    return true;
}

static char *put_chunk(char *out, const char *type, io_bytes data) {
    uint8_t *checked = io_put_big((uint8_t *)out, 4, data.size);
    uint8_t *end = mempcpy(mempcpy(checked, type, 4), data.data, data.size);
    return (char *)io_put_big(end, 4, crc32_gzip_refl(0, checked, 4 + data.size));
}

static size_t count_frames(io_bytes chunks) {
    size_t count = 0;
    for (io_bytes type, data; next_chunk(&chunks, &type, &data);)
        count += io_bytes_are(type, "fcTL");
    return count;
}

/* Writes the frame whose chunks `rest` starts with, and moves `rest` past the next frame's fcTL. */
static char *put_still(char *out, io_bytes file, io_bytes *rest) {
    out = mempcpy(out, file.data, HEAD_SIZE);
    for (io_bytes type, data; next_chunk(rest, &type, &data) && !io_bytes_are(type, "fcTL");) {
        if (io_bytes_are(type, "IDAT"))
            out = put_chunk(out, "IDAT", data);
        else if (io_bytes_are(type, "fdAT") && data.size >= SEQUENCE_SIZE)
            out = put_chunk(out, "IDAT", (io_bytes){data.data + SEQUENCE_SIZE, data.size - SEQUENCE_SIZE});
    }
    return put_chunk(out, "IEND", io_bytes_of(""));
}

/* Takes the next ANMF chunk, with its header, from a WebP's chunks. */
static bool next_webp_frame(io_bytes *rest, io_bytes *chunk) {
    while (rest->size >= RIFF_CHUNK_HEADER) {
        size_t size = io_get_little(rest->data + 4, 4);
        *chunk = (io_bytes){rest->data, FR_MIN(RIFF_CHUNK_HEADER + size + size % 2, rest->size)};
        *rest = (io_bytes){rest->data + chunk->size, rest->size - chunk->size};
        if (io_bytes_start_with(*chunk, "ANMF"))
            return true;
    }
    return false;
}

/* Each frame becomes an animation of its own, as the decoder gives only the first of one. */
static bool split_webp(io_context *context, io_bytes file, cli_stills *stills) {
    const io_bytes chunks = {file.data + RIFF_HEADER, file.size - RIFF_HEADER};
    size_t frames = 0, head_size = 0;
    for (io_bytes rest = chunks, chunk; next_webp_frame(&rest, &chunk); frames++)
        head_size = frames ? head_size : (size_t)(chunk.data - file.data);
    stills->count = FR_MAX(frames, 1);
    stills->files = io_alloc(context, stills->count, sizeof *stills->files);
    char *out = io_alloc(context, file.size + frames * head_size, 1);
    if (!stills->files || !out)
        return false;
    stills->files[0] = file;
    io_bytes *still = stills->files;
    for (io_bytes rest = chunks, chunk; next_webp_frame(&rest, &chunk); out += still++->size) {
        memcpy(mempcpy(out, file.data, head_size), chunk.data, chunk.size);
        *still = (io_bytes){out, head_size + chunk.size};
        io_put_little((uint8_t *)out + 4, 4, still->size - RIFF_CHUNK_HEADER);
    }
    return true;
}

bool cli_split_frames(io_context *context, io_bytes file, cli_stills *stills) {
    if (file.size >= RIFF_HEADER && io_bytes_start_with(file, "RIFF"))
        return split_webp(context, file, stills);
    io_bytes rest = is_png(file) ? (io_bytes){file.data + HEAD_SIZE, file.size - HEAD_SIZE} : (io_bytes){0};
    size_t frames = count_frames(rest);
    stills->count = FR_MAX(frames, 1);
    stills->files = io_alloc(context, stills->count, sizeof *stills->files);
    char *out = io_alloc(context, rest.size + frames * (HEAD_SIZE + CHUNK_FRAME), 1);
    if (!stills->files || !out)
        return false;
    stills->files[0] = file;
    for (io_bytes type, data; next_chunk(&rest, &type, &data) && !io_bytes_are(type, "fcTL");)
        continue;
    for (size_t i = 0; i < frames; i++) {
        char *start = out;
        out = put_still(start, file, &rest);
        stills->files[i] = (io_bytes){start, (size_t)(out - start)};
    }
    return true;
}

/* libpng takes 16-bit samples as linear, and so leaves them as they are. */
static bool decode_grey(io_context *context, io_bytes file, cli_frame *frame) {
    png_image png = {.version = PNG_IMAGE_VERSION};
    if (png_image_begin_read_from_memory(&png, file.data, file.size)) {
        png.format = PNG_FORMAT_LINEAR_Y;
        frame->width = (int)png.width;
        frame->height = (int)png.height;
        frame->grey = fr_alloc(&context->job, (size_t)png.width * png.height, sizeof *frame->grey);
        if (!frame->grey) {
            png_image_free(&png);
            return false;
        }
        if (png_image_finish_read(&png, NULL, frame->grey, 0, NULL))
            return true;
    }
    return io_fail(context, IO_UNREADABLE, "the PNG is damaged: %s", png.message);
}

bool cli_decode_frame(io_context *context, io_bytes file, cli_frame *frame) {
    if (is_png(file) && file.data[DEPTH_AT] == 16 && file.data[DEPTH_AT + 1] == PNG_COLOR_TYPE_GRAY)
        return decode_grey(context, file, frame);
    fr_image image;
    if (!io_image_read(context, file, IO_IMAGE_AS_STORED, &image))
        return false;
    *frame = (cli_frame){.width = image.width, .height = image.height, .rgba = image.pixels};
    return true;
}

void cli_frame_free(cli_frame *frame) {
    fr_free(frame->rgba);
    fr_free(frame->grey);
}
