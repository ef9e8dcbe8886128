/* A quantity on its way down a mip chain: the planes that may be averaged, and how to finish a row
 * of those averages into the values that a texture stores.
 *
 * Like Rows, a constructor gives NULL if memory runs out or an input is NULL. */
#ifndef BURNISH_MIP_SIGNAL_H
#define BURNISH_MIP_SIGNAL_H

#include "image/resample.h"
#include "mip/lobes.h"

typedef enum {
    METHOD_TOKSVIG, /* widen each lobe by the spread of the normals beneath it */
    METHOD_PLAIN,   /* renormalise the normal and average the gloss */
    METHOD_FIT,     /* the one lobe that best overlaps those beneath it */
    METHOD_MATCH, /* colour, metallic and lobe together, for the least shading error: see match.h */
} MipMethod;

extern const Names MIP_METHOD_NAMES;

typedef struct {
    MipMethod method;
    LobeModel model;
    GlossEncoding stored;
} LobeOptions;

/* A finishing kernel's parameters. */
typedef struct {
    int planes; /* finished ones, at most four */
    bool kaiser;
    float alpha_scale; /* the chain sets it for each level */
    LobeOptions lobes;
} SignalSettings;

typedef struct {
    const Rows *carried;
    /* A bit for each plane that uses Kaiser's filter, and for each that keeps the least value
     * beneath it. The others use the box filter. */
    uint32_t kaiser_planes, lowest_planes;
    RowKernel *finish;
    SignalSettings settings;
    bool to_srgb;       /* it is finished as linear light, and stored through the sRGB curve */
    float alpha_cutoff; /* above zero for an alpha that keeps its alpha-test coverage */
} Signal;

typedef struct {
    Filter filter;
    Edges edges;
    bool to_srgb; /* store sRGB, not linear light */
} ColorOptions;

/* Finishes as RGB, from linear RGB. With `alpha`, which may be NULL, colour is weighted by it. */
const Signal *signal_color(Arena *arena, Simd simd, const Rows *linear, const Rows *alpha,
                           const ColorOptions *options);

/* The same colour for another texture, which may store it the other way. */
const Signal *signal_stored_as(Arena *arena, const Signal *color, bool to_srgb);

/* Finishes as it is carried. With a cutoff, the rows are one plane of alpha. */
const Signal *signal_data(Arena *arena, Simd simd, const Rows *rows, Filter filter,
                          float alpha_cutoff);

/* Finishes as the normal in three planes of 0-1, then the gloss. `normals` are unit vectors, and
 * `gloss` is in the stored encoding. Always box-filtered: the mean of unit vectors must not ring.
 */
const Signal *signal_lobes(Arena *arena, Simd simd, const Rows *normals, const Rows *gloss,
                           Edges edges, const LobeOptions *options);

/* The top level of a signal from signal_lobes. The caller frees its image. */
bool signal_top_lobes(const Runtime *runtime, const Signal *signal, Lobes *lobes, Error *error);

#endif
