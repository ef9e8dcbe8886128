/* The rules that are judged texel by texel: the inner part of validate.h. */
#ifndef BURNISH_VALIDATE_VALIDATE_TEXELS_H
#define BURNISH_VALIDATE_VALIDATE_TEXELS_H

#include "image/statistics.h"
#include "validate/findings.h"

/* One view of a surface, tallied. */
typedef struct {
    const Rows *rows;
    PlaneStatistics planes[MOST_PLANES];
} Tallied;

typedef struct {
    Surface *surface;
    const Profile *profile;
    Rules rules;
    Findings *findings;
    Tallied views[VIEW_COUNT];
} Validation;

/* Over the judged texels, or 0 if there are none. */
double tallied_share(const Tallied *view, int plane);
double tallied_mean(const Tallied *view, int plane);

/* Tallies a view, and adds a finding for each of its rules that too many texels break. */
bool validate_view(Validation *validation, InspectedView view, uint32_t more_planes, Error *error);

/* NULL for a rule that is not judged texel by texel. */
const Evidence *rule_evidence(const Material *material, Rule rule, Role role);

#endif
