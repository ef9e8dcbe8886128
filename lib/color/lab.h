/* CIELAB under D50, as colour charts are published. */
#ifndef BURNISH_COLOR_LAB_H
#define BURNISH_COLOR_LAB_H

#include "color/matrix.h"

/* RGB is linear Rec.709. */
Triple lab_from_rgb(Triple rgb);
Triple lab_to_rgb(Triple lab);

/* CIEDE2000, as Sharma, Wu and Dalal (2005) set it out. About 1 is just visible. */
double lab_difference(Triple first, Triple second);

#endif
