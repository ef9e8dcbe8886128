#include "base/os_posix.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

bool fail_with_errno(Error *error, const char *path, const char *action)
{
    static const struct {
        int code;
        const char *text;
    } causes[] = {
        {ENOENT, "no such file or folder; check the path"},
        {EACCES, "permission denied; check the permissions of it and its folder"},
        {EPERM, "not permitted; check the permissions of it and its folder"},
        {EROFS, "the file system is read-only; choose another place"},
        {ENOSPC, "the disk is full; free some space"},
        {EDQUOT, "the disk quota is used up; free some space"},
        {EFBIG, "the file would pass the size limit; raise the limit"},
        {ENOTDIR, "part of the path is a file, not a folder; choose another path"},
        {EEXIST, "a file of that name is in the way; choose another path"},
        {EISDIR, "it is a folder; name a file"},
    };
    int code = errno;
    const char *cause = strerror(code);
    for (int i = 0; i < COUNT_OF(causes); i++)
        if (causes[i].code == code)
            cause = causes[i].text;
    error_set(error, "cannot %s: %s", action, cause);
    return FAIL_AT(error, "%s", path);
}

static int64_t nanoseconds(struct timespec time)
{
    return (int64_t)((uint64_t)time.tv_sec * NANOSECONDS + (uint64_t)time.tv_nsec);
}

FileInfo os_file_info(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return (FileInfo){.kind = errno == ENOENT ? FILE_MISSING : FILE_UNREACHABLE};
    FileKind kind = S_ISREG(status.st_mode)   ? FILE_REGULAR
                    : S_ISDIR(status.st_mode) ? FILE_FOLDER
                                              : FILE_SPECIAL;
    return (FileInfo){kind,          (uint64_t)status.st_size,    (uint64_t)status.st_dev,
                      status.st_ino, nanoseconds(status.st_mtim), nanoseconds(status.st_ctim)};
}

FILE *os_open_for_reading(const char *path, Error *error)
{
    FILE *file = NULL;
    if (os_file_info(path).kind == FILE_FOLDER)
        errno = EISDIR;
    else
        file = fopen(path, "rb");
    if (!file)
        fail_with_errno(error, path, "read");
    return file;
}

FILE *os_open_memory(Bytes bytes)
{
    return fmemopen(bytes.data, bytes.size, "rb");
}

bool os_seek(FILE *file, uint64_t offset)
{
    return fseeko(file, (off_t)offset, SEEK_SET) == 0;
}

bool os_list_folder(Arena *arena, const char *path, const char ***names, int *count, Error *error)
{
    *names = NULL;
    *count = 0;
    DIR *folder = opendir(path);
    if (!folder)
        return fail_with_errno(error, path, "list the folder");
    bool ok = true;
    for (const struct dirent *entry; ok && (entry = readdir(folder));) {
        if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0)
            continue;
        *names = arena_grow(arena, *names, *count, sizeof **names);
        const char *name = arena_string(arena, entry->d_name);
        ok = *names && name;
        if (ok)
            (*names)[(*count)++] = name;
    }
    closedir(folder);
    return ok || FAIL_MEMORY(error);
}

bool os_make_folder(const char *path, Error *error)
{
    if (mkdir(path, 0777) == 0)
        return true;
    int code = errno;
    if (os_file_info(path).kind == FILE_FOLDER)
        return true;
    errno = code;
    return fail_with_errno(error, path, "create the folder");
}

void os_touch(const char *path)
{
    utimensat(AT_FDCWD, path, NULL, 0);
}

const char *os_real_path(Arena *arena, const char *path)
{
    char *real = realpath(path, NULL);
    const char *copy = real ? arena_string(arena, real) : NULL;
    free(real);
    return copy;
}

void *os_alloc_pixels(size_t size)
{
    enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };
    void *pixels;
    if (posix_memalign(&pixels, size >= HUGE_PAGE ? HUGE_PAGE : CACHE_LINE, size ? size : 1) != 0)
        return NULL;
#ifdef MADV_HUGEPAGE
    /* Faulting a map in 4 KiB at a time costs about as much as filtering it. */
    if (size >= HUGE_PAGE)
        madvise(pixels, size / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#endif
    return pixels;
}

void os_free_pixels(void *pixels)
{
    free(pixels);
}

uint64_t os_memory_size(void)
{
    uint64_t size = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
    char line[32] = "";
    FILE *file = fopen("/sys/fs/cgroup/memory.max", "r");
    uint64_t granted = file && fgets(line, sizeof line, file) ? strtoull(line, NULL, 10) : 0;
    if (file)
        fclose(file);
    return granted > 0 && granted < size ? granted : size;
}

struct Thread {
    pthread_t handle;
    void (*run)(void *context);
    void *context;
};

static void *thread_main(void *argument)
{
    Thread *thread = argument;
    thread->run(thread->context);
    return NULL;
}

Thread *os_thread_start(void (*run)(void *context), void *context)
{
    Thread *thread = malloc(sizeof *thread);
    if (!thread)
        return NULL;
    *thread = (Thread){.run = run, .context = context};
    if (pthread_create(&thread->handle, NULL, thread_main, thread) == 0)
        return thread;
    free(thread);
    return NULL;
}

void os_thread_join(Thread *thread)
{
    pthread_join(thread->handle, NULL);
    free(thread);
}

int os_core_count(void)
{
#ifdef CPU_COUNT
    cpu_set_t allowed; /* a build farm or a container may grant fewer cores than the machine has */
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return CPU_COUNT(&allowed);
#endif
    return max_int(1, (int)sysconf(_SC_NPROCESSORS_ONLN));
}

struct Monitor {
    pthread_mutex_t mutex;
    pthread_cond_t changed;
};

Monitor *os_monitor_create(void)
{
    Monitor *monitor = malloc(sizeof *monitor);
    if (monitor && pthread_mutex_init(&monitor->mutex, NULL) == 0) {
        if (pthread_cond_init(&monitor->changed, NULL) == 0)
            return monitor;
        pthread_mutex_destroy(&monitor->mutex);
    }
    free(monitor);
    return NULL;
}

void os_monitor_destroy(Monitor *monitor)
{
    if (!monitor)
        return;
    pthread_cond_destroy(&monitor->changed);
    pthread_mutex_destroy(&monitor->mutex);
    free(monitor);
}

void os_lock(Monitor *monitor)
{
    pthread_mutex_lock(&monitor->mutex);
}

void os_unlock(Monitor *monitor)
{
    pthread_mutex_unlock(&monitor->mutex);
}

void os_wait(Monitor *monitor)
{
    pthread_cond_wait(&monitor->changed, &monitor->mutex);
}

void os_wake_all(Monitor *monitor)
{
    pthread_cond_broadcast(&monitor->changed);
}

const char *os_environment(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

bool os_is_terminal(FILE *stream)
{
    return isatty(fileno(stream));
}

double os_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

int64_t os_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return nanoseconds(now);
}

void os_sleep(double seconds)
{
    int64_t total = (int64_t)(seconds * NANOSECONDS);
    nanosleep(&(struct timespec){total / NANOSECONDS, total % NANOSECONDS}, NULL);
}

void os_survive_write_failures(void)
{
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}
