/* Brings one whole model's .glb up to date. */
#ifndef BURNISH_PIPELINE_MODEL_UPDATE_H
#define BURNISH_PIPELINE_MODEL_UPDATE_H

#include "pipeline/plan.h"
#include "validate/findings.h"

/* As cook_material, for an entry that models_gather made. */
bool cook_model(const Runtime *runtime, const Settings *settings, const CookOptions *options,
                const Material *entry, Job *job, Findings *findings, Error *error);

#endif
