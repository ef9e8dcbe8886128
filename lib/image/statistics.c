#include "image/statistics_kernels.h"

#include <stdlib.h>

typedef struct {
    PlaneTally *tally;
    uint32_t planes;
    int plane_count;
    PlaneStatistics *bands; /* [band][plane] */
} Survey;

static void survey_row(void *context, int y, Row row, int slot)
{
    (void)slot;
    const Survey *survey = context;
    for (int p = 0; p < survey->plane_count; p++)
        if (survey->planes >> p & 1)
            survey->tally(row_plane(row, p), row.width, y,
                          &survey->bands[y / ROWS_PER_BAND * survey->plane_count + p]);
}

bool rows_statistics(const Runtime *runtime, const Rows *rows, uint32_t planes,
                     PlaneStatistics *statistics, Error *error)
{
    if (!rows)
        return FAIL_MEMORY(error);
    int count = divide_up(rows->height, ROWS_PER_BAND) * rows->planes;
    Survey survey = {SELECT_KERNEL(runtime->simd, tally_plane), planes, rows->planes,
                     calloc((size_t)count, sizeof(PlaneStatistics))};
    bool ok =
        survey.bands ? rows_visit(runtime, rows, survey_row, &survey, error) : FAIL_MEMORY(error);
    for (int i = 0; ok && i < count; i++) {
        PlaneStatistics *total = &statistics[i % rows->planes], band = survey.bands[i];
        if (i >= rows->planes) {
            band = band.largest > total->largest
                       ? band
                       : (PlaneStatistics){band.sum, band.positive, total->largest, total->x,
                                           total->y};
            band.sum += total->sum;
            band.positive += total->positive;
        }
        *total = band;
    }
    free(survey.bands);
    return ok;
}
