#include "base/os.h"

#include "base/control_groups.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20, MOST_SPARE_PAGES = 1024 };

/* Just before the pixels. */
typedef struct {
    char *start;
    size_t mapped; /* 0 if it came from the heap */
} Origin;

/* Huge pages of freed pixels. Like the heap, this belongs to the whole process. */
static struct {
    pthread_mutex_t lock;
    int users; /* calls of os_begin_pixel_reuse that have not ended */
    int count;
    void *pages[MOST_SPARE_PAGES];
} spare = {.lock = PTHREAD_MUTEX_INITIALIZER};

/* NULL if there is none. */
static void *take_spare_page(void)
{
    pthread_mutex_lock(&spare.lock);
    void *page = spare.count > 0 ? spare.pages[--spare.count] : NULL;
    pthread_mutex_unlock(&spare.lock);
    return page;
}

static void release_spare_pages(void)
{
    for (void *page; (page = take_spare_page());)
        munmap(page, HUGE_PAGE);
}

/* Linux can move a page to another address, so any spare page serves a block of any size. */
#ifdef MREMAP_FIXED

/* Returns how many of the first bytes were kept. */
static size_t keep_spare_pages(char *pixels, size_t size)
{
    size_t kept = 0;
    pthread_mutex_lock(&spare.lock);
    for (; spare.users > 0 && spare.count < MOST_SPARE_PAGES && kept + HUGE_PAGE <= size;
         kept += HUGE_PAGE)
        spare.pages[spare.count++] = pixels + kept;
    pthread_mutex_unlock(&spare.lock);
    return kept;
}

static bool move_page(void *page, void *to)
{
    return mremap(page, HUGE_PAGE, HUGE_PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, to) != MAP_FAILED;
}

#else

static size_t keep_spare_pages(char *pixels, size_t size)
{
    (void)pixels, (void)size;
    return 0;
}

static bool move_page(void *page, void *to)
{
    (void)page, (void)to;
    return false;
}

#endif

static bool fill_with_spare_pages(char *pixels, size_t size)
{
    for (size_t filled = 0; filled + HUGE_PAGE <= size; filled += HUGE_PAGE) {
        void *page = take_spare_page();
        if (!page)
            break;
        if (!move_page(page, pixels + filled)) {
            munmap(page, HUGE_PAGE);
            return false;
        }
    }
    return true;
}

/* The first aligned address with room for the origin before it. */
static char *place_pixels(Origin origin, size_t alignment)
{
    char *pixels = origin.start + alignment - (uintptr_t)origin.start % alignment;
    ((Origin *)(void *)pixels)[-1] = origin;
    return pixels;
}

static void *map_pixels(size_t size)
{
    Origin origin = {.mapped = size + HUGE_PAGE};
    origin.start =
        mmap(NULL, origin.mapped, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (origin.start == MAP_FAILED)
        return NULL;
    char *pixels = place_pixels(origin, HUGE_PAGE);
#ifdef MADV_HUGEPAGE
    /* Faulting a map in 4 KiB at a time costs about as much as filtering it. */
    madvise(pixels, size / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#endif
    if (fill_with_spare_pages(pixels, size))
        return pixels;
    munmap(origin.start, origin.mapped);
    return NULL;
}

/* Large blocks bypass the heap, where each thread would keep its own freed ones: a batch then holds
 * twice the memory that it has in use. */
void *os_alloc_pixels(size_t size)
{
    if (size < HUGE_PAGE) {
        /* The heap cannot use a spare page, so one is given back to make room for a large block. */
        void *start, *page = size >= HUGE_PAGE / 2 ? take_spare_page() : NULL;
        if (page)
            munmap(page, HUGE_PAGE);
        if (posix_memalign(&start, CACHE_LINE, size + CACHE_LINE) != 0)
            return NULL;
        return place_pixels((Origin){.start = start}, CACHE_LINE);
    }
    int earlier_errno = errno;
    void *pixels = map_pixels(size);
    if (pixels)
        return pixels;
    release_spare_pages(); /* they count against a limit on addresses */
    errno = earlier_errno;
    return map_pixels(size);
}

void os_free_pixels(void *pixels)
{
    Origin origin = pixels ? ((Origin *)pixels)[-1] : (Origin){0};
    if (!origin.mapped) {
        free(origin.start);
        return;
    }
    size_t before = (size_t)((char *)pixels - origin.start);
    size_t kept = keep_spare_pages(pixels, origin.mapped - HUGE_PAGE);
    munmap(origin.start, before);
    if (before + kept < origin.mapped)
        munmap((char *)pixels + kept, origin.mapped - before - kept);
}

void os_begin_pixel_reuse(void)
{
    pthread_mutex_lock(&spare.lock);
    spare.users++;
    pthread_mutex_unlock(&spare.lock);
}

void os_end_pixel_reuse(void)
{
    pthread_mutex_lock(&spare.lock);
    bool is_last = --spare.users == 0;
    pthread_mutex_unlock(&spare.lock);
    if (is_last)
        release_spare_pages();
}

size_t os_reusable_size(size_t size)
{
    return size < HUGE_PAGE / 4 ? size : (size + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
}

void os_prepare_pixels(void *pixels, size_t size)
{
#ifdef MADV_POPULATE_WRITE
    /* A page at a time, because the call keeps other threads from mapping memory. */
    int earlier_errno = errno;
    for (size_t done = 0; done + HUGE_PAGE <= size; done += HUGE_PAGE)
        madvise((char *)pixels + done, HUGE_PAGE, MADV_POPULATE_WRITE);
    errno = earlier_errno;
#else
    (void)pixels, (void)size;
#endif
}

static uint64_t within_limit(uint64_t size, rlim_t limit)
{
    return limit < size ? limit : size;
}

uint64_t os_memory_size(void)
{
    struct rlimit addresses = {RLIM_INFINITY, RLIM_INFINITY}, data = addresses;
    getrlimit(RLIMIT_AS, &addresses);
    getrlimit(RLIMIT_DATA, &data);
    uint64_t size = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
    size = within_limit(within_limit(size, addresses.rlim_cur), data.rlim_cur);
    return control_groups_limit_memory(CONTROL_GROUPS_MEMBERSHIP, CONTROL_GROUPS_ROOT, size);
}
