#include "pipeline/batch.h"

#include "base/archive.h"
#include "base/path.h"
#include "base/text.h"
#include "pipeline/output_paths.h"
#include "pipeline/survey.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *path;
    Material *material;
} PlannedFile;

static int compare_planned(const void *a, const void *b)
{
    const PlannedFile *first = a, *second = b;
    int by_path = text_compare(first->path, second->path);
    return by_path ? by_path
                   : (first->material > second->material) - (first->material < second->material);
}

bool refuse_collisions(MaterialList *list, const Profile *profile, const char *folder, Error *error)
{
    Arena arena = {0};
    PlannedFile *files =
        arena_alloc(&arena, (size_t)list->count * (size_t)(profile ? profile->texture_count : 1),
                    sizeof *files);
    size_t count = 0;
    bool ok = files;
    for (Material *material = list->items; ok && material < list->items + list->count; material++) {
        for (int t = 0; ok && !material->problem && t < (profile ? profile->texture_count : 1);
             t++) {
            if (profile && !cook_writes(material, &profile->textures[t]))
                continue;
            Arena scratch = {0};
            const char *path = profile ? cook_output_path(&scratch, folder, material, profile,
                                                          &profile->textures[t])
                                       : material_output_path(&scratch, folder, material, "_*");
            path = path ? arena_string(&arena, path) : NULL;
            arena_free(&scratch);
            files[count++] = (PlannedFile){path, material};
            ok = path;
        }
    }
    if (ok)
        qsort(files, count, sizeof *files, compare_planned);
    for (size_t i = 1; ok && i < count; i++) {
        Material *pair[] = {files[i - 1].material, files[i].material};
        for (int side = 0; side < 2 && text_equal(files[i - 1].path, files[i].path); side++)
            if (!pair[side]->problem)
                ok = (pair[side]->problem = arena_format(
                          &list->arena,
                          "%s: %s would also be written by the material in %s; rename one, or "
                          "give the folder that holds both",
                          pair[side]->origin, files[i].path, pair[!side]->origin)) &&
                     ok;
    }
    arena_free(&arena);
    return ok || FAIL_MEMORY(error);
}

bool keep_shard(MaterialList *list, Shard shard, Error *error)
{
    int kept = 0;
    bool ok = true;
    for (int i = 0; i < list->count; i++) {
        Hash place;
        ok &= material_place_hash(&list->items[i], &place);
        if (place.low % (uint64_t)shard.count == (uint64_t)shard.number - 1)
            list->items[kept++] = list->items[i];
        else
            notes_free(&list->items[i].notes);
    }
    list->count = kept;
    return ok || FAIL_MEMORY(error);
}

typedef struct {
    Material material;
    Job job;
    Findings findings;
    Error error;
    bool ok;
    atomic_bool done;
} Cooking;

/* Materials are cooked a window at a time, so that few results wait to be reported. */
typedef struct {
    const Runtime *runtime;
    const Settings *settings;
    CookOptions options;
    CookReporter *report;
    void *context;
    Cooking *window;
    int first, count, reported;
    const char *swept; /* the subfolder that was last cleared of a killed cook's files */
} Batch;

static void sweep(Batch *batch, const Cooking *cooking)
{
    const char *subfolder = cooking->material.subfolder, *folder = batch->options.folder;
    if (cooking->job.outputs.count == 0 || (batch->swept && strcmp(batch->swept, subfolder) == 0))
        return;
    Arena arena = {0};
    if (!batch->swept)
        remove_abandoned_files(path_join(&arena, folder, RECORDS_FOLDER));
    remove_abandoned_files(path_join(&arena, folder, subfolder));
    batch->swept = subfolder;
    arena_free(&arena);
}

static void release(Cooking *cooking)
{
    arena_free(&cooking->findings.arena);
    job_free(&cooking->job);
    atomic_store(&cooking->done, false);
}

static void report_finished(Batch *batch)
{
    for (; batch->reported < batch->count && atomic_load(&batch->window[batch->reported].done);
         batch->reported++) {
        Cooking *cooking = &batch->window[batch->reported];
        sweep(batch, cooking);
        batch->report(batch->context,
                      &(CookResult){&cooking->material, &cooking->job, &cooking->findings,
                                    cooking->ok ? NULL : &cooking->error,
                                    batch->settings->strict && cooking->findings.count > 0});
        release(cooking);
    }
}

static void cook(Batch *batch, int index)
{
    Cooking *cooking = &batch->window[index];
    cooking->material =
        settled_material(batch->settings, &batch->options.batch->items[batch->first + index]);
    cooking->findings.count = 0;
    cooking->ok =
        cook_material(batch->runtime, batch->settings, &batch->options, &cooking->material,
                      &cooking->job, &cooking->findings, &cooking->error);
    if (!cooking->ok)
        error_locate_memory(&cooking->error, cooking->material.name);
}

static void cook_beside_others(void *context, int index, int slot)
{
    Batch *batch = context;
    Cooking *cooking = &batch->window[index];
    cook(batch, index);
    if (!cooking->ok && cooking->error.code == ERROR_MEMORY &&
        pool_slots(batch->runtime->pool, batch->count) > 1)
        release(cooking);
    else
        atomic_store(&cooking->done, true);
    if (slot == 0)
        report_finished(batch);
}

/* Estimates of memory can be wrong, so a material that ran out gets a second try by itself. */
static void cook_window(Batch *batch)
{
    batch->reported = 0;
    pool_run(batch->runtime->pool, batch->count, cook_beside_others, batch);
    for (report_finished(batch); batch->reported < batch->count; report_finished(batch)) {
        cook(batch, batch->reported);
        atomic_store(&batch->window[batch->reported].done, true);
    }
}

bool cook_batch(const Runtime *runtime, const Settings *settings, const CookOptions *options,
                CookReporter *report, void *context, Error *error)
{
    const MaterialList *list = options->batch;
    int window = min_int(32 * pool_slots(runtime->pool, MOST_THREADS), list->count);
    Batch batch = {.runtime = runtime,
                   .settings = settings,
                   .options = *options,
                   .report = report,
                   .context = context,
                   .window = calloc((size_t)window + 1, sizeof(Cooking))};
    if (!batch.window)
        return FAIL_MEMORY(error);
    if (options->memory == 0)
        batch.options.memory = os_memory_size() / 2;
    for (; batch.first < list->count; batch.first += window) {
        batch.count = min_int(window, list->count - batch.first);
        cook_window(&batch);
    }
    free(batch.window);
    return true;
}

Hash batch_stamp(const Settings *settings, const MaterialList *list)
{
    Buffer stamps = {0};
    const char *files[MOST_MATERIAL_FILES] = {settings->project, settings->profile.file};
    for (int m = -1; m < list->count; m++) {
        for (int i = m < 0 ? 2 : material_files(&list->items[m], files); i-- > 0;) {
            archive_put_text(&stamps, files[i] ? files[i] : "");
            archive_put_hash(&stamps, files[i] ? file_stamp(os_file_info(files[i])) : (Hash){0});
        }
        const char *texts[] = {m < 0 ? NULL : list->items[m].problem,
                               m < 0 ? NULL : list->items[m].stray};
        for (int i = 0; i < COUNT_OF(texts); i++)
            archive_put_text(&stamps, texts[i] ? texts[i] : "");
    }
    Hash stamp = archive_digest(&stamps);
    buffer_free(&stamps);
    return stamp;
}
