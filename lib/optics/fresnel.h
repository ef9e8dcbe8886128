/* Reflection at a smooth boundary. */
#ifndef BURNISH_OPTICS_FRESNEL_H
#define BURNISH_OPTICS_FRESNEL_H

/* The metallic workflow's F0 for everything that is not metal: an index of 1.5. */
#define DIELECTRIC_F0 0.04f

/* Where Schlick's approximation is furthest from a metal: about 82 degrees (Hoffman 2019). */
#define F82_COSINE (1.0 / 7)

/* Of unpolarised light, for the index n + ki relative to the outer medium's. */
double fresnel_exact(double n, double k, double cosine);

double fresnel_schlick(double f0, double cosine);

#endif
