/* Separable resampling: the weights along one axis, and Rows at other sizes. */
#ifndef BURNISH_IMAGE_RESAMPLE_H
#define BURNISH_IMAGE_RESAMPLE_H

#include "base/names.h"
#include "image/rows.h"

typedef enum {
    FILTER_BOX,    /* each texel weighs what it covers */
    FILTER_KAISER, /* a windowed sinc: sharper, with slight ringing */
    FILTER_LINEAR, /* for enlarging */
} Filter;

typedef enum { EDGES_WRAP, EDGES_CLAMP } Edges;

extern const Names MIP_FILTER_NAMES, EDGES_NAMES;

/* The texel that stands at `position`, which may lie beyond either end. */
int edge_index(int position, int size, Edges edges);

/* Output i is the weighted sum of `count` texels from position first[i] on. */
typedef struct {
    int from_size, to_size;
    int count;
    bool halves;    /* plain means of pairs */
    size_t stride;  /* from one tap to the next in the two arrays below */
    int32_t *index; /* [tap][output], with the edges applied */
    float *weight;  /* [tap][output] */
    int *first;
} Taps;

/* The most taps that halving can need: Kaiser's, from three texels to one. */
enum { MOST_TAPS = 20 };

/* Box and Kaiser take a size to itself or to its next mip. NULL when memory runs out. */
const Taps *taps_create(Arena *arena, int from_size, int to_size, Filter filter, Edges edges);

/* `source` enlarged bilinearly, or itself if it has that size already. */
const Rows *rows_enlarge(Arena *arena, Simd simd, const Rows *source, int width, int height,
                         Edges edges);

/* The next mip of `source`. Each of its rows reads every source row beneath it again. */
const Rows *rows_halve(Arena *arena, Simd simd, const Rows *source, Filter filter, Edges edges);

/* `source` at a size that is no larger: halved while it can be, and then blended bilinearly. */
const Rows *rows_reduce(Arena *arena, Simd simd, const Rows *source, int width, int height,
                        Edges edges);

/* The planes of `first` and then of `second`, each enlarged to hold the other. */
const Rows *rows_stack_enlarged(Arena *arena, Simd simd, const Rows *first, const Rows *second,
                                Edges edges);

#endif
