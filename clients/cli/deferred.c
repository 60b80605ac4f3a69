/* Stand-ins that load a library when it is first called. libzip brings OpenSSL, and meshoptimizer the C++
 * library; loading them at start-up takes longer than drawing a small model, and most models need neither. A
 * function that is not listed here still works: its library is then linked as usual. */
#include <dlfcn.h>
#include <meshoptimizer.h>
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
/* clang-format on */
