/* Stand-ins that load a library when it is first called. Loading them all at start-up would take longer than
 * drawing a small model, which needs none of them. A function that is not listed here still works: its library
 * is then linked as usual.
 *
 * A stand-in hands on its arguments without knowing their types. That is sound in the calling conventions of
 * 64-bit Linux, but only for up to nine integers or pointers, with such a result or none. A function that takes
 * or returns a float or a struct must not be listed. */
#include <dlfcn.h>
#include <stdint.h>
#include <stdlib.h>

#include "console.h"

__attribute__((unused)) static void *find(void *_Atomic *kept, const char *library, const char *name) {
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

#define WORDS                                                                                                  \
    uintptr_t a, uintptr_t b, uintptr_t c, uintptr_t d, uintptr_t e, uintptr_t f, uintptr_t g, uintptr_t h,    \
        uintptr_t i

typedef uintptr_t any_function(WORDS);

#define DEFER(name)                                                                                            \
    any_function name;                                                                                         \
    uintptr_t name(WORDS) {                                                                                    \
        static void *_Atomic kept;                                                                             \
        return ((any_function *)find(&kept, LIBRARY, #name))(a, b, c, d, e, f, g, h, i);                       \
    }

/* clang-format off */
#ifdef EXPAT_SONAME
#define LIBRARY EXPAT_SONAME
DEFER(XML_ErrorString) DEFER(XML_GetCurrentLineNumber) DEFER(XML_GetErrorCode) DEFER(XML_Parse)
DEFER(XML_ParserCreate) DEFER(XML_ParserCreate_MM) DEFER(XML_ParserFree) DEFER(XML_SetCharacterDataHandler)
DEFER(XML_SetElementHandler) DEFER(XML_SetStartDoctypeDeclHandler) DEFER(XML_SetUserData) DEFER(XML_StopParser)
#undef LIBRARY
#endif

#ifdef EXR_CORE_SONAME
#define LIBRARY EXR_CORE_SONAME
DEFER(exr_decoding_choose_default_routines) DEFER(exr_decoding_destroy) DEFER(exr_decoding_initialize)
DEFER(exr_decoding_run) DEFER(exr_finish) DEFER(exr_get_channels) DEFER(exr_get_data_window)
DEFER(exr_get_scanlines_per_chunk) DEFER(exr_get_storage) DEFER(exr_get_tile_sizes) DEFER(exr_get_user_data)
DEFER(exr_read_scanline_chunk_info) DEFER(exr_read_tile_chunk_info) DEFER(exr_start_read)
#undef LIBRARY
#endif

#ifdef JPEG_SONAME
#define LIBRARY JPEG_SONAME
DEFER(jpeg_CreateCompress) DEFER(jpeg_CreateDecompress) DEFER(jpeg_destroy_compress)
DEFER(jpeg_destroy_decompress) DEFER(jpeg_finish_compress) DEFER(jpeg_has_multiple_scans) DEFER(jpeg_mem_src)
DEFER(jpeg_read_header) DEFER(jpeg_read_scanlines) DEFER(jpeg_set_defaults) DEFER(jpeg_set_quality)
DEFER(jpeg_start_compress) DEFER(jpeg_start_decompress) DEFER(jpeg_std_error) DEFER(jpeg_write_scanlines)
#undef LIBRARY
#endif

#ifdef LZF_SONAME
#define LIBRARY LZF_SONAME
DEFER(lzf_decompress)
#undef LIBRARY
#endif

#ifdef MESHOPTIMIZER_SONAME
#define LIBRARY MESHOPTIMIZER_SONAME
DEFER(meshopt_decodeFilterExp) DEFER(meshopt_decodeIndexBuffer) DEFER(meshopt_decodeIndexSequence)
DEFER(meshopt_decodeVertexBuffer)
#undef LIBRARY
#endif

#ifdef NETTLE_SONAME
#define LIBRARY NETTLE_SONAME
DEFER(nettle_base16_encode_update) DEFER(nettle_base64_decode_init) DEFER(nettle_base64_decode_single)
DEFER(nettle_base64_decode_update) DEFER(nettle_base64_encode_final) DEFER(nettle_base64_encode_raw)
DEFER(nettle_base64_encode_update) DEFER(nettle_base64url_decode_init) DEFER(nettle_base64url_encode_init)
DEFER(nettle_hmac_sha256_digest) DEFER(nettle_hmac_sha256_set_key) DEFER(nettle_hmac_sha256_update)
DEFER(nettle_md5_digest) DEFER(nettle_md5_init) DEFER(nettle_md5_update) DEFER(nettle_memeql_sec)
DEFER(nettle_sha256_digest) DEFER(nettle_sha256_init) DEFER(nettle_sha256_update)
#undef LIBRARY
#endif

#ifdef PNG16_SONAME
#define LIBRARY PNG16_SONAME
DEFER(png_create_info_struct) DEFER(png_create_read_struct_2) DEFER(png_create_write_struct_2)
DEFER(png_destroy_read_struct) DEFER(png_destroy_write_struct) DEFER(png_get_error_ptr)
DEFER(png_get_image_height) DEFER(png_get_image_width) DEFER(png_get_io_chunk_type) DEFER(png_get_io_ptr)
DEFER(png_get_io_state) DEFER(png_get_mem_ptr) DEFER(png_get_rowbytes) DEFER(png_image_begin_read_from_memory)
DEFER(png_image_finish_read) DEFER(png_image_free) DEFER(png_longjmp) DEFER(png_read_info) DEFER(png_read_row)
DEFER(png_read_update_info) DEFER(png_set_IHDR) DEFER(png_set_add_alpha) DEFER(png_set_chunk_malloc_max)
DEFER(png_set_expand) DEFER(png_set_gray_to_rgb) DEFER(png_set_interlace_handling)
DEFER(png_set_keep_unknown_chunks) DEFER(png_set_longjmp_fn) DEFER(png_set_read_fn) DEFER(png_set_scale_16)
DEFER(png_set_swap) DEFER(png_set_user_limits) DEFER(png_set_write_fn) DEFER(png_write_info)
DEFER(png_write_row)
#undef LIBRARY
#endif

#ifdef UTF8PROC_SONAME
#define LIBRARY UTF8PROC_SONAME
DEFER(utf8proc_decompose) DEFER(utf8proc_reencode)
#undef LIBRARY
#endif

#ifdef WEBP_SONAME
#define LIBRARY WEBP_SONAME
DEFER(WebPConfigInitInternal) DEFER(WebPEncode) DEFER(WebPGetEncoderVersion) DEFER(WebPGetFeaturesInternal)
DEFER(WebPIDelete) DEFER(WebPINewRGB) DEFER(WebPIUpdate) DEFER(WebPPictureFree) DEFER(WebPPictureImportRGBA)
DEFER(WebPPictureInitInternal)
#undef LIBRARY
#endif

#ifdef ZIP_SONAME
#define LIBRARY ZIP_SONAME
DEFER(zip_discard) DEFER(zip_error_code_zip) DEFER(zip_error_fini) DEFER(zip_error_init)
DEFER(zip_error_strerror) DEFER(zip_fclose) DEFER(zip_file_get_error) DEFER(zip_fopen_index) DEFER(zip_fread)
DEFER(zip_get_error) DEFER(zip_get_num_entries) DEFER(zip_open_from_source) DEFER(zip_source_buffer_create)
DEFER(zip_source_free) DEFER(zip_stat_index)
#undef LIBRARY
#endif
    /* clang-format on */
