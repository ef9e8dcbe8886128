#include "discover/discover.h"

#include "base/file.h"
#include "base/os.h"
#include "base/path.h"
#include "base/text.h"
#include "discover/gltf.h"
#include "discover/map_sets.h"
#include "discover/udim.h"
#include "format/gltf_file.h"
#include "format/image_file.h"
#include "format/texture_file.h"
#include "material/material_file.h"

#include <stdlib.h>
#include <string.h>

/* The folders that a search is inside, so that a link cannot lead it in a circle. */
typedef struct Trail {
    const struct Trail *parent;
    const char *folder, *subfolder;
    FileInfo info, passed_over;
    Arena *scratch; /* lasts while the search is in the folder */
    bool is_output; /* a cook has written here or above */
} Trail;

static bool add_problem(MaterialList *list, const char *path, const Error *problem, Error *error)
{
    Material *material = material_list_add(list);
    if (!material)
        return FAIL_MEMORY(error);
    material->name = material->origin = path;
    return material_set_problem(&list->arena, material, problem) || FAIL_MEMORY(error);
}

/* The files of the materials from `first` on. */
static bool add_files_to(MaterialList *list, int first, FileSet *set, Error *error)
{
    const char *files[MOST_MATERIAL_FILES];
    for (int m = first; m < list->count; m++)
        for (int i = material_files(&list->items[m], files); i-- > 0;)
            if (!file_set_add(&list->arena, set, files[i]))
                return FAIL_MEMORY(error);
    return true;
}

static bool add_material_file(MaterialList *list, const char *path, Error *error)
{
    Material described;
    Error problem;
    bool read = material_file_read(&list->arena, path, &described, &problem);
    Material *material = material_list_add(list);
    if (!material) {
        notes_free(&described.notes);
        return FAIL_MEMORY(error);
    }
    *material = described;
    if (read)
        return udim_expand_last(list, error);
    return material_set_problem(&list->arena, material, &problem) || FAIL_MEMORY(error);
}

static bool add_model(MaterialList *list, const char *path, Error *error)
{
    Error problem;
    if (gltf_add_materials(list, path, &problem))
        return true;
    return add_problem(list, path, &problem, error);
}

static bool add_file(MaterialList *list, const char *path, Error *error)
{
    int first = list->count;
    bool ok =
        is_gltf_name(path) ? add_model(list, path, error) : add_material_file(list, path, error);
    return ok && add_files_to(list, first, &list->files, error);
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static bool is_same_file(FileInfo a, FileInfo b)
{
    return a.kind == b.kind && a.device == b.device && a.node == b.node;
}

/* A material file stands for the set of the same name beside it, even when it cannot be read. */
static bool drop_described_sets(MaterialList *list, Arena *scratch, int first_file, int first_set,
                                Error *error)
{
    NameSet described = {0};
    for (int i = first_file; i < first_set; i++)
        if (!name_set_add(scratch, &described, list->items[i].name))
            return FAIL_MEMORY(error);

    int kept = first_set;
    for (int i = first_set; i < list->count; i++) {
        Material *set = &list->items[i];
        if (!name_set_has(&described, set->name)) {
            list->items[kept++] = *set;
            continue;
        }
        for (int role = 0; role < ROLE_COUNT; role++)
            if (set->maps[role].path && !set->problem)
                notes_add(&list->notes, NOTE_LEFT_OUT, "map-not-named",
                          "%s: the material file for %s does not name it", set->maps[role].path,
                          set->name);
        notes_free(&set->notes);
    }
    list->count = kept;
    return true;
}

/* In an output folder, texture files are maps only if it was asked for and has no other images. */
static bool holds_cooked_files(const Trail *trail, const char *const *names, int count)
{
    bool has_others = false;
    for (int i = 0; trail->is_output && i < count; i++)
        has_others |= is_image_name(names[i]) && !is_texture_name(names[i]);
    const Trail *top = trail;
    while (top->parent)
        top = top->parent;
    return trail->is_output && (has_others || !top->is_output);
}

static bool add_sets(MaterialList *list, const Trail *trail, const char *const *names, int count,
                     const FileSet *claims, Error *error)
{
    const char **images = arena_alloc(trail->scratch, (size_t)count, sizeof *images);
    int image_count = 0, cooked_count = 0;
    bool cooked = holds_cooked_files(trail, names, count);
    for (int i = 0; i < count; i++) {
        if (!is_image_name(names[i]) && !is_unread_image_name(names[i]))
            continue;
        const char *path = path_join(trail->scratch, trail->folder, names[i]);
        bool is_cooked = cooked && is_texture_name(names[i]);
        if (!path || !images ||
            !file_set_add(&list->arena, is_cooked ? &list->maybe_cooked : &list->files, path))
            return FAIL_MEMORY(error);
        cooked_count += is_cooked;
        if (!is_cooked && !file_set_has(claims, path))
            images[image_count++] = names[i];
    }
    if (cooked_count > 0)
        notes_add(&list->notes, NOTE_LEFT_OUT, "cooked-files-skipped",
                  "%s: its %d texture files, since a cook has written there; name any that is a "
                  "map in a material file",
                  trail->folder, cooked_count);
    return map_sets_find(list, trail->scratch, trail->folder, images, image_count, error);
}

/* A model beside named maps is usually a viewer's copy of the same material. */
static bool add_models(MaterialList *list, const Trail *trail, const char *const *names, int count,
                       bool has_materials, Error *error)
{
    for (int i = 0; i < count; i++) {
        if (!is_gltf_name(names[i]))
            continue;
        const char *path = path_join(&list->arena, trail->folder, names[i]);
        if (path && has_materials)
            notes_add(&list->notes, NOTE_LEFT_OUT, "model-skipped",
                      "%s: the folder's maps are used; name the file to use it instead", path);
        else if (!(path ? add_file(list, path, error) : FAIL_MEMORY(error)))
            return false;
    }
    return true;
}

/* Adds the materials that lie directly in a folder. `claims` are the files that material files and
 * models name, which no set may use a second time. */
static bool add_here(MaterialList *list, const Trail *trail, const char *const *names, int count,
                     FileSet *claims, Error *error)
{
    int first_file = list->count;
    for (int i = 0; i < count; i++) {
        if (!text_ends_with(names[i], MATERIAL_FILE_ENDING))
            continue;
        const char *path = path_join(&list->arena, trail->folder, names[i]);
        if (!(path ? add_file(list, path, error) : FAIL_MEMORY(error)))
            return false;
    }
    int first_set = list->count, first_note = list->notes.count;
    if (!add_files_to(list, first_file, claims, error) ||
        !add_sets(list, trail, names, count, claims, error) ||
        !drop_described_sets(list, trail->scratch, first_file, first_set, error))
        return false;
    int first_model = list->count;
    if (!add_models(list, trail, names, count, first_model > first_file, error) ||
        !add_files_to(list, first_model, claims, error))
        return false;
    if (list->count > first_model) { /* which may use the images that seemed to be left out */
        list->notes.count = first_note;
        if (!add_sets(list, trail, names, count, claims, error))
            return false;
    }
    for (int i = first_file; i < list->count; i++)
        list->items[i].subfolder = trail->subfolder;
    return true;
}

/* Sorts the names that are not hidden to the front, and notes what the others say of the folder. */
static bool read_folder(MaterialList *list, Trail *trail, const char ***names, int *visible,
                        Error *error)
{
    int count;
    *visible = 0;
    const char **folders =
        arena_grow(&list->arena, list->folders, list->folder_count, sizeof *folders);
    if (!folders)
        return FAIL_MEMORY(error);
    list->folders = folders;
    folders[list->folder_count++] = trail->folder;
    if (!os_list_folder(trail->scratch, trail->folder, names, &count, error))
        return false;
    for (int i = 0; i < count; i++) {
        const char *name = (*names)[i];
        if (trail->parent && list->follows_project && strcmp(name, PROJECT_FILE) == 0)
            return FAIL(error,
                        "%s: it has a " PROJECT_FILE
                        " of its own; give this folder in a command of its own",
                        trail->folder);
        trail->is_output |= strcmp(name, RECORDS_FOLDER) == 0;
        if (name[0] != '.')
            (*names)[(*visible)++] = name;
    }
    if (*visible > 0)
        qsort(*names, (size_t)*visible, sizeof **names, compare_names);
    return true;
}

static bool is_on_trail(const Trail *trail, FileInfo info)
{
    for (; trail; trail = trail->parent)
        if (is_same_file(trail->info, info))
            return true;
    return false;
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as the folders are, which a path's length bounds
static bool search(MaterialList *list, Trail *trail, FileSet *claims, Error *error)
{
    Arena *arena = &list->arena;
    const char **names;
    int visible;
    Error problem;
    if (!read_folder(list, trail, &names, &visible, &problem))
        return add_problem(list, trail->folder, &problem, error);
    if (!add_here(list, trail, names, visible, claims, error))
        return false;

    for (int i = 0; i < visible; i++) {
        if (is_image_name(names[i]))
            continue;
        Arena scratch = {0};
        Trail below = {.parent = trail,
                       .scratch = &scratch,
                       .passed_over = trail->passed_over,
                       .is_output = trail->is_output,
                       .folder = path_join(arena, trail->folder, names[i]),
                       .subfolder = path_join(arena, trail->subfolder, names[i])};
        if (!below.folder || !below.subfolder)
            return FAIL_MEMORY(error);
        below.info = os_file_info(below.folder);
        if (below.info.kind != FILE_FOLDER || is_on_trail(trail, below.info))
            continue;
        bool passed_over = is_same_file(below.info, trail->passed_over);
        if (passed_over)
            notes_add(&list->notes, NOTE_LEFT_OUT, "output-folder-skipped",
                      "%s: it is the output folder", below.folder);
        bool ok = passed_over || search(list, &below, claims, error);
        arena_free(&scratch);
        if (!ok)
            return false;
    }
    return true;
}

bool materials_discover(MaterialList *list, const char *path, Error *error)
{
    Error problem;
    path = arena_string(&list->arena, path);
    if (!path)
        return FAIL_MEMORY(error);
    Trail trail = {.folder = path, .subfolder = "", .info = os_file_info(path)};
    if (trail.info.kind == FILE_MISSING) {
        file_explain_missing(path, &problem);
    } else if (trail.info.kind == FILE_FOLDER) {
        int before = list->count;
        Arena scratch = {0};
        trail.scratch = &scratch;
        trail.passed_over = os_file_info(list->passed_over ? list->passed_over : "");
        bool ok = search(list, &trail, &(FileSet){0}, error);
        arena_free(&scratch);
        if (!ok || list->count > before)
            return ok;
        error_set(&problem,
                  "%s: no materials here; name maps as in rock_albedo.png, rock_normal.png and "
                  "rock_roughness.png, or add a NAME" MATERIAL_FILE_ENDING,
                  path);
    } else if (text_ends_with(path, ".json") || is_gltf_name(path) ||
               trail.info.kind == FILE_UNREACHABLE) {
        return add_file(list, path, error);
    } else {
        error_set(
            &problem,
            "%s: not a material; give a folder of maps, a .gltf, a .glb or a *" MATERIAL_FILE_ENDING
            "%s",
            path, is_image_name(path) ? ", or use 'burnish pack' for one image" : "");
    }
    return add_problem(list, path, &problem, error);
}
