#include "io/photo/photograph.h"

#include <math.h>

#include "io/images/decoder.h"
#include "io/images/image.h"
#include "io/images/jpeg.h"
#include "io/images/orientation.h"
#include "io/images/png.h"
#include "vision/edges/edges.h"

io_photograph io_photograph_of_file(io_bytes file) {
    return (io_photograph){file, NULL, io_image_exif(file)};
}

static bool is_kind(const io_photograph *photograph, const char *name) {
    const char *kind = io_image_format(photograph->file);
    return kind && strcmp(kind, name) == 0;
}

/* `decoded` holds the pixels if they had to be made, for the caller to free. */
static const fr_image *pixels_of(io_context *context, const io_photograph *photograph, fr_image *decoded) {
    *decoded = (fr_image){0};
    if (photograph->image)
        return photograph->image;
    return io_image_read(context, photograph->file, IO_IMAGE_UPRIGHT, decoded) ? decoded : NULL;
}

/* Succeeds with no edges if the file must be decoded in colour. */
static bool find_in_jpeg(io_context *context, const io_photograph *photograph, fr_edges **edges) {
    fr_image stored = {0};
    fr_image grey = {0};
    bool ok = io_jpeg_decode_grey(context, photograph->file, &stored, &grey) &&
              (!grey.pixels || io_image_turn_upright(&context->job, photograph->exif, 1, &grey));
    if (ok && grey.pixels) {
        bool transposed = photograph->exif.orientation >= 5;
        *edges = fr_edges_find_in_grey(&context->job, &(fr_grey){grey.width, grey.height, grey.pixels},
                                       transposed ? stored.height : stored.width,
                                       transposed ? stored.width : stored.height);
        ok = *edges != NULL;
    }
    fr_free(grey.pixels);
    return ok;
}

bool io_photograph_find_edges(io_context *context, const io_photograph *photograph, fr_photo_marks *marks,
                              fr_photo_options *options) {
    fr_edges *edges = NULL;
    if (is_kind(photograph, "jpeg") && !find_in_jpeg(context, photograph, &edges))
        return false;
    if (!edges) {
        fr_image decoded;
        const fr_image *image = pixels_of(context, photograph, &decoded);
        edges = image ? fr_edges_find(&context->job, image) : NULL;
        fr_free(decoded.pixels);
    }
    if (!edges || !io_adopt(context, edges))
        return false;
    marks->width = edges->width;
    marks->height = edges->height;
    options->edges = edges;
    options->expected_focal_length =
        photograph->exif.focal_length *
        sqrt((double)edges->width * edges->width + (double)edges->height * edges->height);
    return true;
}

bool io_photograph_write_upright(io_context *context, const io_photograph *photograph, io_buffer_list *out) {
    bool jpeg = is_kind(photograph, "jpeg");
    if ((jpeg || is_kind(photograph, "png")) && photograph->exif.orientation == IO_EXIF_AS_STORED)
        return io_buffer_list_add(context, out, photograph->file.data, photograph->file.size);
    fr_image decoded;
    const fr_image *image = pixels_of(context, photograph, &decoded);
    bool ok = image &&
              (jpeg ? io_jpeg_write(context, image, 95, out)
                    : io_png_write(context, &(io_png_options){.width = image->width, .height = image->height},
                                   image->pixels, out));
    fr_free(decoded.pixels);
    return ok;
}
