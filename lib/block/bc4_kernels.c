/* The single-channel block of BC4, BC5 and BC3's alpha: least squares from several starts, in the
 * eight-value mode and in the six-value mode that has 0 and 255 besides. Values are 0-255. */
#include "block/encoders.h"
#include "block/lanes.h"

typedef struct {
    vf value[BLOCK_TEXELS];
    vf low, high;
} ChannelBlock;

typedef struct {
    vf low, high, error;
} Ramp;

/* How far inside the block's range a search first puts each end, in steps. */
static const struct {
    float low, high;
} STARTS[] = {
    {0.0f, 0.0f}, {0.4f, 0.4f},   {0.45f, -0.1f}, {-0.1f, 0.45f}, {-0.9f, 0.0f}, {0.0f, -0.9f},
    {0.2f, 0.2f}, {-0.4f, -0.4f}, {0.8f, 0.1f},   {0.1f, 0.8f},   {-0.5f, 0.3f}, {0.3f, -0.5f},
};

static const struct {
    int starts, rounds;
} EFFORTS[] = {
    [QUALITY_FAST] = {1, 1},
    [QUALITY_DEFAULT] = {6, 1},
    [QUALITY_BEST] = {COUNT_OF(STARTS), 4},
};

VECTOR_FUNCTION Ramp ramp_select(vmask mask, Ramp if_set, Ramp if_clear)
{
    return (Ramp){v_select(mask, if_set.low, if_clear.low),
                  v_select(mask, if_set.high, if_clear.high),
                  v_select(mask, if_set.error, if_clear.error)};
}

VECTOR_FUNCTION vf ramp_position(vf value, vf low, vf steps_per_unit, vf steps)
{
    return v_round(v_min(v_at_least((value - low) * steps_per_unit, 0.0f), steps));
}

/* A block that holds 0 or 255 keeps it exactly: clear stays clear, and opaque stays opaque. */
VECTOR_FUNCTION vf snap_low(const ChannelBlock *block, vf low)
{
    return v_keep(v_above(block->low, 0.5f), v_round(v_clamp(low, 0.0f, 255.0f)));
}

VECTOR_FUNCTION vf snap_high(const ChannelBlock *block, vf high)
{
    high = v_round(v_clamp(high, 0.0f, 255.0f));
    return v_select(v_below(block->high, 254.5f), high, v_splat(255.0f));
}

/* Assigns texels to the eight-value ramp between two ends, and fits whole-numbered ends to that. */
VECTOR_FUNCTION Ramp refit(const ChannelBlock *block, vf low, vf high)
{
    vf steps_per_unit = 7.0f / v_at_least(high - low, 0.01f);
    vf t = {0}, tt = {0}, x = {0}, xx = {0}, tx = {0};
    FOR_EACH_TEXEL (i) {
        vf position = ramp_position(block->value[i], low, steps_per_unit, v_splat(7.0f));
        vf value = block->value[i] - block->low;
        t += position;
        tt += position * position;
        x += value;
        xx += value * value;
        tx += position * value;
    }
    vf mean_t = t * (1.0f / BLOCK_TEXELS), mean_x = x * (1.0f / BLOCK_TEXELS);
    vf t_variance = tt - t * mean_t, covariance = tx - t * mean_x;
    vf step = covariance / v_at_least(t_variance, 0.5f);

    Ramp ramp = {.low = snap_low(block, block->low + mean_x - step * mean_t)};
    vf shift = ramp.low - block->low;
    step = (tx - t * shift) / v_at_least(tt, 0.5f);
    ramp.high = v_max(snap_high(block, ramp.low + 7.0f * step), ramp.low);

    step = (ramp.high - ramp.low) * (1.0f / 7.0f);
    vf bias = shift + step * mean_t - mean_x;
    ramp.error = (xx - x * mean_x) + step * (step * t_variance - 2.0f * covariance) +
                 (float)BLOCK_TEXELS * bias * bias;
    return ramp;
}

static Ramp fit_eight_values(const ChannelBlock *block, Quality quality)
{
    vf step = (block->high - block->low) * (1.0f / 7.0f);
    Ramp best = {.error = v_splat(1e30f)};
    for (int s = 0; s < EFFORTS[quality].starts; s++) {
        Ramp ramp = {.low = block->low + step * STARTS[s].low,
                     .high = block->high - step * STARTS[s].high};
        for (int round = 0; round < EFFORTS[quality].rounds; round++) {
            ramp = refit(block, ramp.low, ramp.high);
            best = ramp_select(v_less(ramp.error, best.error), ramp, best);
        }
    }
    return best;
}

/* The six-value ramp spans the texels that 0 and 255 do not serve. */
static Ramp fit_six_values(const ChannelBlock *block)
{
    vf low = v_splat(255.0f), high = v_splat(0.0f);
    FOR_EACH_TEXEL (i) {
        vmask inner = v_above(block->value[i], 4.0f) & v_below(block->value[i], 251.0f);
        low = v_select(inner, v_min(low, block->value[i]), low);
        high = v_select(inner, v_max(high, block->value[i]), high);
    }
    Ramp ramp = {.low = v_round(v_min(low, high)), .high = v_round(high)};
    vf step = (ramp.high - ramp.low) * (1.0f / 5.0f), per_step = 1.0f / v_at_least(step, 0.01f);
    FOR_EACH_TEXEL (i) {
        vf value = block->value[i];
        vf miss = ramp.low + step * ramp_position(value, ramp.low, per_step, v_splat(5.0f)) - value;
        miss = v_min(v_abs(miss), v_min(value, 255.0f - value));
        ramp.error += miss * miss;
    }
    return ramp;
}

/* The eight-value mode is marked by putting the high end first. */
static BlockHalf pack(const ChannelBlock *block, Ramp ramp, vmask six_values)
{
    six_values |= v_not(v_less(ramp.low, ramp.high));
    vf steps = v_select(six_values, v_splat(5.0f), v_splat(7.0f));
    vf step = (ramp.high - ramp.low) / steps, per_step = 1.0f / v_at_least(step, 0.01f);
    vu indices[2] = {0}; /* 24 bits each */
    FOR_EACH_TEXEL (i) {
        vf value = block->value[i];
        vf position = ramp_position(value, ramp.low, per_step, steps);
        vf miss = v_abs(ramp.low + step * position - value);
        vf index = palette_index(v_select(six_values, position, steps - position), steps);
        index = v_select(six_values & v_less(value, miss), v_splat(6.0f), index);
        index = v_select(six_values & v_less(255.0f - value, miss), v_splat(7.0f), index);
        indices[i / 8] |= (vu)v_to_int(index) << 3 * (i % 8);
    }
    vf ends = v_select(six_values, ramp.low + 256.0f * ramp.high, ramp.high + 256.0f * ramp.low);
    return (BlockHalf){(vu)v_to_int(ends) | indices[0] << 16, indices[0] >> 16 | indices[1] << 8};
}

static void load_block(const Strip *strip, int channel, int first, ChannelBlock *block)
{
    load_channel(strip, channel, first, 255.0f, block->value);
    block->low = v_splat(255.0f);
    block->high = v_splat(0.0f);
    FOR_EACH_TEXEL (i) {
        block->value[i] = v_clamp(block->value[i], 0.0f, 255.0f);
        block->low = v_min(block->low, block->value[i]);
        block->high = v_max(block->high, block->value[i]);
    }
}

void KERNEL(encode_channel)(const Strip *strip, int channel, Quality quality, HalfBlocks out)
{
    for (int first = 0; first < strip_blocks(strip); first += LANES) {
        ChannelBlock block;
        load_block(strip, channel, first, &block);
        Ramp ramp = {.low = v_round(block.low), .high = v_round(block.low)};
        vmask varies = v_less(block.low, block.high), six_values = {0};
        if (v_any(varies))
            ramp = ramp_select(varies, fit_eight_values(&block, quality), ramp);
        vmask has_extreme = varies & (v_below(block.low, 4.0f) | v_above(block.high, 251.0f));
        if (v_any(has_extreme)) {
            Ramp other = fit_six_values(&block);
            six_values = has_extreme & v_less(other.error, ramp.error);
            ramp = ramp_select(six_values, other, ramp);
        }
        store_halves(strip, first, pack(&block, ramp, six_values), out.block_bytes, out.first);
    }
}
