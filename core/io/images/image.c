#include "io/images/image.h"

#include "io/images/decoder.h"
#include "io/images/orientation.h"
#include "io/images/radiance.h"

typedef struct image_kind {
    const char *name, *title;
    io_bytes signature; /* the start of the file, where '?' is any byte */
    /* Both are NULL for a kind that is only recognised. */
    bool (*decode)(io_context *context, io_bytes file, bool whole, fr_image *image);
    io_bytes (*exif)(io_bytes file);
} image_kind;

#define STARTS(text) .signature = {text, sizeof(text) - 1}

static const image_kind KINDS[] = {
    {"png", "PNG", STARTS("\x89PNG"), io_png_decode, io_png_exif},
    {"jpeg", "JPEG", STARTS("\xff\xd8\xff"), io_jpeg_decode, io_jpeg_exif},
    {"webp", "WebP", STARTS("RIFF????WEBP"), io_webp_decode, io_webp_exif},
    {"gif", "GIF", STARTS("GIF87a")},
    {"gif", "GIF", STARTS("GIF89a")},
    {"bmp", "BMP", STARTS("BM????\0\0\0\0??\0\0?\0\0\0??\0\0????\1\0")},
    {"tiff", "TIFF", STARTS("II*\0")},
    {"tiff", "TIFF", STARTS("MM\0*")},
    {"avif", "AVIF", STARTS("\0\0??ftypavi")},
    {"heic", "HEIC", STARTS("\0\0??ftyphe")},
    {"heic", "HEIF", STARTS("\0\0??ftypm?f1")},
    {"jxl", "JPEG XL", STARTS("\xff\x0a")},
    {"jxl", "JPEG XL", STARTS("\0\0\0\x0cJXL ")},
    {"jp2", "JPEG 2000", STARTS("\0\0\0\x0cjP  ")},
    {"ktx", "KTX", STARTS("\xabKTX 11")},
    {"ktx2", "KTX2", STARTS("\xabKTX 20")},
    {"dds", "DDS", STARTS("DDS |\0\0\0")},
    {"exr", "OpenEXR", STARTS("v/1\x01")},
    {"hdr", "Radiance HDR", STARTS("#\?RADIANCE")},
    {"hdr", "Radiance HDR", STARTS("#\?RGBE")},
    {"psd", "Photoshop", STARTS("8BPS\0")},
};

static bool matches(io_bytes file, io_bytes signature) {
    if (file.size < signature.size)
        return false;
    for (size_t i = 0; i < signature.size; i++)
        if (signature.data[i] != '?' && signature.data[i] != file.data[i])
            return false;
    return true;
}

static const image_kind *kind_of(io_bytes file) {
    for (size_t i = 0; i < FR_COUNT(KINDS); i++)
        if (matches(file, KINDS[i].signature))
            return &KINDS[i];
    return NULL;
}

const char *io_image_format(io_bytes file) {
    const image_kind *kind = kind_of(file);
    return kind ? kind->name : NULL;
}

io_exif io_image_exif(io_bytes file) {
    const image_kind *kind = kind_of(file);
    return io_exif_read(kind && kind->exif ? kind->exif(file) : (io_bytes){0});
}

static bool check_kind(io_context *context, io_bytes file, const image_kind *kind) {
    if (file.size == 0)
        return io_fail(context, IO_UNREADABLE, "the image is empty; send a PNG, JPEG or WebP file");
    if (!kind)
        return io_fail(context, IO_UNSUPPORTED_FORMAT,
                       "the file is not a PNG, JPEG or WebP image; convert it to one of these");
    if (io_is_high_range(file))
        return io_fail(context, IO_UNSUPPORTED_FORMAT,
                       "%s images serve only as environments; convert the file to PNG, JPEG or WebP",
                       kind->title);
    if (!kind->decode)
        return io_fail(context, IO_UNSUPPORTED_FORMAT,
                       "%s images are not supported; convert the file to PNG, JPEG or WebP", kind->title);
    return true;
}

bool io_image_read(io_context *context, io_bytes file, io_image_orientation orientation, fr_image *image) {
    *image = (fr_image){0};
    const image_kind *kind = kind_of(file);
    if (check_kind(context, file, kind) && kind->decode(context, file, true, image) &&
        (orientation == IO_IMAGE_AS_STORED ||
         io_image_turn_upright(&context->job, io_image_exif(file), 4, image)))
        return true;
    fr_free(image->pixels);
    *image = (fr_image){0};
    return false;
}

bool io_image_verify(io_context *context, io_bytes file) {
    fr_image row = {0};
    const image_kind *kind = kind_of(file);
    bool readable = check_kind(context, file, kind) && kind->decode(context, file, false, &row);
    fr_free(row.pixels);
    return readable;
}
