/* Undoes PNG's row filters (section 9 of its specification) where the rows lie. */
#ifndef BURNISH_FORMAT_PNG_FILTERS_H
#define BURNISH_FORMAT_PNG_FILTERS_H

#include "base/pool.h"
#include "image/image.h"

/* Bytes to spare before the filtered rows, so that no row overwrites what it has yet to read. */
enum { PNG_MARGIN = 64 };

/* Of all the filtered rows, each of which starts with its filter's number. */
size_t png_filtered_size(const Image *image);

/* On entry `image->pixels` holds the margin and then the filtered rows. On return it
 * starts with the image's pixels. `pool` may be NULL. False for an unknown filter, or without
 * memory. */
bool png_unfilter(Pool *pool, Image *image);

#endif
