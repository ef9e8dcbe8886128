/* UASTC: for each mode, fit the few cuts that promise most, and keep the best by its exact error.
 * Then search harder around each lane's winner, all modes side by side. A cut is an index into
 * UASTC_PATTERNS, or in a mode with two planes, the lone channel. */
#include "block/encoders.h"
#include "block/uastc_line.h"

typedef struct {
    int cuts[UASTC_MODE_COUNT]; /* how many of each mode's to fit */
    LineEffort each_cut, each_mode, winner;
} Effort;

/* Mode 7 is mode 4 with other patterns, so the search treats the two as one. */
enum { JOINT_MODE = 4, MORE_PATTERNS_MODE = 7 };

/* clang-format off */
static const Effort EFFORTS[] = {
    /*           mode: 0  1  2  3  4  5  6  7  8  9 10 11 12 13 14 15 16 17 18 */
    [QUALITY_FAST] = {{1, 0, 0, 0, 1, 0, 1, 0, 0, 1, 1, 1, 1, 0, 0, 1, 0, 1, 0},
                      {1, 1, 0}, {0, 0, 0}, {0, 0, 0}},
    [QUALITY_DEFAULT] = {{1, 1, 1, 1, 2, 1, 1, 0, 0, 1, 1, 2, 1, 1, 1, 1, 1, 1, 1},
                         {1, 1, 0}, {0, 0, 0}, {7, 2, 0}},
    [QUALITY_BEST] = {{1, 1, 4, 2, 6, 1, 3, 0, 0, 4, 1, 4, 1, 2, 1, 1, 4, 1, 1},
                      {1, 2, 0}, {4, 2, 0}, {10, 2, 1}},
};
/* clang-format on */

/* Most desktop GPUs get the block as BC7, whose nearest mode may have coarser ends. These are about
 * the squared error that this adds to a block, beyond what it adds in mode 0. Only a share of it is
 * counted, because the GPUs that get ASTC lose nothing. */
static const float BC7_LOSS_IN_ENDS[UASTC_MODE_COUNT] = {
    [2] = 20, [3] = 40, [6] = 6, [7] = 170, [9] = 60, [16] = 45};
#define BC7_SHARE 0.3f

static vf stored_mode(const Choice *choice)
{
    float last_shared = (float)UASTC_MODES[MORE_PATTERNS_MODE].first_pattern - 1;
    vmask has_moved = v_equal(choice->mode, JOINT_MODE) & v_above(choice->cut, last_shared);
    return v_select(has_moved, v_splat(MORE_PATTERNS_MODE), choice->mode);
}

typedef struct {
    Search search;
    vmask is_grey;
    bool srgb;
} UastcSearch;

static int part_count(const UastcMode *mode)
{
    return mode->subsets * mode->planes;
}

/* What each lane's mode says. */
typedef struct {
    vf parts, planes, channels, steps, per_step, spacing, values;
} Layout;

static Layout layout_of(vf modes)
{
    Layout layout = {0};
    for (int number = 0; number < UASTC_MODE_COUNT; number++) {
        const UastcMode *mode = &UASTC_MODES[number];
        vmask here = v_equal(modes, (float)number);
        if (!v_any(here))
            continue;
        vf one = v_keep(here, v_splat(1));
        layout.parts += one * (float)part_count(mode);
        layout.planes += one * (float)mode->planes;
        layout.channels += one * (float)mode->channels;
        layout.steps += one * (float)((1 << mode->weight_bits) - 1);
        layout.per_step += one * ((float)uastc_weight_step(mode) / 16);
        layout.spacing += one * ((float)mode->range.spacing / UASTC_RANGE_UNIT);
        layout.values += one * (float)(mode->range.radix << mode->range.bits);
    }
    return layout;
}

static Grid grid_of(const Layout *layout, bool srgb)
{
    vmask is_uneven = v_above(v_abs(layout->spacing - v_round(layout->spacing)), 0.01f);
    return (Grid){.spacing = layout->spacing,
                  .per_spacing = 1.0f / layout->spacing,
                  .last_rank = 0.5f * layout->values - 1.0f,
                  .shortfall = v_keep(is_uneven, v_splat(0.33f)),
                  .is_grey = v_equal(layout->channels, UASTC_GREY_ALPHA),
                  .blending = {layout->per_step, srgb}};
}

/* One part of each lane's mode and cut. Where the mode has no such part, it has no weight. */
static void describe_part(const Search *search, const Layout *layout, vf cut, int index, Part *part)
{
    vmask has_lone = v_above(layout->planes, 1);
    vf exists = v_keep(v_above(layout->parts, (float)index), v_splat(1));
    vi numbers = v_to_int(v_keep(v_not(has_lone), cut));
    vu pattern = {0};
    for (int lane = 0; lane < LANES; lane++)
        pattern[lane] = UASTC_PATTERNS[numbers[lane]];
    set_members_of(part, pattern, index);
    FOR_EACH_TEXEL (i)
        part->members[i] = v_select(has_lone, exists, part->members[i]);
    part->steps = layout->steps;
    weigh_channels(&search->block, search->opaque, has_lone, cut, exists, index, part);
}

static vf loss_in_bc7(const Choice *choice)
{
    enum { FIVE_BIT_WEIGHTS_MODE = 18 }; /* BC7 has four, so loses in proportion to the line */
    const Ends *ends = &choice->lines[0].ends;
    vf length2 = {0};
    FOR_EACH_CHANNEL (c, 3)
        length2 += (ends->to[c] - ends->from[c]) * (ends->to[c] - ends->from[c]);
    return v_gather(BC7_LOSS_IN_ENDS, v_to_int(stored_mode(choice))) +
           v_keep(v_equal(choice->mode, FIVE_BIT_WEIGHTS_MODE), 0.005f * length2);
}

static void improve(const UastcSearch *lanes, LineEffort effort, Choice *choice)
{
    if (effort.starts == 0)
        return;
    const Block *block = &lanes->search.block;
    Layout layout = layout_of(choice->mode);
    Grid grid = grid_of(&layout, lanes->srgb);
    choice->error = v_splat(0);
    for (int index = 0; index < MOST_SUBSETS; index++) {
        Line *line = &choice->lines[index];
        if (v_any(v_above(line->error, 0))) {
            Part part;
            describe_part(&lanes->search, &layout, choice->cut, index, &part);
            grid.alpha = find_alpha_extremes(block, &part);
            improve_line(block, &part, &grid, effort, line);
        }
        choice->error += line->error;
    }
    choice->error += BC7_SHARE * loss_in_bc7(choice);
}

/* A lone alpha can always be exact at 0 and 255, so where there is alpha, that is tried first. */
static int rank_lone_channels(const Search *search, const UastcMode *mode, vf *ranks)
{
    int count = 0, steps = (1 << mode->weight_bits) - 1;
    int first = mode->channels == UASTC_GREY_ALPHA ? ALPHA : RED;
    for (int c = first; c <= (mode->channels == UASTC_RGB ? BLUE : ALPHA); c++) {
        Spread rest, lone;
        WITH_CHANNELS(spread_without, &search->block, &search->moments.whole, c, &rest, &lone);
        vf error = expected_error(rest, steps) + expected_error(lone, steps) + 2e-3f;
        ranks[count++] = make_rank(c == ALPHA ? v_splat(0) : error, c);
    }
    return count;
}

/* Returns how many cuts the mode has. */
static int rank_cuts(Search *search, int number, vf ranks[PARTITIONS])
{
    const UastcMode *mode = &UASTC_MODES[number];
    if (mode->planes == 2)
        return rank_lone_channels(search, mode, ranks);
    ranks[0] = make_rank(v_splat(0), 0);
    if (mode->subsets == 1)
        return 1;
    int count = mode->pattern_count;
    if (number == JOINT_MODE)
        count += UASTC_MODES[MORE_PATTERNS_MODE].pattern_count;
    if (search->spread_subsets != mode->subsets || search->spread_count < count) {
        WITH_CHANNELS(spread_partitions, &search->block, &search->moments,
                      UASTC_PATTERNS + mode->first_pattern, mode->subsets, count, search->spreads);
        search->spread_subsets = mode->subsets;
        search->spread_count = count;
    }
    for (int i = 0; i < count; i++) {
        vf error = expected_error(search->spreads[i], (1 << mode->weight_bits) - 1);
        float loss = i < mode->pattern_count ? 0 : BC7_SHARE * BC7_LOSS_IN_ENDS[MORE_PATTERNS_MODE];
        ranks[i] = make_rank(error + loss, mode->first_pattern + i);
    }
    return count;
}

static vmask lanes_that_suit(const UastcSearch *lanes, const UastcMode *mode)
{
    vmask opaque = lanes->search.opaque;
    if (mode->channels == UASTC_GREY_ALPHA)
        return mode->planes == 2 ? lanes->is_grey & v_not(opaque) : lanes->is_grey;
    return mode->channels == UASTC_RGB ? opaque : v_not(opaque);
}

static void try_mode(UastcSearch *lanes, int number, const Effort *effort, Choice *best)
{
    const UastcMode *mode = &UASTC_MODES[number];
    vmask allowed = v_above(best->error, 0) & lanes_that_suit(lanes, mode);
    if (effort->cuts[number] == 0 || !v_any(allowed))
        return;
    vf ranks[PARTITIONS], rank = {0};
    int count = rank_cuts(&lanes->search, number, ranks);
    Choice own = {.mode = v_splat((float)number), .error = v_splat(1e30f)};
    for (int i = 0; i < min_int(effort->cuts[number], count); i++) {
        rank = next_rank(ranks, count, rank);
        Choice trial = {.mode = own.mode, .cut = v_to_float(rank_number(rank))};
        for (int index = 0; index < part_count(mode); index++)
            trial.lines[index].error = v_splat(1e30f);
        improve(lanes, effort->each_cut, &trial);
        keep_better(&own, allowed, &trial);
    }
    improve(lanes, effort->each_mode, &own);
    keep_better(best, allowed, &own);
}

/* One colour for the whole block, as a line with both ends there. */
static Choice solid_choice(const Search *search)
{
    Choice solid = {.mode = v_splat(UASTC_SOLID_MODE)};
    Layout layout = layout_of(solid.mode);
    Grid grid = grid_of(&layout, true);
    Part part;
    describe_part(search, &layout, solid.cut, 0, &part);
    Ends *ends = &solid.lines[0].ends;
    FOR_EACH_CHANNEL (c, 4) {
        vf sum = {0};
        FOR_EACH_TEXEL (i)
            sum += search->block.texels[i][c];
        ends->from[c] = ends->to[c] = v_round(sum * (1.0f / BLOCK_TEXELS));
    }
    solid.error = measure_ends(&search->block, &part, &grid, ends).error;
    return solid; /* its line has no error of its own, so that no later search moves its ends */
}

static vmask find_grey(const Block *block)
{
    vf tint = {0};
    FOR_EACH_TEXEL (i) {
        const vf *texel = block->texels[i];
        tint += v_abs(texel[RED] - texel[GREEN]) + v_abs(texel[BLUE] - texel[GREEN]);
    }
    return v_below(tint, BLOCK_TEXELS);
}

/* Each lane's fields as bytes, four to a word. */
typedef struct {
    vu ends[MOST_SUBSETS][2];
    vu weights[2][BLOCK_SIDE];
} LaneFields;

static void add_part_fields(const Search *search, const Layout *layout, const Choice *choice,
                            int index, LaneFields *fields)
{
    Part part;
    vf indices[BLOCK_TEXELS];
    const Ends *ends = &choice->lines[index].ends;
    describe_part(search, layout, choice->cut, index, &part);
    WITH_CHANNELS(find_indices, &search->block, &part, ends, indices);
    vmask is_lone = v_above((layout->planes - 1.0f) * (float)index, 0);
    FOR_EACH_TEXEL (i) {
        vf weight = indices[i] * part.members[i];
        int row = i / BLOCK_SIDE, shift = 8 * (i % BLOCK_SIDE);
        fields->weights[0][row] |= (vu)v_to_int(v_keep(v_not(is_lone), weight)) << shift;
        fields->weights[1][row] |= (vu)v_to_int(v_keep(is_lone, weight)) << shift;
    }
    vu opaque_alpha = (vu)v_to_int(v_keep(search->opaque, v_splat(255))) << 8 * ALPHA;
    for (int end = 0; end < 2; end++) {
        fields->ends[index][end] = pack_end(&part, end ? ends->to : ends->from) | opaque_alpha;
        fields->ends[0][end] |= (vu)v_keep(is_lone, (vf)fields->ends[index][end]);
    }
}

static void extract_blocks(const Search *search, const Choice *choice, int count,
                           UastcBlock *blocks)
{
    Layout layout = layout_of(choice->mode);
    vf modes = stored_mode(choice);
    LaneFields fields = {0};
    for (int index = 0; v_any(v_above(layout.parts, (float)index)); index++)
        add_part_fields(search, &layout, choice, index, &fields);
    for (int lane = 0; lane < count; lane++) {
        UastcBlock *block = &blocks[lane];
        int number = (int)modes[lane], cut = (int)choice->cut[lane];
        bool has_lone = UASTC_MODES[number].planes == 2;
        block->mode = number;
        block->pattern = has_lone ? 0 : cut;
        block->lone_channel = has_lone ? cut : ALPHA;
        for (int end = 0; end < 2 * MOST_SUBSETS; end++)
            store_le32(block->ends[end / 2][end % 2], fields.ends[end / 2][end % 2][lane]);
        for (int plane = 0; plane < 2; plane++)
            for (size_t row = 0; row < BLOCK_SIDE; row++)
                store_le32(block->weights[plane] + BLOCK_SIDE * row,
                           fields.weights[plane][row][lane]);
    }
}

void KERNEL(encode_uastc_blocks)(const Strip *strip, const EncodeOptions *options, uint8_t *out)
{
    /* Of two equal fits the first is kept, so modes that leave bits unused come first: they
     * compress better. Modes that share patterns are together. */
    static const int order[] = {1, 5, 0, 15, 18, 14, 12, 10, 6, 17, 11, 13, 4, 2, 16, 9, 3};
    const Effort *effort = &EFFORTS[options->quality];
    UastcSearch lanes;
    lanes.srgb = options->srgb;
    lanes.search.block.weights = channel_weights(options);
    lanes.search.block.normals = options->normals;
    for (int first = 0; first < strip_blocks(strip); first += LANES) {
        load_block(strip, first, &lanes.search);
        lanes.is_grey = find_grey(&lanes.search.block);
        Choice best = solid_choice(&lanes.search);
        for (int i = 0; i < COUNT_OF(order); i++)
            try_mode(&lanes, order[i], effort, &best);
        improve(&lanes, effort->winner, &best);

        UastcBlock blocks[LANES];
        int count = min_int(LANES, strip_blocks(strip) - first);
        extract_blocks(&lanes.search, &best, count, blocks);
        KERNEL(choose_uastc_hints)(blocks, count, options->quality);
        for (int lane = 0; lane < count; lane++)
            uastc_pack(&blocks[lane], out + (size_t)(first + lane) * UASTC_BYTES);
    }
}
