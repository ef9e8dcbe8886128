/* What kind of image some pixels look like: a normal map, a picture, a grey map, packed channels.
 */
#ifndef BURNISH_DISCOVER_APPEARANCE_H
#define BURNISH_DISCOVER_APPEARANCE_H

#include "image/image.h"

/* Stored by appearance_cache.c, whose signature must change when these tests do. */
typedef struct {
    bool is_grey;
    bool is_picture;         /* it has colour, and its channels rise and fall together */
    bool may_be_normal;      /* even a flat, unnormalised or two-channel one */
    bool is_normal;          /* beyond doubt: unit vectors that lean every way around +Z */
    bool is_bluish;          /* as a normal map still is after a wrong transfer function */
    bool is_dark;            /* nearly black on average */
    bool is_mostly_middling; /* as sRGB, too bright for a dielectric's F0 and too dark for a metal's
                              */
    bool is_mostly_high;     /* as sRGB, too bright for a dielectric's F0 */
    bool varies[4];          /* for each channel */
    bool is_bright[4];       /* above half on average */
    bool is_cut_out[4];      /* nearly all black or white, with some black */
} Appearance;

/* Looks at a few thousand texels. */
Appearance image_appearance(const Image *image);

#endif
