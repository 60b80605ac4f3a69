/* libfrusta-io: model files, images and environments in, and PNG, JPEG and WebP out. Link with -lfrusta-io and
 * -lfrusta, which must be of the same release. Since 1.1.
 *
 * A `load` or `save` function takes a path, where "-" is standard input or output. A `read` or `encode`
 * function works in memory and opens none of your files. Formats are recognised by their content. All results
 * count in job->budget, which must outlive them. Any `options` may be NULL. */
#ifndef FRUSTA_IO_H
#define FRUSTA_IO_H

#include <frusta/world.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The error codes that this library adds to those of frusta/base.h. */
enum {
    FR_UNREADABLE = 32,    /* the file is missing or damaged */
    FR_UNSUPPORTED_FORMAT, /* or its converter is not installed */
    FR_UNWRITABLE,
    FR_VERSION_MISMATCH /* libfrusta and libfrusta-io are of different releases */
};

/* A file in memory. Its name is the one that a model knows it by, such as "textures/wood.png". */
typedef struct fr_file {
    const char *name;
    const void *data;
    size_t size;
} fr_file;

/* Start with `fr_read_options options = {sizeof options}`. Later releases add members at the end. */
typedef struct fr_read_options {
    size_t size;
    uint64_t max_bytes;     /* of each file, and of what an archive holds; 0 for 256 MiB */
    uint64_t max_pixels;    /* of each image; 0 for 128 million */
    uint64_t max_triangles; /* each triangle, line, point and node counts one; 0 for 100 million */
    bool reused;            /* the model will be drawn many times, as in fr_mesh_desc */
    /* For fr_model_load: one more folder in which to look for side files. */
    const char *side_folder;
} fr_read_options;

/* ---- Models --------------------------------------------------------------------------------------------- */

/* Reads the file and the side files that it names, which are looked for in and under its own folder, and for a
 * robot in its package. A missing texture is only a warning. */
FR_API fr_model *fr_model_load(fr_job *job, const char *path, const fr_read_options *options);
/* The first file is the model, or a ZIP that holds it, and its name may be NULL. The rest are its side files.
 * None is needed after the call. */
FR_API fr_model *fr_model_read(fr_job *job, const fr_file *files, size_t count, const fr_read_options *options);
/* After every world that holds it. */
FR_API void fr_model_destroy(fr_model *model);

/* Later releases add members at the end. The texts come from the file, and may hold any bytes. */
typedef struct fr_model_info {
    const char *format; /* such as "glb" or "stl" */
    bool z_up;          /* what to give a camera's `z_up`, so that the model stands upright */
    const char *up;     /* "x", "y", "z" or "-y"; NULL where the file does not say */
    const char *units;  /* such as "millimeter"; likewise */
    uint64_t triangles, lines, points;
    fr_box bounds;            /* at rest */
    const char *const *parts; /* their names, by the values of FR_OUTPUT_PART */
    size_t part_count;
    const char *const *animations; /* their names, which may be empty */
    const double *durations;       /* in seconds, one for each animation */
    size_t animation_count;
    const char *const *joints; /* the names for fr_world_set_joint */
    size_t joint_count;
    const char *const *warnings; /* what was left out or mended */
    size_t warning_count;
} fr_model_info;

/* It lasts as long as the model. */
FR_API const fr_model_info *fr_model_describe(const fr_model *model);

/* ---- Images and environments ---------------------------------------------------------------------------- */

/* PNG, JPEG or WebP, turned upright as its EXIF data says. End the image with fr_image_free. */
FR_API bool fr_image_load(fr_job *job, const char *path, const fr_read_options *options, fr_image *image);
FR_API bool fr_image_read(fr_job *job, const void *data, size_t size, const fr_read_options *options,
                          fr_image *image);
/* Only for an image from those two, which leave it zeroed after a failure. */
FR_API void fr_image_free(fr_image *image);

/* A panorama in Radiance HDR, OpenEXR, or an image as above. End it with fr_environment_destroy. */
FR_API fr_environment *fr_environment_load(fr_job *job, const char *path, const fr_read_options *options);
FR_API fr_environment *fr_environment_read(fr_job *job, const void *data, size_t size,
                                           const fr_read_options *options);

typedef enum fr_image_format {
    FR_IMAGE_DEFAULT, /* what the path ends in: .png, .jpg, .jpeg or .webp. Without a path it is PNG. */
    FR_IMAGE_PNG,
    FR_IMAGE_JPEG, /* which has no alpha, so the image is laid over white */
    FR_IMAGE_WEBP
} fr_image_format;

/* Start with `fr_write_options options = {sizeof options}`. Later releases add members at the end. */
typedef struct fr_write_options {
    size_t size;
    fr_image_format format;
    int quality;  /* 1 to 100; 0 for 90 in a JPEG and 80 in a WebP. A WebP of 100 is lossless. */
    bool compact; /* spends more time on a PNG or a WebP, for fewer bytes */
} fr_write_options;

/* The file appears whole, or else one that was there stays as it was. Missing folders are made. */
FR_API bool fr_image_save(fr_job *job, const char *path, const fr_image *image,
                          const fr_write_options *options);
/* Returns the file's bytes, to be ended with fr_encoded_free, and sets their `size`. */
FR_API void *fr_image_encode(fr_job *job, const fr_image *image, const fr_write_options *options, size_t *size);
FR_API void fr_encoded_free(void *bytes);

#ifdef __cplusplus
}
#endif

#endif
