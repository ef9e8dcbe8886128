#include "image/statistics_kernels.h"

#include "base/vector.h"

/* Every build keeps MOST_LANES running sums, so that all round alike. */
enum { VECTORS = MOST_LANES / LANES };

void KERNEL(tally_plane)(float *plane, int width, int y, PlaneStatistics *statistics)
{
    memset(plane + width, 0, MOST_LANES * sizeof(float));
    vf sums[VECTORS] = {0}, positive = {0}, largest = {0};
    for (int x = 0; x < width; x += MOST_LANES) {
        for (int i = 0; i < VECTORS; i++) {
            vf value = v_load(plane + x + i * LANES);
            sums[i] += value;
            positive += v_keep(v_above(value, 0.0f), v_splat(1.0f));
            largest = v_max(value, largest);
        }
    }
    float row_largest = 0, row_positive = 0;
    for (int lane = 0; lane < LANES; lane++) {
        row_largest = largest[lane] > row_largest ? largest[lane] : row_largest;
        row_positive += positive[lane];
    }
    for (int i = 0; i < MOST_LANES; i++)
        statistics->sum += sums[i / LANES][i % LANES];
    statistics->positive += (int64_t)row_positive;
    if (row_largest > statistics->largest) {
        statistics->largest = row_largest;
        statistics->y = y;
        for (statistics->x = 0; plane[statistics->x] != row_largest;)
            statistics->x++;
    }
}
