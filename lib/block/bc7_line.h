/* Chooses the ends of one BC7 line, among the codes and parities that its mode has. */
#ifndef BURNISH_BLOCK_BC7_LINE_H
#define BURNISH_BLOCK_BC7_LINE_H

#include "block/line_search.h"

/* The values that an end may take. */
struct Grid {
    vf largest;        /* code, with the parity bit */
    vf per_code;       /* repeating a code's high bits below it is floor(code * per_code) */
    vf stride;         /* 2 with parity bits, else 1 */
    vmask parities[4]; /* the pairs that are allowed: bit 0 for `from`, and bit 1 for `to` */
    AlphaExtremes alpha;
};

VECTOR_FUNCTION vf code_of(const Grid *grid, vf value)
{
    return value * grid->largest * (1.0f / 255);
}

VECTOR_FUNCTION vf value_of(const Grid *grid, vf code)
{
    return v_round(code * grid->per_code - 0.498f);
}

/* The nearest value of one parity to a code that need not be whole. */
VECTOR_FUNCTION vf snap(const Grid *grid, vf code, float parity)
{
    vf per_stride = 1.5f - 0.5f * grid->stride;
    code = v_min(v_at_least(code - parity, 0), grid->largest + 1.0f - grid->stride);
    return value_of(grid, v_round(code * per_stride) * grid->stride + parity);
}

/* Tries the codes on both sides of the least-squares first end, each with its best second end. */
VECTOR_FUNCTION Pair fit_pair(const Grid *grid, const Sums *sums, const Shape *shape, int c,
                              int parities)
{
    ChannelFit fit = channel_fit(sums, shape, c);
    vf code = code_of(grid, ideal_from(&fit));
    Pair pairs[2];
    for (int side = 0; side < 2; side++) {
        vf from = snap(grid, code + ((float)side - 0.5f) * grid->stride, (float)(parities & 1));
        vf to = snap(grid, code_of(grid, ideal_to(&fit, from)), (float)(parities >> 1));
        pairs[side] = make_pair(&fit, from, to);
    }
    return better_pair(pairs[0], pairs[1]);
}

/* Takes the ends out to 0 and 255 where texels have those. A parity may not allow that. */
VECTOR_FUNCTION Pair pin_alpha(const Grid *grid, Pair pair, int parities)
{
    vmask rises = v_less(pair.from, pair.to);
    vf *ends[] = {&pair.from, &pair.to};
    for (int end = 0; end < 2; end++) {
        vmask is_high = end ? rises : v_not(rises);
        vmask pinned = (is_high & grid->alpha.has_solid) | (v_not(is_high) & grid->alpha.has_clear);
        vf wanted = v_keep(is_high, v_splat(255)),
           value = snap(grid, code_of(grid, wanted), (float)(parities >> end & 1));
        *ends[end] = v_select(pinned, value, *ends[end]);
        pair.error += v_keep(pinned, v_abs(value - wanted) * 1e6f);
    }
    return pair;
}

VECTOR_FUNCTION Ends fit_ends_as(const Block *block, const Part *part, const Grid *grid,
                                 const Sums *sums, int channels)
{
    (void)block;
    Shape shape = shape_of(sums);
    Ends best = {0};
    vf least = v_splat(1e30f);
    for (int parities = 0; parities < 4; parities++) {
        if (!v_any(grid->parities[parities]))
            continue;
        Ends ends = {0};
        vf error = {0};
        FOR_EACH_CHANNEL (c, channels) {
            Pair pair = fit_pair(grid, sums, &shape, c, parities);
            pair = c == ALPHA ? pin_alpha(grid, pair, parities) : pair;
            ends.from[c] = pair.from;
            ends.to[c] = pair.to;
            error += pair.error * part->weights[c];
        }
        vmask better = grid->parities[parities] & v_less(error, least);
        keep_ends(&best, better, &ends);
        least = v_select(better, error, least);
    }
    return best;
}

static Ends fit_ends(const Block *block, const Part *part, const Grid *grid, const Sums *sums)
{
    return WITH_CHANNELS(fit_ends_as, block, part, grid, sums);
}

static Sums measure_ends(const Block *block, const Part *part, const Grid *grid, const Ends *ends)
{
    (void)grid;
    return measure(block, part, ends, NULL);
}

static void move_end(const Grid *grid, vf end[4], int channel, bool up)
{
    vf code = v_round(code_of(grid, end[channel])) + (up ? grid->stride : -grid->stride);
    vmask is_outside = v_below(code, 0) | v_greater(code, grid->largest);
    end[channel] = v_select(is_outside, end[channel], value_of(grid, code));
}

#endif
