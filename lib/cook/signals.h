/* Turns a recipe's textures into chains of signals. Textures that need the same quantity get the
 * same signal, so that a walk down their levels computes it once. */
#ifndef BURNISH_COOK_SIGNALS_H
#define BURNISH_COOK_SIGNALS_H

#include "cook/cook.h"
#include "mip/chain.h"

/* Starts with only its recipe and its surface set. The signals live in the surface's arena. */
typedef struct {
    const Recipe *recipe;
    Surface surface;
    const Signal *plain[QUANTITY_COUNT];
    const Signal *weighted[QUANTITY_COUNT]; /* colours, weighted by opacity */
    const Signal *lobes;                    /* the normal with the gloss */
    float alpha_cutoff; /* as stated or found, once a texture that holds the opacity is described */
} Signals;

/* Sets the texture's notes and `is_cut_out`, and describes its chain. */
bool signals_describe_chain(Signals *signals, int texture, CookedTexture *cooked, Chain *chain,
                            Error *error);

/* NULL on failure, as in surface.h. */
const Signal *signals_lobes(Signals *signals, MipMethod method);

#endif
