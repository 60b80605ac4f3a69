#include "assimp/image.h"

#include <stb_image.h>

enum { CHANNELS = 4 };

void convert_image(const converter_input *input) {
    int width, height, stored_channels;
    unsigned char *pixels = stbi_load_from_memory((const unsigned char *)input->data, (int)input->size, &width,
                                                  &height, &stored_channels, CHANNELS);
    if (!pixels)
        converter_fail(IO_EXIT_UNREADABLE,
                       "it is damaged, or of an unknown kind; convert it to PNG, JPEG or WebP");
    converter_write(&(io_converted_image){(uint32_t)width, (uint32_t)height}, sizeof(io_converted_image));
    converter_write(pixels, (size_t)width * (size_t)height * CHANNELS);
}
