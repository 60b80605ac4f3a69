/* What a reader of the tar stream needs to know. */
#ifndef API_SINKS_TAR_H
#define API_SINKS_TAR_H

#include "call.h"

/* The last member. WebDataset skips a folder with such a name. */
#define API_TAR_STATUS_NAME "__meta__/status.json"

/* Its greatest size: a byte of a warning takes at most six when it is escaped. */
enum { API_TAR_STATUS_SIZE = API_PROBLEM_SIZE + 6 * sizeof(io_warnings) + 256 };

#endif
