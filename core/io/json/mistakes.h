/* What is wrong with a request that is nearly JSON, in the terms of whoever wrote or sent it. Each function
 * gives "cause; cure", or NULL where it knows no better than the parser. */
#ifndef IO_JSON_MISTAKES_H
#define IO_JSON_MISTAKES_H

#include "io/context.h"

/* For text, without leading white space, that does not start with a brace. */
const char *io_mistake_at_start(io_bytes text);

/* For text that starts well. The parser gave up after reading `stop` bytes. */
const char *io_mistake_within(io_bytes text, size_t stop);

#endif
