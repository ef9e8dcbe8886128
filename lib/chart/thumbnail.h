#ifndef BURNISH_CHART_THUMBNAIL_H
#define BURNISH_CHART_THUMBNAIL_H

#include "image/rows.h"

/* The first mip of one or three planes that fits in `largest` a side, as 8-bit RGBA. Colour is
 * linear, and comes out as sRGB. */
bool thumbnail_of(const Runtime *runtime, const Rows *rows, bool is_color, int largest,
                  Image *image, Error *error);

#endif
