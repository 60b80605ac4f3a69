#include "io/models/convert/image.h"

#include "io/images/decoder.h"
#include "io/images/image.h"
#include "io/models/convert/conversions.h"
#include "io/models/convert/protocol.h"

bool io_image_needs_converter(const io_reader *reader, io_bytes file) {
    if (!reader->converted || file.size == 0)
        return false;
    const char *kind = io_image_format(file); /* TGA has no signature */
    return !kind || strcmp(kind, "bmp") == 0 || strcmp(kind, "gif") == 0 || strcmp(kind, "psd") == 0;
}

bool io_image_convert(io_reader *reader, io_bytes file, fr_image *image) {
    io_context *context = reader->context;
    io_bytes output;
    if (!io_reader_convert(reader, &(io_conversion){IO_ASSIMP, "image", "the image", NULL, file}, &output))
        return false;
    io_converted_image size = {0};
    if (output.size >= sizeof size)
        memcpy(&size, output.data, sizeof size);
    if (!io_image_check_size(context, "converted", size.width, size.height))
        return false;
    size_t bytes = (size_t)size.width * size.height * 4;
    if (bytes == 0 || output.size != sizeof size + bytes)
        return io_fail(context, IO_UNREADABLE,
                       "the converted image is damaged; convert it to PNG, JPEG or WebP");
    if (!io_image_allocate(context, size.width, size.height, image))
        return false;
    memcpy(image->pixels, output.data + sizeof size, bytes);
    return true;
}
