#include "pipeline/watch.h"

#include "base/os.h"

#include <math.h>

#define SHORTEST_WAIT_SECONDS 0.15

enum {
    WAIT_PER_POLL_TIME = 4, /* so polling a large tree takes at most a fifth of the time */
    MOST_UNSTEADY_POLLS = 20
};

Watch watch_begin(Hash fingerprint)
{
    return (Watch){.cooked = fingerprint, .seen = fingerprint};
}

void watch_wait(Watch *watch)
{
    os_sleep(fmax(SHORTEST_WAIT_SECONDS, WAIT_PER_POLL_TIME * watch->poll_seconds));
    watch->poll_began = os_seconds();
}

bool watch_should_cook(Watch *watch, Hash fingerprint)
{
    bool is_steady = hash_equal(fingerprint, watch->seen);
    watch->seen = fingerprint;
    watch->poll_seconds = os_seconds() - watch->poll_began;
    if (hash_equal(fingerprint, watch->cooked))
        return false;
    if (!is_steady && ++watch->unsteady_polls <= MOST_UNSTEADY_POLLS)
        return false;
    watch->cooked = fingerprint;
    watch->unsteady_polls = 0;
    return true;
}
