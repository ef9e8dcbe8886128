/* Decides when `cook --watch` cooks again. It polls, which works on network drives too. */
#ifndef BURNISH_PIPELINE_WATCH_H
#define BURNISH_PIPELINE_WATCH_H

#include "base/hash.h"

typedef struct {
    Hash cooked;        /* the sources' fingerprint when they were last cooked */
    Hash seen;          /* and at the last poll */
    int unsteady_polls; /* since the last cook, how many found the sources still changing */
    double poll_began, poll_seconds;
} Watch;

/* Take the fingerprint before the first cook, so that a change during that cook is noticed. */
Watch watch_begin(Hash fingerprint);

/* Sleeps until the next poll is due. Then find the sources again, and call watch_should_cook. */
void watch_wait(Watch *watch);

/* A change is cooked once two polls in a row agree, or when it has gone on for too long. A file
 * that is still half-written then fails to cook, and is tried again when it next changes. */
bool watch_should_cook(Watch *watch, Hash fingerprint);

#endif
