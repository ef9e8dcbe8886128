/* Fits a line of evenly spaced RGB565 points to a block: the core of BC1, for colours and normals.
 *
 * Given each texel's position t on the line, the squared error is a quadratic in the endpoints
 * whose coefficients are a few sums. So one pass over the texels assigns positions and gathers the
 * sums, and choosing, quantising and scoring endpoints needs no second pass. Values are 0-255. */
#ifndef BURNISH_BLOCK_COLOR_LINE_H
#define BURNISH_BLOCK_COLOR_LINE_H

#include "block/lanes.h"

typedef struct {
    vf3 offset[BLOCK_TEXELS]; /* from the mean, and zero for a transparent texel */
    vf opaque[BLOCK_TEXELS];  /* 1 or 0 */
    vf3 mean;
    vf count, per_count;    /* of opaque texels */
    vf along[BLOCK_TEXELS]; /* on the principal axis, from 0 to 1 */
    vmask solid;
    const float *weights; /* of the channels */
} ColorBlock;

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

/* The positions, in steps, at which a search first puts a block's two extreme texels. */
typedef struct {
    float low, high;
} LineStart;

enum { RED_BLUE_CODES = 31, GREEN_CODES = 63 };

/* The code nearest to a value. */
VECTOR_FUNCTION vf to_code(vf value, float largest_code)
{
    return v_round(value * (largest_code / 255.0f));
}

/* Decoders repeat a code's high bits below it, which is floor(code * 8.25) for five bits and
 * floor(code * 4.0625) for six. */
VECTOR_FUNCTION vf from_code(vf code, float largest_code)
{
    code = v_clamp(code, 0.0f, largest_code);
    return v_round(largest_code == GREEN_CODES ? code * 4.0625f - 0.46875f : code * 8.25f - 0.375f);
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

/* By power iteration on the covariance, from its longest column, which cannot be at right angles
 * to the answer as a fixed guess can. */
VECTOR_FUNCTION vf3 principal_axis(const vf3 offset[BLOCK_TEXELS])
{
    vf3 red = {0}, green = {0}, blue = {0};
    FOR_EACH_TEXEL (i) {
        red = v3_add(red, v3_scale(offset[i], offset[i].x));
        green.y += offset[i].y * offset[i].y;
        green.z += offset[i].y * offset[i].z;
        blue.z += offset[i].z * offset[i].z;
    }
    green.x = red.y;
    blue.x = red.z;
    blue.y = green.z;
    vf3 axis = v3_select(v_greater(green.y, red.x), green, red);
    axis = v3_select(v_greater(blue.z, v_max(red.x, green.y)), blue, axis);
    vf per_trace = 1.0f / (red.x + green.y + blue.z + 1e-3f);
    for (int round = 0; round < 3; round++)
        axis =
            v3_scale((vf3){v3_dot(red, axis), v3_dot(green, axis), v3_dot(blue, axis)}, per_trace);
    return v3_normalize(axis);
}

/* `block->offset` holds the texels and `block->opaque` is set. Fills in the rest. */
VECTOR_FUNCTION void color_block_prepare(ColorBlock *block, const float *weights)
{
    block->weights = weights;
    vf3 sum = {0};
    vf count = {0};
    FOR_EACH_TEXEL (i) {
        sum = v3_add(sum, v3_scale(block->offset[i], block->opaque[i]));
        count += block->opaque[i];
    }
    block->count = count;
    block->per_count = 1.0f / v_at_least(count, 1.0f);
    block->mean = v3_scale(sum, block->per_count);
    vf spread = {0};
    FOR_EACH_TEXEL (i) {
        block->offset[i] = v3_scale(v3_sub(block->offset[i], block->mean), block->opaque[i]);
        spread += v3_dot(block->offset[i], block->offset[i]);
    }
    block->solid = v_below(spread, 1e-3f);
    FOR_EACH_TEXEL (i) /* rounding noise in a solid block would decay into slow subnormals */
        block->offset[i] = v3_select(block->solid, (vf3){0}, block->offset[i]);

    vf3 axis = principal_axis(block->offset);
    vf low = {0}, high = {0};
    FOR_EACH_TEXEL (i) {
        block->along[i] = v3_dot(block->offset[i], axis);
        low = v_min(low, block->along[i]);
        high = v_max(high, block->along[i]);
    }
    vf per_length = 1.0f / v_at_least(high - low, 1e-3f);
    FOR_EACH_TEXEL (i)
        block->along[i] = (block->along[i] - low) * per_length;
}

VECTOR_FUNCTION void add_to_sums(LineSums *sums, const ColorBlock *block, int i, vf position)
{
    position *= block->opaque[i];
    sums->t += position;
    sums->t_squared += position * position;
    sums->t_offset = v3_add(sums->t_offset, v3_scale(block->offset[i], position));
}

/* From positions counted in steps to t. */
VECTOR_FUNCTION LineSums scale_sums(LineSums sums, float steps)
{
    vf per_step = v_splat(1.0f / steps);
    return (LineSums){sums.t * per_step, sums.t_squared * per_step * per_step,
                      v3_scale(sums.t_offset, per_step)};
}

VECTOR_FUNCTION LineSums sums_for_start(const ColorBlock *block, LineStart start, float steps)
{
    LineSums sums = {0};
    FOR_EACH_TEXEL (i) {
        vf position = start.low + block->along[i] * (start.high - start.low);
        add_to_sums(&sums, block, i, v_round(v_clamp(position, 0.0f, steps)));
    }
    return scale_sums(sums, steps);
}

/* Finds the nearest point of a line for any texel. */
typedef struct {
    vf3 gradient;
    vf at_mean, steps;
} Projector;

VECTOR_FUNCTION Projector line_projector(const ColorBlock *block, Line line, vf steps)
{
    vf3 span = v3_sub(line.to, line.from);
    vf3 weighted = {span.x * block->weights[0], span.y * block->weights[1],
                    span.z * block->weights[2]};
    vf3 gradient = v3_scale(weighted, steps / v_at_least(v3_dot(span, weighted), 1.0f));
    return (Projector){gradient, v3_dot(v3_sub(block->mean, line.from), gradient), steps};
}

VECTOR_FUNCTION vf project(Projector projector, vf3 offset)
{
    vf position = projector.at_mean + v3_dot(offset, projector.gradient);
    return v_round(v_min(v_at_least(position, 0.0f), projector.steps));
}

VECTOR_FUNCTION LineSums sums_for_line(const ColorBlock *block, Line line, float steps)
{
    Projector projector = line_projector(block, line, v_splat(steps));
    LineSums sums = {0};
    FOR_EACH_TEXEL (i)
        add_to_sums(&sums, block, i, project(projector, block->offset[i]));
    return scale_sums(sums, steps);
}

/* What the three channels' fits have in common. */
typedef struct {
    vf count, t, mean_t, t_variance, per_t_variance, per_t_squared;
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
    vf ideal_from = mean - t_offset * shape->per_t_variance * shape->mean_t;
    float half_reach = 0.5f * (float)(tries - 1) * 255.0f / largest_code;
    vf code = to_code(v_clamp(ideal_from, 0.0f, 255.0f) - half_reach, largest_code);
    ChannelFit best = {0};
    for (int i = 0; i < tries; i++) {
        vf from = from_code(code + (float)i, largest_code), shift = from - mean;
        vf ideal_to = from + (t_offset - shape->t * shift) * shape->per_t_squared;
        vf to = from_code(to_code(ideal_to, largest_code), largest_code), span = to - from;
        vf bias = shift + shape->mean_t * span;
        vf error = shape->count * bias * bias + span * (shape->t_variance * span - 2.0f * t_offset);
        vmask better = v_less(error, best.error);
        best = i == 0 ? (ChannelFit){from, to, error}
                      : (ChannelFit){v_select(better, from, best.from),
                                     v_select(better, to, best.to), v_min(error, best.error)};
    }
    return best;
}

VECTOR_FUNCTION LineShape shape_for(vf count, vf per_count, LineSums sums, const float *weights)
{
    vf mean_t = sums.t * per_count;
    vf t_variance = v_at_least(sums.t_squared - sums.t * mean_t, 0.0f);
    return (LineShape){
        .count = count,
        .weights = weights,
        .t = sums.t,
        .mean_t = mean_t,
        .t_variance = t_variance,
        .per_t_variance = v_keep(v_above(t_variance, 0.01f), 1.0f / t_variance),
        .per_t_squared = v_keep(v_above(sums.t_squared, 0.01f), 1.0f / sums.t_squared),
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

VECTOR_FUNCTION Line fit_sums(const ColorBlock *block, LineSums sums, int tries)
{
    LineShape shape = shape_for(block->count, block->per_count, sums, block->weights);
    return fit_line(&shape, block->mean, sums.t_offset, tries);
}

/* One colour for the whole block, one step along the line. */
VECTOR_FUNCTION LineSums sums_for_solid(const ColorBlock *block, float steps)
{
    return scale_sums((LineSums){.t = block->count, .t_squared = block->count}, steps);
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
