/* Blurs a sky by a lobe: each texel is the mean of the sky weighted by D(h) * max(n.l, 0).
 *
 * A fixed number of samples misses small bright lights. This gathers all of the sky instead, from a
 * tree of patches that are finer where the lobe or the light changes fast. */
#ifndef BURNISH_LIGHT_PREFILTER_H
#define BURNISH_LIGHT_PREFILTER_H

#include "base/runtime.h"
#include "light/cube.h"
#include "shading/gloss.h"

/* Part of the sky. The weight depends on a cosine, which is linear in direction, so taking it at a
 * patch's mean direction is right to first order, and exact for a point of light. */
typedef struct {
    Vec3 energy;     /* radiance times solid angle */
    Vec3 light_mean; /* of its directions, weighted by their light; not normalised */
    Vec3 area_mean;  /* the same by solid angle, for the weights' total */
    float solid_angle;
    float unevenness; /* roughly, the share of its light that is not spread evenly */
} Patch;

/* A quadtree on each face. Level k has 2^k patches a side. */
typedef struct {
    Patch *levels[MOST_LEVELS];
    int depth;
    float mean_radiance; /* the sum of its channels */
} SkyTree;

/* The cube's size must be a power of two. */
bool sky_tree_build(const Runtime *runtime, const Cube *sky, SkyTree *tree, Error *error);
void sky_tree_free(SkyTree *tree);

/* GGX with an alpha2 of 1 is the cosine lobe, and gives the diffuse cube. */
bool prefilter(const Runtime *runtime, const SkyTree *tree, LobeModel model, float alpha2, int size,
               Cube *cube, Error *error);

/* Where the lobe is well within one of the sky's texels, the texel's own mean is the blur. */
bool prefilter_or_resize(const Runtime *runtime, const Cube *sky, const SkyTree *tree,
                         LobeModel model, float alpha2, int size, Cube *cube, Error *error);

/* In radians of light direction. For Blinn-Phong it is the bell's deviation, 2 / sqrt(power). */
float lobe_width(LobeModel model, float alpha2);

typedef struct Profile Profile;

/* The lobe that one of a chain's levels is blurred by. */
float level_alpha2(const Profile *profile, int level, int levels);

/* A whole chain, whose blur follows the profile's curve. Starts as {0}. */
typedef struct {
    Cube levels[MOST_LEVELS];
    int count;
} CubeChain;

bool prefilter_chain(const Runtime *runtime, const Cube *sky, const SkyTree *tree,
                     const Profile *profile, int size, int levels, CubeChain *chain, Error *error);
void cube_chain_free(CubeChain *chain);

#endif
