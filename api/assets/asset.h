/* A prepared model or image. It has a budget of its own, so its size is exact, and it ends when the last of its
 * holders lets go. Any thread may use it. */
#ifndef API_ASSETS_ASSET_H
#define API_ASSETS_ASSET_H

#include "assets/id.h"
#include "frusta/look.h"
#include "io/photo/photograph.h"

typedef struct api_asset {
    api_asset_id id;
    const char *format;
    uint64_t bytes;           /* of the uploaded files */
    const io_model *model;    /* NULL for an image */
    const fr_image *image;    /* upright; NULL for a model, and for an image of high range */
    int width, height;        /* of either kind of image */
    io_photograph photograph; /* the same image, for calibration */
} api_asset;

/* Works under the context's limits and deadline, but `parent` pays. The caller is the one holder.
 * `describe_only` is as in io_model_options. `conversions` brings what converters made of the upload before,
 * and is replaced by what they made now, in the context's arena; that is empty if there was nothing to convert.
 */
api_asset *api_asset_prepare(io_context *context, fr_budget *parent, const api_upload *upload,
                             bool describe_only, io_bytes *conversions);

void api_asset_hold(api_asset *asset);
void api_asset_release(api_asset *asset);
size_t api_asset_holders(const api_asset *asset);

/* Bytes of memory. It grows when an image gets its texture or environment, and a model its shadows. */
size_t api_asset_size(const api_asset *asset);

/* Adds the warnings of its preparation to the context. */
void api_asset_warn(const api_asset *asset, io_context *context);

/* An image as a colour texture, made at its first use: photographs and backgrounds need none. */
const fr_texture *api_asset_texture(fr_job *job, const api_asset *asset);

/* An image as an environment. One of high range is prepared at once, and any other at its first use. */
const fr_environment *api_asset_environment(fr_job *job, const api_asset *asset);

#endif
