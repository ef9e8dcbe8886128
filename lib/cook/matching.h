/* Sets up matched mips (mip/match.h) for a recipe. */
#ifndef BURNISH_COOK_MATCHING_H
#define BURNISH_COOK_MATCHING_H

#include "cook/signals.h"

/* Prepares what all of a material's walks share. `chains` has an entry for each of
 * matched_textures(), whether or not it is to be built. The matcher starts as {0}, and needs
 * matching_free even after a failure. */
bool matching_begin(Signals *signals, const Chain chains[MOST_TEXTURES], Matcher *matcher,
                    Error *error);
void matching_free(Matcher *matcher);

/* Adapts a copy of that matcher to one walk, over chains of one size. */
bool matching_for_walk(Signals *signals, const Chain *chains, int count, Matcher *matcher,
                       Error *error);

#endif
