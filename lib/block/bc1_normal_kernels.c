/* BC1's four-colour block for normals, minimising the angle after normalisation.
 *
 * A shader normalises what it samples, so an endpoint may lie anywhere along its ray. That gives
 * many more lattice points to choose from than an RGB fit has, and unequal lengths space the four
 * directions unevenly. An RGB fit supplies the starts; a search over the lattice does the rest. */
#include "block/color_line.h"
#include "block/encoders.h"

enum { POINTS = 4 };

#define STEPS 3.0f
#define ZERO 127.5f

/* Shorter vectors would magnify the differences between GPUs' rounding, and weigh too little when
 * a GPU filters between blocks. */
#define SHORTEST (0.6f * ZERO)

/* Gains below this are float noise in a sum of sixteen cosines. */
#define LEAST_GAIN 4e-6f

typedef struct {
    ColorBlock colors;
    vf3 normal[BLOCK_TEXELS];
    vf3 total;
} NormalBlock;

/* The sum of the normals assigned to each point. It is all that the error depends on. */
typedef struct {
    vf3 sum[POINTS];
    vf count[POINTS];
    vf to_count[POINTS]; /* the factor that makes each sum as long as its count */
} Clusters;

static const LineStart STARTS[] = {
    {-0.2f, 3.2f}, {0.6f, 2.4f}, {-0.6f, 3.6f}, {0.2f, 2.8f}, {-0.2f, 2.2f}, {0.8f, 3.2f},
    {-0.8f, 3.0f}, {0.0f, 3.8f}, {0.0f, 1.2f},  {1.8f, 3.0f}, {0.3f, 3.3f},  {-0.3f, 2.7f},
};

/* Factors on the lengths of a line's two ends. */
typedef struct {
    float from, to;
} Stretch;

static const Stretch STRETCHES[] = {
    {1.0f, 1.0f},   {1.0f, 0.8f},   {0.8f, 1.0f},   {1.1f, 0.92f}, {0.92f, 1.1f}, {0.93f, 0.93f},
    {1.07f, 1.07f}, {1.05f, 0.65f}, {0.65f, 1.05f}, {1.2f, 1.0f},  {1.0f, 1.2f},  {0.85f, 0.85f},
};

typedef struct {
    int starts, first_stretches; /* and the refits tried on each */
    int rounds, stretches;       /* of refits and lattice moves, on the best */
} Effort;

static const Effort EFFORTS[] = {
    [QUALITY_FAST] = {2, 1, 1, 3},
    [QUALITY_DEFAULT] = {8, 3, 1, 7},
    [QUALITY_BEST] = {COUNT_OF(STARTS), COUNT_OF(STRETCHES), 6, COUNT_OF(STRETCHES)},
};

VECTOR_FUNCTION vf3 to_vector(vf3 color)
{
    return v3_sub(color, v3_splat(ZERO, ZERO, ZERO));
}

VECTOR_FUNCTION vf3 to_color(vf3 vector)
{
    return v3_add(vector, v3_splat(ZERO, ZERO, ZERO));
}

VECTOR_FUNCTION void line_points(Line line, vf3 points[POINTS])
{
    vf3 step = v3_scale(v3_sub(line.to, line.from), v_splat(1.0f / STEPS));
    points[0] = to_vector(line.from);
    points[3] = to_vector(line.to);
    points[1] = v3_add(points[0], step);
    points[2] = v3_sub(points[3], step);
}

/* Minus the sum of the cosines, which falls with the sum of the squared angles. Ends shorter than
 * SHORTEST are charged for, by enough to lose to any others. */
VECTOR_FUNCTION Line scored(Line line, const Clusters *clusters)
{
    vf3 points[POINTS];
    line_points(line, points);
    vf length[POINTS];
    line.error = v_splat(0.0f);
    for (int k = 0; k < POINTS; k++) {
        length[k] = v_at_least(v3_length(points[k]), 1.0f);
        line.error -= v3_dot(clusters->sum[k], points[k]) / length[k];
    }
    line.error += v_at_least(SHORTEST - v_min(length[0], length[3]), 0.0f);
    return line;
}

/* The four directions lie in order on a great circle, so three planes part their texels. */
VECTOR_FUNCTION void parting_planes(Line line, vf3 planes[POINTS - 1])
{
    vf3 points[POINTS];
    line_points(line, points);
    for (int k = 0; k < POINTS; k++)
        points[k] = v3_normalize(points[k]);
    for (int k = 0; k < POINTS - 1; k++)
        planes[k] = v3_sub(points[k + 1], points[k]);
}

VECTOR_FUNCTION Clusters assign(const NormalBlock *block, Line line)
{
    vf3 planes[POINTS - 1];
    parting_planes(line, planes);
    /* First the sums from each point on, then their differences. */
    Clusters clusters = {.sum[0] = block->total, .count[0] = v_splat(BLOCK_TEXELS)};
    for (int k = 1; k < POINTS; k++) {
        vf3 sum = {0};
        vf count = {0};
        FOR_EACH_TEXEL (i) {
            vmask beyond = v_above(v3_dot(block->normal[i], planes[k - 1]), 0.0f);
            sum = v3_select(beyond, v3_add(sum, block->normal[i]), sum);
            count = v_select(beyond, count + 1.0f, count);
        }
        clusters.sum[k] = sum;
        clusters.count[k] = count;
        clusters.sum[k - 1] = v3_sub(clusters.sum[k - 1], sum);
        clusters.count[k - 1] -= count;
    }
    return clusters;
}

VECTOR_FUNCTION Line clearly_better(Line best, Line candidate)
{
    return line_select(v_less(candidate.error, best.error - LEAST_GAIN), candidate, best);
}

/* The least-squares line through the clusters' mean directions, each taken at the length that its
 * point has once the ends of `line` are stretched as given. */
VECTOR_FUNCTION Line refit(const Clusters *clusters, const LineShape *shape, Line line,
                           Stretch stretch, int tries)
{
    vf3 points[POINTS], sum = {0}, t_sum = {0};
    line.from = to_color(v3_scale(to_vector(line.from), v_splat(stretch.from)));
    line.to = to_color(v3_scale(to_vector(line.to), v_splat(stretch.to)));
    line_points(line, points);
    for (int k = 0; k < POINTS; k++) {
        vf3 target = v3_scale(clusters->sum[k], v3_length(points[k]) * clusters->to_count[k]);
        sum = v3_add(sum, target);
        t_sum = v3_add(t_sum, v3_scale(target, v_splat((float)k / STEPS)));
    }
    vf3 mean = v3_scale(sum, v_splat(1.0f / BLOCK_TEXELS));
    vf3 t_offset = v3_sub(t_sum, v3_scale(mean, shape->t));
    return scored(fit_line(shape, to_color(mean), t_offset, tries), clusters);
}

/* Assigns the texels to `line`, and returns the best of it and its first few stretched refits. */
static Line stretched(const NormalBlock *block, Line line, int stretches, Clusters *clusters)
{
    *clusters = assign(block, line);
    LineSums sums = {0};
    for (int k = 0; k < POINTS; k++) {
        vf length = v3_length(clusters->sum[k]), count = clusters->count[k];
        clusters->to_count[k] = count / v_at_least(length, 0.01f);
        sums.t += count * (float)k;
        sums.t_squared += count * (float)(k * k);
    }
    LineShape shape = line_shape(&block->colors, scale_sums(sums, STEPS));
    Line best = scored(line, clusters);
    for (int i = 0; i < stretches; i++)
        best = clearly_better(best, refit(clusters, &shape, line, STRETCHES[i], 2));
    return best;
}

/* Moves of the two ends in one channel, in codes. The opposed ones hold an inner point still. */
static const struct {
    float from, to;
} MOVES[] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, -1}, {-1, 1}};

VECTOR_FUNCTION vf moved(vf value, float codes, float largest_code)
{
    return from_code(to_code(value, largest_code) + codes, largest_code);
}

static Line move_channels(Line best, const Clusters *clusters)
{
    for (int m = 0; m < COUNT_OF(MOVES); m++) {
        Line red = best, green = best, blue = best;
        red.from.x = moved(best.from.x, MOVES[m].from, RED_BLUE_CODES);
        red.to.x = moved(best.to.x, MOVES[m].to, RED_BLUE_CODES);
        green.from.y = moved(best.from.y, MOVES[m].from, GREEN_CODES);
        green.to.y = moved(best.to.y, MOVES[m].to, GREEN_CODES);
        blue.from.z = moved(best.from.z, MOVES[m].from, RED_BLUE_CODES);
        blue.to.z = moved(best.to.z, MOVES[m].to, RED_BLUE_CODES);
        best = clearly_better(best, scored(red, clusters));
        best = clearly_better(best, scored(green, clusters));
        best = clearly_better(best, scored(blue, clusters));
    }
    return best;
}

/* One direction for the whole block. There are few lattice points near it, so try many lengths. */
static Line fit_solid(const NormalBlock *block)
{
    LineShape shape = line_shape(&block->colors, sums_for_solid(&block->colors, STEPS));
    Clusters clusters = {.sum[1] = block->total};
    Line best = {.error = v_splat(1e9f)};
    for (int i = 0; i < 6; i++) {
        vf3 mean = v3_scale(to_vector(block->colors.mean), v_splat(1.0f - 0.05f * (float)i));
        best =
            clearly_better(best, scored(fit_line(&shape, to_color(mean), (vf3){0}, 3), &clusters));
    }
    return best;
}

static Line search(const NormalBlock *block, Quality quality)
{
    const ColorBlock *colors = &block->colors;
    Effort effort = EFFORTS[quality];
    Line solid = fit_solid(block), best = solid;
    if (!v_any(v_not(colors->solid)))
        return solid;
    Clusters clusters;
    for (int s = 0; s < effort.starts; s++) {
        Line line = fit_sums(colors, sums_for_start(colors, STARTS[s], STEPS), 2);
        best = clearly_better(best, stretched(block, line, effort.first_stretches, &clusters));
    }
    for (int round = 0; round < effort.rounds; round++) {
        best = stretched(block, best, effort.stretches, &clusters);
        best = move_channels(best, &clusters);
    }
    return line_select(colors->solid, solid, best);
}

static void load_normals(const Strip *strip, int first, NormalBlock *block)
{
    vf channels[3][BLOCK_TEXELS];
    for (int c = 0; c < 3; c++)
        load_channel(strip, c, first, 255.0f, channels[c]);
    block->total = (vf3){0};
    FOR_EACH_TEXEL (i) {
        vf3 color = {channels[0][i], channels[1][i], channels[2][i]};
        block->colors.offset[i] = color;
        block->colors.opaque[i] = v_splat(1.0f);
        block->normal[i] = v3_scale(to_vector(color), v_splat(1.0f / ZERO));
        block->total = v3_add(block->total, block->normal[i]);
    }
    color_block_prepare(&block->colors, channel_weights(&(EncodeOptions){0}));
}

static BlockHalf pack(const NormalBlock *block, Line line)
{
    line = order_ends(line, (vmask){0});
    vf3 planes[POINTS - 1];
    parting_planes(line, planes);
    BlockHalf half = {.low = pack_ends(line)};
    FOR_EACH_TEXEL (i) {
        vf position = {0};
        for (int k = 0; k < POINTS - 1; k++)
            position += v_keep(v_above(v3_dot(block->normal[i], planes[k]), 0.0f), v_splat(1.0f));
        half.high |= (vu)v_to_int(palette_index(position, v_splat(STEPS))) << 2 * i;
    }
    return half;
}

void KERNEL(encode_normals)(const Strip *strip, const EncodeOptions *options, HalfBlocks out)
{
    for (int first = 0; first < strip_blocks(strip); first += LANES) {
        NormalBlock block;
        load_normals(strip, first, &block);
        BlockHalf half = pack(&block, search(&block, options->quality));
        store_halves(strip, first, half, out.block_bytes, out.first);
    }
}
