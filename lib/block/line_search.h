/* What BC7 and UASTC share: both cut a block of 8-bit texels into parts, and search for each part's
 * line by turns of placing its texels and fitting its ends.
 *
 * A file that includes this defines `struct Grid`, the values that an end may take, and the three
 * functions that are declared below. */
#ifndef BURNISH_BLOCK_LINE_SEARCH_H
#define BURNISH_BLOCK_LINE_SEARCH_H

#include "block/bptc_partitions.h"

typedef struct Grid Grid;

/* The best ends on the grid for texels at the places that the sums describe. */
static Ends fit_ends(const Block *block, const Part *part, const Grid *grid, const Sums *sums);

/* As `measure`, with the format's own rounding. */
static Sums measure_ends(const Block *block, const Part *part, const Grid *grid, const Ends *ends);

/* Moves one channel of an end to the next value up or down, where the grid has one. */
static void move_end(const Grid *grid, vf end[4], int channel, bool up);

typedef struct {
    Ends ends;
    vf error;
} Line;

/* How a part's texels lie along its line. */
typedef struct {
    vf mean_t, t_variance, per_t_variance, per_t_squared, per_count;
} Shape;

VECTOR_FUNCTION Shape shape_of(const Sums *sums)
{
    Shape shape = {.per_count = 1.0f / v_at_least(sums->count, 1)};
    shape.mean_t = sums->t * shape.per_count;
    shape.t_variance = v_at_least(sums->t_squared - sums->t * shape.mean_t, 0);
    shape.per_t_variance = v_keep(v_above(shape.t_variance, 1e-3f), 1.0f / shape.t_variance);
    shape.per_t_squared = v_keep(v_above(sums->t_squared, 1e-3f), 1.0f / sums->t_squared);
    return shape;
}

/* The least-squares problem of one channel's two ends. */
typedef struct {
    const Sums *sums;
    const Shape *shape;
    vf mean, t_offset;
} ChannelFit;

/* One channel of both ends. The error is less a constant. */
typedef struct {
    vf from, to, error;
} Pair;

VECTOR_FUNCTION ChannelFit channel_fit(const Sums *sums, const Shape *shape, int c)
{
    vf mean = sums->x[c] * shape->per_count;
    return (ChannelFit){sums, shape, mean, sums->t_x[c] - sums->t * mean};
}

VECTOR_FUNCTION vf ideal_from(const ChannelFit *fit)
{
    return fit->mean - fit->t_offset * fit->shape->per_t_variance * fit->shape->mean_t;
}

VECTOR_FUNCTION vf ideal_to(const ChannelFit *fit, vf from)
{
    return from + (fit->t_offset - fit->sums->t * (from - fit->mean)) * fit->shape->per_t_squared;
}

VECTOR_FUNCTION Pair make_pair(const ChannelFit *fit, vf from, vf to)
{
    vf span = to - from, bias = (from - fit->mean) + fit->shape->mean_t * span;
    return (Pair){from, to,
                  fit->sums->count * bias * bias +
                      span * (fit->shape->t_variance * span - 2.0f * fit->t_offset)};
}

VECTOR_FUNCTION Pair better_pair(Pair first, Pair second)
{
    vmask is_second = v_less(second.error, first.error);
    return (Pair){v_select(is_second, second.from, first.from),
                  v_select(is_second, second.to, first.to), v_min(second.error, first.error)};
}

/* Whether a part has texels with an alpha of 0, and of 255. They must keep it exactly. */
typedef struct {
    vmask has_clear, has_solid;
} AlphaExtremes;

VECTOR_FUNCTION AlphaExtremes find_alpha_extremes(const Block *block, const Part *part)
{
    AlphaExtremes found = {0};
    for (int i = 0; block->channels == 4 && i < BLOCK_TEXELS; i++) {
        vmask is_member = v_above(part->members[i], 0);
        found.has_clear |= is_member & v_below(block->texels[i][ALPHA], 0.5f);
        found.has_solid |= is_member & v_above(block->texels[i][ALPHA], 254.5f);
    }
    return found;
}

/* Returns the sums for the next fit. */
VECTOR_FUNCTION Sums try_ends(const Block *block, const Part *part, const Grid *grid,
                              const Ends *ends, Line *best)
{
    Sums sums = measure_ends(block, part, grid, ends);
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
        move_end(grid, move & 2 ? ends.to : ends.from, c, move & 1);
        try_ends(block, part, grid, &ends, best);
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
            sums = try_ends(block, part, grid, &ends, best);
        }
    }
    for (int round = 0; round < effort.nudges; round++)
        nudge(block, part, grid, best);
}

/* A mode, its way of cutting the block into parts, and the line of each part. */
typedef struct {
    vf mode, cut, error;
    Line lines[MOST_SUBSETS];
} Choice;

/* Gives each channel its weight in part `index`. In `has_lone` lanes, part 1 is the lone channel,
 * and part 0 is the others. `exists` is 0 where the mode has no such part, and otherwise 1. */
VECTOR_FUNCTION void weigh_channels(const Block *block, vmask opaque, vmask has_lone,
                                    vf lone_channel, vf exists, int index, Part *part)
{
    FOR_EACH_CHANNEL (c, 4) {
        vmask is_lone = v_equal(lone_channel, (float)c);
        vmask left_out = (has_lone & (index == 1 ? v_not(is_lone) : is_lone)) |
                         (c == ALPHA ? opaque : (vmask){0});
        part->weights[c] = v_keep(v_not(left_out), exists * block->weights[c]);
    }
}

static void keep_better(Choice *best, vmask allowed, const Choice *other)
{
    vmask better = allowed & v_less(other->error, best->error);
    best->mode = v_select(better, other->mode, best->mode);
    best->cut = v_select(better, other->cut, best->cut);
    best->error = v_select(better, other->error, best->error);
    for (int index = 0; index < MOST_SUBSETS; index++) {
        keep_ends(&best->lines[index].ends, better, &other->lines[index].ends);
        best->lines[index].error =
            v_select(better, other->lines[index].error, best->lines[index].error);
    }
}

/* The blocks in the lanes, and what every mode needs to know of them. */
typedef struct {
    Block block;
    vmask opaque;
    vf spread; /* the squared distances from the mean */
    MomentTable moments;
    Spread spreads[PARTITIONS];       /* of the patterns that were last ranked */
    int spread_subsets, spread_count; /* which those were */
} Search;

static void load_block(const Strip *strip, int first, Search *search)
{
    Block *block = &search->block;
    vf plane[BLOCK_TEXELS], lowest = v_splat(255);
    for (int c = 0; c < 4; c++) {
        load_channel(strip, c, first, 255.0f, plane);
        FOR_EACH_TEXEL (i)
            block->texels[i][c] = v_clamp(plane[i], 0, 255);
    }
    FOR_EACH_TEXEL (i) {
        vf *texel = block->texels[i];
        vmask is_extreme = v_above(v_abs(texel[ALPHA] - 127.5f), 127);
        texel[ALPHA] = v_select(is_extreme, v_round(texel[ALPHA]), texel[ALPHA]);
        block->alpha_weights[i] = v_select(is_extreme, v_splat(1e8f), v_splat(1));
        lowest = v_min(lowest, texel[ALPHA]);
        if (!block->normals)
            continue;
        vf3 direction =
            v3_normalize((vf3){texel[RED] - 127.5f, texel[GREEN] - 127.5f, texel[BLUE] - 127.5f});
        memcpy(block->directions[i], &direction, sizeof direction);
    }
    search->opaque = v_above(lowest, 254.5f);
    search->spread_subsets = 0;
    block->channels = v_any(v_not(search->opaque)) ? 4 : 3;
    center_block(block);
    WITH_CHANNELS(tabulate_moments, block, &search->moments);
    vf spread = {0};
    for (int c = 0; c < block->channels; c++)
        spread += search->moments.whole.of[block->channels + c * (c + 3) / 2];
    search->spread = spread;
}

/* With a channel on a line of its own, the spread of the rest and of that channel. */
VECTOR_FUNCTION void spread_without(const Block *block, const Moments *whole, int c, Spread *rest,
                                    Spread *lone, int channels)
{
    (void)block;
    *rest = spread_of(whole, BLOCK_TEXELS, c, channels);
    *lone = (Spread){0};
    if (c < channels)
        lone->along = whole->of[channels + c * (c + 3) / 2];
}

/* The channels that a part has, as bytes. Opaque lanes' alpha is left to the caller. */
VECTOR_FUNCTION vu pack_end(const Part *part, const vf end[4])
{
    vu bytes = {0};
    FOR_EACH_CHANNEL (c, 4)
        bytes |= (vu)v_to_int(v_keep(v_above(part->weights[c], 0), end[c])) << 8 * c;
    return bytes;
}

#endif
