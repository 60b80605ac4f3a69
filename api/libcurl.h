/* libcurl, loaded when it is needed. Linking it would make every run load some thirty libraries, which takes
 * longer than drawing a small model. */
#ifndef API_LIBCURL_H
#define API_LIBCURL_H

#include <curl/curl.h>

#include "frusta/base.h"

/* clang-format off */
#define API_CURL_FUNCTIONS(X) \
    X(global_init) X(global_cleanup) X(free) X(slist_append) X(slist_free_all) \
    X(easy_init) X(easy_cleanup) X(easy_reset) X(easy_setopt) X(easy_perform) X(easy_getinfo) \
    X(easy_nextheader) X(easy_escape) X(easy_strerror) \
    X(mime_init) X(mime_free) X(mime_addpart) X(mime_name) X(mime_filename) X(mime_data)
/* clang-format on */

typedef struct api_libcurl {
#define API_CURL_MEMBER(name) __typeof__(curl_##name) *name; /* NOLINT(bugprone-macro-parentheses): a name */
    API_CURL_FUNCTIONS(API_CURL_MEMBER)
#undef API_CURL_MEMBER
} api_libcurl;

/* Also initialises it; end with curl->global_cleanup(). `needed_by` is the flag to blame if it is missing. */
bool api_load_libcurl(fr_job *job, const char *needed_by, api_libcurl *curl);

#endif
