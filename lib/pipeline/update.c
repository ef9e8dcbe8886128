#include "pipeline/update.h"

#include "cook/bake.h"
#include "pipeline/cache.h"
#include "pipeline/outcome.h"
#include "pipeline/output_paths.h"
#include "pipeline/survey.h"
#include "pipeline/texture_output.h"
#include "validate/validate.h"

#include <stdlib.h>

/* Each step's notes are packed into its outcome as it ends, and the job gets them all back at the
 * end. So a cook tells the same story whether it did the work or found it done. */
typedef struct {
    const Runtime *runtime;
    const Settings *settings;
    const CookOptions *options;
    const Material *material;
    Job *job;
    Findings *findings;
    Plan plan;
    Notes troubles; /* with the cache or the record, which stop nothing */
} Cook;

static void note_readings(const Cook *cook)
{
    const Material *material = cook->material;
    Notes *notes = &cook->job->notes;
    notes_append(notes, &material->notes);
    for (int role = 0; role < ROLE_COUNT; role++) {
        bool used = cook->plan.used_roles & ROLE_BIT(role),
             given = material_has(material, (Role)role);
        if (given && !used && role != ROLE_MASK)
            notes_add(notes, NOTE_LEFT_OUT, "role-unused",
                      "%s: the %s profile has no texture for it", ROLES[role].name,
                      cook->settings->profile.name);
        if (used && !given && ROLES[role].absent_text)
            notes_add(notes, NOTE_INFERRED, "role-absent", "no %s map: %s", ROLES[role].name,
                      ROLES[role].absent_text);
    }
    if (cook->plan.used_roles & ROLE_BIT(ROLE_METALLIC) && !material_has(material, ROLE_METALLIC) &&
        !material_has(material, ROLE_SPECULAR))
        notes_add(notes, NOTE_INFERRED, "no-specular",
                  "no metallic or specular map: a dielectric, F0 0.04");
}

static int validation_step(const Cook *cook)
{
    return cook->plan.record.count - 1;
}

static bool is_stopped(const Cook *cook)
{
    return cook->settings->strict && cook->findings->count > 0;
}

static bool fetch(Cook *cook, int index, Error *error)
{
    Item *item = &cook->plan.items[index];
    Step *step = &cook->plan.record.steps[index];
    Outputs *outputs = &cook->job->outputs;
    CacheEntry entry;
    Findings findings = {0};
    CacheAnswer answer = cache_get(cook->options->cache, step->key, &entry);
    bool usable =
        answer == CACHE_HIT &&
        outcome_unpack(entry.outcome, &(Outcome){cook->material, NULL,
                                                 item->recipe ? &(Written){0} : NULL, &findings});
    bool ok = true;
    if (usable) {
        item->state = OUTPUT_CACHED;
        item->staged = outputs->count;
        step->content = hash_bytes(entry.file.data, entry.file.size);
        step->outcome = (Bytes){arena_copy(&outputs->arena, entry.outcome.data, entry.outcome.size),
                                entry.outcome.size};
        ok = (step->outcome.data || FAIL_MEMORY(error)) &&
             (!item->recipe || outputs_stage(outputs, item->path, &entry.file, 1, error));
    } else if (answer != CACHE_MISS) {
        notes_add(&cook->troubles, NOTE_WARNING, "cache-entry-damaged",
                  "%s: the entry %s is damaged, so it is cooked again", cook->options->cache,
                  hash_text(step->key).text);
    }
    arena_free(&findings.arena);
    free(entry.whole.data);
    return ok;
}

static bool end_step(Cook *cook, int index, Notes *notes, Error *error)
{
    Job *job = cook->job;
    Item *item = &cook->plan.items[index];
    Step *step = &cook->plan.record.steps[index];
    Outcome outcome = {cook->material, notes, item->recipe ? &job->written[--job->count] : NULL,
                       cook->findings};
    item->state = OUTPUT_WRITTEN;
    item->staged = job->outputs.count - 1;
    bool ok = outcome_pack(&job->outputs.arena, &outcome, &step->outcome, error) &&
              (!item->recipe ||
               hash_file(job->outputs.files[item->staged].temporary, &step->content, error));
    notes_free(notes);
    return ok;
}

static bool bake_stale(Cook *cook, Surface *surface, Error *error)
{
    bool ok = true;
    surface->notes = &cook->job->notes;
    for (int i = 0; ok && i < validation_step(cook); i++) {
        const Item *item = &cook->plan.items[i];
        Texture texture = {0};
        ok = item->state != OUTPUT_STALE ||
             (bake_texture(surface, cook->settings, item->recipe, &texture, error) &&
              job_stage_texture(cook->runtime, cook->job, item->path, &texture, CONTENT_DATA,
                                cook->settings->profile.packaging, error) &&
              end_step(cook, i, surface->notes, error));
        texture_free(&texture);
    }
    return ok;
}

typedef struct {
    Cook *cook;
    Surface surface;
    Notes notes; /* of decoding and validation */
} Making;

static bool validate_if_stale(Making *making, Error *error)
{
    const Cook *cook = making->cook;
    const Profile *profile = &cook->settings->profile;
    double clamped;
    making->surface.notes = &making->notes;
    return cook->plan.items[validation_step(cook)].state != OUTPUT_STALE ||
           ((!(cook->plan.used_roles & ROLE_BIT(ROLE_GLOSS)) ||
             note_clamped_gloss(&making->surface, profile->gloss, &clamped, error)) &&
            validate_surface(&making->surface, profile, cook->findings, error));
}

/* Validation needs every map, so it waits until all are decoded, unless it may stop the cook. */
static bool use_sources(void *context, Error *error)
{
    Making *making = context;
    if (making->cook->settings->strict)
        return validate_if_stale(making, error) &&
               (is_stopped(making->cook) || bake_stale(making->cook, &making->surface, error));
    return bake_stale(making->cook, &making->surface, error) && validate_if_stale(making, error);
}

static bool make_stale(Cook *cook, Error *error)
{
    const Plan *plan = &cook->plan;
    Sources sources = {0};
    Making making = {
        .cook = cook,
        .surface = {.runtime = cook->runtime, .material = cook->material, .sources = &sources}};
    for (const Item *item = plan->items; item->recipe;
         item++) /* in the order that they are needed */
        sources_add_roles(&sources, cook->material, recipe_roles(item->recipe));
    sources_add_roles(&sources, cook->material, plan->read_roles);
    uint64_t memory = plan_memory(cook->settings, plan);
    pool_reserve(cook->runtime->pool, memory, cook->options->memory);
    bool ok = sources_use(cook->runtime, &sources, use_sources, &making, &making.notes, error) &&
              confirm_sources(cook->material, plan->read_roles, &plan->record, error) &&
              (plan->items[validation_step(cook)].state != OUTPUT_STALE ||
               end_step(cook, validation_step(cook), &making.notes, error));
    arena_free(&making.surface.arena);
    notes_free(&making.notes);
    pool_release(cook->runtime->pool, memory);
    return ok;
}

static void store(Cook *cook, const Item *item, const Step *step)
{
    Error error;
    Bytes file = {0};
    const OutputFile *staged = item->recipe ? &cook->job->outputs.files[item->staged] : NULL;
    if ((staged && !file_read_part(staged->temporary, 0, staged->size, &file, &error)) ||
        !cache_put(cook->options->cache, step->key, step->outcome, file, &error))
        if (cook->troubles.count == 0)
            notes_add(&cook->troubles, NOTE_WARNING, "not-cached", "not cached: %s", error.message);
    free(file.data);
}

static bool commit(Cook *cook, Error *error)
{
    Plan *plan = &cook->plan;
    Outputs *outputs = &cook->job->outputs;
    FileInfo ours[MOST_TEXTURES] = {0};
    for (int i = 0; i < plan->record.count; i++) {
        const Item *item = &plan->items[i];
        if (cook->options->cache && item->state == OUTPUT_WRITTEN)
            store(cook, item, &plan->record.steps[i]);
        if (item->recipe && item->reason)
            ours[i] = os_file_info(outputs->files[item->staged].temporary);
    }
    if (!outputs_commit(outputs, error))
        return false;
    for (int i = 0; i < validation_step(cook); i++) {
        if (!plan->items[i].reason)
            continue;
        FileInfo named = os_file_info(plan->items[i].path); /* another cook may have won the name */
        bool is_ours = named.node == ours[i].node && named.modified == ours[i].modified;
        plan->record.steps[i].stamp = is_ours ? file_stamp(named) : (Hash){0};
    }
    Error trouble;
    if (plan->record_changed && !record_write(plan->record_path, &plan->record, &trouble))
        notes_add(&cook->troubles, NOTE_WARNING, "record-not-written",
                  "%s will be cooked again: %s", cook->material->name, trouble.message);
    return true;
}

/* Adds a step's notes and findings, or its file, to what the caller gets. */
static bool tell(Cook *cook, int index, Notes *notes, Error *error)
{
    const Item *item = &cook->plan.items[index];
    Bytes packed = cook->plan.record.steps[index].outcome;
    Written written = {.path = item->path, .state = item->state, .reason = item->reason};
    if (!item->recipe)
        cook->findings->count = 0;
    if (packed.data &&
        !outcome_unpack(packed, &(Outcome){cook->material, notes, item->recipe ? &written : NULL,
                                           cook->findings}))
        return FAIL(error, "%s: the record is damaged, or memory ran out; cook with --force",
                    cook->plan.record_path);
    return !item->recipe || job_list(cook->job, written, error);
}

static bool bring_up_to_date(Cook *cook, Error *error)
{
    const CookOptions *options = cook->options;
    bool ok = true, any_new = false, any_stale = false;
    for (int i = 0; i < cook->plan.record.count; i++)
        any_new |= cook->plan.items[i].state == OUTPUT_STALE;
    if (any_new && !job_protect_material(cook->job, cook->material, error))
        return false;
    for (int i = 0; ok && i < cook->plan.record.count; i++) {
        if (options->cache && !options->force && cook->plan.items[i].state == OUTPUT_STALE)
            ok = fetch(cook, i, error);
        any_stale |= cook->plan.items[i].state == OUTPUT_STALE;
    }
    return ok && tell(cook, validation_step(cook), NULL, error) &&
           (!any_stale || is_stopped(cook) || make_stale(cook, error)) &&
           (is_stopped(cook) || commit(cook, error));
}

bool cook_material(const Runtime *runtime, const Settings *settings, const CookOptions *options,
                   const Material *material, Job *job, Findings *findings, Error *error)
{
    if (!material_check(material, error))
        return false;
    Cook cook = {.runtime = runtime,
                 .settings = settings,
                 .options = options,
                 .material = material,
                 .job = job,
                 .findings = findings};
    job->outputs.other_sources = &options->batch->files;
    bool ok = plan_make(&job->outputs.arena, settings, options, material, &cook.plan, error) &&
              (options->dry_run || bring_up_to_date(&cook, error));
    if (ok)
        note_readings(&cook);
    ok = ok && tell(&cook, validation_step(&cook), &job->notes, error);
    for (int i = 0; ok && !is_stopped(&cook) && i < validation_step(&cook); i++)
        ok = tell(&cook, i, &job->notes, error);
    notes_append(&job->notes, &cook.troubles);
    notes_free(&cook.troubles);
    return ok;
}
