#include "image/resample.h"

#include "image/resample_kernels.h"

#include <math.h>

static const char *const MIP_FILTERS[] = {"box", "kaiser"};
static const char *const EDGES[] = {"wrap", "clamp"};
const Names MIP_FILTER_NAMES = NAMES_OF(MIP_FILTERS), EDGES_NAMES = NAMES_OF(EDGES);

/* The radius is in output texels. A larger shape trades sharpness for less ringing. */
#define KAISER_RADIUS 3.0
#define KAISER_SHAPE 4.0

int edge_index(int position, int size, Edges edges)
{
    return edges == EDGES_CLAMP ? clamp_int(position, 0, size - 1)
                                : (position % size + size) % size;
}

/* The modified Bessel function I0, by its power series. */
static double bessel_i0(double x)
{
    double sum = 1, term = 1;
    for (int k = 1; k < 20; k++) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

static double kaiser_sinc(double x)
{
    double edge = x / KAISER_RADIUS;
    if (fabs(edge) >= 1)
        return 0;
    double sinc = x == 0 ? 1 : sin(PI * x) / (PI * x);
    return sinc * bessel_i0(KAISER_SHAPE * sqrt(1 - edge * edge));
}

/* The weight of a source texel whose centre is `offset` from the output's. An output is `ratio`
 * source texels wide. */
static double filter_weight(Filter filter, double offset, double ratio)
{
    if (filter == FILTER_KAISER)
        return kaiser_sinc(offset / ratio);
    if (filter == FILTER_LINEAR)
        return fmax(0, 1 - fabs(offset));
    return fmax(0, fmin(offset + 0.5, ratio / 2) - fmax(offset - 0.5, -ratio / 2));
}

const Taps *taps_create(Arena *arena, int from_size, int to_size, Filter filter, Edges edges)
{
    Taps *taps = ARENA_NEW(arena, Taps);
    if (!taps)
        return NULL;
    if (from_size == to_size)
        filter = FILTER_BOX;
    double ratio = (double)from_size / to_size;
    double reach = filter == FILTER_KAISER   ? KAISER_RADIUS * ratio
                   : filter == FILTER_LINEAR ? 1
                                             : ratio / 2 + 0.5;
    *taps = (Taps){
        .from_size = from_size,
        .to_size = to_size,
        .count = (int)ceil(filter == FILTER_BOX ? ratio : 2 * reach),
        .halves = filter == FILTER_BOX && from_size == 2 * to_size,
        .stride = row_stride(to_size),
    };
    taps->index = arena_alloc(arena, taps->stride * (size_t)taps->count, sizeof(int32_t));
    taps->weight = arena_alloc(arena, taps->stride * (size_t)taps->count, sizeof(float));
    taps->first = arena_alloc(arena, (size_t)to_size, sizeof(int));
    if (!taps->index || !taps->weight || !taps->first)
        return NULL;

    for (int i = 0; i < to_size; i++) {
        double centre = (i + 0.5) * ratio - 0.5, weights[MOST_TAPS] = {0}, total = 0;
        int first = taps->first[i] = (int)floor(centre - reach + 1e-9) + 1;
        for (int t = 0; t < taps->count; t++)
            total += weights[t] = filter_weight(filter, first + t - centre, ratio);
        for (int t = 0; t < taps->count; t++) {
            size_t at = (size_t)t * taps->stride + (size_t)i;
            taps->index[at] = edge_index(first + t, from_size, edges);
            taps->weight[at] = (float)(weights[t] / total);
        }
    }
    return taps;
}

typedef struct {
    Rows rows;
    const Rows *source;
    const Taps *across, *down;
    Resampler *resample;
} ResampledRows;

static void read_resampled(const Rows *rows, int y, Row out, float *scratch)
{
    const ResampledRows *self = (const ResampledRows *)rows;
    const Rows *source = self->source;
    Row window = {scratch, source->width},
        spare = row_from(window, self->down->count * source->planes);
    for (int t = 0; t < self->down->count; t++)
        source->read(source, self->down->index[(size_t)t * self->down->stride + (size_t)y],
                     row_from(window, t * source->planes), spare.samples);
    for (int p = 0; p < source->planes; p++)
        self->resample(row_plane(window, p), row_floats(source->width, source->planes),
                       self->across, self->down, y, row_plane(out, p), spare.samples);
}

static const Rows *resampled_rows(Arena *arena, Simd simd, const Rows *source, int width,
                                  int height, Filter filter, Edges edges)
{
    ResampledRows *self = ARENA_NEW(arena, ResampledRows);
    const Taps *across = taps_create(arena, source->width, width, filter, edges);
    const Taps *down = taps_create(arena, source->height, height, filter, edges);
    if (!self || !across || !down)
        return NULL;
    size_t scratch_floats =
        row_floats(source->width, down->count * source->planes + 1) + source->scratch_floats;
    Rows rows = {width, height, source->planes, scratch_floats, read_resampled};
    *self = (ResampledRows){rows, source, across, down, SELECT_KERNEL(simd, resample_plane)};
    return &self->rows;
}

const Rows *rows_enlarge(Arena *arena, Simd simd, const Rows *source, int width, int height,
                         Edges edges)
{
    if (!source || (source->width == width && source->height == height))
        return source;
    if (source->width == 1 && source->height == 1)
        return rows_nearest(arena, source, width, height, 0);
    return resampled_rows(arena, simd, source, width, height, FILTER_LINEAR, edges);
}

const Rows *rows_halve(Arena *arena, Simd simd, const Rows *source, Filter filter, Edges edges)
{
    if (!source)
        return NULL;
    return resampled_rows(arena, simd, source, max_int(source->width / 2, 1),
                          max_int(source->height / 2, 1), filter, edges);
}

const Rows *rows_reduce(Arena *arena, Simd simd, const Rows *source, int width, int height,
                        Edges edges)
{
    while (source && (source->width >= 2 * width || source->height >= 2 * height)) {
        int next_width = source->width >= 2 * width ? source->width / 2 : source->width;
        int next_height = source->height >= 2 * height ? source->height / 2 : source->height;
        source = resampled_rows(arena, simd, source, next_width, next_height, FILTER_BOX, edges);
    }
    if (!source || (source->width == width && source->height == height))
        return source;
    return resampled_rows(arena, simd, source, width, height, FILTER_LINEAR, edges);
}

const Rows *rows_stack_enlarged(Arena *arena, Simd simd, const Rows *first, const Rows *second,
                                Edges edges)
{
    if (!first || !second)
        return NULL;
    int width = max_int(first->width, second->width),
        height = max_int(first->height, second->height);
    const Rows *parts[] = {rows_enlarge(arena, simd, first, width, height, edges),
                           rows_enlarge(arena, simd, second, width, height, edges)};
    return rows_stack(arena, parts, COUNT_OF(parts));
}
