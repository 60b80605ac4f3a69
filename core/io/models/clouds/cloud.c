#include "io/models/clouds/cloud.h"

#include "io/prepare.h"

bool io_has_real_normal(io_context *context, const fr_cloud *cloud) {
    enum { BATCH = 64 };
    bool spoilt = false;
    for (size_t first = 0; cloud->get_normals && first < cloud->count; first += BATCH) {
        float numbers[3 * BATCH];
        size_t count = FR_MIN(BATCH, cloud->count - first);
        cloud->get_normals(cloud->user, first, count, numbers);
        for (size_t i = 0; i < 3 * count; i++) {
            if (numbers[i] != 0 && isfinite(numbers[i]))
                return true;
            spoilt |= numbers[i] != 0;
        }
    }
    if (spoilt)
        io_warn(context, "ignored the model's normals, which are missing or not finite");
    return false;
}

bool io_add_cloud(io_reader *reader, fr_cloud cloud, const fr_appearance *material, bool own_color) {
    io_context *context = reader->context;
    if (!io_count(context, cloud.count)) {
        for (size_t i = 0; i < FR_COUNT(cloud.spent); i++)
            fr_free(cloud.spent[i]);
        return false;
    }
    if (!io_has_real_normal(context, &cloud))
        cloud.get_normals = NULL;
    cloud.reused = reader->reused;
    fr_placed instance = {.mesh = io_mesh_adopt(context, fr_mesh_create_cloud(&context->job, &cloud))};
    return instance.mesh && io_reader_paint(reader, *material, own_color, &instance) &&
           io_reader_add_instance(reader, &instance);
}
