/* Stand-ins that load a library when it is first called. libzip brings OpenSSL, and meshoptimizer the C++
 * library; loading them at start-up takes longer than drawing a small model, and most models need neither, nor
 * OpenEXR. A function that is not listed here still works: its library is then linked as usual. */
#include <dlfcn.h>
#include <meshoptimizer.h>
#include <openexr.h>
#include <stdlib.h>
#include <zip.h>

#include "console.h"

static inline void *find(void *_Atomic *kept, const char *library, const char *name) {
    void *function = *kept;
    if (function)
        return function;
    void *loaded = dlopen(library, RTLD_LAZY);
    function = loaded ? dlsym(loaded, name) : NULL;
    if (!function) {
        cli_complain("%s; install that library", dlerror());
        _Exit(EXIT_FAILURE);
    }
    *kept = function;
    return function;
}

#define STAND_IN(library, type, name, parameters, ...)                                                         \
    type name parameters {                                                                                     \
        static void *_Atomic kept;                                                                             \
        return ((__typeof__(name) *)find(&kept, library, #name))(__VA_ARGS__);                                 \
    }

/* clang-format off */
#ifdef ZIP_SONAME
#define ZIP(...) STAND_IN(ZIP_SONAME, __VA_ARGS__)
ZIP(void, zip_error_init, (zip_error_t *error), error)
ZIP(void, zip_error_fini, (zip_error_t *error), error)
ZIP(int, zip_error_code_zip, (const zip_error_t *error), error)
ZIP(const char *, zip_error_strerror, (zip_error_t *error), error)
ZIP(zip_source_t *, zip_source_buffer_create, (const void *bytes, zip_uint64_t size, int owned, zip_error_t *error),
    bytes, size, owned, error)
ZIP(void, zip_source_free, (zip_source_t *source), source)
ZIP(zip_t *, zip_open_from_source, (zip_source_t *source, int flags, zip_error_t *error), source, flags, error)
ZIP(void, zip_discard, (zip_t *zip), zip)
ZIP(zip_error_t *, zip_get_error, (zip_t *zip), zip)
ZIP(zip_int64_t, zip_get_num_entries, (zip_t *zip, zip_flags_t flags), zip, flags)
ZIP(int, zip_stat_index, (zip_t *zip, zip_uint64_t index, zip_flags_t flags, zip_stat_t *entry),
    zip, index, flags, entry)
ZIP(zip_file_t *, zip_fopen_index, (zip_t *zip, zip_uint64_t index, zip_flags_t flags), zip, index, flags)
ZIP(zip_int64_t, zip_fread, (zip_file_t *file, void *bytes, zip_uint64_t size), file, bytes, size)
ZIP(zip_error_t *, zip_file_get_error, (zip_file_t *file), file)
ZIP(int, zip_fclose, (zip_file_t *file), file)
#endif

#ifdef MESHOPTIMIZER_SONAME
#define DECODER(name, count, size) \
    STAND_IN(MESHOPTIMIZER_SONAME, int, name, \
             (void *destination, size_t count, size_t size, const unsigned char *buffer, size_t buffer_size), \
             destination, count, size, buffer, buffer_size)
DECODER(meshopt_decodeVertexBuffer, vertex_count, vertex_size)
DECODER(meshopt_decodeIndexBuffer, index_count, index_size)
DECODER(meshopt_decodeIndexSequence, index_count, index_size)
STAND_IN(MESHOPTIMIZER_SONAME, void, meshopt_decodeFilterExp, (void *buffer, size_t count, size_t stride),
         buffer, count, stride)
#endif

#ifdef EXR_CORE_SONAME
#define EXR(name, parameters, ...) STAND_IN(EXR_CORE_SONAME, exr_result_t, name, parameters, __VA_ARGS__)
#define EXR_OF_PART(name, type, out) EXR(name, (exr_const_context_t ctxt, int part_index, type out), ctxt, part_index, out)
EXR(exr_start_read, (exr_context_t *ctxt, const char *filename, const exr_context_initializer_t *ctxtdata),
    ctxt, filename, ctxtdata)
EXR(exr_finish, (exr_context_t *ctxt), ctxt)
EXR(exr_get_user_data, (exr_const_context_t ctxt, void **userdata), ctxt, userdata)
EXR_OF_PART(exr_get_storage, exr_storage_t *, out)
EXR_OF_PART(exr_get_data_window, exr_attr_box2i_t *, out)
EXR_OF_PART(exr_get_channels, const exr_attr_chlist_t **, chlist)
EXR_OF_PART(exr_get_scanlines_per_chunk, int32_t *, out)
EXR(exr_get_tile_sizes, (exr_const_context_t ctxt, int part_index, int levelx, int levely, int32_t *tilew,
    int32_t *tileh), ctxt, part_index, levelx, levely, tilew, tileh)
EXR(exr_read_scanline_chunk_info, (exr_const_context_t ctxt, int part_index, int y, exr_chunk_info_t *cinfo),
    ctxt, part_index, y, cinfo)
EXR(exr_read_tile_chunk_info, (exr_const_context_t ctxt, int part_index, int tilex, int tiley, int levelx, int levely,
    exr_chunk_info_t *cinfo), ctxt, part_index, tilex, tiley, levelx, levely, cinfo)
EXR(exr_decoding_initialize, (exr_const_context_t ctxt, int part_index, const exr_chunk_info_t *cinfo,
    exr_decode_pipeline_t *decode), ctxt, part_index, cinfo, decode)
EXR_OF_PART(exr_decoding_choose_default_routines, exr_decode_pipeline_t *, decode)
EXR_OF_PART(exr_decoding_run, exr_decode_pipeline_t *, decode)
EXR(exr_decoding_destroy, (exr_const_context_t ctxt, exr_decode_pipeline_t *decode), ctxt, decode)
#endif
/* clang-format on */
