/* POST /v1/homography: the map between two pictures of a plane. */
#include "routes/routes.h"
#include "schema/body.h"
#include "schema/pairs.h"

static const char *const homography_request_keys[] = {"from", "to", "model", "points", "$schema", NULL};
/* In the order of fr_homography_model. */
static const char *const homography_model_names[] = {"projective", "affine", NULL};

bool api_route_homography(api_call *call) {
    io_field root;
    api_pixels from;
    api_pixels to;
    api_pixels asked;
    int model = FR_HOMOGRAPHY_PROJECTIVE;
    fr_homography homography;
    if (!api_parse_request(call, &root) || !io_read_object(root, homography_request_keys) ||
        !io_read_enum(io_member(&root, "model"), homography_model_names, &model) ||
        !api_read_pairs(&root, &from, &to) || !api_read_pixels(io_member(&root, "points"), &asked) ||
        !api_fit_homography(&call->context, model, from, to, &homography))
        return false;
    io_writer writer = {.job = &call->context.job};
    io_begin_object(&writer, NULL);
    io_write_mat3(&writer, "matrix", &homography.matrix);
    io_write_mat3(&writer, "inverse", &homography.inverse);
    io_write_number(&writer, "rms", homography.rms);
    io_begin_array(&writer, "points");
    for (size_t i = 0; i < asked.count && !writer.failed; i++)
        io_write_vec2(&writer, NULL, fr_homography_apply(&homography.matrix, asked.points[i]));
    io_end_array(&writer);
    io_end_object(&writer);
    return api_reply_json(call, &writer);
}
