/* What the files behind validate.h share while they check one material. */
#ifndef BURNISH_VALIDATE_VALIDATION_H
#define BURNISH_VALIDATE_VALIDATION_H

#include "image/statistics.h"
#include "validate/findings.h"

#define PLANE_BIT(plane) (1u << (plane))

/* One view of a surface, with the sums and extremes of its planes. */
typedef struct {
    const Rows *rows;
    PlaneStatistics planes[MOST_PLANES];
} ViewTotals;

typedef struct {
    Surface *surface;
    const Profile *profile;
    Rules rules;
    Findings *findings;
    ViewTotals views[VIEW_COUNT];
} Validation;

/* The share of the judged texels at which a plane is above zero, and the plane's mean over them.
 * Both are 0 if no texel is judged. */
double judged_share(const ViewTotals *view, int plane);
double judged_mean(const ViewTotals *view, int plane);

/* Adds up a view into `validation->views`, and adds a finding for each of the view's rules that too
 * many texels break. `more_planes` has a PLANE_BIT for each other plane that the caller will read.
 */
bool check_texels(Validation *validation, InspectedView view, uint32_t more_planes, Error *error);

/* Adds a finding about a map as a whole, with a formatted message. NULL if the rule is off, or
 * tolerates every texel. */
Finding *add_map_finding(Validation *validation, Rule rule, Role role, const char *remedy,
                         const char *format, ...) PRINTF_LIKE(5);

/* The albedo, with the specular or the metallic map. */
bool check_reflectance(Validation *validation, Error *error);

/* The material must have a normal map. */
bool check_normals(Validation *validation, Error *error);

#endif
