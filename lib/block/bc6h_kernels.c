/* BC6H: fit lines without rounding, then see which mode's codes hold them best. Errors are measured
 * in a half's bits, which are nearly its logarithm, so a texel's error counts relative to its
 * light. */
#include "block/bc6h.h"
#include "block/bptc_partitions.h"
#include "block/encoders.h"
#include "image/half.h"

static const struct {
    int partitions, rounds;
} EFFORTS[] = {[QUALITY_FAST] = {0, 1}, [QUALITY_DEFAULT] = {2, 2}, [QUALITY_BEST] = {8, 3}};

typedef struct {
    vf mode, subsets, partition, error;
    Ends codes[2], ends[2];
} Choice;

static void load_block(const Strip *strip, int first, Block *block)
{
    vf plane[BLOCK_TEXELS];
    for (int c = 0; c < 3; c++) {
        load_channel(strip, c, first, 1.0f, plane);
        FOR_EACH_TEXEL (i) {
            /* A half is a float's top bits with another bias, but that its subnormals are linear.
             */
            vf light = v_clamp(plane[i], 0, LARGEST_HALF);
            vf bits = v_to_float((vi)light - ((FLOAT_EXPONENT_BIAS - 15) << FLOAT_MANTISSA_BITS)) *
                      0x1p-13f;
            bits = v_select(v_below(light, 0x1p-14f), light * 0x1p24f, bits);
            block->texels[i][c] = v_keep(
                v_above(bits, 0.5f), (bits + 0.5f) / HALF_BITS_PER_LEVEL); /* decoders round down */
        }
    }
    center_block(block);
}

/* Returns the anchor. */
static vf describe_part(vf subsets, vf partition, int subset, Part *part)
{
    set_members(part, v_to_int(subsets), v_to_int(partition), subset);
    part->steps = v_select(v_above(subsets, 1), v_splat(7), v_splat(15));
    FOR_EACH_CHANNEL (c, 4)
        part->weights[c] = v_splat(1);
    return find_anchor(v_to_int(subsets), v_to_int(partition), subset);
}

/* Least squares, turned so that the anchor lies in the first half. */
static Ends fit_line(const Block *block, const Part *part, vf anchor, int rounds)
{
    vf along[BLOCK_TEXELS];
    Ends ends = {0};
    find_places(block, part, along, 3);
    Sums sums = sums_at_start(block, part, along, (Start){0.1f, 0.1f}, 3);
    for (int round = 0; round < rounds; round++) {
        if (round > 0)
            sums = measure(block, part, &ends, NULL);
        vf mean_t = sums.t / sums.count, t_variance = sums.t_squared - sums.t * mean_t;
        FOR_EACH_CHANNEL (c, 3) {
            vf span =
                v_keep(v_above(t_variance, 0.01f), (sums.t_x[c] - mean_t * sums.x[c]) / t_variance);
            vf from = sums.x[c] / sums.count - span * mean_t;
            ends.from[c] = v_clamp(from, 0, 65535);
            ends.to[c] = v_clamp(from + span, 0, 65535);
        }
    }
    find_indices(block, part, &ends, along, 3);
    orient(part, anchor, &ends, along);
    return ends;
}

/* The nearest code, within reach of `base` if that is given. Sets the level that it decodes to. */
VECTOR_FUNCTION vf quantize(const Bc6hMode *mode, int c, vf level, const vf *base, vf *decoded)
{
    float size = (float)(1 << (16 - mode->end_bits)), largest = 65536 / size - 1,
          middle = size > 1 ? 0.5f : 0;
    float reach = (float)(1 << (mode->offset_bits[c] - 1));
    vf code = v_clamp(v_round(level * (1 / size) - middle), 0, largest);
    if (base && mode->offset_bits[c] < mode->end_bits)
        code = v_min(v_max(code, *base - reach), *base + (reach - 1));
    *decoded = v_keep(v_above(code, 0),
                      v_select(v_below(code, largest), (code + middle) * size, v_splat(65535)));
    return code;
}

static void try_partition(const Block *block, int subsets, vf partition, int rounds, Choice *best)
{
    Choice trial = {.subsets = v_splat((float)subsets)};
    Part parts[2];
    Ends ideal[2];
    for (int s = 0; s < subsets; s++) {
        vf anchor = describe_part(trial.subsets, partition, s, &parts[s]);
        ideal[s] = fit_line(block, &parts[s], anchor, rounds);
    }
    for (int number = 0; number < BC6H_MODE_COUNT; number++) {
        const Bc6hMode *mode = &BC6H_MODES[number];
        if (mode->subsets != subsets)
            continue;
        vf error = {0};
        for (int s = 0; s < subsets; s++) {
            FOR_EACH_CHANNEL (c, 3) {
                const vf *base = &trial.codes[0].from[c];
                trial.codes[s].from[c] =
                    quantize(mode, c, ideal[s].from[c], s ? base : NULL, &trial.ends[s].from[c]);
                trial.codes[s].to[c] =
                    quantize(mode, c, ideal[s].to[c], base, &trial.ends[s].to[c]);
            }
            error += measure(block, &parts[s], &trial.ends[s], NULL).error;
        }
        vmask better = v_less(error, best->error);
        best->mode = v_select(better, v_splat((float)number), best->mode);
        best->subsets = v_select(better, trial.subsets, best->subsets);
        best->partition = v_select(better, partition, best->partition);
        best->error = v_min(error, best->error);
        for (int s = 0; s < subsets; s++) {
            keep_ends(&best->codes[s], better, &trial.codes[s]);
            keep_ends(&best->ends[s], better, &trial.ends[s]);
        }
    }
}

static void store_blocks(const Block *block, const Choice *choice, int count, uint8_t *out)
{
    IndexRun run = {0};
    for (int s = 0; s < 2; s++) {
        Part part;
        vf indices[BLOCK_TEXELS],
            anchor = describe_part(choice->subsets, choice->partition, s, &part);
        find_indices(block, &part, &choice->ends[s], indices, 3);
        FOR_EACH_TEXEL (i) /* rounding the ends may have moved an anchor past the middle */
            indices[i] = v_select(v_equal(anchor, (float)i),
                                  v_min(indices[i], 0.5f * (part.steps - 1.0f)), indices[i]);
        add_to_run(&run, &part, indices, v_above(part.steps, 0));
    }
    for (int lane = 0; lane < count; lane++) {
        Bc6hBlock fields = {.mode = (int)choice->mode[lane],
                            .partition = (int)choice->partition[lane]};
        for (int end = 0; end < 4; end++)
            for (int c = 0; c < 3; c++)
                fields.ends[end][c] = (int)(end % 2 ? choice->codes[end / 2].to
                                                    : choice->codes[end / 2].from)[c][lane];
        fields.indices = run_of_lane(&run, lane, bc6h_index_bits(&BC6H_MODES[fields.mode]));
        bc6h_pack(&fields, out + (size_t)lane * BPTC_BYTES);
    }
}

void KERNEL(encode_bc6h_blocks)(const Strip *strip, const EncodeOptions *options, uint8_t *out)
{
    int partitions = EFFORTS[options->quality].partitions,
        rounds = EFFORTS[options->quality].rounds;
    Block block = {.weights = channel_weights(&(EncodeOptions){0}), .channels = 3};
    for (int first = 0; first < strip_blocks(strip); first += LANES) {
        Choice best = {.error = v_splat(1e30f)};
        MomentTable moments;
        Spread spreads[BC6H_PARTITIONS];
        vf ranks[BC6H_PARTITIONS], rank = {0};
        load_block(strip, first, &block);
        try_partition(&block, 1, v_splat(0), rounds, &best);
        if (partitions > 0) {
            tabulate_moments(&block, &moments, 3);
            spread_partitions(&block, &moments, BPTC_PATTERNS[1], 2, BC6H_PARTITIONS, spreads, 3);
            for (int i = 0; i < BC6H_PARTITIONS; i++)
                ranks[i] = make_rank(expected_error(spreads[i], 7), i);
        }
        for (int i = 0; i < partitions; i++) {
            rank = next_rank(ranks, BC6H_PARTITIONS, rank);
            try_partition(&block, 2, v_to_float(rank_number(rank)), rounds, &best);
        }
        store_blocks(&block, &best, min_int(LANES, strip_blocks(strip) - first),
                     out + (size_t)first * BPTC_BYTES);
    }
}
