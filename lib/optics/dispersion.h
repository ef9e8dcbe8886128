/* The nine formulas of refractiveindex.info (Polyanskiy, "Dispersion formulas", 2014). */
#ifndef BURNISH_OPTICS_DISPERSION_H
#define BURNISH_OPTICS_DISPERSION_H

enum { DISPERSION_FORMULAS = 9, MOST_COEFFICIENTS = 41 };

/* c[1] is the document's C1, and those not given are zero. NaN where there is no real index. */
double dispersion_index(int formula, const double c[MOST_COEFFICIENTS + 1], double wavelength_um);

#endif
