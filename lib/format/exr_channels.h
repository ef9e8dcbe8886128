/* Finds the picture among an OpenEXR file's named channels. */
#ifndef BURNISH_FORMAT_EXR_CHANNELS_H
#define BURNISH_FORMAT_EXR_CHANNELS_H

#include "base/error.h"

#include <openexr.h>

typedef struct {
    int count;                /* of the image's channels */
    int sources[4];           /* the file's channel for each, or -1 for one that is left zero */
    bool is_luminance_chroma; /* red, green and blue hold RY, Y and BY */
    bool has_other_layers;    /* with pictures of their own */
    bool follows_named_layer; /* it is the base layer, and another picture's channels come first */
} ExrChoice;

bool exr_choose_channels(const exr_attr_chlist_t *list, ExrChoice *choice, Error *error);

#endif
