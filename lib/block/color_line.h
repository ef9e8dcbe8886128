/* Fits a line of evenly spaced RGB565 points to a block: the core of BC1, for colours and normals.
 *
 * Given each texel's position t on the line, the squared error is a quadratic in the endpoints
 * whose coefficients are a few sums. So one pass over the texels assigns positions and gathers the
 * sums, and choosing, quantising and scoring endpoints needs no second pass. Values are 0-255. */
#ifndef BURNISH_BLOCK_COLOR_LINE_H
#define BURNISH_BLOCK_COLOR_LINE_H

#include "block/lanes.h"

/* Endpoints as a decoder expands them. */
typedef struct {
    vf3 from, to;
    vf error; /* less a constant of the block */
} Line;

/* Sums over the texels, with t from 0 to 1. */
typedef struct {
    vf t, t_squared;
    vf3 t_offset;
} LineSums;

enum { RED_BLUE_CODES = 31, GREEN_CODES = 63 };

/* The code nearest to a value. */
VECTOR_FUNCTION vf to_code(vf value, float largest_code)
{
    return v_nearest(value * (largest_code / 255.0f));
}

/* Decoders repeat a code's high bits below it, which is floor(code * 8.25) for five bits and
 * floor(code * 4.0625) for six. */
VECTOR_FUNCTION vf expand_code(vf code, float largest_code)
{
    return v_nearest(largest_code == GREEN_CODES ? code * 4.0625f - 0.46875f
                                                 : code * 8.25f - 0.375f);
}

VECTOR_FUNCTION vf from_code(vf code, float largest_code)
{
    return expand_code(v_clamp(code, 0.0f, largest_code), largest_code);
}

VECTOR_FUNCTION vf pack_565(vf3 color)
{
    return to_code(color.x, RED_BLUE_CODES) * 2048.0f + to_code(color.y, GREEN_CODES) * 32.0f +
           to_code(color.z, RED_BLUE_CODES);
}

VECTOR_FUNCTION Line line_select(vmask mask, Line if_set, Line if_clear)
{
    return (Line){v3_select(mask, if_set.from, if_clear.from),
                  v3_select(mask, if_set.to, if_clear.to),
                  v_select(mask, if_set.error, if_clear.error)};
}

VECTOR_FUNCTION Line better_line(Line best, Line candidate)
{
    return line_select(v_less(candidate.error, best.error), candidate, best);
}

/* What the three channels' fits have in common. Moving the first end by d from the least-squares
 * line adds `from_weight` * d^2 to the error, and moves the best second end by `lever` * d. Missing
 * that by e adds `to_weight` * e^2. */
typedef struct {
    vf mean_t, per_t_variance, from_weight, to_weight, lever;
    const float *weights;
} LineShape;

typedef struct {
    vf from, to, error;
} ChannelFit;

/* Tries `tries` codes around the least-squares first end, each with the best second end for it.
 * Where all texels share one position this finds the pair whose blend is nearest to their mean,
 * which is finer than either end can be. */
VECTOR_FUNCTION ChannelFit fit_channel(const LineShape *shape, vf mean, vf t_offset,
                                       float largest_code, int tries)
{
    vf span = t_offset * shape->per_t_variance;
    vf ideal_from = mean - span * shape->mean_t, ideal_to = ideal_from + span;
    vf code = v_nearest(ideal_from * (largest_code / 255.0f) - 0.5f * (float)(tries - 1));
    code = v_clamp(code, 0.0f, largest_code - (float)(tries - 1));
    ChannelFit best = {0};
    for (int i = 0; i < tries; i++) {
        vf from = expand_code(i ? code + (float)i : code, largest_code),
           from_miss = from - ideal_from;
        vf wanted = ideal_to + shape->lever * from_miss;
        vf to = from_code(to_code(wanted, largest_code), largest_code), to_miss = to - wanted;
        vf error =
            shape->from_weight * from_miss * from_miss + shape->to_weight * to_miss * to_miss;
        vmask better = v_less(error, best.error);
        best = i == 0 ? (ChannelFit){from, to, error}
                      : (ChannelFit){v_select(better, from, best.from),
                                     v_select(better, to, best.to), v_min(error, best.error)};
    }
    best.error -= span * t_offset;
    return best;
}

VECTOR_FUNCTION LineShape shape_for(vf count, vf per_count, LineSums sums, const float *weights)
{
    vf mean_t = sums.t * per_count, t_variance = sums.t_squared - sums.t * mean_t;
    vf share = sums.t / v_at_least(sums.t_squared, 0.01f);
    return (LineShape){
        .mean_t = mean_t,
        .per_t_variance = v_keep(v_above(t_variance, 0.01f), 1.0f / t_variance),
        .from_weight = count - sums.t * share,
        .to_weight = sums.t_squared,
        .lever = 1.0f - share,
        .weights = weights,
    };
}

VECTOR_FUNCTION Line fit_line(const LineShape *shape, vf3 mean, vf3 t_offset, int tries)
{
    ChannelFit red = fit_channel(shape, mean.x, t_offset.x, RED_BLUE_CODES, tries);
    ChannelFit green = fit_channel(shape, mean.y, t_offset.y, GREEN_CODES, tries);
    ChannelFit blue = fit_channel(shape, mean.z, t_offset.z, RED_BLUE_CODES, tries);
    return (Line){{red.from, green.from, blue.from},
                  {red.to, green.to, blue.to},
                  red.error * shape->weights[0] + green.error * shape->weights[1] +
                      blue.error * shape->weights[2]};
}

/* By power iteration on a covariance, from its longest column, which cannot be at right angles to
 * the answer as a fixed guess can. Zero if the covariance is. */
VECTOR_FUNCTION vf3 principal_axis(vf3 red, vf3 green, vf3 blue)
{
    vf3 axis = v3_select(v_greater(green.y, red.x), green, red);
    axis = v3_select(v_greater(blue.z, v_max(red.x, green.y)), blue, axis);
    vf per_trace = 1.0f / (red.x + green.y + blue.z + 1e-3f);
    for (int round = 0; round < 2; round++)
        axis =
            v3_scale((vf3){v3_dot(red, axis), v3_dot(green, axis), v3_dot(blue, axis)}, per_trace);
    return v3_normalize(axis);
}

/* Orders the ends as the mode needs: the larger first for four colours, and last for three. */
VECTOR_FUNCTION Line order_ends(Line line, vmask three_colors)
{
    vf from = pack_565(line.from), to = pack_565(line.to);
    vmask swap = (three_colors & v_greater(from, to)) | (v_not(three_colors) & v_less(from, to));
    return line_select(swap, (Line){line.to, line.from, line.error}, line);
}

VECTOR_FUNCTION vu pack_ends(Line line)
{
    return (vu)v_to_int(pack_565(line.from)) | (vu)v_to_int(pack_565(line.to)) << 16;
}

#endif
