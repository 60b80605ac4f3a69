/* Giving up, for good, all that a converter does not need. None of it takes a privilege. */
#ifndef CONVERTERS_COMMON_CONFINE_H
#define CONVERTERS_COMMON_CONFINE_H

#include <stdbool.h>
#include <stdint.h>

/* Limits the memory, in bytes, and the CPU time. Where the kernel can, it also leaves the process nothing but
 * its open descriptors. Returns what took effect, in words for a log. */
const char *confine(uint64_t memory, uint64_t seconds);

#endif
