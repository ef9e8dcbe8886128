#include "mip/coverage.h"

#include <math.h>
#include <stdlib.h>

enum { BINS = 2048 };

typedef struct {
    int plane;
    uint32_t (*bins)[BINS]; /* one histogram for each slot */
} Histograms;

static void count_row(void *context, int y, Row row, int slot)
{
    (void)y;
    const Histograms *histograms = context;
    const float *alpha = row_plane(row, histograms->plane);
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

bool coverage_scale(const Runtime *runtime, const Rows *rows, int plane, float cutoff,
                    double coverage, float *scale, Error *error)
{
    int slots = rows_visit_slots(runtime, rows);
    Histograms histograms = {plane, calloc((size_t)slots, sizeof *histograms.bins)};
    if (!histograms.bins)
        return FAIL_MEMORY(error);
    bool ok = rows_visit(runtime, rows, count_row, &histograms, error);
    for (int slot = 1; slot < slots; slot++)
        for (int bin = 0; bin < BINS; bin++)
            histograms.bins[0][bin] += histograms.bins[slot][bin];
    double wanted = coverage * rows->width * rows->height;
    *scale = cutoff / best_threshold(histograms.bins[0], wanted, cutoff);
    free(histograms.bins);
    return ok;
}
