/* Checks materials against physical ranges. */
#ifndef BURNISH_VALIDATE_VALIDATE_H
#define BURNISH_VALIDATE_VALIDATE_H

#include "validate/findings.h"

/* The profile's rules as a material changes them. */
Rules material_rules(const Profile *profile, const Material *material);

/* The surface's sources must include INSPECTED_ROLES. What shows most comes first. */
bool validate_surface(Surface *surface, const Profile *profile, Findings *findings, Error *error);

/* The middle and the spread of a library's albedos. */
typedef struct {
    float log_median, log_spread; /* the spread is 0 if there are too few materials to tell */
} AlbedoNorm;

/* `means` has each material's Findings.mean_albedo, and is overwritten. */
AlbedoNorm albedo_norm(double *means, int count);

/* Adds a finding if the material's albedo is far from the library's. It goes last, so that the
 * others keep their places. */
void validate_against_library(AlbedoNorm norm, const Profile *profile, const Material *material,
                              Findings *findings);

#endif
