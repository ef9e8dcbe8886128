/* The Fresnel terms of shading/formulas.inl, in the double precision that spectra need. */
#include "optics/fresnel.h"

#include "base/common.h"

#include <math.h>

typedef double FLOAT;
typedef struct BurnishAngles BurnishAngles;
typedef struct BurnishReflector BurnishReflector;

#define FORMULA static inline
#define BURNISH_PI PI
#define min(a, b) fmin(a, b)
#define max(a, b) fmax(a, b)
/* A shading language cannot cast a parameter to void. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-parameter"
#include "shading/formulas.inl"
#pragma GCC diagnostic pop

double fresnel_exact(double n, double k, double cosine)
{
    /* An index of 1 is no boundary and reflects nothing, but edge on the formula is 0 / 0. */
    if (n == 1 && k == 0 && cosine == 0)
        return 0;
    return fmax(0, burnish_fresnel_exact(cosine, (BurnishReflector){.n = n, .k = k}));
}

double fresnel_schlick(double f0, double cosine)
{
    return burnish_fresnel_schlick(cosine, (BurnishReflector){.f0 = f0});
}
