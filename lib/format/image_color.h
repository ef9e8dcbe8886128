/* Reading an image as colour: through its profile, into linear light with sRGB's primaries.
 * The pixels themselves never change, so the same image can also be read as data. */
#ifndef BURNISH_FORMAT_IMAGE_COLOR_H
#define BURNISH_FORMAT_IMAGE_COLOR_H

#include "base/notes.h"
#include "color/conversion.h"
#include "image/rows.h"

/* {0} is sRGB, or linear for float samples, with straight alpha. */
typedef struct {
    ColorConversion *conversion; /* NULL if none is needed or possible */
    const char *problem;         /* why the file's profile cannot be used, or NULL */
    double share_out_of_gamut;   /* of a grid of texels */
    bool is_premultiplied;
} ImageColor;

/* Fails only for lack of memory. */
bool image_color_create(const ColorDescription *description, const Image *image, ImageColor *color,
                        Error *error);
void image_color_free(ImageColor *color);

/* Says that a profile is used, clips some colours, or cannot be used. */
void image_color_note(const ImageColor *color, NoteFile file, Notes *notes);

/* As rows_of_image with TRANSFER_SRGB. The colour's conversion must outlive the rows. */
const Rows *rows_of_color_image(Arena *arena, Simd simd, const Image *image, ImageColor color,
                                const int *channels, int count);

#endif
