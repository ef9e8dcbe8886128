/* Brings one material's texture files up to date: from its record, from the cache, or by cooking.
 */
#ifndef BURNISH_PIPELINE_UPDATE_H
#define BURNISH_PIPELINE_UPDATE_H

#include "base/runtime.h"
#include "pipeline/plan.h"
#include "validate/findings.h"

/* Validates a settled material, and brings all of its textures up to date, or changes none. The job
 * lists them all. With strict settings and any finding, it lists none and still succeeds. A green
 * that was a guess is settled in the material. */
bool cook_material(const Runtime *runtime, const Settings *settings, const CookOptions *options,
                   Material *material, Job *job, Findings *findings, Error *error);

#endif
