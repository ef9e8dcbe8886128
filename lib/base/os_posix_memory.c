#include "base/os.h"

#include "base/control_groups.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

/* Just before the pixels. */
typedef struct {
    void *start;
    size_t mapped; /* 0 if it came from the heap */
} Origin;

/* Large blocks bypass the heap, where each thread would keep its own freed ones: a batch then holds
 * twice the memory that it has in use. */
void *os_alloc_pixels(size_t size)
{
    size_t alignment = size >= HUGE_PAGE ? HUGE_PAGE : CACHE_LINE;
    Origin origin = {.mapped = size >= HUGE_PAGE ? size + alignment : 0};
    if (origin.mapped)
        origin.start =
            mmap(NULL, origin.mapped, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (origin.mapped ? origin.start == MAP_FAILED
                      : posix_memalign(&origin.start, alignment, size + alignment) != 0)
        return NULL;

    void *pixels = (char *)origin.start + alignment - (uintptr_t)origin.start % alignment;
    ((Origin *)pixels)[-1] = origin;
#ifdef MADV_HUGEPAGE
    /* Faulting a map in 4 KiB at a time costs about as much as filtering it. */
    if (origin.mapped)
        madvise(pixels, size / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#endif
    return pixels;
}

void os_free_pixels(void *pixels)
{
    Origin origin = pixels ? ((Origin *)pixels)[-1] : (Origin){0};
    if (origin.mapped)
        munmap(origin.start, origin.mapped);
    else
        free(origin.start);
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
