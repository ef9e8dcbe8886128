/* Chooses the hints for ETC1 colour, by predicting what a transcoder makes of each.
 *
 * A transcoder splits the block into two halves, and gives each its mean colour, rounded and moved
 * by the bias. Each texel then adds the nearest of a table's four amounts to all three channels. */
#ifndef BURNISH_BLOCK_UASTC_ETC_HINTS_H
#define BURNISH_BLOCK_UASTC_ETC_HINTS_H

#include "block/bptc_line.h"

enum { ETC_TABLES = 8, ETC_BIASES = 32, ETC_NO_BIAS = 13, HALF_TEXELS = BLOCK_TEXELS / 2 };

/* A table adds or subtracts its small or its large amount. */
static const float ETC_SMALL[ETC_TABLES] = {2, 5, 9, 13, 18, 24, 33, 47};
static const float ETC_LARGE[ETC_TABLES] = {8, 17, 29, 42, 60, 80, 106, 183};

/* How many codes each bias moves the red, green and blue of each half. */
/* clang-format off */
static const int8_t ETC_BIAS_STEPS[ETC_BIASES][2][3] = {
    {{-1, -1, -1}, {-1, -1, -1}}, {{ 0, -1, -1}, { 0, -1, -1}}, {{-1,  0,  0}, { 0,  0,  0}},
    {{-1,  0, -1}, {-1,  0, -1}}, {{ 0,  0, -1}, { 0,  0, -1}}, {{ 0, -1,  0}, { 0,  0,  0}},
    {{ 0,  0, -1}, { 0,  0,  0}}, {{ 1,  0,  0}, { 0,  0,  0}}, {{ 0,  0,  0}, { 0,  0,  1}},
    {{-1, -1,  0}, {-1, -1,  0}}, {{-2, -2, -2}, {-2, -2, -2}}, {{ 0,  1,  0}, { 0,  0,  0}},
    {{-1,  0,  0}, {-1,  0,  0}}, {{ 0,  0,  0}, { 0,  0,  0}}, {{ 1,  0,  0}, { 1,  0,  0}},
    {{ 0,  0,  1}, { 0,  0,  0}}, {{ 0,  1,  0}, { 0,  1,  0}}, {{ 1,  1,  0}, { 1,  1,  0}},
    {{ 0,  0,  0}, {-1,  0,  0}}, {{ 0,  0,  0}, { 0, -1,  0}}, {{ 0,  0,  0}, { 0,  0, -1}},
    {{ 0,  0,  0}, { 1,  0,  0}}, {{ 0,  0,  1}, { 0,  0,  1}}, {{ 1,  0,  1}, { 1,  0,  1}},
    {{ 0,  0,  0}, { 0,  1,  0}}, {{ 0,  1,  1}, { 0,  1,  1}}, {{ 1,  1,  1}, { 1,  1,  1}},
    {{-1, -1, -1}, { 0,  0,  0}}, {{ 1,  1,  1}, {-1, -1, -1}}, {{ 0,  0,  0}, { 1,  1,  1}},
    {{ 0,  0,  0}, {-1, -1, -1}}, {{ 1,  1,  1}, { 0,  0,  0}},
};
/* clang-format on */

/* The least error so far, and the number of the candidate that has it. */
typedef struct {
    vf error, number;
} Least;

VECTOR_FUNCTION Least no_candidate(void)
{
    return (Least){v_splat(1e30f), v_splat(0)};
}

/* Returns the lanes in which this candidate is the best so far. */
VECTOR_FUNCTION vmask consider(Least *least, vf error, int number)
{
    vmask better = v_less(error, least->error);
    least->number = v_select(better, v_splat((float)number), least->number);
    least->error = v_min(error, least->error);
    return better;
}

VECTOR_FUNCTION vf v_square(vf value)
{
    return value * value;
}

typedef struct {
    vf texels[HALF_TEXELS][3];
    vf brightness[HALF_TEXELS]; /* the mean of the channels */
    vf mean[3];
    vf tint_error; /* what no change of brightness can mend, even with the exact mean */
} Half;

/* One way to encode each lane's block, less its bias and tables. */
typedef struct {
    Half halves[2];
    vmask differential; /* 5-bit colours that lie near each other, or else any 4-bit ones */
    vmask has_bias;
} EtcSplit;

VECTOR_FUNCTION void split_block(const vf texels[BLOCK_TEXELS][4], vmask flip, Half halves[2])
{
    for (int h = 0; h < 2; h++) {
        Half *half = &halves[h];
        vf sum[3] = {0}, tint[3] = {0}, tint_squared = {0};
        for (int i = 0; i < HALF_TEXELS; i++) {
            int by_rows = HALF_TEXELS * h + i, by_columns = i / 2 * BLOCK_SIDE + 2 * h + i % 2;
            vf *texel = half->texels[i];
            FOR_EACH_CHANNEL (c, 3)
                texel[c] = v_select(flip, texels[by_rows][c], texels[by_columns][c]);
            half->brightness[i] = (texel[RED] + texel[GREEN] + texel[BLUE]) * (1.0f / 3);
            FOR_EACH_CHANNEL (c, 3) {
                sum[c] += texel[c];
                tint[c] += texel[c] - half->brightness[i];
                tint_squared += v_square(texel[c] - half->brightness[i]);
            }
        }
        half->tint_error = tint_squared;
        FOR_EACH_CHANNEL (c, 3) {
            half->mean[c] = sum[c] * (1.0f / HALF_TEXELS);
            half->tint_error -= v_square(tint[c]) * (1.0f / HALF_TEXELS);
        }
    }
}

VECTOR_FUNCTION vf largest_code(vmask differential)
{
    return v_select(differential, v_splat(31), v_splat(15));
}

VECTOR_FUNCTION vf expand_code(vf code, vmask differential)
{
    return v_round(code * v_select(differential, v_splat(8.25f), v_splat(17)) - 0.4f);
}

/* Each half's codes after a step of -2, -1, 0 and 1. */
typedef struct {
    vf of[2][3][4];
} SteppedCodes;

/* At either end of the range, all the steps shift inwards so that each still differs. */
VECTOR_FUNCTION void step_codes(const EtcSplit *split, SteppedCodes *codes)
{
    vf largest = largest_code(split->differential);
    for (int i = 0; i < 2 * 3; i++) {
        vf mean = split->halves[i / 3].mean[i % 3];
        vf code = v_round(mean * largest * (1.0f / 255) + 1e-4f); /* halves round up */
        vmask is_lowest = v_below(code, 0.5f), is_highest = v_greater(code, largest - 0.5f);
        vf inwards = v_keep(is_lowest, v_splat(1)) - v_keep(is_highest, v_splat(1));
        for (int step = -2; step <= 1; step++) {
            vf moved = code + inwards + (float)step;
            moved = v_select(v_below(moved, 0), v_splat(3), moved);
            codes->of[i / 3][i % 3][step + 2] = v_select(split->has_bias, moved, code);
        }
    }
}

/* The base colour of each half. */
typedef struct {
    vf of[2][3];
} Bases;

VECTOR_FUNCTION Bases bases_of(const EtcSplit *split, const SteppedCodes *codes, int bias)
{
    Bases bases;
    FOR_EACH_CHANNEL (c, 3) {
        vf first = codes->of[0][c][ETC_BIAS_STEPS[bias][0][c] + 2];
        vf second = codes->of[1][c][ETC_BIAS_STEPS[bias][1][c] + 2];
        second = v_select(split->differential, first + v_clamp(second - first, -4, 3), second);
        bases.of[0][c] = expand_code(first, split->differential);
        bases.of[1][c] = expand_code(second, split->differential);
    }
    return bases;
}

/* A half seen from a base colour. */
typedef struct {
    vf tint_error;
    vf brightness;             /* of the base */
    vf distances[HALF_TEXELS]; /* in brightness */
    vmask is_above[HALF_TEXELS];
} Residue;

VECTOR_FUNCTION Residue residue_of(const Half *half, const vf base[3])
{
    Residue residue;
    vf miss[3], brightness = (base[RED] + base[GREEN] + base[BLUE]) * (1.0f / 3);
    FOR_EACH_CHANNEL (c, 3)
        miss[c] = half->mean[c] - base[c];
    vf common = (miss[RED] + miss[GREEN] + miss[BLUE]) * (1.0f / 3);
    residue.tint_error =
        half->tint_error + (v_square(miss[RED] - common) + v_square(miss[GREEN] - common) +
                            v_square(miss[BLUE] - common)) *
                               HALF_TEXELS;
    residue.brightness = brightness;
    for (int i = 0; i < HALF_TEXELS; i++) {
        residue.distances[i] = v_abs(half->brightness[i] - brightness);
        residue.is_above[i] = v_greater(half->brightness[i], brightness);
    }
    return residue;
}

/* Quick, because it clamps to 0-255 as if the base were grey. */
VECTOR_FUNCTION vf estimate_error(const Residue *residue, vf small, vf large)
{
    vf middle[2], reach[2], error = {0};
    for (int above = 0; above < 2; above++) {
        vf room = above ? 255.0f - residue->brightness : residue->brightness;
        middle[above] = 0.5f * (v_min(small, room) + v_min(large, room));
        reach[above] = v_min(large, room) - middle[above];
    }
    for (int i = 0; i < HALF_TEXELS; i++) {
        vmask above = residue->is_above[i];
        vf from_middle = v_abs(residue->distances[i] - v_select(above, middle[1], middle[0]));
        error += v_square(from_middle - v_select(above, reach[1], reach[0]));
    }
    return residue->tint_error + 3.0f * error;
}

VECTOR_FUNCTION Least estimate_tables(const Half *half, const vf base[3])
{
    Residue residue = residue_of(half, base);
    Least least = no_candidate();
    for (int table = 0; table < ETC_TABLES; table++)
        consider(&least,
                 estimate_error(&residue, v_splat(ETC_SMALL[table]), v_splat(ETC_LARGE[table])),
                 table);
    return least;
}

/* The amounts from lowest to highest. */
static inline float etc_amount(int table, int selector)
{
    float size = selector == 0 || selector == 3 ? ETC_LARGE[table] : ETC_SMALL[table];
    return selector < 2 ? -size : size;
}

/* With clamping. The errors are less the squares of the texels, which no choice changes. */
static Least measure_tables(const Half *half, const vf base[3])
{
    Least least = no_candidate();
    for (int table = 0; table < ETC_TABLES; table++) {
        vf nearest[HALF_TEXELS], error = {0};
        for (int selector = 0; selector < 4; selector++) {
            vf color[3], length2 = {0};
            FOR_EACH_CHANNEL (c, 3) {
                color[c] = v_clamp(base[c] + etc_amount(table, selector), 0, 255);
                length2 += 0.5f * v_square(color[c]);
            }
            for (int i = 0; i < HALF_TEXELS; i++) {
                const vf *texel = half->texels[i];
                vf own = length2 - (texel[RED] * color[RED] + texel[GREEN] * color[GREEN] +
                                    texel[BLUE] * color[BLUE]);
                nearest[i] = selector ? v_min(nearest[i], own) : own;
            }
        }
        for (int i = 0; i < HALF_TEXELS; i++)
            error += nearest[i];
        consider(&least, error, table);
    }
    return least;
}

/* Tries each bias with the table that suits a half without one, and with its two neighbours. */
static vf choose_bias(const EtcSplit *split, const SteppedCodes *codes, Bases *best)
{
    *best = bases_of(split, codes, ETC_NO_BIAS);
    vf small[2][3], large[2][3];
    for (int h = 0; h < 2; h++) {
        vf usual = estimate_tables(&split->halves[h], best->of[h]).number;
        for (int i = 0; i < 3; i++) {
            vi table = v_to_int(v_clamp(usual, 1, ETC_TABLES - 2)) + (i - 1);
            small[h][i] = v_gather(ETC_SMALL, table);
            large[h][i] = v_gather(ETC_LARGE, table);
        }
    }
    Least least = no_candidate();
    for (int i = 0; i < ETC_BIASES; i++) {
        int bias = (ETC_NO_BIAS + i) % ETC_BIASES; /* so that a tie keeps no bias */
        Bases bases = bases_of(split, codes, bias);
        vf error = {0};
        for (int h = 0; h < 2; h++) {
            Residue residue = residue_of(&split->halves[h], bases.of[h]);
            vf own = estimate_error(&residue, small[h][0], large[h][0]);
            for (int table = 1; table < 3; table++)
                own = v_min(own, estimate_error(&residue, small[h][table], large[h][table]));
            error += own;
        }
        vmask better = consider(&least, error, bias);
        for (int k = 0; k < 2 * 3; k++)
            best->of[k / 3][k % 3] =
                v_select(better, bases.of[k / 3][k % 3], best->of[k / 3][k % 3]);
    }
    return least.number;
}

typedef struct {
    vf error;
    vf kind; /* 1 to flip, plus 2 for 4-bit colours */
    vf bias, tables[2];
} EtcHints;

enum { ETC_KINDS = 4 };

VECTOR_FUNCTION void split_as(const vf texels[BLOCK_TEXELS][4], vf kind, EtcSplit *split)
{
    split_block(texels, v_above(v_to_float(v_to_int(kind) & 1), 0), split->halves);
    split->differential = v_below(kind, 2);
}

static vf estimate_kind(const vf texels[BLOCK_TEXELS][4], vmask has_bias)
{
    Least least = no_candidate();
    EtcSplit split;
    split.has_bias = has_bias;
    for (int flip = 0; flip < 2; flip++) {
        split_as(texels, v_splat((float)flip), &split);
        for (int kind = flip; kind < ETC_KINDS; kind += 2) {
            split.differential = v_below(v_splat((float)kind), 2);
            SteppedCodes codes;
            step_codes(&split, &codes);
            Bases bases = bases_of(&split, &codes, ETC_NO_BIAS);
            consider(&least,
                     estimate_tables(&split.halves[0], bases.of[0]).error +
                         estimate_tables(&split.halves[1], bases.of[1]).error,
                     kind);
        }
    }
    return least.number;
}

static EtcHints hints_of_kind(const vf texels[BLOCK_TEXELS][4], vmask has_bias, vf kind, bool quick)
{
    EtcSplit split;
    SteppedCodes codes;
    split.has_bias = has_bias;
    split_as(texels, kind, &split);
    step_codes(&split, &codes);
    Bases bases = bases_of(&split, &codes, ETC_NO_BIAS);
    EtcHints hints = {.kind = kind, .bias = v_splat(ETC_NO_BIAS)};
    if (!quick)
        hints.bias = choose_bias(&split, &codes, &bases);
    for (int h = 0; h < 2; h++) {
        Least table = quick ? estimate_tables(&split.halves[h], bases.of[h])
                            : measure_tables(&split.halves[h], bases.of[h]);
        hints.tables[h] = table.number;
        hints.error += table.error;
    }
    return hints;
}

static EtcHints choose_etc_hints(const vf texels[BLOCK_TEXELS][4], vmask has_bias, Quality quality)
{
    if (quality != QUALITY_BEST)
        return hints_of_kind(texels, has_bias, estimate_kind(texels, has_bias),
                             quality == QUALITY_FAST);
    EtcHints best = {.error = v_splat(1e30f)};
    for (int kind = 0; kind < ETC_KINDS; kind++) {
        EtcHints own = hints_of_kind(texels, has_bias, v_splat((float)kind), false);
        vmask better = v_less(own.error, best.error);
        best.error = v_min(own.error, best.error);
        best.kind = v_select(better, own.kind, best.kind);
        best.bias = v_select(better, own.bias, best.bias);
        for (int h = 0; h < 2; h++)
            best.tables[h] = v_select(better, own.tables[h], best.tables[h]);
    }
    return best;
}

#endif
