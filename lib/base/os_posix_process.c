/* The environment, the clocks and the standard streams. */
#include "base/os_posix.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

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

    /* The next file to be opened would take a closed stream's number, and get what is printed.
     * These face the wrong way, so using them still fails. */
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0)
            open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}
