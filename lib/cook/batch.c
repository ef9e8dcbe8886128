#include "cook/batch.h"

#include "base/text.h"
#include "cook/export.h"

#include <stdlib.h>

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
    PlannedFile *files = arena_alloc(&arena, (size_t)list->count * MOST_TEXTURES, sizeof *files);
    size_t count = 0;
    bool ok = files;
    for (Material *material = list->items; ok && material < list->items + list->count; material++) {
        for (int t = 0; ok && !material->problem && t < (profile ? profile->texture_count : 1);
             t++) {
            if (profile && !cook_writes(material, &profile->textures[t]))
                continue;
            const char *path =
                profile ? cook_output_path(&arena, folder, material, &profile->textures[t])
                        : material_output_path(&arena, folder, material, "_*");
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

bool cook_batch(const Runtime *runtime, const Settings *settings, MaterialList *list,
                const char *folder, CookReporter *report, void *context, Error *error)
{
    if (!refuse_collisions(list, &settings->profile, folder, error))
        return false;
    for (int i = 0; i < list->count; i++) {
        Material material = settled_material(settings, &list->items[i]);
        Job job = {.outputs.other_sources = &list->files};
        Findings findings = {0};
        Error failure;
        bool ok = cook_material(runtime, settings, &material, folder, &job, &findings, &failure);
        report(context, &(CookResult){&material, &job, &findings, ok ? NULL : &failure});
        arena_free(&findings.arena);
        job_free(&job);
    }
    return true;
}
