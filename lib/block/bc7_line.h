/* Chooses the ends of one BC7 line, among the codes and parities that its mode has. */
#ifndef BURNISH_BLOCK_BC7_LINE_H
#define BURNISH_BLOCK_BC7_LINE_H

#include "block/bptc_line.h"

/* The values that an end may take. */
typedef struct {
    vf largest;        /* code, with the parity bit */
    vf per_code;       /* repeating a code's high bits below it is floor(code * per_code) */
    vf stride;         /* 2 with parity bits, else 1 */
    vmask parities[4]; /* the pairs that are allowed: bit 0 for `from`, and bit 1 for `to` */
    vmask has_clear, has_solid; /* texels with an alpha of 0 and of 255 */
} Grid;

typedef struct {
    Ends ends;
    vf error;
} Line;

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

typedef struct {
    vf mean_t, t_variance, per_t_variance, per_t_squared, per_count;
} Shape;

typedef struct {
    vf from, to, error;
} Pair;

/* Tries the codes on both sides of the least-squares first end, each with its best second end. The
 * error is less a constant. */
VECTOR_FUNCTION Pair fit_pair(const Grid *grid, const Sums *sums, const Shape *shape, int c,
                              int parities)
{
    vf mean = sums->x[c] * shape->per_count, t_offset = sums->t_x[c] - sums->t * mean;
    vf code = code_of(grid, mean - t_offset * shape->per_t_variance * shape->mean_t);
    Pair pairs[2];
    for (int side = 0; side < 2; side++) {
        vf from = snap(grid, code + ((float)side - 0.5f) * grid->stride, (float)(parities & 1)),
           shift = from - mean;
        vf ideal_to = from + (t_offset - sums->t * shift) * shape->per_t_squared;
        vf to = snap(grid, code_of(grid, ideal_to), (float)(parities >> 1));
        vf span = to - from, bias = shift + shape->mean_t * span;
        pairs[side] =
            (Pair){from, to,
                   sums->count * bias * bias + span * (shape->t_variance * span - 2.0f * t_offset)};
    }
    vmask second = v_less(pairs[1].error, pairs[0].error);
    return (Pair){v_select(second, pairs[1].from, pairs[0].from),
                  v_select(second, pairs[1].to, pairs[0].to),
                  v_min(pairs[1].error, pairs[0].error)};
}

/* Takes the ends out to 0 and 255 where texels have those. A parity may not allow that. */
VECTOR_FUNCTION Pair pin_alpha(const Grid *grid, Pair pair, int parities)
{
    vmask rises = v_less(pair.from, pair.to);
    vf *ends[] = {&pair.from, &pair.to};
    for (int end = 0; end < 2; end++) {
        vmask is_high = end ? rises : v_not(rises);
        vmask pinned = (is_high & grid->has_solid) | (v_not(is_high) & grid->has_clear);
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
    Shape shape = {.per_count = 1.0f / v_at_least(sums->count, 1)};
    shape.mean_t = sums->t * shape.per_count;
    shape.t_variance = v_at_least(sums->t_squared - sums->t * shape.mean_t, 0);
    shape.per_t_variance = v_keep(v_above(shape.t_variance, 1e-3f), 1.0f / shape.t_variance);
    shape.per_t_squared = v_keep(v_above(sums->t_squared, 1e-3f), 1.0f / sums->t_squared);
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

/* Returns the sums for the next fit. */
VECTOR_FUNCTION Sums try_ends(const Block *block, const Part *part, const Ends *ends, Line *best)
{
    Sums sums = measure(block, part, ends);
    keep_ends(&best->ends, v_less(sums.error, best->error), ends);
    best->error = v_min(sums.error, best->error);
    return sums;
}

typedef struct {
    int starts;
    int rounds; /* of fitting and measuring, from each start */
    int nudges; /* rounds of moving each code by one */
} LineEffort;

/* In order of usefulness. Those that leave steps unused let the others fall between coarse ends. */
static const Start STARTS[] = {{0.1f, 0.1f},  {0.5f, 0.5f},  {-0.3f, -0.3f}, {0.5f, -0.3f},
                               {-0.3f, 0.5f}, {0.1f, -0.9f}, {-0.9f, 0.1f},  {-0.9f, -0.9f},
                               {1.0f, 0.1f},  {0.1f, 1.0f}};

/* The fit knows nothing of how decoders round a blend, or of texels that would change places. */
static void nudge(const Block *block, const Part *part, const Grid *grid, Line *best)
{
    for (int move = 0; move < 4 * block->channels; move++) {
        int c = move / 4;
        if (!v_any(v_above(part->weights[c] * best->error, 0)))
            continue;
        Ends ends = best->ends;
        vf *end = move & 2 ? &ends.to[c] : &ends.from[c];
        vf code = v_round(code_of(grid, *end)) + (move & 1 ? grid->stride : -grid->stride);
        *end =
            v_select(v_below(code, 0) | v_greater(code, grid->largest), *end, value_of(grid, code));
        try_ends(block, part, &ends, best);
    }
}

static void improve_line(const Block *block, const Part *part, const Grid *grid, LineEffort effort,
                         Line *best)
{
    vf along[BLOCK_TEXELS];
    WITH_CHANNELS(find_places, block, part, along);
    for (int s = 0; s < effort.starts; s++) {
        Sums sums = WITH_CHANNELS(sums_at_start, block, part, along, STARTS[s]);
        for (int round = 0; round < effort.rounds; round++) {
            Ends ends = fit_ends(block, part, grid, &sums);
            sums = try_ends(block, part, &ends, best);
        }
    }
    for (int round = 0; round < effort.nudges; round++)
        nudge(block, part, grid, best);
}

#endif
