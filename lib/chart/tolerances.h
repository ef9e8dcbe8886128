/* One material at several tolerances, close up and with its sizes, so that an artist can pick one.
 */
#ifndef BURNISH_CHART_TOLERANCES_H
#define BURNISH_CHART_TOLERANCES_H

#include "chart/page.h"

enum { MOST_TOLERANCES = 4, MOST_TOLERANCE_COLUMNS = MOST_TOLERANCES + 2 };

typedef struct {
    const Look *look;
    const char *heading;
    float tolerance;
    size_t memory, packed;               /* in bytes; zeros for the source */
    double error;                        /* the shading error of the top level */
    const char *textures[MOST_TEXTURES]; /* a line about each */
    int texture_count;
} ToleranceColumn;

/* The first column is the source, and the last should have lost the most. */
bool chart_tolerances(const PageOptions *options, const Scene *scene, const char *name,
                      const ToleranceColumn *columns, int count, Outputs *outputs, Error *error);

#endif
