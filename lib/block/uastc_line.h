/* Chooses the ends of one UASTC line, among the values of its mode's range. */
#ifndef BURNISH_BLOCK_UASTC_LINE_H
#define BURNISH_BLOCK_UASTC_LINE_H

#include "block/line_search.h"
#include "block/uastc.h"

/* The values that an end may take: see UastcRange. */
struct Grid {
    vf spacing, per_spacing;
    vf last_rank; /* of the values below 128 */
    vf shortfall; /* by how much a value lies below its rank times the spacing, on average */
    vmask is_grey;
    AlphaExtremes alpha;
    AstcBlending blending;
};

/* The grid's nearest value. */
VECTOR_FUNCTION vf snap(const Grid *grid, vf value)
{
    vf from_edge = v_at_least(v_min(value, 255.0f - value), 0);
    vf rank = v_min(v_round((from_edge + grid->shortfall) * grid->per_spacing), grid->last_rank);
    /* Rounds down, with a margin that is less than the smallest fraction which can occur. */
    vf low =
        v_round(rank * grid->spacing + ((UASTC_RANGE_OFFSET + 0.5f) / UASTC_RANGE_UNIT - 0.5f));
    return v_select(v_above(value, 127.5f), 255.0f - low, low);
}

/* Tries the values on both sides of the least-squares first end, each with its best second end. */
VECTOR_FUNCTION Pair fit_pair(const Grid *grid, const Sums *sums, const Shape *shape, int c)
{
    ChannelFit fit = channel_fit(sums, shape, c);
    Pair pairs[2];
    for (int side = 0; side < 2; side++) {
        vf from = snap(grid, ideal_from(&fit) + ((float)side - 0.5f) * grid->spacing);
        pairs[side] = make_pair(&fit, from, snap(grid, ideal_to(&fit, from)));
    }
    return better_pair(pairs[0], pairs[1]);
}

/* Takes the ends out to 0 and 255 where texels have those. Every range holds both. */
VECTOR_FUNCTION Pair pin_alpha(AlphaExtremes alpha, Pair pair)
{
    vmask rises = v_less(pair.from, pair.to);
    vf low = v_keep(v_not(alpha.has_clear), v_min(pair.from, pair.to));
    vf high = v_select(alpha.has_solid, v_splat(255), v_max(pair.from, pair.to));
    return (Pair){v_select(rises, low, high), v_select(rises, high, low), pair.error};
}

VECTOR_FUNCTION void keep_grey(const Grid *grid, vf end[4])
{
    end[RED] = v_select(grid->is_grey, end[GREEN], end[RED]);
    end[BLUE] = v_select(grid->is_grey, end[GREEN], end[BLUE]);
}

static Ends fit_ends(const Block *block, const Part *part, const Grid *grid, const Sums *sums)
{
    (void)part;
    Shape shape = shape_of(sums);
    Ends ends = {0};
    FOR_EACH_CHANNEL (c, block->channels) {
        Pair pair = fit_pair(grid, sums, &shape, c);
        pair = c == ALPHA ? pin_alpha(grid->alpha, pair) : pair;
        ends.from[c] = pair.from;
        ends.to[c] = pair.to;
    }
    keep_grey(grid, ends.from);
    keep_grey(grid, ends.to);
    return ends;
}

static Sums measure_ends(const Block *block, const Part *part, const Grid *grid, const Ends *ends)
{
    return measure(block, part, ends, &grid->blending);
}

static void move_end(const Grid *grid, vf end[4], int channel, bool up)
{
    vf step = 1.1f * grid->spacing; /* the gaps are uneven, and this passes the middle of any */
    end[channel] = snap(grid, end[channel] + (up ? step : -step));
    keep_grey(grid, end);
}

#endif
