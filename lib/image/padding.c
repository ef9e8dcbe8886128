/* Pull and push (Gortler et al. 1996, "The Lumigraph"): the used texels are averaged down a
 * pyramid, and on the way back up each gap takes the mean of its used neighbours, or else the level
 * below. */
#include "image/padding.h"

#include <string.h>

static void compare_with_threshold(Row in, Row out, const void *parameters)
{
    float threshold = *(const float *)parameters;
    for (size_t x = 0; x < row_stride(in.width); x++)
        out.samples[x] = x < (size_t)in.width && in.samples[x] >= threshold ? 1.0f : 0.0f;
}

const Rows *rows_at_least(Arena *arena, const Rows *source, float threshold, int width, int height)
{
    const Rows *sized = source ? rows_nearest(arena, source, width, height, 0) : NULL;
    return rows_apply(arena, sized, 1, compare_with_threshold, &threshold, sizeof threshold);
}

/* One level of the pyramid. After the values comes a plane that counts the used texels beneath. */
typedef struct {
    int width, height, planes;
    float *samples;
} Level;

static bool level_create(Arena *arena, Level *level)
{
    size_t floats = row_floats(level->width, level->planes + 1) * (size_t)level->height;
    level->samples = arena_alloc(arena, floats, sizeof(float));
    return level->samples != NULL;
}

static float *sample(const Level *level, int x, int y, int plane)
{
    return level->samples + row_floats(level->width, y * (level->planes + 1) + plane) + x;
}

static void keep_row(void *context, int y, Row row, int slot)
{
    (void)slot;
    const Level *top = context;
    for (int p = 0; p <= top->planes; p++)
        memcpy(sample(top, 0, y, p), row_plane(row, p), (size_t)row.width * sizeof(float));
}

/* Gives a texel of `to` the weighted mean of a square of `from`. Returns their weight, and if that
 * is 0, changes nothing. */
static float take_mean(const Level *from, const int *columns, const int *rows, int side,
                       const Level *to, int x, int y)
{
    float total = 0, sums[MOST_PLANES] = {0};
    for (int i = 0; i < side * side; i++) {
        int column = columns[i % side], row = rows[i / side];
        float weight = *sample(from, column, row, from->planes);
        total += weight;
        for (int p = 0; weight > 0 && p < from->planes; p++)
            sums[p] += weight * *sample(from, column, row, p);
    }
    for (int p = 0; total > 0 && p < to->planes; p++)
        *sample(to, x, y, p) = sums[p] / total;
    return total;
}

static void pull(const Level *upper, const Level *lower)
{
    for (int y = 0; y < lower->height; y++) {
        int rows[] = {2 * y, min_int(2 * y + 1, upper->height - 1)};
        for (int x = 0; x < lower->width; x++) {
            int columns[] = {2 * x, min_int(2 * x + 1, upper->width - 1)};
            *sample(lower, x, y, lower->planes) = take_mean(upper, columns, rows, 2, lower, x, y);
        }
    }
}

static void push(const Level *lower, const Level *upper, Edges edges)
{
    for (int y = 0; y < upper->height; y++) {
        int rows[] = {edge_index(y - 1, upper->height, edges), y,
                      edge_index(y + 1, upper->height, edges)};
        for (int x = 0; x < upper->width; x++) {
            if (*sample(upper, x, y, upper->planes) > 0)
                continue;
            int columns[] = {edge_index(x - 1, upper->width, edges), x,
                             edge_index(x + 1, upper->width, edges)};
            if (take_mean(upper, columns, rows, 3, upper, x, y) > 0)
                continue;
            for (int p = 0; p < upper->planes; p++)
                *sample(upper, x, y, p) = *sample(lower, x / 2, y / 2, p);
        }
    }
}

static bool fill_gaps(const Level *top, Edges edges)
{
    enum { MOST_PYRAMID_LEVELS = 32 };
    Arena scratch = {0};
    Level levels[MOST_PYRAMID_LEVELS] = {*top};
    Level *last = levels;
    for (; last->width > 1 || last->height > 1; last++) {
        last[1] = (Level){divide_up(last->width, 2), divide_up(last->height, 2), top->planes, NULL};
        if (!level_create(&scratch, last + 1)) {
            arena_free(&scratch);
            return false;
        }
        pull(last, last + 1);
    }
    bool any_is_used = *sample(last, 0, 0, last->planes) > 0;
    for (; any_is_used && last > levels; last--)
        push(last, last - 1, edges);
    arena_free(&scratch);
    return true;
}

const Rows *rows_padded(Arena *arena, const Runtime *runtime, const Rows *source, const Rows *used,
                        Edges edges)
{
    const Rows *both = rows_stack(arena, (const Rows *[]){source, used}, 2);
    if (!both)
        return NULL;
    Level top = {source->width, source->height, source->planes, NULL};
    Error out_of_memory;
    if (!level_create(arena, &top) || !rows_visit(runtime, both, keep_row, &top, &out_of_memory))
        return NULL;
    if (!fill_gaps(&top, edges))
        return NULL;
    const Rows *filled = rows_of_memory(arena, top.width, top.height, top.planes + 1, top.samples);
    return rows_some_planes(arena, filled, 0, top.planes);
}
