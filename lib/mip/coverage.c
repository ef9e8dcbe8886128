#include "mip/coverage.h"

#include "base/os.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BINS = 2048 };

typedef struct {
    uint32_t (*bins)[BINS]; /* one histogram for each slot */
} Histograms;

static void count_row(void *context, int y, Row row, int slot)
{
    (void)y;
    const Histograms *histograms = context;
    const float *alpha = row.samples;
    for (int x = 0; x < row.width; x++)
        histograms->bins[slot][min_int((int)(saturate(alpha[x]) * BINS), BINS - 1)]++;
}

/* The alpha that parts the texels best. Where a range of them does equally well, this is the
 * cutoff itself if it is in the range, or else the middle, which leaves room for compression. */
static float best_threshold(const uint32_t *bins, double wanted, float cutoff)
{
    double passing = 0, least_miss = INFINITY;
    int highest = 0, lowest = 0;
    for (int bin = BINS - 1; bin > 0; bin--) {
        passing += bins[bin];
        double miss = fabs(passing - wanted);
        if (miss < least_miss) {
            least_miss = miss;
            highest = lowest = bin;
        } else if (bins[bin] == 0 && lowest == bin + 1) {
            lowest = bin;
        }
    }
    if (cutoff >= (float)lowest / BINS && cutoff <= (float)highest / BINS)
        return cutoff;
    return 0.5f * (float)(lowest + highest) / BINS;
}

static bool find_scale(const Runtime *runtime, const Rows *alpha, float cutoff, double coverage,
                       float *scale, Error *error)
{
    int slots = rows_visit_slots(runtime, alpha);
    Histograms histograms = {calloc((size_t)slots, sizeof *histograms.bins)};
    if (!histograms.bins)
        return FAIL_MEMORY(error);
    bool ok = rows_visit(runtime, alpha, count_row, &histograms, error);
    for (int slot = 1; slot < slots; slot++)
        for (int bin = 0; bin < BINS; bin++)
            histograms.bins[0][bin] += histograms.bins[slot][bin];
    double wanted = coverage * alpha->width * alpha->height;
    *scale = cutoff / best_threshold(histograms.bins[0], wanted, cutoff);
    free(histograms.bins);
    return ok;
}

static void keep_row(void *context, int y, Row row, int slot)
{
    (void)slot;
    size_t floats = row_floats(row.width, 1);
    memcpy((float *)context + floats * (size_t)y, row.samples, floats * sizeof(float));
}

/* Replaces `*alpha` with its next level, which `*memory` then holds. */
static bool go_down_a_level(const Runtime *runtime, Arena *arena, AlphaTest test,
                            const Rows **alpha, float **memory, Error *error)
{
    const Rows *halved = rows_halve(arena, runtime->simd, *alpha, test.filter, test.edges);
    if (!halved)
        return FAIL_MEMORY(error);
    float *next =
        os_alloc_pixels(row_floats(halved->width, 1) * (size_t)halved->height * sizeof(float));
    *alpha = rows_of_memory(arena, halved->width, halved->height, 1, next);
    bool ok = *alpha ? rows_visit(runtime, halved, keep_row, next, error) : FAIL_MEMORY(error);
    os_free_pixels(*memory);
    *memory = next;
    return ok;
}

bool coverage_scales(const Runtime *runtime, const Rows *alpha, AlphaTest test, int levels,
                     float *scales, Error *error)
{
    Arena arena = {0};
    float *memory = NULL;
    double coverage;
    bool ok = rows_share_at_least(runtime, alpha, 0, test.cutoff, &coverage, error);
    for (int level = 1; ok && level < levels; level++)
        ok = go_down_a_level(runtime, &arena, test, &alpha, &memory, error) &&
             find_scale(runtime, alpha, test.cutoff, coverage, &scales[level], error);
    os_free_pixels(memory);
    arena_free(&arena);
    return ok;
}
