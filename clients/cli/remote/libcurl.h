/* libcurl, loaded when it is needed. Linking it would make every run load some thirty libraries, which takes
 * longer than drawing a small model. */
#ifndef CLI_REMOTE_LIBCURL_H
#define CLI_REMOTE_LIBCURL_H

#include <curl/curl.h>

#include "frusta/base.h"

/* clang-format off */
#define CLI_CURL_FUNCTIONS(X) \
    X(global_init) X(global_cleanup) X(free) \
    X(easy_init) X(easy_cleanup) X(easy_reset) X(easy_setopt) X(easy_perform) X(easy_getinfo) \
    X(easy_nextheader) X(easy_escape) X(easy_strerror) \
    X(mime_init) X(mime_free) X(mime_addpart) X(mime_name) X(mime_filename) X(mime_data)
/* clang-format on */

typedef struct cli_libcurl {
#define CLI_CURL_MEMBER(name) __typeof__(curl_##name) *name; /* NOLINT(bugprone-macro-parentheses): a name */
    CLI_CURL_FUNCTIONS(CLI_CURL_MEMBER)
#undef CLI_CURL_MEMBER
} cli_libcurl;

/* Also initialises it; end with curl->global_cleanup(). */
bool cli_load_libcurl(fr_job *job, cli_libcurl *curl);

#endif
