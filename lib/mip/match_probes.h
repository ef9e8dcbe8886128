/* The lights and views under which matching compares a texel with the truth. They are placed about
 * the texel's own normal, which is +Z, and are the same for every texel, so they add no noise. */
#ifndef BURNISH_MIP_MATCH_PROBES_H
#define BURNISH_MIP_MATCH_PROBES_H

#include "base/vec3.h"

enum { MOST_PROBES = 16 };

typedef struct {
    Vec3 half, view;
    float twice_vh; /* n.l is this times n.h, less n.v */
    float fresnel;  /* Schlick's share of white, (1 - v.h)^5 */
    float size2;    /* the light's size, as an addition to alpha squared */
    float weight;   /* they add up to 1 */
} Probe;

typedef struct {
    Probe items[MOST_PROBES];
    int count;
} Probes;

/* `count` divides MOST_PROBES. Fewer probes cover the same range, further apart. */
void probes_create(int count, Probes *probes);

#endif
