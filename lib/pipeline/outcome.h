/* What a step of a cook has to report, packed so that it can be told again without the work: on a
 * later day, or about the same maps in another folder. */
#ifndef BURNISH_PIPELINE_OUTCOME_H
#define BURNISH_PIPELINE_OUTCOME_H

#include "pipeline/job.h"
#include "render/engine.h"
#include "validate/findings.h"

/* A texture's step has `written`, with its path, and validation has `findings`. */
typedef struct {
    const Material *material;
    Notes *notes;
    Written *written;
    Findings *findings;
} Outcome;

/* `transparency` is kept only with a texture. */
bool outcome_pack(Arena *arena, const Outcome *outcome, Transparency transparency, Bytes *packed,
                  Error *error);

/* Adds to the notes and findings, and fills in `written` but for its path. False if the bytes are
 * not an outcome of that kind. */
bool outcome_unpack(Bytes packed, const Outcome *outcome);

/* From a texture's outcome. {0} if the bytes are not one. */
Transparency outcome_transparency(Bytes packed, const Material *material);

#endif
