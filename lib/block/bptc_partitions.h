/* Ranks the ways to cut a block, from each subset's covariance alone. */
#ifndef BURNISH_BLOCK_BPTC_PARTITIONS_H
#define BURNISH_BLOCK_BPTC_PARTITIONS_H

#include "block/bptc_line.h"

/* Sums of each channel, then of each product of two. */
typedef struct {
    vf of[4 + 10];
} Moments;

/* For any set of texels, from a table of the sets within each row. */
typedef struct {
    Moments rows[BLOCK_SIDE][1 << BLOCK_SIDE], whole;
} MomentTable;

#define FOR_EACH_MOMENT(m, channels) for (int m = 0; (m) < (channels) * ((channels) + 3) / 2; (m)++)

VECTOR_FUNCTION void tabulate_moments(const Block *block, MomentTable *table, int channels)
{
    for (int y = 0; y < BLOCK_SIDE; y++) {
        Moments *row = table->rows[y];
        FOR_EACH_MOMENT (m, channels)
            row[0].of[m] = v_splat(0);
        for (int x = 0; x < BLOCK_SIDE; x++) {
            const vf *texel = block->offsets[BLOCK_SIDE * y + x];
            Moments own;
            FOR_EACH_CHANNEL (c, channels) {
                own.of[c] = texel[c];
                FOR_EACH_CHANNEL (d, c + 1)
                    own.of[channels + c * (c + 1) / 2 + d] = texel[c] * texel[d];
            }
            for (int set = 0; set < 1 << x; set++)
                FOR_EACH_MOMENT (m, channels)
                    row[set + (1 << x)].of[m] = row[set].of[m] + own.of[m];
        }
        FOR_EACH_MOMENT (m, channels)
            table->whole.of[m] = y ? table->whole.of[m] + row[15].of[m] : row[15].of[m];
    }
}

/* The squared distances from the mean, along the best line and off it. */
typedef struct {
    vf along, off;
} Spread;

/* From the covariance's trace and minors, which is exact for texels in a plane. Leaves out channel
 * `skipped`. */
VECTOR_FUNCTION Spread spread_of(const Moments *moments, int count, int skipped, int channels)
{
    vf trace = {0}, minors = {0};
    FOR_EACH_CHANNEL (c, channels) {
        const vf *products = moments->of + channels + c * (c + 1) / 2;
        vf mean = moments->of[c] * (1.0f / (float)count),
           variance = products[c] - mean * moments->of[c];
        if (c == skipped)
            continue;
        minors += trace * variance;
        trace += variance;
        FOR_EACH_CHANNEL (d, c) {
            vf covariance = products[d] - mean * moments->of[d];
            minors -= d == skipped ? v_splat(0) : covariance * covariance;
        }
    }
    vf along = 0.5f * (trace + v_sqrt(v_at_least(trace * trace - 4.0f * minors, 0)));
    return (Spread){along, trace - along};
}

/* From every second bit of a row's eight to four. */
static inline int row_set(uint32_t marks, int y)
{
    marks >>= 8 * y;
    return (int)((marks & 1) | (marks >> 1 & 2) | (marks >> 2 & 4) | (marks >> 3 & 8));
}

VECTOR_FUNCTION void spread_partitions(const Block *block, const MomentTable *table,
                                       const uint32_t *patterns, int subsets, int count,
                                       Spread *spreads, int channels)
{
    (void)block;
    for (int partition = 0; partition < count; partition++) {
        Moments rest = table->whole;
        int left = BLOCK_TEXELS;
        Spread total = {0};
        for (int subset = 1; subset < subsets; subset++) {
            uint32_t marks = patterns[partition] >> (subset - 1) & 0x55555555;
            const Moments *rows[] = {
                &table->rows[0][row_set(marks, 0)], &table->rows[1][row_set(marks, 1)],
                &table->rows[2][row_set(marks, 2)], &table->rows[3][row_set(marks, 3)]};
            Moments own;
            FOR_EACH_MOMENT (m, channels) {
                own.of[m] = (rows[0]->of[m] + rows[1]->of[m]) + (rows[2]->of[m] + rows[3]->of[m]);
                rest.of[m] -= own.of[m];
            }
            Spread spread = spread_of(&own, __builtin_popcount(marks), -1, channels);
            total = (Spread){total.along + spread.along, total.off + spread.off};
            left -= __builtin_popcount(marks);
        }
        Spread spread = spread_of(&rest, left, -1, channels);
        spreads[partition] = (Spread){total.along + spread.along, total.off + spread.off};
    }
}

/* About the error that a line with this many steps leaves. */
VECTOR_FUNCTION vf expected_error(Spread spread, int steps)
{
    return spread.off + spread.along * (0.6f / (float)((steps + 1) * (steps + 1)));
}

/* An expected error with its candidate's number in its lowest bits, so that no two are equal. */
VECTOR_FUNCTION vf make_rank(vf error, int number)
{
    return (vf)(((vu)v_at_least(error, 1e-3f) & ~(uint32_t)(PARTITIONS - 1)) | (uint32_t)number);
}

VECTOR_FUNCTION vi rank_number(vf rank)
{
    return (vi)rank & (PARTITIONS - 1);
}

VECTOR_FUNCTION vf next_rank(const vf *ranks, int count, vf after)
{
    vf next = v_splat(1e30f);
    for (int i = 0; i < count; i++)
        next = v_min(next, v_select(v_greater(ranks[i], after), ranks[i], v_splat(1e30f)));
    return next;
}

#endif
