/* The headers of a tar archive (POSIX ustar). A member is a header, its bytes, and zeros up to a whole block.
 */
#ifndef IO_TAR_H
#define IO_TAR_H

#include "io/context.h"

enum { IO_TAR_BLOCK = 512, IO_TAR_END = 2 * IO_TAR_BLOCK /* zeros after the last member */ };

/* A plain file with no owner and no date, so that the same members give the same archive. Its name has at most
 * 100 bytes. */
void io_tar_write_header(char header[IO_TAR_BLOCK], const char *name, uint64_t size);

/* Of a header that io_tar_write_header wrote. */
uint64_t io_tar_member_size(const char header[IO_TAR_BLOCK]);

static inline size_t io_tar_padding(uint64_t size) {
    return -size % IO_TAR_BLOCK;
}

#endif
