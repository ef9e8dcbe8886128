/* How far one level of smaller textures is from that level uncompressed, in the tolerance's codes.
 */
#ifndef BURNISH_SIZE_LEVEL_ERROR_H
#define BURNISH_SIZE_LEVEL_ERROR_H

#include "size/subject.h"

/* Random views and lights, which every measurement shares. */
enum { TRIAL_SETS = 1021 };
typedef struct {
    Trials sets[TRIAL_SETS];
} TrialPool;

void trial_pool_draw(TrialPool *pool);

enum { TILES_A_SIDE = 16, TILES = TILES_A_SIDE * TILES_A_SIDE };

typedef struct {
    double whole; /* the shading error */
    /* A mean over the whole would let a label or a scratch be wiped out. So this is the error of
     * the worst 256th of the level, but for rare glints, over how many times the tolerance it may
     * be. */
    double local;
    float of_tiles[TILES]; /* the same for each, row by row */
} LevelError;

/* What has been found in each tile, so that a change to some rows of tiles needs no other. */
typedef struct {
    double squares[TILES], steady_squares[TILES], weights[TILES];
    unsigned known_rows; /* a bit for each */
} TileSums;

/* Texel by texel, at the size of the largest wanted image. A smaller image is read bilinearly. */
LevelError level_shading_error(const SizeSubject *subject, const TrialPool *pool,
                               const LevelImages *wanted, const LevelImages *got, TileSums *sums);

/* The worst RMS error among a texture's channels that the shading error sees too little of:
 * emission, height, opacity and occlusion. Each is divided by how many times the tolerance it may
 * be. */
double unshaded_error(const SizeSubject *subject, int texture, const Image *wanted,
                      const Image *got);

#endif
