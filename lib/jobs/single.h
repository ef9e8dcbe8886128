/* Jobs with one output, made from maps that are named outright: `mips` and `gloss`. */
#ifndef BURNISH_JOBS_SINGLE_H
#define BURNISH_JOBS_SINGLE_H

#include "cook/recipe.h"
#include "material/surface.h"
#include "pipeline/job.h"

/* The deepest sample type among a surface's sources. */
SampleType deepest_source(Surface *surface);

/* For a command that does not list how it read its maps. */
void note_turned_green(const Profile *profile, const Material *material, Notes *notes);

/* The joint chain of a settled material: normal in RGB, gloss in A. A negative format means the
 * output's default. */
bool write_lobe_chain(const Runtime *runtime, const Settings *settings, const Material *material,
                      int format, const char *output, Job *job, Error *error);

/* A settled material's gloss map as a grey image in another unit. A negative `type` keeps the
 * source's. */
bool write_gloss_image(const Runtime *runtime, const Material *material, GlossEncoding to, int type,
                       const char *output, double *clamped_share, Job *job, Error *error);

/* A recipe with one texture, which has the normal in RGB and the gloss in A. */
void lobe_chain_recipe(const Settings *settings, const Material *material, PixelFormat format,
                       Recipe *recipe);

#endif
