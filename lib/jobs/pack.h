/* One image, or channels of several, to a GPU texture. */
#ifndef BURNISH_JOBS_PACK_H
#define BURNISH_JOBS_PACK_H

#include "cook/settings.h"
#include "pipeline/texture_output.h"

typedef struct {
    Map image;       /* may be absent */
    Map channels[4]; /* each replaces that channel of the image */
    Content content;
    int format; /* negative for the content's default */
    bool one_bit_alpha;
    bool separate_alpha; /* alpha is data, not opacity, so colour is not weighted by it */
    const char *output;
    Texture *kept; /* if set, gets the texture, and `output` only names it */
} PackRequest;

bool pack_texture(const Runtime *runtime, const Settings *settings, const PackRequest *request,
                  Job *job, Error *error);

#endif
