#include "libcurl.h"

#include <dlfcn.h>

#include "base/job.h"

bool api_load_libcurl(fr_job *job, const char *needed_by, api_libcurl *curl) {
    void *library = dlopen("libcurl.so.4", RTLD_LAZY);
    bool found = library != NULL;
#define FIND(name) found = found && (curl->name = dlsym(library, "curl_" #name));
    API_CURL_FUNCTIONS(FIND)
#undef FIND
    if (!found)
        return fr_fail(job, FR_INVALID_VALUE, NULL, "%s; %s needs libcurl 7.85 or later", dlerror(), needed_by);
    CURLcode code = curl->global_init(CURL_GLOBAL_DEFAULT);
    return code == CURLE_OK ||
           fr_fail(job, FR_INVALID_VALUE, NULL, "libcurl does not start: %s", curl->easy_strerror(code));
}
