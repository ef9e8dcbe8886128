#include "jobs/review.h"

#include "jobs/export.h"
#include "pipeline/batch.h"

#include "chart/heat_map.h"
#include "material/material_file.h"
#include "validate/fix.h"
#include "validate/validate.h"

#include <stdatomic.h>

/* One material keeps a few threads busy, and each in hand costs its decoded maps. */
enum { MOST_AT_ONCE = 4 };

typedef struct {
    const Runtime *runtime;
    const Settings *settings;
    const ReviewOutputs *outputs;
    Review *reviews;
    int count;
    atomic_int next;
} Library;

typedef struct {
    const Library *library;
    Review *review;
} Reviewing;

static bool stage_heat_map(Surface *surface, const Reviewing *reviewing, const Finding *finding,
                           Error *error)
{
    const Library *library = reviewing->library;
    const char *ending =
        arena_format(&surface->arena, "_%s.heat.png", names_at(&RULE_NAMES, (int)finding->rule));
    const char *path = material_output_path(&surface->arena, library->outputs->heat_map_folder,
                                            surface->material, ending);
    const Rows *rows = heat_map_rows(surface, &library->settings->profile, finding);
    Image image = {0};
    bool ok = surface_check(surface, rows, error) &&
              rows_to_image(surface->runtime, rows, SAMPLE_U8, &image, error) &&
              job_stage_image(&reviewing->review->job, path, &image, error);
    image_free(&image);
    return ok;
}

static bool stage_fixed_copy(Surface *surface, const Reviewing *reviewing, Error *error)
{
    Review *review = reviewing->review;
    const Rows *fixed[ROLE_COUNT];
    if (!fix_surface(surface, &reviewing->library->settings->profile, &review->findings, fixed,
                     error))
        return false;
    for (int role = 0; role < ROLE_COUNT; role++)
        review->fixed |= fixed[role] != NULL;
    return job_stage_material(&review->job, surface, fixed, reviewing->library->outputs->fix_folder,
                              error);
}

static bool examine(Surface *surface, void *context, Error *error)
{
    const Reviewing *reviewing = context;
    const ReviewOutputs *outputs = reviewing->library->outputs;
    const Profile *profile = &reviewing->library->settings->profile;
    Review *review = reviewing->review;
    bool ok = validate_surface(surface, profile, &review->findings, error) &&
              (!outputs->html ||
               figures_draw(surface, profile, &review->findings, &review->figures, error));
    for (int i = 0; ok && outputs->heat_map_folder && i < review->findings.count; i++)
        ok = !review->findings.items[i].evidence ||
             stage_heat_map(surface, reviewing, &review->findings.items[i], error);
    return ok && (!outputs->fix_folder || stage_fixed_copy(surface, reviewing, error));
}

static bool examine_copy(Surface *surface, void *context, Error *error)
{
    const Reviewing *reviewing = context;
    return validate_surface(surface, &reviewing->library->settings->profile,
                            &reviewing->review->remaining, error);
}

/* Reads back what was written, so that "fixed" is measured and not assumed. */
static bool check_copy(Reviewing *reviewing, Error *error)
{
    const Job *written = &reviewing->review->job;
    Arena arena = {0};
    Material copy;
    Sources sources = {0};
    Job job = {0};
    bool ok = material_file_read(&arena, written->written[written->count - 1].path, &copy, error);
    copy.stray = reviewing->review->material.stray;
    profile_settle(&reviewing->library->settings->profile, &copy);
    sources_add_roles(&sources, &copy, ~0u);
    ok = ok && job_run(reviewing->library->runtime, &copy, &sources, examine_copy, reviewing, &job,
                       error);
    job_free(&job);
    notes_free(&copy.notes);
    arena_free(&arena);
    return ok;
}

static bool review_material(const Library *library, Review *review, Error *error)
{
    const Material *material = &review->material;
    if (!material_check(material, error))
        return false;
    bool fixing = library->outputs->fix_folder;
    Reviewing reviewing = {library, review};
    Sources sources = {0};
    sources_add_roles(&sources, material, ~0u); /* a map that cannot be read must not pass */
    notes_append(&review->job.notes, &material->notes);
    return job_protect_material(&review->job, material, error) &&
           job_run(library->runtime, material, &sources, examine, &reviewing, &review->job,
                   error) &&
           (!fixing || check_copy(&reviewing, error));
}

static void review_some(void *context, int index, int slot)
{
    (void)index, (void)slot;
    Library *library = context;
    for (int i; (i = atomic_fetch_add(&library->next, 1)) < library->count;)
        library->reviews[i].ok =
            review_material(library, &library->reviews[i], &library->reviews[i].error);
}

static bool compare_albedos(Arena *arena, const Library *library, Error *error)
{
    double *means = arena_alloc(arena, (size_t)library->count, sizeof *means);
    if (!means)
        return FAIL_MEMORY(error);
    for (int i = 0; i < library->count; i++)
        means[i] = library->reviews[i].ok ? library->reviews[i].findings.mean_albedo : 0;
    AlbedoNorm norm = albedo_norm(means, library->count);
    for (Review *review = library->reviews; review < library->reviews + library->count; review++) {
        validate_against_library(norm, &library->settings->profile, &review->material,
                                 &review->findings);
        validate_against_library(norm, &library->settings->profile, &review->material,
                                 &review->remaining);
        if (review->findings.arena.failed || review->remaining.arena.failed)
            return FAIL_MEMORY(error);
    }
    return true;
}

static bool write_reports(Arena *arena, const Library *library, Job *job, Error *error)
{
    const char *paths[] = {library->outputs->html, library->outputs->junit};
    ReportEntry *entries = arena_alloc(arena, (size_t)library->count, sizeof *entries);
    bool ok = entries || FAIL_MEMORY(error);
    for (int i = 0; ok && (paths[0] || paths[1]) && i < library->count; i++) {
        const Review *review = &library->reviews[i];
        entries[i] = (ReportEntry){&review->material, review->ok ? NULL : review->error.message,
                                   &review->findings, &review->figures};
        ok = job_protect_material(job, &review->material, error);
    }
    ok = ok && outputs_protect(&job->outputs, library->settings->profile.file, error);
    for (int i = 0; ok && i < COUNT_OF(paths); i++) {
        if (!paths[i])
            continue;
        Buffer text = {0};
        (i == 0 ? report_html : report_junit)(entries, library->count, &library->settings->profile,
                                              library->settings->strict, &text);
        ok = job_stage_text(job, paths[i], &text, error);
    }
    return ok && outputs_commit(&job->outputs, error);
}

bool review_library(const Runtime *runtime, const Settings *settings, MaterialList *list,
                    const ReviewOutputs *outputs, Review **reviews, Job *reports, Error *error)
{
    const char *folder = outputs->fix_folder ? outputs->fix_folder : outputs->heat_map_folder;
    *reviews = arena_alloc(&list->arena, (size_t)list->count, sizeof **reviews);
    if (!*reviews)
        return FAIL_MEMORY(error);
    if (folder && !refuse_collisions(list, NULL, folder, error))
        return false;
    for (int i = 0; i < list->count; i++)
        (*reviews)[i] = (Review){.material = settled_material(settings, &list->items[i]),
                                 .job.outputs.other_sources = &list->files};
    reports->outputs.other_sources = &list->files;
    Library library = {.runtime = runtime,
                       .settings = settings,
                       .outputs = outputs,
                       .reviews = *reviews,
                       .count = list->count};
    pool_run(runtime->pool, min_int(list->count, MOST_AT_ONCE), review_some, &library);
    return compare_albedos(&list->arena, &library, error) &&
           write_reports(&list->arena, &library, reports, error);
}

void reviews_free(Review *reviews, int count)
{
    for (int i = 0; reviews && i < count; i++) {
        arena_free(&reviews[i].findings.arena);
        arena_free(&reviews[i].remaining.arena);
        figures_free(&reviews[i].figures);
        job_free(&reviews[i].job);
    }
}
