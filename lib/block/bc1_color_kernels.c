/* BC1 for colours and data: least squares from several starts.
 *
 * Alternating between assigning texels and fitting endpoints finds a local minimum in a few rounds.
 * Starts that squeeze the block onto part of the line reach the others, which matter in smooth
 * blocks, where points between coarse endpoints come closer than any endpoint can. */
#include "block/color_line.h"
#include "block/encoders.h"

/* In order of usefulness, so that each quality takes the first few. */
static const LineStart FOUR_COLOR_STARTS[] = {
    {-0.2f, 3.2f}, {0.6f, 2.4f},   {-0.2f, 2.2f}, {0.8f, 3.2f},  {-0.6f, 3.6f}, {0.2f, 2.8f},
    {0.0f, 1.2f},  {1.8f, 3.0f},   {-0.8f, 3.0f}, {0.0f, 3.8f},  {0.3f, 3.3f},  {-0.3f, 2.7f},
    {1.0f, 1.8f},  {1.2f, 2.0f},   {-1.2f, 4.2f}, {0.3f, 2.1f},  {0.9f, 2.7f},  {-0.7f, 2.4f},
    {0.6f, 3.7f},  {0.45f, 2.55f}, {-1.5f, 3.3f}, {-0.3f, 4.5f}, {0.3f, 1.4f},  {1.6f, 2.7f},
};
static const LineStart THREE_COLOR_STARTS[] = {
    {-0.1f, 2.1f}, {0.0f, 1.2f}, {0.8f, 2.0f}, {0.3f, 1.7f}, {-0.5f, 2.5f},
    {-0.5f, 1.9f}, {0.1f, 2.5f}, {0.3f, 1.1f}, {0.9f, 1.7f},
};

typedef struct {
    int starts;
    int rounds;       /* of assigning and fitting, after each start */
    int final_rounds; /* on the best of them */
} Effort;

static const struct {
    Effort four_colors, three_colors;
} EFFORTS[] = {
    [QUALITY_FAST] = {{1, 0, 0}, {0, 0, 0}},
    [QUALITY_DEFAULT] = {{6, 1, 1}, {2, 0, 1}},
    [QUALITY_BEST] = {{COUNT_OF(FOUR_COLOR_STARTS), 4, 2}, {COUNT_OF(THREE_COLOR_STARTS), 3, 1}},
};

VECTOR_FUNCTION Line improve(const ColorBlock *block, Line line, float steps, int rounds, int tries)
{
    for (int round = 0; round < rounds; round++)
        line = better_line(line, fit_sums(block, sums_for_line(block, line, steps), tries));
    return line;
}

static Line search(const ColorBlock *block, const LineStart *starts, Effort effort, float steps)
{
    Line solid = fit_sums(block, sums_for_solid(block, steps), 3), best = solid;
    if (!v_any(v_not(block->solid)))
        return solid;
    for (int s = 0; s < effort.starts; s++) {
        Line line = fit_sums(block, sums_for_start(block, starts[s], steps), 2);
        best = better_line(best, improve(block, line, steps, effort.rounds, 2));
    }
    return line_select(block->solid, solid, improve(block, best, steps, effort.final_rounds, 3));
}

/* Returns the blocks that have a transparent texel. */
static vmask load_colors(const Strip *strip, int first, bool one_bit_alpha, const float *weights,
                         ColorBlock *block)
{
    vf channels[4][BLOCK_TEXELS];
    for (int c = 0; c < (one_bit_alpha ? 4 : 3); c++)
        load_channel(strip, c, first, 255.0f, channels[c]);
    FOR_EACH_TEXEL (i) {
        block->offset[i] = (vf3){v_clamp(channels[0][i], 0, 255), v_clamp(channels[1][i], 0, 255),
                                 v_clamp(channels[2][i], 0, 255)};
        block->opaque[i] = v_splat(1.0f);
        if (one_bit_alpha)
            block->opaque[i] = v_keep(v_not(v_below(channels[3][i], 127.5f)), block->opaque[i]);
    }
    color_block_prepare(block, weights);
    return v_below(block->count, BLOCK_TEXELS);
}

/* The fourth entry of a three-colour palette is transparent, so no opaque texel ever gets it. */
static BlockHalf pack(const ColorBlock *block, Line line, vmask three_colors)
{
    line = order_ends(line, three_colors);
    vf steps = v_select(three_colors, v_splat(2.0f), v_splat(3.0f));
    Projector projector = line_projector(block, line, steps);
    BlockHalf half = {.low = pack_ends(line)};
    FOR_EACH_TEXEL (i) {
        vf index = palette_index(project(projector, block->offset[i]), steps);
        index = v_select(v_above(block->opaque[i], 0.0f), index, v_splat(3.0f));
        half.high |= (vu)v_to_int(index) << 2 * i;
    }
    return half;
}

void KERNEL(encode_colors)(const Strip *strip, const EncodeOptions *options, HalfBlocks out)
{
    Effort four = EFFORTS[options->quality].four_colors;
    Effort three = EFFORTS[options->quality].three_colors;
    bool is_bc1 = out.block_bytes == 8; /* BC3 always decodes four colours */
    bool one_bit_alpha = is_bc1 && options->one_bit_alpha;
    if (one_bit_alpha && three.starts == 0)
        three = four;

    for (int first = 0; first < strip_blocks(strip); first += LANES) {
        ColorBlock block;
        vmask three_colors =
            load_colors(strip, first, one_bit_alpha, channel_weights(options), &block);
        Line line = search(&block, FOUR_COLOR_STARTS, four, 3.0f);
        if (is_bc1 && three.starts > 0) {
            Line other = search(&block, THREE_COLOR_STARTS, three, 2.0f);
            three_colors |= v_less(other.error, line.error);
            line = line_select(three_colors, other, line);
        }
        store_halves(strip, first, pack(&block, line, three_colors), out.block_bytes, out.first);
    }
}
