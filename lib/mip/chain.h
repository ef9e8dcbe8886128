/* Builds mip chains and encodes them, in strips.
 *
 * Each level is averaged from the level above as it was carried, in float, and never from what was
 * stored: not from a renormalised normal, a corrected gloss or a quantised colour. */
#ifndef BURNISH_MIP_CHAIN_H
#define BURNISH_MIP_CHAIN_H

#include "block/texture.h"
#include "image/resample.h"
#include "mip/match.h"

/* What one channel of a texture holds: a plane of a finished signal, or else a constant. */
typedef struct {
    const Signal *signal;
    int plane;
    float constant;
} Channel;

/* One texture to build. */
typedef struct {
    Channel channels[4];
    int width, height; /* no less than any signal's, to which smaller ones are enlarged */
    Edges edges;
    int skipped_levels; /* 1 for a texture at half size */
    int levels;         /* 0 for all, down to 1x1 */
    PixelFormat format;
    bool srgb;
    bool flip; /* store each level's last row first. texture_decode undoes this. */
    EncodeOptions encoding;
} Chain;

/* Enlarges the chain's size to that of its largest signal. */
void chain_fit_signals(Chain *chain);

/* Skips levels until no side of the first is longer than `max_size`, unless that is 0. */
void chain_limit_size(Chain *chain, int max_size);

/* Enough for every texture of a profile and an uncompressed copy of each, and for their signals. */
enum { MOST_CHAINS = 32, MOST_SIGNALS = 32 };

/* Builds chains that have the same size and edges in one pass: they walk down their levels
 * together, and signals that carry the same rows are read, averaged and finished only once.
 * `matcher` may be NULL. The caller frees the textures, of which there are none after a failure. */
bool chains_build(const Runtime *runtime, const Chain *chains, int count, const Matcher *matcher,
                  Texture *textures, Error *error);

bool chain_build(const Runtime *runtime, const Chain *chain, Texture *texture, Error *error);

/* Encodes four planes of stored values, as they are, into one level of an allocated texture. */
bool level_encode(const Runtime *runtime, const Rows *rows, const EncodeOptions *options,
                  Texture *texture, int face, int level, Error *error);

#endif
