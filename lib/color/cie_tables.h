/* The CIE's published figures (CIE 15, "Colorimetry") at 5 nm, as colord 1.4 carries them. */
#ifndef BURNISH_COLOR_CIE_TABLES_H
#define BURNISH_COLOR_CIE_TABLES_H

enum { CIE_STEP_NM = 5, CIE_SAMPLES = 95, CIE_SHORT_FIRST_NM = 380, CIE_SHORT_SAMPLES = 81 };

/* From 360 nm. */
extern const float CIE_OBSERVERS[2][3][CIE_SAMPLES];
extern const float CIE_D65[CIE_SAMPLES];

/* From 380 nm to 780 nm. */
extern const float CIE_D50[CIE_SHORT_SAMPLES], CIE_F2[CIE_SHORT_SAMPLES],
    CIE_F11[CIE_SHORT_SAMPLES];

#endif
