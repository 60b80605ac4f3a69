#include "assets/incoming.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { NAME_SIZE = 32, ATTEMPTS = 8, BYTES_BETWEEN_CHECKS = 4 << 20, ABANDONED_SECONDS = 24 * 60 * 60 };

static const char PREFIX[] = "upload-";

/* Returns the locked file, or -1 with errno set. The name is random because replicas in containers share
 * process ids. A sweep may take the file for a leftover before it is locked; then another is made. */
static int create_temporary(int incoming, char name[NAME_SIZE]) {
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        uint64_t random;
        if (getentropy(&random, sizeof random) != 0)
            return -1;
        snprintf(name, NAME_SIZE, "%s%016" PRIx64, PREFIX, random);
        int file = openat(incoming, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (file < 0)
            return -1;
        bool being_swept = flock(file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
        if (!being_swept && faccessat(incoming, name, F_OK, 0) == 0)
            return file;
        close(file);
    }
    errno = EAGAIN;
    return -1;
}

static int write_all(fr_job *job, int file, io_bytes bytes) {
    for (size_t at = 0; at < bytes.size;) {
        if (!fr_job_check(job))
            return ECANCELED;
        ssize_t written = write(file, bytes.data + at, FR_MIN(bytes.size - at, BYTES_BETWEEN_CHECKS));
        if (written < 0 && errno != EINTR)
            return errno;
        at += (size_t)FR_MAX(written, 0);
    }
    return 0;
}

int api_incoming_write(fr_job *job, int incoming, int folder, const char *name, const io_buffer_list *content) {
    char temporary[NAME_SIZE];
    int file = create_temporary(incoming, temporary), error = 0;
    if (file < 0)
        return errno;
    for (size_t i = 0; i < content->count && !error; i++)
        error = write_all(job, file, content->items[i]);
    if (!error && (fsync(file) != 0 || renameat(incoming, temporary, folder, name) != 0 || fsync(folder) != 0))
        error = errno;
    if (error)
        unlinkat(incoming, temporary, 0);
    close(file);
    return error;
}

/* Age decides only on a file system that has no locks. */
static void sweep_file(int incoming, const char *name) {
    int file = openat(incoming, name, O_WRONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (file < 0)
        return;
    struct stat status;
    if (flock(file, LOCK_EX | LOCK_NB) == 0 ||
        (errno != EWOULDBLOCK && fstat(file, &status) == 0 && time(NULL) - status.st_mtime > ABANDONED_SECONDS))
        unlinkat(incoming, name, 0);
    close(file);
}

void api_incoming_sweep(int incoming) {
    DIR *listing = api_list_folder(incoming);
    if (!listing)
        return;
    for (const struct dirent *entry; (entry = readdir(listing));)
        if (io_bytes_start_with(io_bytes_of(entry->d_name), PREFIX))
            sweep_file(incoming, entry->d_name);
    closedir(listing);
}

DIR *api_list_folder(int folder) {
    int own = openat(folder, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    DIR *listing = own < 0 ? NULL : fdopendir(own);
    if (own >= 0 && !listing)
        close(own);
    return listing;
}
