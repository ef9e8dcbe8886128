#include "size/level_error.h"

#include "render/shading_error.h"

#include <math.h>

#define LOCAL_ALLOWANCE 3.0

void trial_pool_draw(TrialPool *pool)
{
    for (uint32_t i = 0; i < TRIAL_SETS; i++)
        trials_draw(i, &pool->sets[i]);
}

typedef struct {
    const TrialPool *pool;
    AppearanceComparer *compare;
    Look wanted, got;
    int width, height;
    int points; /* in each tile */
    TileSums *sums;
} TileTrial;

/* The look borrows the images, so it is never freed. */
static void borrow_images(const SizeSubject *subject, const LevelImages *level, Look *look)
{
    look_begin(look, subject->profile, subject->edges);
    for (int t = 0; t < MOST_TEXTURES; t++) {
        if (!level->images[t].pixels)
            continue;
        look->samplers[t].levels[0] = level->images[t];
        look->samplers[t].count = 1;
        look->samplers[t].srgb = subject->profile->textures[t].srgb;
    }
}

/* The centre of a random texel in a tile. */
static float random_centre(int tile, int size, uint32_t *random)
{
    float place = ((float)tile + random_share(random)) / TILES_A_SIDE;
    return (fminf(floorf(place * (float)size), (float)(size - 1)) + 0.5f) / (float)size;
}

static void try_row_of_tiles(void *context, int row, int slot)
{
    (void)slot;
    TileTrial *trial = context;
    if (trial->sums->known_rows >> row & 1)
        return;
    uint32_t random = (uint32_t)row * 0x2C1B3C6Du;
    for (int point = 0; point < TILES_A_SIDE * trial->points; point++) {
        int column = point / trial->points, tile = row * TILES_A_SIDE + column;
        TileSums *sums = trial->sums;
        if (point % trial->points == 0)
            sums->squares[tile] = sums->steady_squares[tile] = sums->weights[tile] = 0;
        Footprint at = {.u = random_centre(column, trial->width, &random)};
        at.v = random_centre(row, trial->height, &random);
        ShadedTexel wanted = look_shaded_texel(&trial->wanted, at),
                    got = look_shaded_texel(&trial->got, at);
        float opacity = wanted.weight;
        wanted.weight = 1;
        const Trials *trials =
            &trial->pool->sets[(point + row * TILES_A_SIDE * trial->points) % TRIAL_SETS];
        Difference miss = trial->compare(trial->wanted.profile->model, trials, &wanted, 1, &got);
        sums->squares[tile] += opacity * miss.mean_square;
        sums->steady_squares[tile] += opacity * miss.mean * miss.mean;
        sums->weights[tile] += opacity;
    }
}

LevelError level_shading_error(const SizeSubject *subject, const TrialPool *pool,
                               const LevelImages *wanted, const LevelImages *got, TileSums *sums)
{
    enum { FEWEST_POINTS = 8, MOST_POINTS = 48, LEAST_SIDE_WITH_DETAIL = 384 };
    TileTrial trial = {.pool = pool,
                       .sums = sums,
                       .compare = SELECT_KERNEL(subject->runtime->simd, compare_appearance)};
    borrow_images(subject, wanted, &trial.wanted);
    borrow_images(subject, got, &trial.got);
    for (int t = 0; t < MOST_TEXTURES; t++) {
        trial.width = max_int(trial.width, wanted->images[t].width);
        trial.height = max_int(trial.height, wanted->images[t].height);
    }
    int side = max_int(trial.width, trial.height);
    bool has_detail = side >= LEAST_SIDE_WITH_DETAIL;
    trial.points = has_detail ? MOST_POINTS : clamp_int(side / 2, FEWEST_POINTS, MOST_POINTS / 2);
    pool_run(subject->runtime->pool, TILES_A_SIDE, try_row_of_tiles, &trial);
    sums->known_rows = ~0u;

    LevelError error = {0};
    double squares = 0, weights = 1e-9;
    for (int tile = 0; tile < TILES; tile++) {
        squares += sums->squares[tile];
        weights += sums->weights[tile];
        if (has_detail) /* on a small level a tile is only a few texels */
            error.of_tiles[tile] =
                (float)(sqrt(sums->steady_squares[tile] / trial.points) / LOCAL_ALLOWANCE);
        error.local = fmax(error.local, error.of_tiles[tile]);
    }
    error.whole = sqrt(squares / weights);
    return error;
}

static const struct {
    Quantity quantity;
    float allowance;  /* times the tolerance */
    int most_a_side;  /* of the texels to compare */
    float ignored[2]; /* values that do not count where both sides have them, or else -1 */
} UNSHADED[] = {
    /* A few lit texels on black, or a cut-out's edge, must not be averaged away. */
    {QUANTITY_EMISSIVE, 1, 384, {0, -1}},
    {QUANTITY_OPACITY, 1, 384, {0, 1}},
    {QUANTITY_HEIGHT, 0.5f, 128, {-1, -1}},
    /* Under a full sky, a code of occlusion changes the picture by about a quarter of a code. */
    {QUANTITY_OCCLUSION, 4, 128, {-1, -1}},
};

/* At the centre of texel (x, y) of an image of another size. */
static float sample_like(const Image *image, const Image *other, int x, int y, int channel,
                         Edges edges)
{
    if (image->width == other->width && image->height == other->height)
        return stored_value(image, x, y, channel);
    float across = ((float)x + 0.5f) * (float)image->width / (float)other->width + 0.5f;
    float down = ((float)y + 0.5f) * (float)image->height / (float)other->height + 0.5f;
    int right = (int)across, below = (int)down;
    float rows[2];
    for (int i = 0; i < 2; i++) {
        int row = edge_index(below - 1 + i, image->height, edges);
        float first = stored_value(image, edge_index(right - 1, image->width, edges), row, channel);
        float second = stored_value(image, edge_index(right, image->width, edges), row, channel);
        rows[i] = first + (second - first) * (across - (float)right);
    }
    return rows[0] + (rows[1] - rows[0]) * (down - (float)below);
}

static double channel_error(const Image *wanted, const Image *got, int channel, int kind,
                            Edges edges)
{
    int step_x = divide_up(wanted->width, UNSHADED[kind].most_a_side);
    int step_y = divide_up(wanted->height, UNSHADED[kind].most_a_side);
    const float *ignored = UNSHADED[kind].ignored;
    double squares = 0, count = 1e-9;
    for (int row = 0; row * step_y < wanted->height; row++) {
        for (int column = 0; column * step_x < wanted->width;
             column++) { /* staggered, to meet any line */
            int x = min_int(column * step_x + row % step_x, wanted->width - 1);
            int y = min_int(row * step_y + column / 2 % step_y, wanted->height - 1);
            float right = stored_value(wanted, x, y, channel);
            float miss = 255 * (sample_like(got, wanted, x, y, channel, edges) - right);
            squares += miss * miss;
            count += fabsf(miss) > 0.5f || (right != ignored[0] && right != ignored[1]);
        }
    }
    return count < 1 ? 0 : sqrt(squares / count) / UNSHADED[kind].allowance;
}

double unshaded_error(const SizeSubject *subject, int texture, const Image *wanted,
                      const Image *got)
{
    const TextureRecipe *recipe = &subject->profile->textures[texture];
    double worst = 0;
    for (int c = 0; c < recipe->channel_count; c++)
        for (int kind = 0; kind < COUNT_OF(UNSHADED); kind++)
            if (recipe->channels[c].quantity == UNSHADED[kind].quantity)
                worst = fmax(worst, channel_error(wanted, got, c, kind, subject->edges));
    return worst;
}
