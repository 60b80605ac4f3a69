#include "assets/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "assets/incoming.h"
#include "errors.h"

static const char INCOMING[] = "incoming";

/* Other replicas change the folder, so its size is counted afresh for a write: always while that is quick, and
 * otherwise so seldom that counting takes a twentieth of the time. */
static const double QUICK_COUNT_SECONDS = 0.002, REST_BETWEEN_COUNTS = 20;

enum { COMPARED_BYTES = 64 << 10, BYTES_BETWEEN_CHECKS = 4 << 20 };

struct api_folder {
    int root, incoming;
    uint64_t quota;
    pthread_mutex_t lock; /* over the rest */
    int64_t stored;       /* bytes at the last count, with this process's changes since */
    int64_t promised;     /* bytes that this process is writing */
    double next_count;
};

static bool fail_with(fr_job *job, const char *action, int error) {
    if (error == ECANCELED)
        return false;
    if (error == ENOSPC || error == EDQUOT || error == EFBIG)
        return fr_fail(
            job, API_STORAGE_FULL, NULL,
            "the disk of the asset folder has no room (%s); delete assets, or give --asset-dir more space",
            strerror(error));
    return fr_fail(job, API_STORAGE_FAILED, NULL,
                   "the asset could not be %s (%s); check the disk of --asset-dir", action, strerror(error));
}

static int open_file(const api_folder *folder, const char *name) {
    return openat(folder->root, name, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
}

/* 0 if there is no such file. */
static int64_t size_of(const api_folder *folder, const char *name) {
    struct stat status;
    return fstatat(folder->root, name, &status, 0) == 0 ? status.st_size : 0;
}

/* Whether `file` goes on with these bytes. */
static bool continues_with(fr_job *job, int file, io_bytes bytes) {
    char found[COMPARED_BYTES];
    for (size_t at = 0; at < bytes.size;) {
        ssize_t size = read(file, found, FR_MIN(bytes.size - at, sizeof found));
        if (size <= 0 || memcmp(found, bytes.data + at, (size_t)size) != 0 || !fr_job_check(job))
            return false;
        at += (size_t)size;
    }
    return true;
}

static bool holds(fr_job *job, const api_folder *folder, const char *name, const io_buffer_list *content) {
    int file = size_of(folder, name) == (int64_t)content->size ? open_file(folder, name) : -1;
    bool same = file >= 0;
    for (size_t i = 0; same && i < content->count; i++)
        same = continues_with(job, file, content->items[i]);
    if (file >= 0)
        close(file);
    return same;
}

/* ---- The quota ---- */

static void count_stored(api_folder *folder) {
    double start = fr_now();
    api_incoming_sweep(folder->incoming);
    DIR *listing = api_list_folder(folder->root);
    if (!listing)
        return;
    folder->stored = 0;
    api_asset_id id;
    for (const struct dirent *entry; (entry = readdir(listing));)
        if (api_asset_id_parse((io_bytes){entry->d_name, strcspn(entry->d_name, ".")}, &id))
            folder->stored += size_of(folder, entry->d_name);
    closedir(listing);
    double end = fr_now();
    folder->next_count = end - start < QUICK_COUNT_SECONDS ? 0 : end + REST_BETWEEN_COUNTS * (end - start);
}

static bool promise_room(fr_job *job, api_folder *folder, int64_t growth) {
    pthread_mutex_lock(&folder->lock);
    if (fr_now() >= folder->next_count)
        count_stored(folder);
    int64_t used = FR_MAX(folder->stored + folder->promised, 0);
    bool fits = growth <= 0 || (uint64_t)(used + growth) <= folder->quota;
    if (fits)
        folder->promised += growth;
    pthread_mutex_unlock(&folder->lock);
    return fits || fr_fail(job, API_STORAGE_FULL, NULL,
                           "the asset folder holds %" PRId64 " bytes, and %" PRId64
                           " more would pass its quota of %" PRIu64 "; delete assets or raise --asset-quota",
                           used, growth, folder->quota);
}

static void settle(api_folder *folder, int64_t promised, int64_t growth) {
    pthread_mutex_lock(&folder->lock);
    folder->promised -= promised;
    folder->stored += growth;
    pthread_mutex_unlock(&folder->lock);
}

/* ---- Assets ---- */

bool api_folder_write(fr_job *job, api_folder *folder, const api_asset_id *id, api_stored_kind kind,
                      const io_buffer_list *content) {
    api_stored_name name = api_stored_name_of(id, kind);
    if (holds(job, folder, name.text, content)) /* but its writer may not have lived to sync the name */
        return fsync(folder->root) == 0 || fail_with(job, "stored", errno);
    int64_t growth = (int64_t)content->size - size_of(folder, name.text);
    if (!promise_room(job, folder, growth))
        return false;
    int error = api_incoming_write(job, folder->incoming, folder->root, name.text, content);
    settle(folder, growth, error ? 0 : growth);
    return !error || fail_with(job, "stored", error);
}

static bool read_all(fr_job *job, int file, fr_buffer *record) {
    struct stat status;
    if (fstat(file, &status) != 0)
        return fail_with(job, "read", errno);
    size_t size = (size_t)status.st_size;
    if (!fr_buffer_reserve(record, job, size))
        return false;
    for (ssize_t got = 1; got != 0 && record->size < size; record->size += (size_t)FR_MAX(got, 0)) {
        if (!fr_job_check(job))
            return false;
        got =
            read(file, (char *)record->data + record->size, FR_MIN(size - record->size, BYTES_BETWEEN_CHECKS));
        if (got < 0 && errno != EINTR)
            return fail_with(job, "read", errno);
    }
    return true;
}

static bool read_file(fr_job *job, const api_folder *folder, const char *name, fr_buffer *content,
                      bool *found) {
    int file = open_file(folder, name);
    *found = file >= 0;
    if (!*found)
        return errno == ENOENT || fail_with(job, "read", errno);
    bool done = read_all(job, file, content);
    close(file);
    return done;
}

void api_folder_read_conversions(const fr_job *job, const api_folder *folder, const api_asset_id *id,
                                 fr_buffer *conversions) {
    api_stored_name name = api_stored_name_of(id, API_STORED_CONVERSIONS);
    fr_job optional = *job;
    bool found;
    if (!read_file(&optional, folder, name.text, conversions, &found))
        conversions->size = 0;
}

bool api_folder_read(fr_job *job, api_folder *folder, const api_asset_id *id, api_stored *stored) {
    if (!read_file(job, folder, id->text, &stored->record, &stored->found))
        return false;
    if (stored->found)
        api_folder_read_conversions(job, folder, id, &stored->conversions);
    return true;
}

/* Returns 0 or an errno. */
static int remove_file(api_folder *folder, const char *name) {
    int64_t size = size_of(folder, name);
    if (unlinkat(folder->root, name, 0) != 0)
        return errno;
    settle(folder, 0, -size);
    return 0;
}

bool api_folder_remove(fr_job *job, api_folder *folder, const api_asset_id *id, bool *found) {
    api_stored_name conversions = api_stored_name_of(id, API_STORED_CONVERSIONS);
    remove_file(folder, conversions.text);
    int error = remove_file(folder, id->text);
    *found = !error;
    if (!*found)
        return error == ENOENT || fail_with(job, "deleted", error);
    return fsync(folder->root) == 0 || fail_with(job, "deleted", errno);
}

/* Only the files on the page are asked for their size, which is the slow part on a network's file system. */
bool api_folder_list(fr_job *job, const api_folder *folder, api_asset_page *page) {
    DIR *listing = api_list_folder(folder->root);
    if (!listing)
        return fail_with(job, "listed", errno);
    const struct dirent *entry;
    api_asset_id id;
    for (errno = 0; (entry = readdir(listing)); errno = 0)
        if (api_names_record(entry->d_name, &id))
            api_asset_page_offer(page, &id, 0);
    int error = errno;
    closedir(listing);
    for (api_listed_asset *each = page->assets; each < page->assets + page->count; each++)
        each->bytes = (uint64_t)size_of(folder, each->id.text);
    return !error || fail_with(job, "listed", error);
}

bool api_folder_lacks(const api_folder *folder, const api_asset_id *id) {
    struct stat status;
    return fstatat(folder->root, id->text, &status, 0) != 0 && errno == ENOENT;
}

/* ---- Opening ---- */

/* Returns the folder `name` in `parent`, which it creates and syncs if it is missing; or -1 with errno set. */
static int enter(int parent, const char *name) {
    int entered = openat(parent, name, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (entered >= 0 || errno != ENOENT || (mkdirat(parent, name, 0777) != 0 && errno != EEXIST))
        return entered;
    entered = openat(parent, name, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    int above = entered < 0 ? -1 : openat(entered, "..", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (above >= 0) {
        fsync(above);
        close(above);
    }
    return entered;
}

/* As `mkdir -p`. What goes wrong on the way shows at the last step. */
static int enter_path(const char *path) {
    for (const char *slash = strchr(path, '/'); slash && slash - path < PATH_MAX;
         slash = strchr(slash + 1, '/')) {
        char start[PATH_MAX];
        snprintf(start, sizeof start, "%.*s", (int)(slash - path), path);
        int entered = enter(AT_FDCWD, start);
        if (entered >= 0)
            close(entered);
    }
    return enter(AT_FDCWD, path);
}

static bool fail_to_open(fr_job *job, const char *path, int error) {
    return fr_fail(
        job, API_STORAGE_FAILED, NULL,
        "cannot write to the asset folder %.200s (%s); give --asset-dir a folder that this user may write to",
        path, strerror(error));
}

static bool check_format(fr_job *job, const api_folder *folder, const char *path) {
    io_bytes text = io_bytes_of(API_FORMAT);
    io_buffer_list format = io_buffer_list_of(&text);
    return holds(job, folder, API_FORMAT_FILE, &format) ||
           fr_fail(job, API_STORAGE_FAILED, NULL,
                   "the asset folder %.200s is not in format 1, by its file " API_FORMAT_FILE
                   "; use the version of Frusta that wrote it, or name another folder",
                   path);
}

/* Writing the format file at every start proves that uploads can be written. A full disk is no reason not to
 * serve, and delete, what is there. */
static bool start(fr_job *job, api_folder *folder, const char *path) {
    io_bytes text = io_bytes_of(API_FORMAT);
    io_buffer_list format = io_buffer_list_of(&text);
    folder->root = enter_path(path);
    if (folder->root < 0)
        return fail_to_open(job, path, errno);
    bool in_use = size_of(folder, API_FORMAT_FILE) > 0;
    if (in_use && !check_format(job, folder, path))
        return false;
    folder->incoming = enter(folder->root, INCOMING);
    if (folder->incoming < 0)
        return fail_to_open(job, path, errno);
    api_incoming_sweep(folder->incoming);
    int error = api_incoming_write(job, folder->incoming, folder->root, API_FORMAT_FILE, &format);
    return !error || (in_use && (error == ENOSPC || error == EDQUOT)) || fail_to_open(job, path, error);
}

static bool start_reading(fr_job *job, api_folder *folder, const char *path) {
    folder->root = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder->root < 0)
        return fr_fail(job, API_STORAGE_FAILED, NULL, "cannot open the asset folder %.200s (%s)", path,
                       strerror(errno));
    if (size_of(folder, API_FORMAT_FILE) == 0)
        return fr_fail(job, API_STORAGE_FAILED, NULL,
                       "%.200s has no file " API_FORMAT_FILE
                       "; name a folder that frustad has used as its --asset-dir",
                       path);
    return check_format(job, folder, path);
}

typedef bool starter(fr_job *job, api_folder *folder, const char *path);

static api_folder *open_with(starter *begin, fr_job *job, const char *path, uint64_t quota) {
    api_folder *folder = fr_alloc_from(NULL, job, 1, sizeof *folder);
    if (!folder)
        return NULL;
    *folder = (api_folder){.root = -1, .incoming = -1, .quota = quota, .lock = PTHREAD_MUTEX_INITIALIZER};
    if (begin(job, folder, path))
        return folder;
    api_folder_close(folder);
    return NULL;
}

api_folder *api_folder_open(fr_job *job, const char *path, uint64_t quota) {
    return open_with(start, job, path, quota);
}

api_folder *api_folder_open_to_read(fr_job *job, const char *path) {
    return open_with(start_reading, job, path, 0);
}

void api_folder_close(api_folder *folder) {
    if (!folder)
        return;
    if (folder->incoming >= 0)
        close(folder->incoming);
    if (folder->root >= 0)
        close(folder->root);
    fr_free(folder);
}
