/* Which of a material's textures are stale, and why. */
#ifndef BURNISH_PIPELINE_PLAN_H
#define BURNISH_PIPELINE_PLAN_H

#include "discover/discover.h"
#include "pipeline/job.h"
#include "pipeline/keys.h"
#include "pipeline/output_paths.h"

typedef struct {
    const char *folder;
    const char *cache; /* NULL for none */
    bool force;        /* cook what is up to date too, and read no cache */
    bool dry_run;
    uint64_t
        memory; /* bytes that the materials in progress may take; 0 for half of what there is */
    const MaterialList *batch; /* whose sources no output may replace */
} CookOptions;

typedef struct {
    const TextureRecipe *recipe; /* NULL for validation */
    const char *path;
    const char *reason; /* NULL if it is up to date */
    OutputState state;
    int staged; /* its place among the job's files, once it has one */
} Item;

typedef struct {
    const char *record_path;
    Record record; /* as it will be after the cook. Only steps that are done have an outcome. */
    Item items[MOST_TEXTURES + 1]; /* one for each step */
    unsigned used_roles, read_roles;
    bool record_changed;
} Plan;

/* Whether the profile writes this texture for this material. */
bool cook_writes(const Material *material, const TextureRecipe *recipe);

bool plan_make(Arena *arena, const Settings *settings, const CookOptions *options,
               const Material *material, Plan *plan, Error *error);

/* About how much memory the cook takes. */
uint64_t plan_memory(const Settings *settings, const Plan *plan);

#endif
