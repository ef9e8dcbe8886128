/* Builds a texture's mip chain and encodes it, in strips.
 *
 * Each level is averaged from the level above as it was carried, in float, and never from what was
 * stored: not from a renormalised normal, a corrected gloss or a quantised colour. */
#ifndef BURNISH_MIP_CHAIN_H
#define BURNISH_MIP_CHAIN_H

#include "block/texture.h"
#include "image/resample.h"
#include "mip/signal.h"

/* What one channel of the texture holds: a plane of a finished signal, or else a constant. */
typedef struct {
    const Signal *signal;
    int plane;
    float constant;
} Channel;

typedef struct {
    Channel channels[4];
    int width, height; /* no less than any signal's, to which smaller ones are enlarged */
    Edges edges;
    int skipped_levels; /* 1 for a texture at half size */
    int levels;         /* 0 for all, down to 1x1 */
    PixelFormat format;
    bool srgb;
    EncodeOptions encoding;
} Chain;

/* Sets the size to that of the largest signal, and to no less than it is. */
void chain_fit_signals(Chain *chain);

bool chain_build(const Runtime *runtime, const Chain *chain, Texture *texture, Error *error);

/* Encodes four planes of stored values, as they are, into one level of an allocated texture. */
bool level_encode(const Runtime *runtime, const Rows *rows, const EncodeOptions *options,
                  Texture *texture, int face, int level, Error *error);

#endif
