/* Stores a walk's levels with their last row first.
 *
 * A strip can be reversed and encoded at once if its level is a whole number of blocks high. Any
 * other level's blocks straddle the strips, so its rows are gathered and encoded after the walk. */
#ifndef BURNISH_MIP_FLIP_H
#define BURNISH_MIP_FLIP_H

#include "mip/walk.h"

/* Makes room for the levels that must be gathered. Call flip_free even after a failure. */
bool flip_begin(Target *target, Error *error);

/* As texture_encode_strip. `top` counts the rows before they are flipped. */
void flip_encode_strip(const Target *target, int level, int top, Simd simd, const Strip *strip);

/* Encodes the gathered levels. */
bool flip_finish(const Runtime *runtime, Arena *arena, const Target *target, Error *error);

void flip_free(Target *target);

#endif
