/* The errors that this layer adds to those of the core and of core/io. */
#ifndef API_ERRORS_H
#define API_ERRORS_H

#include "io/context.h"

enum {
    API_UNAUTHORIZED = IO_FIRST_CALLER_CODE,
    API_FORBIDDEN,
    API_NOT_FOUND,
    API_ASSET_NOT_FOUND,
    API_METHOD_NOT_ALLOWED,
    API_OVERLOADED,
    API_STORAGE_FULL,
    API_STORAGE_FAILED,
    API_STORAGE_UNAVAILABLE,
    API_PRECONDITION_FAILED,
    API_NOT_IMPLEMENTED,
    API_ASSET_DAMAGED
};

#endif
