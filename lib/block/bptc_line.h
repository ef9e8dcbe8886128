/* Lines through parts of a block: the core of BC6H, BC7 and UASTC.
 *
 * Every mode cuts a block into up to three parts, by texels or by channels, and gives each a line.
 * A part is described by weights of zero and one, so each lane may have its own partition and mode.
 * A channel of weight zero adds exact zeros, so a lane's result is the same whether or not its
 * neighbours make the code look at alpha. */
#ifndef BURNISH_BLOCK_BPTC_LINE_H
#define BURNISH_BLOCK_BPTC_LINE_H

#include "block/bptc.h"
#include "block/lanes.h"
#include "image/image.h"

#define FOR_EACH_CHANNEL(c, count) for (int c = 0; (c) < (count); (c)++)

/* Calls a VECTOR_FUNCTION with the block's count of channels as a constant last argument. */
#define WITH_CHANNELS(function, block, ...) \
    ((block)->channels == 4 ? function(block, __VA_ARGS__, 4) : function(block, __VA_ARGS__, 3))

typedef struct {
    vf texels[BLOCK_TEXELS][4];
    vf offsets[BLOCK_TEXELS][4];    /* from the mean, times the root of the channel's weight */
    vf directions[BLOCK_TEXELS][3]; /* of normals */
    vf alpha_weights[BLOCK_TEXELS]; /* huge where alpha must be exact */
    const float *weights;
    int channels; /* 3 if every lane is opaque */
    bool normals;
} Block;

typedef struct {
    vf members[BLOCK_TEXELS];
    vf weights[4];
    vf steps;
} Part;

/* As a decoder expands them. */
typedef struct {
    vf from[4], to[4];
} Ends;

/* Over a part's texels x, at their places t from 0 to 1. */
typedef struct {
    vf count, t, t_squared, x[4], t_x[4];
    vf error;
} Sums;

VECTOR_FUNCTION void center_block(Block *block)
{
    for (int c = 0; c < block->channels; c++) {
        vf sum = {0}, root = v_sqrt(v_splat(block->weights[c]));
        FOR_EACH_TEXEL (i)
            sum += block->texels[i][c];
        FOR_EACH_TEXEL (i) { /* in sixteenths, so that no product is subnormal */
            block->offsets[i][c] = v_round(16.0f * block->texels[i][c] - sum) * (root / 16.0f);
        }
    }
}

VECTOR_FUNCTION vmask v_equal(vf value, float whole)
{
    return v_below(v_abs(value - whole), 0.5f);
}

/* `pattern` has two bits for each texel's subset. */
VECTOR_FUNCTION void set_members_of(Part *part, vu pattern, int subset)
{
    FOR_EACH_TEXEL (i) {
        vf other = v_to_float((vi)((pattern >> 2 * i & 3) ^ (uint32_t)subset));
        part->members[i] = 1.0f - v_at_most(other, 1.0f);
    }
}

VECTOR_FUNCTION void set_members(Part *part, vi subsets, vi partition, int subset)
{
    vu pattern = {0};
    for (int lane = 0; lane < LANES; lane++)
        pattern[lane] = bptc_pattern(subsets[lane], partition[lane]);
    set_members_of(part, pattern, subset);
}

VECTOR_FUNCTION vf find_anchor(vi subsets, vi partition, int subset)
{
    vi anchor = {0};
    for (int lane = 0; subset > 0 && lane < LANES; lane++)
        anchor[lane] = bptc_anchor(subsets[lane], partition[lane], subset);
    return v_to_float(anchor);
}

VECTOR_FUNCTION void add_texel(Sums *sums, vf member, vf t, const vf *x, int channels)
{
    t *= member;
    sums->count += member;
    sums->t += t;
    sums->t_squared += t * t;
    FOR_EACH_CHANNEL (c, channels) {
        sums->x[c] += member * x[c];
        sums->t_x[c] += t * x[c];
    }
}

/* Decoders blend in 64ths. */
VECTOR_FUNCTION vf place_of(vf index, vf per_step)
{
    return v_round(index * per_step) * (1.0f / 64);
}

/* ASTC, and so UASTC, places and rounds its blends a little differently from BPTC. */
typedef struct {
    vf per_step; /* an index times this, rounded down, is its bits repeated to fill six */
    bool srgb;
} AstcBlending;

VECTOR_FUNCTION vf astc_place_of(vf index, vf per_step)
{
    vf repeated = v_round(index * per_step - 0.48f);
    return v_select(v_above(repeated, 32), repeated + 1.0f, repeated) * (1.0f / 64);
}

/* By power iteration, from the covariance's longest column. */
VECTOR_FUNCTION void find_axis(const Block *block, const Part *part, vf axis[4], int channels)
{
    vf count = {0}, sum[4] = {0}, products[4][4] = {0};
    FOR_EACH_TEXEL (i) {
        count += part->members[i];
        FOR_EACH_CHANNEL (c, channels) {
            vf own = block->offsets[i][c] * part->members[i];
            sum[c] += own;
            FOR_EACH_CHANNEL (d, c + 1)
                products[c][d] += own * block->offsets[i][d];
        }
    }
    vf per_count = 1.0f / v_at_least(count, 1.0f), longest = {0};
    FOR_EACH_CHANNEL (c, channels)
        FOR_EACH_CHANNEL (d, c + 1)
            products[d][c] = products[c][d] =
                v_keep(v_above(part->weights[c] * part->weights[d], 0),
                       products[c][d] - sum[c] * sum[d] * per_count);
    FOR_EACH_CHANNEL (c, channels)
        axis[c] = v_splat(0);
    FOR_EACH_CHANNEL (c, channels) {
        vmask is_longer = v_greater(products[c][c], v_at_least(longest, 0.01f));
        longest = v_select(is_longer, products[c][c], longest);
        FOR_EACH_CHANNEL (d, channels)
            axis[d] = v_select(is_longer, products[c][d], axis[d]);
    }
    vf per_longest = 1.0f / v_at_least(longest, 0.01f);
    for (int round = 0; round < 3; round++) {
        vf next[4] = {0};
        FOR_EACH_CHANNEL (c, channels)
            FOR_EACH_CHANNEL (d, channels)
                next[c] += products[c][d] * axis[d];
        FOR_EACH_CHANNEL (c, channels)
            axis[c] = next[c] * per_longest;
    }
}

/* Each member's place on the principal axis, from 0 to 1. A part of one colour lies a third of the
 * way along, where a blend of two ends can be finer than either. */
VECTOR_FUNCTION void find_places(const Block *block, const Part *part, vf along[BLOCK_TEXELS],
                                 int channels)
{
    vf axis[4], low = v_splat(1e30f), high = -low;
    find_axis(block, part, axis, channels);
    FOR_EACH_TEXEL (i) {
        vf place = {0};
        FOR_EACH_CHANNEL (c, channels)
            place += block->offsets[i][c] * axis[c];
        vmask is_member = v_above(part->members[i], 0);
        low = v_select(is_member, v_min(low, place), low);
        high = v_select(is_member, v_max(high, place), high);
        along[i] = place;
    }
    vmask has_length = v_above(high - low, 1e-6f);
    vf per_length = 1.0f / v_at_least(high - low, 1e-6f);
    FOR_EACH_TEXEL (i)
        along[i] = v_select(has_length, (along[i] - low) * per_length, v_splat(1.0f / 3));
}

/* How many steps beyond each end of the line a search first puts the extreme texels. */
typedef struct {
    float before, after;
} Start;

VECTOR_FUNCTION Sums sums_at_start(const Block *block, const Part *part,
                                   const vf along[BLOCK_TEXELS], Start start, int channels)
{
    Sums sums = {0};
    vf length = part->steps + (start.before + start.after), per_step = 64.0f / part->steps;
    FOR_EACH_TEXEL (i) {
        vf index = v_round(v_min(v_at_least(along[i] * length - start.before, 0), part->steps));
        add_texel(&sums, part->members[i], place_of(index, per_step), block->texels[i], channels);
    }
    return sums;
}

VECTOR_FUNCTION void find_indices(const Block *block, const Part *part, const Ends *ends,
                                  vf indices[BLOCK_TEXELS], int channels)
{
    vf gradient[4], length2 = {0}, origin = {0};
    FOR_EACH_CHANNEL (c, channels) {
        gradient[c] = (ends->to[c] - ends->from[c]) * part->weights[c];
        length2 += gradient[c] * (ends->to[c] - ends->from[c]);
    }
    vf scale = part->steps / v_at_least(length2, 0.01f);
    FOR_EACH_CHANNEL (c, channels) {
        gradient[c] *= scale;
        origin -= gradient[c] * ends->from[c];
    }
    FOR_EACH_TEXEL (i) {
        vf index = origin;
        FOR_EACH_CHANNEL (c, channels)
            index += gradient[c] * block->texels[i][c];
        indices[i] = v_round(v_min(v_at_least(index, 0), part->steps));
    }
}

/* A normal's length is nearly free. Its target slides along its ray towards what was decoded, and
 * the next fit aims there. The rest of the error keeps lengths near one. */
#define FREE_SHARE_OF_LENGTH 0.9f

/* The error of exactly what a decoder gives, and the sums for a better line. `astc` is NULL for
 * BPTC. */
VECTOR_FUNCTION Sums measure_as(const Block *block, const Part *part, const Ends *ends,
                                const AstcBlending *astc, bool normals, int channels)
{
    vf indices[BLOCK_TEXELS], from[4], span[4], per_step = 64.0f / part->steps;
    find_indices(block, part, ends, indices, channels);
    FOR_EACH_CHANNEL (c, channels) {
        from[c] = ends->from[c] + 1.0f / 128; /* so that halves round up */
        span[c] = ends->to[c] - ends->from[c];
        if (astc && !astc->srgb) { /* floor((257 * blend + 1/2) / 256), every step of it exact */
            from[c] = ends->from[c] * (257.0f / 256) + (1.0f / 512 - 0.5f + 1.0f / 32768);
            span[c] *= 257.0f / 256;
        }
    }
    Sums sums = {0};
    FOR_EACH_TEXEL (i) {
        vf t = astc ? astc_place_of(indices[i], astc->per_step) : place_of(indices[i], per_step);
        vf error = {0}, radial = {0}, target[4];
        FOR_EACH_CHANNEL (c, channels) {
            target[c] = block->texels[i][c];
            vf miss = v_round(from[c] + span[c] * t) - target[c],
               weighted = miss * part->weights[c];
            error += c == ALPHA ? miss * weighted * block->alpha_weights[i] : miss * weighted;
            if (normals && c != ALPHA)
                radial += weighted * block->directions[i][c];
        }
        FOR_EACH_CHANNEL (c, normals ? 3 : 0)
            target[c] += FREE_SHARE_OF_LENGTH * radial * block->directions[i][c];
        sums.error +=
            part->members[i] * (normals ? error - FREE_SHARE_OF_LENGTH * radial * radial : error);
        add_texel(&sums, part->members[i], t, target, channels);
    }
    return sums;
}

static inline Sums measure(const Block *block, const Part *part, const Ends *ends,
                           const AstcBlending *astc)
{
    return block->normals ? WITH_CHANNELS(measure_as, block, part, ends, astc, true)
                          : WITH_CHANNELS(measure_as, block, part, ends, astc, false);
}

VECTOR_FUNCTION void keep_ends(Ends *best, vmask where, const Ends *other)
{
    FOR_EACH_CHANNEL (c, 4) {
        best->from[c] = v_select(where, other->from[c], best->from[c]);
        best->to[c] = v_select(where, other->to[c], best->to[c]);
    }
}

/* Turns a line and its indices so that the anchor lies in the first half. */
VECTOR_FUNCTION void orient(const Part *part, vf anchor, Ends *ends, vf indices[BLOCK_TEXELS])
{
    vf at_anchor = indices[0];
    FOR_EACH_TEXEL (i)
        at_anchor = v_select(v_equal(anchor, (float)i), indices[i], at_anchor);
    vmask is_far = v_greater(at_anchor, 0.5f * part->steps);
    FOR_EACH_TEXEL (i)
        indices[i] = v_select(is_far, part->steps - indices[i], indices[i]);
    Ends turned;
    memcpy(turned.from, ends->to, sizeof turned.from);
    memcpy(turned.to, ends->from, sizeof turned.to);
    keep_ends(ends, is_far, &turned);
}

/* The first and the last eight indices, each at full width. */
typedef struct {
    vu halves[2];
} IndexRun;

VECTOR_FUNCTION void add_to_run(IndexRun *run, const Part *part, const vf indices[BLOCK_TEXELS],
                                vmask where)
{
    vu base = (vu)v_to_int(part->steps + 1.0f), halves[2] = {0};
    for (int i = BLOCK_TEXELS - 1; i >= 0; i--)
        halves[i / 8] =
            halves[i / 8] * base + (vu)v_to_int(v_keep(where, indices[i] * part->members[i]));
    run->halves[0] |= halves[0];
    run->halves[1] |= halves[1];
}

static inline uint64_t run_of_lane(const IndexRun *run, int lane, int index_bits)
{
    return run->halves[0][lane] | (uint64_t)run->halves[1][lane] << 8 * index_bits;
}

#endif
