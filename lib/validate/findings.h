/* What validation found in one material. */
#ifndef BURNISH_VALIDATE_FINDINGS_H
#define BURNISH_VALIDATE_FINDINGS_H

#include "validate/inspect.h"

/* How a plane's values are shown to an artist. */
typedef enum {
    SHOWN_AS_SRGB,  /* linear light, as a code of 0-255 */
    SHOWN_AS_CODE,  /* 0-1, as a code of 0-255 */
    SHOWN_AS_NUMBER /* 0-2, as it is */
} Shown;

/* Where a rule that is judged texel by texel can be seen. */
typedef struct {
    InspectedView view;
    int excess_plane, value_plane;
    Shown shown;
    float full_excess; /* as bad as a picture shows */
} Evidence;

typedef struct {
    Rule rule;
    Severity severity;
    Role role;
    const char *map;  /* the role's name */
    const char *file; /* the map's file and channels, or its constant */
    double fraction;  /* of the judged texels, or 1 for a fault of the whole map */
    const char *message, *remedy;

    const Evidence *evidence; /* NULL for a fault of the whole map, which has none of the below */
    double worst;             /* as shown */
    int x, y;
    float low, high;         /* the expected range, as shown */
    bool range_is_forbidden; /* the values should lie outside it instead */
} Finding;

enum { MOST_FINDINGS = RULE_COUNT + 1 }; /* two maps can have the wrong transfer */

/* Starts as {0}. */
typedef struct {
    Arena arena;
    Finding items[MOST_FINDINGS];
    int count;
    double mean_albedo; /* the luminance of the dielectric texels, or 0 if there are few */
} Findings;

/* NULL if the rule is off. If memory runs out here or below, the arena says so. */
Finding *findings_add(Findings *findings, const Material *material, const Rules *rules, Rule rule,
                      Role role);

void finding_describe(Findings *findings, Finding *finding, const char *message,
                      const char *remedy);

/* NULL if there is none. */
const Finding *findings_find(const Findings *findings, Rule rule, Role role);

/* SEVERITY_OFF if there are none. */
Severity findings_severity(const Findings *findings);

static inline bool findings_pass(const Findings *findings, bool strict)
{
    return findings_severity(findings) < (strict ? SEVERITY_WARNING : SEVERITY_ERROR);
}

/* As one line, for a log. */
void finding_line(const Finding *finding, const Material *material, Error *line);

/* For a sentence of a finding, which may hold a file's name but no path. */
enum { FINDING_TEXT_BYTES = 400 };

double shown_value(Shown shown, float value);

#endif
