/* An image that is computed a row at a time, on demand.
 *
 * Rows compose into a small graph from decoded files to whatever a texture needs, so that no
 * full-size float image ever exists. Any thread may read any row. Each constructor allocates from
 * an arena, and gives NULL if memory runs out or an input is NULL, so one check covers a graph. */
#ifndef BURNISH_IMAGE_ROWS_H
#define BURNISH_IMAGE_ROWS_H

#include "base/arena.h"
#include "base/runtime.h"
#include "image/image.h"
#include "image/row.h"

enum { MOST_PLANES = 32 };

typedef struct Rows Rows;
struct Rows {
    int width, height, planes;
    size_t scratch_floats; /* what `read` needs, with all that it reads in turn */
    void (*read)(const Rows *rows, int y, Row out, float *scratch);
};

typedef enum { TRANSFER_NONE, TRANSFER_SRGB } Transfer;

/* One plane for each of `channels`. TRANSFER_SRGB decodes integer samples to linear light. The
 * image must outlive the rows. */
const Rows *rows_of_image(Arena *arena, Simd simd, const Image *image, const int *channels,
                          int count, Transfer transfer);

const Rows *rows_of_constant(Arena *arena, int width, int height, const float *values, int count);

/* Rows that lie one after another at `samples`. */
const Rows *rows_of_memory(Arena *arena, int width, int height, int planes, const float *samples);

/* The planes of each part in turn. All parts have one size. */
const Rows *rows_stack(Arena *arena, const Rows *const *parts, int count);

/* `kernel` applied to each row of `source`. The parameters are copied. */
const Rows *rows_apply(Arena *arena, const Rows *source, int planes, RowKernel *kernel,
                       const void *parameters, size_t parameters_size);

const Rows *rows_some_planes(Arena *arena, const Rows *source, int first, int count);

/* The first three planes, or all if there are fewer, through the sRGB curve one way or the other.
 */
const Rows *rows_recurved(Arena *arena, Simd simd, const Rows *source, bool to_srgb);

/* `source` at any size by nearest texel, read `rows_down` of the new rows lower, up to its edge. */
const Rows *rows_nearest(Arena *arena, const Rows *source, int width, int height, int rows_down);

/* The value of each plane at one place. False when memory runs out. */
bool rows_texel(Arena *arena, const Rows *rows, int x, int y, float *values);

/* One thread visits this many rows, in order, before it takes more. */
enum { ROWS_PER_BAND = 16 };

/* Shows every row to `visit`, on all threads. `slot` is below
 * rows_visit_slots(), and no two visits hold the same slot at once. */
typedef void RowVisitor(void *context, int y, Row row, int slot);
bool rows_visit(const Runtime *runtime, const Rows *rows, RowVisitor *visit, void *context,
                Error *error);
int rows_visit_slots(const Runtime *runtime, const Rows *rows);

/* A new image with a channel for each plane. */
bool rows_to_image(const Runtime *runtime, const Rows *rows, SampleType type, Image *image,
                   Error *error);

/* The share of one plane's samples that are at least `threshold`. */
bool rows_share_at_least(const Runtime *runtime, const Rows *rows, int plane, float threshold,
                         double *share, Error *error);

#endif
