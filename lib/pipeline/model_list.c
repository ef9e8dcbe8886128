#include "pipeline/model_list.h"

#include "base/path.h"
#include "model/group_recipe.h"
#include "model/model.h"
#include "pipeline/output_paths.h"

static bool list_files(MaterialList *list, const Model *model, ListedModel *listed, Error *error)
{
    listed->files = arena_alloc(&list->arena, (size_t)model->file_count, sizeof *listed->files);
    if (!listed->files)
        return FAIL_MEMORY(error);
    for (int i = 0; i < model->file_count; i++) {
        const char *path = arena_string(&list->arena, model->files[i]);
        if (!path || !file_set_add(&list->arena, &list->files, path))
            return FAIL_MEMORY(error);
        listed->files[listed->file_count++] = path;
    }
    return true;
}

/* `materials` are those of one model. */
static bool check_model(MaterialList *list, const Settings *settings, const Material *materials,
                        int count, ListedModel *listed, Error *error)
{
    Model model;
    bool ok = model_open(listed->path, &model, error) && list_files(list, &model, listed, error);
    model_close(&model);
    if (!ok)
        return false;
    for (int i = 1; i < count; i++)
        if (materials[i].settings_variant != materials->settings_variant)
            return FAIL(error,
                        "%s: an override matches only some of its materials, and it is cooked "
                        "whole; match the model's file",
                        listed->path);
    return model_check_settings(settings_for(settings, materials), error) ||
           FAIL_AT(error, "%s", listed->path);
}

/* Makes the first of a model's materials its entry. */
static bool gather(MaterialList *list, const Settings *settings, Material *materials, int count,
                   Error *error)
{
    Material entry = material_empty();
    entry.name = path_stem(&list->arena, materials->file);
    entry.origin = entry.file = materials->file;
    entry.subfolder = materials->subfolder;
    entry.folder_in_project = materials->folder_in_project;
    entry.settings_variant = materials->settings_variant;
    ListedModel *models = arena_grow(&list->arena, list->models, list->model_count, sizeof *models);
    if (!entry.name || !models)
        return FAIL_MEMORY(error);
    list->models = models;
    ListedModel *listed = &models[list->model_count++];
    *listed = (ListedModel){.path = entry.file};

    Error problem;
    if (!check_model(list, settings, materials, count, listed, &problem) &&
        !material_set_problem(&list->arena, &entry, &problem))
        return FAIL_MEMORY(error);
    for (int i = 0; i < count; i++)
        notes_free(&materials[i].notes);
    *materials = entry;
    return true;
}

bool models_gather(MaterialList *list, const Settings *settings, Error *error)
{
    int kept = 0;
    bool ok = true;
    for (int first = 0, count; first < list->count; first += count) {
        Material *materials = &list->items[first];
        count = 1;
        if (ok && materials->file && is_gltf_name(materials->file) &&
            settings_for(settings, materials)->profile.writes_models) {
            while (first + count < list->count && materials[count].file == materials->file)
                count++;
            ok = gather(list, settings, materials, count, error);
            count = ok ? count : 1; /* the rest stay listed, so that their notes are freed */
        }
        list->items[kept++] = *materials;
    }
    list->count = kept;
    return ok;
}

const ListedModel *listed_model(const MaterialList *list, const Material *entry)
{
    for (int i = 0; entry->file && i < list->model_count; i++)
        if (list->models[i].path == entry->file)
            return &list->models[i];
    return NULL;
}

const char *model_output_path(Arena *arena, const char *folder, const Material *entry)
{
    return material_output_path(arena, folder, entry, ".glb");
}
