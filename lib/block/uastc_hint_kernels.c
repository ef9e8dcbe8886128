/* Chooses the hints that a UASTC block carries for its transcodes to ETC1, EAC and BC1. They are
 * judged against the block's decoded texels, which are all that a transcoder has. */
#include "block/encoders.h"
#include "block/uastc_etc_hints.h"

typedef struct {
    vf texels[BLOCK_TEXELS][4];
    vf from[4], to[4];        /* of the first line */
    vf weights[BLOCK_TEXELS]; /* of the first plane */
    vf steps;
    vmask is_solid, has_all_hints, is_one_line;
} HintLanes;

VECTOR_FUNCTION void split_bytes(vu words, vf bytes[4])
{
    for (int i = 0; i < 4; i++)
        bytes[i] = v_to_float((vi)(words >> 8 * i & 255));
}

/* Lanes past `count` repeat the first block. Transcoders decode every block as linear. */
static void load_lanes(const UastcBlock *blocks, int count, HintLanes *lanes)
{
    vu texels[BLOCK_TEXELS] = {0}, ends[2] = {0}, weights[BLOCK_SIDE] = {0};
    vi number = {0}, all_hints = {0}, lines = {0}, steps = {0};
    for (int lane = 0; lane < LANES; lane++) {
        const UastcBlock *block = &blocks[lane < count ? lane : 0];
        const UastcMode *mode = &UASTC_MODES[block->mode];
        uint8_t decoded[BLOCK_TEXELS][4];
        uastc_texels(block, false, decoded);
        FOR_EACH_TEXEL (i)
            texels[i][lane] = load_le32(decoded[i]);
        for (int end = 0; end < 2; end++)
            ends[end][lane] = load_le32(block->ends[0][end]);
        for (size_t row = 0; row < BLOCK_SIDE; row++)
            weights[row][lane] = load_le32(block->weights[0] + BLOCK_SIDE * row);
        number[lane] = block->mode;
        all_hints[lane] = mode->has_all_hints;
        lines[lane] = mode->subsets * mode->planes;
        steps[lane] = (1 << mode->weight_bits) - 1;
    }
    FOR_EACH_TEXEL (i)
        split_bytes(texels[i], lanes->texels[i]);
    split_bytes(ends[0], lanes->from);
    split_bytes(ends[1], lanes->to);
    for (size_t row = 0; row < BLOCK_SIDE; row++)
        split_bytes(weights[row], lanes->weights + BLOCK_SIDE * row);
    lanes->steps = v_to_float(steps);
    lanes->is_solid = v_equal(v_to_float(number), UASTC_SOLID_MODE);
    lanes->has_all_hints = v_above(v_to_float(all_hints), 0);
    lanes->is_one_line = v_below(v_to_float(lines), 2);
}

/* A solid block spells its ETC1 block out. */
typedef struct {
    vf choice; /* the selector, plus 4 times the table, plus 32 for a 4-bit colour */
    vf codes[3];
} SolidHints;

static SolidHints choose_solid_hints(const vf color[4])
{
    SolidHints hints = {0};
    Least least = no_candidate();
    for (int choice = 0; choice < 2 * ETC_TABLES * 4; choice++) {
        vmask differential = v_below(v_splat((float)choice), ETC_TABLES * 4);
        vf largest = largest_code(differential), codes[3], error = {0};
        float amount = etc_amount(choice / 4 % ETC_TABLES, choice % 4);
        FOR_EACH_CHANNEL (c, 3) {
            vf code = v_round(v_clamp(color[c] - amount, 0, 255) * largest * (1.0f / 255));
            vf miss = v_abs(v_clamp(expand_code(code, differential) + amount, 0, 255) - color[c]);
            /* The code at the far end clamps to 0 or 255, which may be nearer. */
            vf clamped_miss = amount < 0 ? color[c] : 255.0f - color[c];
            codes[c] =
                v_select(v_less(clamped_miss, miss), amount < 0 ? v_splat(0) : largest, code);
            error += v_square(v_min(clamped_miss, miss));
        }
        vmask better = consider(&least, error, choice);
        FOR_EACH_CHANNEL (c, 3)
            hints.codes[c] = v_select(better, codes[c], hints.codes[c]);
    }
    hints.choice = least.number;
    return hints;
}

enum { EAC_TABLES = 16, EAC_PLAIN_TABLE = 13, EAC_MOST_MULTIPLIER = 15 };

/* From the ETC2 chapter. Each amount a has a partner, -1 - a. */
static const float EAC_AMOUNTS[EAC_TABLES][4] = {
    {2, 5, 8, 14}, {2, 6, 9, 12}, {1, 4, 7, 12}, {1, 3, 5, 12}, {2, 5, 7, 11}, {2, 6, 8, 10},
    {3, 6, 7, 10}, {2, 4, 7, 10}, {1, 5, 7, 9},  {1, 4, 7, 9},  {1, 3, 7, 9},  {1, 4, 6, 9},
    {2, 3, 6, 9},  {0, 1, 2, 9},  {3, 5, 7, 8},  {2, 4, 6, 8}};

/* Texels that are clear or opaque count for much more, so that they stay so. */
static vf eac_error(const HintLanes *lanes, const float amounts[4], vf base, vf multiplier)
{
    vf palette[8], error = {0};
    for (int i = 0; i < 8; i++)
        palette[i] =
            v_clamp(base + multiplier * (i < 4 ? amounts[i] : -1 - amounts[i - 4]), 0, 255);
    FOR_EACH_TEXEL (i) {
        vf alpha = lanes->texels[i][ALPHA], nearest = v_abs(palette[0] - alpha);
        for (int entry = 1; entry < 8; entry++)
            nearest = v_min(nearest, v_abs(palette[entry] - alpha));
        vmask is_extreme = v_above(v_abs(alpha - 127.5f), 127);
        error += v_square(v_select(is_extreme, 256.0f * nearest, nearest));
    }
    return error;
}

/* Returns the table, plus 16 times the multiplier. */
static vf choose_eac_hints(const HintLanes *lanes)
{
    vf low = v_splat(255), high = v_splat(0), plain = v_splat(EAC_PLAIN_TABLE + EAC_TABLES);
    FOR_EACH_TEXEL (i) {
        low = v_min(low, lanes->texels[i][ALPHA]);
        high = v_max(high, lanes->texels[i][ALPHA]);
    }
    vmask varies = v_less(low, high);
    if (!v_any(varies))
        return plain;
    Least least = no_candidate();
    vf best_multiplier = {0};
    for (int table = 0; table < EAC_TABLES; table++) {
        float largest = EAC_AMOUNTS[table][3], reach = 2 * largest + 1;
        vf base = v_round(low + (high - low) * ((largest + 1) / reach));
        vf fitting = v_round((high - low) / reach);
        for (int step = -1; step <= 1; step++) {
            vf multiplier = v_clamp(fitting + (float)step, 1, EAC_MOST_MULTIPLIER);
            vf error = eac_error(lanes, EAC_AMOUNTS[table], base, multiplier);
            best_multiplier = v_select(consider(&least, error, table), multiplier, best_multiplier);
        }
    }
    return v_select(varies, least.number + best_multiplier * EAC_TABLES, plain);
}

VECTOR_FUNCTION vf round_to_565(vf value, int c)
{
    float largest = c == GREEN ? 63 : 31, per_code = c == GREEN ? 4.0625f : 8.25f;
    return v_round(v_round(v_clamp(value, 0, 255) * (largest / 255)) * per_code - 0.48f);
}

/* The error of a BC1 block, with its texels at `places`, or at their nearest if that is NULL. */
static vf bc1_error(const HintLanes *lanes, const vf *from, const vf *to, const vf *places)
{
    vf start[3], span[3], length2 = {0}, error = {0};
    FOR_EACH_CHANNEL (c, 3) {
        start[c] = round_to_565(from[c], c);
        span[c] = round_to_565(to[c], c) - start[c];
        length2 += v_square(span[c]);
    }
    vf per_length2 = 3.0f / v_at_least(length2, 1);
    FOR_EACH_TEXEL (i) {
        vf offset[3], along = {0};
        FOR_EACH_CHANNEL (c, 3) {
            offset[c] = lanes->texels[i][c] - start[c];
            along += offset[c] * span[c];
        }
        vf t = places ? places[i] : v_round(v_clamp(along * per_length2, 0, 3)) * (1.0f / 3);
        FOR_EACH_CHANNEL (c, 3)
            error += v_square(offset[c] - t * span[c]);
    }
    return error;
}

/* BC1's hints only save time, so they are set where a fresh search would do no better. */
typedef struct {
    vf direct, weights; /* 0 or 1 */
} Bc1Hints;

static Bc1Hints choose_bc1_hints(const HintLanes *lanes)
{
    Sums sums = {0};
    vf places[BLOCK_TEXELS], lowest = v_splat(1), highest = {0}, per_step = 3.0f / lanes->steps;
    FOR_EACH_TEXEL (i) {
        places[i] = v_round(lanes->weights[i] * per_step) * (1.0f / 3);
        lowest = v_min(lowest, places[i]);
        highest = v_max(highest, places[i]);
        add_texel(&sums, v_splat(1), places[i], lanes->texels[i], 3);
    }
    vf mean_t = sums.t * (1.0f / BLOCK_TEXELS), from[3], to[3];
    vf per_variance = 1.0f / v_at_least(sums.t_squared - sums.t * mean_t, 1e-3f);
    FOR_EACH_CHANNEL (c, 3) {
        vf slope = (sums.t_x[c] - mean_t * sums.x[c]) * per_variance;
        from[c] = sums.x[c] * (1.0f / BLOCK_TEXELS) - slope * mean_t;
        to[c] = from[c] + slope;
    }
    /* The weights of one line that they fill are what a search would start from anyway. */
    vmask has_weights = lanes->is_one_line & v_above(highest - lowest, 0.9f);
    vf refitted = bc1_error(lanes, from, to, NULL);
    vf direct = bc1_error(lanes, lanes->from, lanes->to, places);
    vmask is_direct = has_weights & v_less(direct, 1.02f * refitted + 1.0f);
    return (Bc1Hints){v_keep(is_direct, v_splat(1)), v_keep(has_weights, v_splat(1))};
}

static UastcHints solid_hints_of_lane(const SolidHints *solid, int lane)
{
    int choice = (int)solid->choice[lane];
    UastcHints hints = {.etc_differential = choice < ETC_TABLES * 4,
                        .etc_tables = {(uint8_t)(choice / 4 % ETC_TABLES)},
                        .etc_solid_selector = (uint8_t)(choice % 4)};
    FOR_EACH_CHANNEL (c, 3)
        hints.etc_solid_color[c] = (uint8_t)solid->codes[c][lane];
    return hints;
}

static void hint_lines(const HintLanes *lanes, Quality quality, UastcBlock *blocks, int count)
{
    EtcHints etc = choose_etc_hints(lanes->texels, lanes->has_all_hints, quality);
    vi eac = v_to_int(choose_eac_hints(lanes)), kind = v_to_int(etc.kind);
    Bc1Hints bc1 = choose_bc1_hints(lanes);
    for (int lane = 0; lane < count; lane++)
        blocks[lane].hints =
            (UastcHints){.bc1_direct = bc1.direct[lane] > 0,
                         .bc1_weights = bc1.weights[lane] > 0,
                         .etc_flip = kind[lane] & 1,
                         .etc_differential = kind[lane] < 2,
                         .etc_tables = {(uint8_t)etc.tables[0][lane], (uint8_t)etc.tables[1][lane]},
                         .etc_bias = (uint8_t)etc.bias[lane],
                         .eac_table = (uint8_t)(eac[lane] % EAC_TABLES),
                         .eac_multiplier = (uint8_t)(eac[lane] / EAC_TABLES)};
}

void KERNEL(choose_uastc_hints)(UastcBlock *blocks, int count, Quality quality)
{
    for (; count > 0; blocks += min_int(count, LANES), count -= LANES) {
        HintLanes lanes;
        int used = min_int(count, LANES);
        load_lanes(blocks, used, &lanes);
        if (v_any(v_not(lanes.is_solid)))
            hint_lines(&lanes, quality, blocks, used);
        if (!v_any(lanes.is_solid))
            continue;
        SolidHints solid = choose_solid_hints(lanes.texels[0]);
        for (int lane = 0; lane < used; lane++)
            if (blocks[lane].mode == UASTC_SOLID_MODE)
                blocks[lane].hints = solid_hints_of_lane(&solid, lane);
    }
}
