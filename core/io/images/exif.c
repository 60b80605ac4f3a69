/* EXIF data is a TIFF structure: directories of 12-byte entries, in either byte order (CIPA DC-008). */
#include "io/images/exif.h"

#include <math.h>

#include "io/byte_order.h"

enum { ENTRY_BYTES = 12, TYPE_LONG = 4, TYPE_RATIONAL = 5, TYPE_SIGNED_RATIONAL = 10 };

enum {
    ORIENTATION = 274,
    EXIF_DIRECTORY = 34665,
    FOCAL_LENGTH = 37386,
    PIXEL_X_DIMENSION = 40962,
    PIXEL_Y_DIMENSION = 40963,
    FOCAL_PLANE_X_RESOLUTION = 41486,
    FOCAL_PLANE_RESOLUTION_UNIT = 41488,
    FOCAL_LENGTH_IN_35MM_FILM = 41989
};

typedef struct directory {
    io_bytes tiff;
    uint32_t (*get)(const char *at, size_t bytes);
    size_t start;
} directory;

/* The entry of a tag, or NULL. */
static const char *find(const directory *d, uint32_t tag) {
    if (d->start > d->tiff.size - 2)
        return NULL;
    size_t count = FR_MIN(d->get(d->tiff.data + d->start, 2), (d->tiff.size - d->start - 2) / ENTRY_BYTES);
    for (const char *entry = d->tiff.data + d->start + 2; count > 0; count--, entry += ENTRY_BYTES)
        if (d->get(entry, 2) == tag)
            return entry;
    return NULL;
}

/* 0 if it is missing. */
static double number(const directory *d, uint32_t tag) {
    const char *entry = find(d, tag);
    if (!entry)
        return 0;
    uint32_t type = d->get(entry + 2, 2);
    if (type > TYPE_SIGNED_RATIONAL) /* floating point, which EXIF has not */
        return 0;
    if (type != TYPE_RATIONAL && type != TYPE_SIGNED_RATIONAL)
        return d->get(entry + 8, type == TYPE_LONG ? 4 : 2);
    size_t at = d->get(entry + 8, 4);
    uint32_t divisor = at <= d->tiff.size - 8 ? d->get(d->tiff.data + at + 4, 4) : 0;
    return divisor ? (double)d->get(d->tiff.data + at, 4) / divisor : 0;
}

/* Cameras that give no 35 mm equivalent mostly give the sensor's pixels to an inch or a centimetre. */
static double focal_length_of(const directory *d) {
    double equivalent = number(d, FOCAL_LENGTH_IN_35MM_FILM);
    if (equivalent > 0)
        return equivalent / sqrt(36 * 36 + 24 * 24);
    double unit = number(d, FOCAL_PLANE_RESOLUTION_UNIT);
    double millimetres = unit == 3 ? 10 : unit == 4 ? 1 : 25.4;
    double width = number(d, PIXEL_X_DIMENSION);
    double height = number(d, PIXEL_Y_DIMENSION);
    if (width == 0 || height == 0)
        return 0;
    return number(d, FOCAL_LENGTH) * number(d, FOCAL_PLANE_X_RESOLUTION) / millimetres /
           sqrt(width * width + height * height);
}

io_exif io_exif_read(io_bytes data) {
    io_exif exif = {.orientation = IO_EXIF_AS_STORED};
    /* JPEG's prefix, which some PNGs and WebPs keep. */
    if (data.size >= 6 && io_bytes_start_with(data, "Exif"))
        data = (io_bytes){data.data + 6, data.size - 6};
    bool little = io_bytes_start_with(data, "II");
    if (data.size < 8 || !(little || io_bytes_start_with(data, "MM")))
        return exif;
    directory d = {data, little ? io_get_little : io_get_big, 0};
    d.start = d.get(data.data + 4, 4);
    double orientation = number(&d, ORIENTATION);
    if (orientation >= 1 && orientation <= 8)
        exif.orientation = (uint32_t)orientation;
    const char *pointer = find(&d, EXIF_DIRECTORY);
    d.start = pointer ? d.get(pointer + 8, 4) : d.start;
    double focal_length = focal_length_of(&d);
    if (focal_length > 0.1 && focal_length < 100) /* from 4 mm to 4 m on 35 mm film */
        exif.focal_length = focal_length;
    return exif;
}
