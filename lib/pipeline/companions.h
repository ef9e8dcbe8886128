/* The small files that go beside textures to tell an engine how to use them.
 *
 * Users and engines edit these files, and an edited one is never replaced. So each ends in a seal:
 * a hash of the rest. A file whose seal holds is still as burnish wrote it, even in a fresh
 * checkout that has no records. */
#ifndef BURNISH_PIPELINE_COMPANIONS_H
#define BURNISH_PIPELINE_COMPANIONS_H

#include "cook/cook.h"
#include "pipeline/job.h"
#include "render/engine.h"

typedef struct {
    const char *path;
    int texture; /* the one that it describes, or negative for the whole material */
} Companion;

typedef struct {
    Companion items[MOST_TEXTURES];
    int count;
} Companions;

/* What one texture says of the opacity. */
Transparency transparency_of(const Recipe *recipe, const CookedTexture *cooked);

/* Those that a cook of this material writes. False when memory runs out. */
bool companions_list(Arena *arena, const char *folder, const Material *material,
                     const Profile *profile, Companions *companions);

typedef struct {
    const char *folder;
    const Material *material;
    const Profile *profile;
    Transparency transparency;
    bool textures_changed; /* only then is it worth a warning that an edited file is kept */
    bool dry_run;
} CompanionRequest;

/* Stages those that are missing or out of date, and lists them all in the job. */
bool stage_companions(const CompanionRequest *request, Job *job, Error *error);

/* The same for a prefiltered sky. */
bool stage_sky_companion(Engine engine, const char *sky_path, Job *job, Error *error);

#endif
