/* Part of rdo_kernels.c: one part of one block, and fitting lines to it.
 *
 * Here a lane holds a texel, unlike in lib/block, because each block depends on the one before.
 * Sums over a block are added in one fixed order, so the vectors' width cannot change them. */
#ifndef BURNISH_SIZE_RDO_BLOCK_H
#define BURNISH_SIZE_RDO_BLOCK_H

#include "base/vector_math.h"
#include "size/rdo_band.h"

/* One number for each texel. */
typedef struct {
    _Alignas(64) float at[BLOCK_TEXELS];
} Plane;

typedef struct {
    Plane planes[4];
} Texels;

/* What the part should show. */
typedef struct {
    Texels wanted;
    float weights[4];
    float sums[4];
    int channels;
    bool normals;
} Target;

typedef float Quad __attribute__((vector_size(16)));

VECTOR_FUNCTION float plane_sum(const Plane *plane)
{
    Quad quads[4];
    memcpy(quads, plane->at, sizeof quads);
    Quad sum = (quads[0] + quads[2]) + (quads[1] + quads[3]);
    return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

VECTOR_FUNCTION float plane_least(const Plane *plane)
{
    vf least = v_load(plane->at);
    for (int i = LANES; i < BLOCK_TEXELS; i += LANES)
        least = v_min(least, v_load(plane->at + i));
    for (int count = LANES; count > 1; count /= 2)
        least = v_min(v_evens(least, least), v_odds(least, least));
    return least[0];
}

VECTOR_FUNCTION float plane_dot(const Plane *a, const Plane *b)
{
    Plane products;
    FOR_EACH_VECTOR (i, BLOCK_TEXELS)
        v_store(products.at + i, v_load(a->at + i) * v_load(b->at + i));
    return plane_sum(&products);
}

/* The variance that can hide an error. In a colour, that is only half of what is left once the
 * block's own slope is taken out. */
VECTOR_FUNCTION float masking_of(const Plane *plane, float sum, bool is_color)
{
    static const Plane across = {{-3, -1, 1, 3, -3, -1, 1, 3, -3, -1, 1, 3, -3, -1, 1, 3}};
    static const Plane down = {{-3, -3, -3, -3, -1, -1, -1, -1, 1, 1, 1, 1, 3, 3, 3, 3}};
    const float length2 = 80; /* of each of those */
    float left = plane_dot(plane, plane) - sum * sum / BLOCK_TEXELS;
    if (is_color) {
        float x = plane_dot(plane, &across), y = plane_dot(plane, &down);
        left = 0.5f * (left - (x * x + y * y) / length2);
    }
    return left > 0 ? left / BLOCK_TEXELS : 0;
}

/* A shader normalises a normal, so its stored length is no error. */
VECTOR_FUNCTION void normalise_codes(vf codes[4])
{
    const float middle = 127.5f;
    vf3 normal = v3_normalize((vf3){codes[0] - middle, codes[1] - middle, codes[2] - middle});
    codes[0] = middle * normal.x + middle;
    codes[1] = middle * normal.y + middle;
    codes[2] = middle * normal.z + middle;
}

VECTOR_FUNCTION float distortion_in(const Target *target, const Texels *shown, int channels,
                                    bool normals)
{
    Plane squares;
    FOR_EACH_VECTOR (i, BLOCK_TEXELS) {
        vf codes[4] = {{0}}, sum = {0};
        for (int c = 0; c < channels; c++)
            codes[c] = v_load(shown->planes[c].at + i);
        if (normals)
            normalise_codes(codes);
        for (int c = 0; c < channels; c++) {
            vf miss = codes[c] - v_load(target->wanted.planes[c].at + i);
            sum += target->weights[c] * miss * miss;
        }
        v_store(squares.at + i, sum);
    }
    return plane_sum(&squares);
}

/* With constants, the compiler unrolls each case. */
VECTOR_FUNCTION float distortion_of(const Target *target, const Texels *shown)
{
    if (target->channels == 1)
        return distortion_in(target, shown, 1, false);
    if (target->channels == 3)
        return target->normals ? distortion_in(target, shown, 3, true)
                               : distortion_in(target, shown, 3, false);
    return target->normals ? distortion_in(target, shown, 4, true)
                           : distortion_in(target, shown, 4, false);
}

VECTOR_FUNCTION void draw_line(const LineEnds *ends, const Plane *shares, int channels, Texels *out)
{
    for (int c = 0; c < channels; c++)
        FOR_EACH_VECTOR (i, BLOCK_TEXELS)
            v_store(out->planes[c].at + i,
                    v_round(ends->at[0][c] +
                            (ends->at[1][c] - ends->at[0][c]) * v_load(shares->at + i)));
}

/* Where each texel lies along a line. Returns the weighted square of the line's length. */
VECTOR_FUNCTION float project(const Target *target, const LineEnds *ends, Plane *shares)
{
    float pulls[4], length2 = 1e-6f;
    for (int c = 0; c < target->channels; c++) {
        float span = ends->at[1][c] - ends->at[0][c];
        pulls[c] = target->weights[c] * span;
        length2 += pulls[c] * span;
    }
    FOR_EACH_VECTOR (i, BLOCK_TEXELS) {
        vf along = {0};
        for (int c = 0; c < target->channels; c++)
            along += pulls[c] * (v_load(target->wanted.planes[c].at + i) - ends->at[0][c]);
        v_store(shares->at + i, along * (1.0f / length2));
    }
    return length2;
}

/* The ends with the least squared error, for texels at these shares. */
VECTOR_FUNCTION LineEnds fit_ends(const Target *target, const Plane *shares)
{
    float mean = plane_sum(shares) / BLOCK_TEXELS;
    float spread = plane_dot(shares, shares) - BLOCK_TEXELS * mean * mean;
    float per_spread = spread > 1e-4f ? 1 / spread : 0;
    LineEnds ends = {{{0, 0, 0, 255}, {0, 0, 0, 255}}};
    for (int c = 0; c < target->channels; c++) {
        float slope =
            (plane_dot(shares, &target->wanted.planes[c]) - mean * target->sums[c]) * per_spread;
        ends.at[0][c] = target->sums[c] / BLOCK_TEXELS - mean * slope;
        ends.at[1][c] = ends.at[0][c] + slope;
    }
    return ends;
}

/* Each texel's place along the block's principal axis, by power iteration from the channel that
 * varies most. The places have a mean of zero. */
VECTOR_FUNCTION void principal_places(const Target *target, Plane *places)
{
    Texels centred;
    float most = 0;
    *places = (Plane){{0}};
    for (int c = 0; c < target->channels; c++) {
        FOR_EACH_VECTOR (i, BLOCK_TEXELS)
            v_store(centred.planes[c].at + i,
                    v_load(target->wanted.planes[c].at + i) - target->sums[c] / BLOCK_TEXELS);
        float variation = target->weights[c] * plane_dot(&centred.planes[c], &centred.planes[c]);
        if (c == 0 || variation > most) {
            most = variation;
            *places = centred.planes[c];
        }
    }
    for (int round = 0; round < 2 && target->channels > 1; round++) {
        float axis[4];
        for (int c = 0; c < target->channels; c++)
            axis[c] = target->weights[c] * plane_dot(places, &centred.planes[c]) / (most + 1e-9f);
        FOR_EACH_VECTOR (i, BLOCK_TEXELS) {
            vf place = {0};
            for (int c = 0; c < target->channels; c++)
                place += axis[c] * v_load(centred.planes[c].at + i);
            v_store(places->at + i, place);
        }
    }
}

/* The line that just spans the places. */
VECTOR_FUNCTION LineEnds spanning_ends(const Target *target, const Plane *places)
{
    Plane shares;
    FOR_EACH_VECTOR (i, BLOCK_TEXELS)
        v_store(shares.at + i, -v_load(places->at + i));
    float least = plane_least(places), span = -plane_least(&shares) - least;
    FOR_EACH_VECTOR (i, BLOCK_TEXELS)
        v_store(shares.at + i, (v_load(places->at + i) - least) * (1 / (span + 1e-9f)));
    return fit_ends(target, &shares);
}

#endif
