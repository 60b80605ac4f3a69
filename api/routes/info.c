#include "io/json/trail.h"
#include "io/models/formats.h"
#include "routes/routes.h"
#include "schema/body.h"

static void write_limit(io_writer *writer, const char *key, uint64_t limit) {
    if (limit > INT64_MAX)
        io_write_null(writer, key);
    else
        io_write_integer(writer, key, (int64_t)limit);
}

bool api_route_info(api_call *call) {
    const api_service_options *options = &call->service->options;
    io_writer writer = {.job = &call->context.job};
    io_begin_object(&writer, NULL);
    io_write_string(&writer, "version", FR_VERSION);
    io_write_string(&writer, "simd", fr_simd_name(options->simd));
    io_write_integer(&writer, "threads", fr_pool_threads(call->service->pool));
    io_write_bool(&writer, "stores_assets", options->asset_dir || options->asset_store);
    io_begin_array(&writer, "formats");
    for (const io_format_row *row = io_formats; row->format; row++)
        if (io_format_is_offered(row))
            io_write_string(&writer, NULL, row->format->name);
    io_end_array(&writer);
    io_begin_object(&writer, "limits");
    write_limit(&writer, "max_body", options->limits.max_body);
    write_limit(&writer, "max_json", options->limits.max_json);
    write_limit(&writer, "max_json_depth", IO_MAX_JSON_DEPTH);
    write_limit(&writer, "max_pixels", options->limits.max_pixels);
    write_limit(&writer, "max_side", FR_MAX_SIDE);
    write_limit(&writer, "max_triangles", options->limits.max_triangles);
    write_limit(&writer, "max_memory", options->limits.max_memory);
    write_limit(&writer, "cache_size", options->cache_size);
    write_limit(&writer, "asset_quota", options->asset_store ? UINT64_MAX : options->asset_quota);
    io_end_object(&writer);
    io_end_object(&writer);
    return api_reply_json(call, &writer);
}
